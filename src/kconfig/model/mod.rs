//! The immutable result of reading a tree: symbols, menu nodes, choices and expressions, in flat tables.

mod expr;
mod groups;
mod names;
mod node;
mod reads;
mod sdkconfig;
mod symbol;

use std::borrow::Cow;
use std::ops::{Index, IndexMut};

use serde::{Deserialize, Serialize};

pub use expr::{Expr, Exprs, Probe, Relation};
pub use groups::Groups;
pub use names::Names;
pub use node::{Entry, Node};
pub use reads::Read;
pub use sdkconfig::{Rename, SdkconfigInputs};
pub use symbol::{Choice, DefaultOrigin, DefaultValue, Force, Guard, Kind, Range, Role, Symbol, Tri};

use super::dialect::Dialect;
use super::text::printable;

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        pub struct $name(u32);

        impl $name {
            /// The limits on a tree keep every table far below `u32::MAX` rows.
            pub const fn new(index: usize) -> Self {
                Self(index as u32)
            }

            pub const fn index(self) -> usize {
                self.0 as usize
            }
        }
    };
}

index_type!(SymbolId);
index_type!(
    /// Nodes are numbered in menu order, so a node's descendants directly follow it.
    NodeId
);
index_type!(ExprId);
index_type!(ChoiceId);
index_type!(FileId);

impl SymbolId {
    pub const NO: Self = Self(0);
    pub const MODULE: Self = Self(1);
    pub const YES: Self = Self(2);
}

impl NodeId {
    pub const ROOT: Self = Self(0);
}

impl ExprId {
    /// The condition y, for where none was written.
    pub const ALWAYS: Self = Self(0);
}

/// A range in one of the model's arenas.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub struct Span {
    start: u32,
    end: u32,
}

