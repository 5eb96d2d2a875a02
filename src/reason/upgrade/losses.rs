//! The settings that do not hold in the tree, grouped by root cause.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::old_file::OldFile;
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::{Line, Listing, ProblemKind, unquote};
use crate::kconfig::model::{Kind, SymbolId, Tri};
use crate::reason::fix::{Goal, Want};
use crate::reason::why::{Lookups, Obstacle, Root, RootFinder, obstacle};

/// Of losses that cause each other. It ends a loop.
const MAX_CHAIN: usize = 16;

#[derive(Debug, Clone)]
pub struct Loss {
    pub line: usize,
    /// `None` for a line that names nothing.
    pub name: Option<Vec<u8>>,
    /// The option of that name in the tree.
    pub symbol: Option<SymbolId>,
    pub old: Vec<u8>,
    /// What would restore it.
    pub goal: Option<Goal>,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum LossCause {
    /// A probe of a tool blocks it.
    Tool(Root),
    /// It has no prompt any more.
    NoPrompt(SymbolId),
    Dependency(Root),
    /// The old value of this option does not suit its type.
    Type(SymbolId),
    /// The line is not a setting in any tree. With the reader's message.
    Unreadable(String),
    Removed,
    /// It is higher than the file asks, because these options select it, directly or not. That takes nothing away.
    Selected(Vec<SymbolId>),
}

#[derive(Debug, Clone)]
pub struct LossGroup {
    pub cause: LossCause,
    pub losses: Vec<Loss>,
}

impl LossCause {
    /// Its name in JSON, and its rank: the most important is 0.
    fn key(&self) -> (&'static str, u8) {
        match self {
            Self::Tool(_) => ("tool", 0),
            Self::NoPrompt(_) => ("no-prompt", 1),
            Self::Dependency(Root::Range(_)) => ("range", 3),
            Self::Dependency(_) => ("dependency", 2),
            Self::Type(_) => ("type", 3),
            Self::Unreadable(_) => ("unreadable", 4),
            Self::Removed => ("removed", 5),
            Self::Selected(_) => ("selected", 6),
        }
    }

    pub fn as_str(&self) -> &'static str {
        self.key().0
    }

    pub fn is_raise(&self) -> bool {
        matches!(self, Self::Selected(_))
    }

    pub fn lookups(&self) -> Lookups {
        match self {
            Self::Tool(root) | Self::Dependency(root) => root.lookups(),
            Self::Removed => Lookups::for_undefined_name(),
            Self::NoPrompt(_) | Self::Type(_) | Self::Unreadable(_) | Self::Selected(_) => Lookups::default(),
        }
    }
}

/// The lines of `listing` that `config`, which was loaded from it, does not agree with.
pub(in crate::reason) fn differing_lines<'a>(config: &Config, listing: &'a Listing) -> Vec<&'a Line> {
    let model = config.model();
    let mut lines = listing.final_lines(model);
    lines.retain(|line| {
        let setting = config.setting(line.symbol);
        // Where every symbol is written, a hidden string or number has a placeholder value. An empty string that is
        // left out now said nothing.
        let said_nothing =
            setting.is_none() && (model.dialect.output.writes_everything || line.value.as_bytes().is_empty());
        setting.as_ref() != Some(&line.value) && !said_nothing
    });
    lines
}

/// Why a line does not hold. `None` if it has lost nothing, as when m becomes y without modules.
fn cause_of(config: &Config, roots: &mut RootFinder, line: &Line) -> Option<LossCause> {
    let symbol = line.symbol;
    if config.model().prompt_node(symbol).is_none() {
        return Some(LossCause::NoPrompt(symbol));
    }
    if line.value.tri() < config.tri(symbol) {
        match obstacle(config, symbol, &line.value) {
            Some(Obstacle::Selected(selectors)) => return Some(LossCause::Selected(selectors)),
            Some(Obstacle::HiddenPrompt(_) | Obstacle::Dependencies(_)) => {}
            _ => return None,
        }
    }
    let root = roots.of_value(symbol, &line.value);
    Some(if root.is_tool() { LossCause::Tool(root) } else { LossCause::Dependency(root) })
}

