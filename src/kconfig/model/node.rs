//! The menu tree.

use std::borrow::Cow;

use bstr::ByteSlice;
use serde::{Deserialize, Serialize};

use super::{ExprId, Location, Model, NodeId, Span, SymbolId};
use crate::kconfig::text::printable;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Entry {
    Config(SymbolId),
    MenuConfig(SymbolId),
    Choice(SymbolId),
    Menu,
    Comment,
    /// Not shown in the menus: its entries belong to its parent.
    If,
    /// Only adds defaults to a symbol.
    ConfigDefault(SymbolId),
}

#[derive(Debug, Serialize, Deserialize)]
pub struct Node {
    pub entry: Entry,
    pub at: Location,
    pub prompt: Option<Span>,
    /// As it stands in the file, indentation included.
    pub help: Span,
    /// The entry it is shown under. The root is its own parent.
    pub parent: NodeId,
    /// The menu, menuconfig or choice that lists it.
    pub page: NodeId,
    /// One past its last descendant.
    pub end: NodeId,
    /// How many entries it is nested under on its page.
    pub indent: u32,
    /// Its own dependencies and those it inherits.
    pub depends: ExprId,
    /// When its prompt is shown.
    pub visible: ExprId,
}

impl Node {
    /// The symbol or choice that it defines.
    pub fn symbol(&self) -> Option<SymbolId> {
        match self.entry {
            Entry::Config(symbol) | Entry::MenuConfig(symbol) | Entry::Choice(symbol) => Some(symbol),
            _ => None,
        }
    }

    /// Whether its children are listed on a page of their own.
    pub fn is_page(&self) -> bool {
        match self.entry {
            Entry::Menu | Entry::Choice(_) => true,
            Entry::MenuConfig(_) => self.prompt.is_some(),
            _ => false,
        }
    }
}

impl Model {
    pub fn node_ids(&self) -> impl Iterator<Item = NodeId> + Clone + use<> {
        (1..self.nodes.len()).map(NodeId::new)
    }

    pub fn descendants(&self, node: NodeId) -> impl Iterator<Item = NodeId> + use<> {
        (node.index() + 1..self[node].end.index()).map(NodeId::new)
    }

    pub fn children(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let within = move |child: NodeId| (child < self[node].end).then_some(child);
        std::iter::successors(within(NodeId::new(node.index() + 1)), move |&child| within(self[child].end))
    }

    /// The pages that lead to a node, innermost first, without the root.
    pub fn pages_above(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        std::iter::successors(Some(self[node].page), |&page| Some(self[page].page))
            .take_while(|&page| page != NodeId::ROOT)
    }

    /// The titles of the pages that lead to a node, outermost first. Only the innermost of a very long path.
    pub fn menu_path(&self, node: NodeId) -> Vec<String> {
        const MAX_TITLES: usize = 32;
        let mut path: Vec<String> =
            self.pages_above(node).take(MAX_TITLES).map(|page| self.title(page).into()).collect();
        path.reverse();
        path
    }

    /// The menu path, and the node's own title.
    pub fn full_path(&self, node: NodeId) -> Vec<String> {
        self.menu_path(node).into_iter().chain([self.title(node).into_owned()]).collect()
    }

    pub fn raw_prompt(&self, node: NodeId) -> &[u8] {
        self.bytes(self[node].prompt.unwrap_or_default())
    }

    /// The prompt, or failing that the symbol's name.
    pub fn title(&self, node: NodeId) -> Cow<'_, str> {
        match (self[node].prompt, self[node].symbol()) {
            (None, Some(symbol)) => printable(self.raw_name(symbol)),
            _ => printable(self.raw_prompt(node)),
        }
    }

    /// The symbol's `warning`, if it has one, and its help text.
    pub fn help(&self, node: NodeId) -> Vec<String> {
        let warning = self[node].symbol().and_then(|symbol| self.warnings.get(&symbol));
        let warning = warning.map(|&text| [format!("Warning: {}", printable(self.bytes(text))), String::new()]);
        warning.into_iter().flatten().chain(self.help_text(node)).collect()
    }

    /// The node's help or, if it has none, that of another definition of its symbol. Printable, and not indented.
    fn help_text(&self, node: NodeId) -> Vec<String> {
        let others = self[node].symbol().map_or(&[][..], |symbol| &self.definitions[symbol]);
        let mut texts = std::iter::once(&node).chain(others).map(|&node| self.bytes(self[node].help).trim_ascii_end());
        let Some(text) = texts.find(|text| !text.is_empty()) else { return Vec::new() };
        let lines = text.lines().map(expand_tabs).skip_while(String::is_empty);
        let mut margin = None;
        lines
            .map(|line| {
                let indent = line.len() - line.trim_start_matches(' ').len();
                line[indent.min(*margin.get_or_insert(indent))..].to_owned()
            })
            .collect()
    }
}

fn expand_tabs(line: &[u8]) -> String {
    let mut expanded = String::new();
    let mut column = 0;
    for (index, piece) in line.trim_ascii_end().split(|&byte| byte == b'\t').enumerate() {
        let padding = if index == 0 { 0 } else { 8 - column % 8 };
        let piece = printable(piece);
        expanded.extend(std::iter::repeat_n(' ', padding));
        expanded.push_str(&piece);
        column += padding + piece.chars().count();
    }
    expanded
}