impl Span {
    pub fn append<T: Copy>(arena: &mut Vec<T>, items: &[T]) -> Self {
        let start = arena.len() as u32;
        arena.extend_from_slice(items);
        Self { start, end: arena.len() as u32 }
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn of<T>(self, arena: &[T]) -> &[T] {
        &arena[self.start as usize..self.end as usize]
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Location {
    pub file: FileId,
    pub line: u32,
}

/// One inclusion of a file. A file that is sourced twice has two entries.
#[derive(Debug, Serialize, Deserialize)]
pub struct SourceFile {
    pub name: Vec<u8>,
    pub sourced_at: Option<Location>,
}

/// Only the tables are serialized. The dialect holds static strings, and the text is quicker to store as it is.
#[derive(Debug, Serialize, Deserialize)]
pub struct Model {
    #[serde(skip, default = "Dialect::generic")]
    pub dialect: Dialect,
    /// Names, prompts and help.
    #[serde(skip)]
    pub text: Vec<u8>,
    pub names: Names,
    pub symbols: Vec<Symbol>,
    pub nodes: Vec<Node>,
    pub choices: Vec<Choice>,
    pub exprs: Exprs,
    pub files: Vec<SourceFile>,
    /// The environment variables that the tree read, with their values, in the order of first use.
    pub variables: Vec<(Vec<u8>, Vec<u8>)>,
    pub modules: Option<SymbolId>,
    pub defconfig_list: Option<SymbolId>,
    /// The text of each `warning` attribute.
    pub warnings: rustc_hash::FxHashMap<SymbolId, Span>,
    pub sdkconfig: SdkconfigInputs,

    pub definitions: Groups<NodeId>,
    pub defaults: Groups<DefaultValue>,
    pub ranges: Groups<Range>,
    /// Each `select` and `imply`, under its target. The `select`s come first.
    pub forced_by: Groups<Force>,
    /// The target of each `select` and `imply` under its owner, and whether it is a `select`.
    pub forces: Groups<(SymbolId, bool)>,
    pub dependants: Groups<SymbolId>,
    /// Every symbol comes after those that it reads, except within a loop.
    pub order: Vec<SymbolId>,
    /// The parts of `order` in which all symbols depend on each other, in ascending order.
    pub loops: Vec<std::ops::Range<usize>>,
    /// The symbols that hold text, by `Symbol::text_slot`.
    pub text_symbols: Vec<SymbolId>,
}

macro_rules! table {
    ($id:ty, $row:ty, $field:ident) => {
        impl Index<$id> for Model {
            type Output = $row;

            fn index(&self, id: $id) -> &$row {
                &self.$field[id.index()]
            }
        }

        impl IndexMut<$id> for Model {
            fn index_mut(&mut self, id: $id) -> &mut $row {
                &mut self.$field[id.index()]
            }
        }
    };
}

table!(SymbolId, Symbol, symbols);
table!(NodeId, Node, nodes);
table!(ChoiceId, Choice, choices);
table!(FileId, SourceFile, files);

impl Model {
    /// Whether it is a bool or tristate with a prompt, which a user can turn on or off.
    pub fn is_switch(&self, symbol: SymbolId) -> bool {
        self[symbol].kind.is_logic() && self.prompt_node(symbol).is_some()
    }

    /// The options whose values are computed from this symbol, directly or through the condition of a block.
    pub fn dependent_options(&self, symbol: SymbolId) -> Vec<SymbolId> {
        let mut options = Vec::new();
        let mut seen = rustc_hash::FxHashSet::default();
        let mut waiting = vec![symbol];
        while let Some(next) = waiting.pop() {
            for &dependant in self.dependants[next].iter().filter(|&&dependant| seen.insert(dependant)) {
                let list = if self.is_option(dependant) { &mut options } else { &mut waiting };
                list.push(dependant);
            }
        }
        options
    }

    /// A model with only the constants n, m and y.
    pub fn empty(dialect: Dialect) -> Self {
        let mut model = Self {
            dialect,
            text: Vec::new(),
            names: Names::default(),
            symbols: Vec::new(),
            nodes: Vec::new(),
            choices: Vec::new(),
            exprs: Exprs::new(),
            files: Vec::new(),
            variables: Vec::new(),
            modules: None,
            defconfig_list: None,
            warnings: Default::default(),
            sdkconfig: SdkconfigInputs::default(),
            definitions: Groups::default(),
            defaults: Groups::default(),
            ranges: Groups::default(),
            forced_by: Groups::default(),
            forces: Groups::default(),
            dependants: Groups::default(),
            order: Vec::new(),
            loops: Vec::new(),
            text_symbols: Vec::new(),
        };
        for tri in Tri::ALL {
            model.add_symbol(tri.as_str().as_bytes(), Role::Constant);
        }
        model
    }

    pub fn add_symbol(&mut self, name: &[u8], role: Role) -> SymbolId {
        self.symbols.push(Symbol::new(Span::append(&mut self.text, name), role));
        SymbolId::new(self.symbols.len() - 1)
    }

    pub fn bytes(&self, span: Span) -> &[u8] {
        span.of(&self.text)
    }

    pub fn raw_name(&self, symbol: SymbolId) -> &[u8] {
        self.bytes(self[symbol].name)
    }

    /// What to call a symbol in a message. A choice is called by its prompt.
    pub fn name(&self, symbol: SymbolId) -> Cow<'_, str> {
        match self[symbol].role {
            Role::Choice(choice) | Role::Pick(choice) => match self.prompt_node(self[choice].symbol) {
                Some(node) => format!("the choice \"{}\"", self.title(node)).into(),
                None => "a choice without a prompt".into(),
            },
            _ => printable(self.raw_name(symbol)),
        }
    }

    /// `file:line`.
    pub fn place(&self, at: Location) -> String {
        format!("{}:{}", printable(&self[at.file].name), at.line)
    }

    pub fn symbol_ids(&self) -> impl DoubleEndedIterator<Item = SymbolId> + use<> {
        (0..self.symbols.len()).map(SymbolId::new)
    }

    /// Whether the tree defines the symbol with a name and a type, so that a config file can mention it.
    pub fn is_option(&self, symbol: SymbolId) -> bool {
        self[symbol].role == Role::Named && self[symbol].kind != Kind::Unknown
    }

    /// The options in menu order, each at its first definition.
    pub fn options(&self) -> impl Iterator<Item = SymbolId> {
        self.node_ids().filter_map(|node| {
            self[node].symbol().filter(|&symbol| self.is_option(symbol) && self.definitions[symbol][0] == node)
        })
    }

    pub fn prompt_nodes(&self, symbol: SymbolId) -> impl Iterator<Item = NodeId> {
        self.definitions[symbol].iter().copied().filter(|&node| self[node].prompt.is_some())
    }

    pub fn prompt_node(&self, symbol: SymbolId) -> Option<NodeId> {
        self.prompt_nodes(symbol).next()
    }

    /// The symbol's main definition: the first with a prompt, or else the first.
    pub fn home(&self, symbol: SymbolId) -> Option<NodeId> {
        self.prompt_node(symbol).or(self.definitions[symbol].first().copied())
    }

    /// Sorts edits into dependency order. Picking a member is ordered by its choice.
    pub fn edit_order(&self, symbol: SymbolId) -> (u32, SymbolId) {
        (self[self.choice_of(symbol).map_or(symbol, |choice| choice.pick)].rank, symbol)
    }

    /// The loop that the symbol at this place in `order` is part of.
    pub fn loop_at(&self, rank: usize) -> Option<std::ops::Range<usize>> {
        let ranks = self.loops.get(self.loops.partition_point(|ranks| ranks.end <= rank))?;
        ranks.contains(&rank).then(|| ranks.clone())
    }

    pub fn is_candidate(&self, choice: ChoiceId, symbol: SymbolId) -> bool {
        self[symbol].member_of.is_some_and(|owner| owner == choice || self[choice].candidates.contains(&symbol))
    }

    pub fn choice_of(&self, member: SymbolId) -> Option<&Choice> {
        self[member].member_of.map(|choice| &self[choice])
    }
}