/// Every line of `listing` that does not hold in `config`, and every unknown name that was set, with its cause.
pub(super) fn find_losses(config: &Config, listing: &Listing, file: &OldFile) -> Vec<(LossCause, Loss)> {
    let model = config.model();
    let were_on = listing.lines.iter().filter(|line| line.value.tri().is_on()).map(|line| line.symbol);
    let mut roots = RootFinder::new(config, []).expecting(were_on);
    let mut found = Vec::new();
    let of_option = |line, symbol, old: &[u8], wanted: Option<Value>| Loss {
        line,
        name: Some(model.raw_name(symbol).to_vec()),
        symbol: Some(symbol),
        old: old.to_vec(),
        goal: wanted.map(|value| Goal { symbol, want: Want::Is(value) }),
    };
    for line in differing_lines(config, listing) {
        if let Some(cause) = cause_of(config, &mut roots, line) {
            found.push((cause, of_option(line.number, line.symbol, line.value.as_bytes(), Some(line.value.clone()))));
        }
    }
    for problem in listing.problems.iter().filter(|problem| problem.kind == ProblemKind::Malformed) {
        let is_of_some_type =
            |value: &[u8]| matches!(value, [b'y' | b'm'] | [b'"', .., b'"'] | [b'-' | b'0'..=b'9', ..]);
        found.push(match file.assignment(config, problem.line).filter(|(_, value)| is_of_some_type(value)) {
            Some((symbol, b"m")) if model[symbol].kind == Kind::Bool && config.tri(symbol).is_on() => continue,
            Some((symbol, b"0")) if model[symbol].kind.is_logic() && !config.tri(symbol).is_on() => continue,
            Some((symbol, value)) if !suits_type(config, symbol, value) => {
                let built_in = (value == b"m" && model[symbol].kind == Kind::Bool).then_some(Value::Tri(Tri::Yes));
                (LossCause::Type(symbol), of_option(problem.line, symbol, value, built_in))
            }
            _ => {
                let loss = Loss { line: problem.line, name: None, symbol: None, old: Vec::new(), goal: None };
                (LossCause::Unreadable(problem.message.clone()), loss)
            }
        });
    }
    for line in file.unknown.iter().filter(|line| !line.is_off()) {
        let old = unquote(&line.value, model.dialect.output.raw_strings).unwrap_or_else(|| line.value.clone());
        let loss = Loss { line: line.number, name: Some(line.name.clone()), symbol: None, old, goal: None };
        found.push((LossCause::Removed, loss));
    }
    found
}

/// Whether a value that could not be read is at least of the option's kind, so that its type is not the cause.
fn suits_type(config: &Config, symbol: SymbolId, value: &[u8]) -> bool {
    match config.model()[symbol].kind {
        Kind::String => value.starts_with(b"\""),
        Kind::Int | Kind::Hex | Kind::Float => matches!(value, [b'-' | b'0'..=b'9', ..]) && !value.starts_with(b"0x"),
        Kind::Bool | Kind::Tristate | Kind::Unknown => false,
    }
}

/// The most important group first, and of equal ones the larger.
pub(super) fn group(mut losses: Vec<(LossCause, Loss)>) -> Vec<LossGroup> {
    losses.sort_by_key(|(_, loss)| loss.line);
    // What only follows from another loss belongs with that one.
    let causes: FxHashMap<SymbolId, LossCause> =
        losses.iter().filter_map(|(cause, loss)| Some((loss.symbol?, cause.clone()))).collect();
    let mut groups: Vec<LossGroup> = Vec::new();
    let mut positions = FxHashMap::default();
    for (cause, loss) in losses {
        let cause = first_cause(&cause, &causes).clone();
        let position = *positions.entry(cause.clone()).or_insert(groups.len());
        if position == groups.len() {
            groups.push(LossGroup { cause, losses: Vec::new() });
        }
        groups[position].losses.push(loss);
    }
    groups.sort_by_key(|group| (group.cause.key().1, Reverse(group.losses.len())));
    groups
}

/// The cause at the start of the chain of losses that leads to `cause`.
fn first_cause<'a>(mut cause: &'a LossCause, causes: &'a FxHashMap<SymbolId, LossCause>) -> &'a LossCause {
    for _ in 0..MAX_CHAIN {
        let earlier = match cause {
            LossCause::Dependency(Root::Setting(symbol)) => causes.get(symbol).filter(|other| !other.is_raise()),
            LossCause::Selected(selectors) if selectors.len() == 1 => {
                causes.get(&selectors[0]).filter(|other| other.is_raise())
            }
            _ => None,
        };
        let Some(earlier) = earlier else { break };
        cause = earlier;
    }
    cause
}
