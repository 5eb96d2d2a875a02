//! Filters by value, state and menu: `=m`, `is:hidden`, `in:here`.

use bstr::ByteSlice;

use super::index::Item;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{NodeId, SymbolId};
use crate::reason::why::{Access, access};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum State {
    Changed,
    NotDefault,
    New,
    Visible,
    Hidden,
    Locked,
}

pub const STATES: [(&str, State); 6] = [
    ("changed", State::Changed),
    ("nondefault", State::NotDefault),
    ("new", State::New),
    ("visible", State::Visible),
    ("hidden", State::Hidden),
    ("locked", State::Locked),
];

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Filter {
    /// y or m.
    On,
    Value(String),
    State(State),
    OpenMenu,
    /// Below a menu whose title or name has this text, in lower case.
    Menu(String),
}

/// What only the menu knows.
#[derive(Clone, Copy)]
pub struct Scope<'a> {
    /// The config as it was last loaded or saved.
    pub saved: &'a Config,
    pub open_menu: NodeId,
}

pub enum Parsed {
    Filter(Filter),
    /// The start of a filter, which is still being typed.
    Unfinished,
    UnknownState,
    Text,
}

pub fn parse(piece: &str) -> Parsed {
    let piece = piece.to_ascii_lowercase();
    if matches!(&piece[..], "=" | "is:" | "in:") {
        return Parsed::Unfinished;
    }
    if let Some(value) = piece.strip_prefix('=') {
        return Parsed::Filter(if value == "on" { Filter::On } else { Filter::Value(value.trim_matches('"').into()) });
    }
    if let Some(menu) = piece.strip_prefix("in:") {
        return Parsed::Filter(if menu == "here" { Filter::OpenMenu } else { Filter::Menu(menu.into()) });
    }
    let Some(start) = piece.strip_prefix("is:") else { return Parsed::Text };
    let states: Vec<State> = STATES.iter().filter(|(name, _)| name.starts_with(start)).map(|it| it.1).collect();
    match states[..] {
        [] => Parsed::UnknownState,
        [state] => Parsed::Filter(Filter::State(state)),
        _ => Parsed::Unfinished,
    }
}

impl Filter {
    pub(super) fn admits(&self, config: &Config, scope: Scope, item: &Item) -> bool {
        let model = config.model();
        let option = item.option.filter(|&option| model.is_option(option));
        match self {
            Self::On => option.is_some_and(|it| model[it].kind.is_logic() && config.tri(it).is_on()),
            Self::Value(text) => option.is_some_and(|option| has_value(config, option, text)),
            Self::State(state) => state.holds(config, scope, item.shown_node(config), option),
            Self::OpenMenu => {
                let menu = scope.open_menu;
                (NodeId::new(menu.index() + 1)..model[menu].end).contains(&item.shown_node(config))
            }
            Self::Menu(text) => model.pages_above(item.shown_node(config)).any(|page| {
                let name = model[page].symbol().map_or(&[][..], |symbol| model.raw_name(symbol));
                name.eq_ignore_ascii_case(text.as_bytes())
                    || model.raw_prompt(page).to_ascii_lowercase().contains_str(text)
            }),
        }
    }
}

fn has_value(config: &Config, option: SymbolId, text: &str) -> bool {
    let has_one = config.model()[option].kind.is_logic() || config.state(option).written;
    has_one && config.value(option).as_bytes().eq_ignore_ascii_case(text.as_bytes())
}

impl State {
    fn holds(self, config: &Config, scope: Scope, node: NodeId, option: Option<SymbolId>) -> bool {
        match self {
            Self::Changed => option.is_some_and(|it| config.setting(it) != scope.saved.setting(it)),
            Self::NotDefault => {
                option.is_some_and(|it| config.is_changeable(it) && config.value(it) != config.default_value(it))
            }
            Self::New => option.is_some_and(|it| config.is_new(it)),
            Self::Visible => config.shows_prompt(node),
            Self::Hidden => !config.shows_prompt(node),
            Self::Locked => access(config, node) == Some(Access::Locked),
        }
    }
}
