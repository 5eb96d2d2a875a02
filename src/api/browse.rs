//! Read-only views of a session's symbols and menus.

use std::fmt;

use super::{Error, Session, text};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{self, Kind, NodeId, SymbolId};

/// The type of an option.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Type {
    /// `y` or `n`.
    Bool,
    /// `y`, `m` or `n`.
    Tristate,
    /// A decimal number.
    Int,
    /// A hexadecimal number.
    Hex,
    /// A number with a fraction, which only ESP-IDF has.
    Float,
    /// Text.
    String,
}

/// An option, with the value that it has in its session.
#[derive(Clone, Copy)]
pub struct Symbol<'a> {
    config: &'a Config,
    id: SymbolId,
}

/// What a line of the menu is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum EntryKind {
    /// A `menu`, or the main menu.
    Menu,
    /// A `config` or a `menuconfig`.
    Symbol,
    /// A `choice`. Its members are its children.
    Choice,
    /// A `comment`.
    Comment,
}

/// A line of the menu, whether or not it is visible now. A symbol that is defined twice has two.
#[derive(Clone, Copy)]
pub struct Entry<'a> {
    pub(super) config: &'a Config,
    pub(super) node: NodeId,
}

impl Session {
    /// Every option, in menu order, those without a prompt included.
    pub fn symbols(&self) -> impl Iterator<Item = Symbol<'_>> {
        self.config.model().options().map(|id| Symbol { config: &self.config, id })
    }

    /// The option of this name.
    pub fn symbol(&self, name: &str) -> Result<Symbol<'_>, Error> {
        Ok(Symbol { config: &self.config, id: self.find(name)? })
    }

    /// The root of the menu tree.
    pub fn main_menu(&self) -> Entry<'_> {
        Entry { config: &self.config, node: NodeId::ROOT }
    }
}

impl<'a> Symbol<'a> {
    /// Without a prefix.
    pub fn name(self) -> String {
        self.config.model().name(self.id).into_owned()
    }

    /// Its type.
    pub fn kind(self) -> Type {
        match self.config.model()[self.id].kind {
            Kind::Bool => Type::Bool,
            Kind::Tristate => Type::Tristate,
            Kind::Int => Type::Int,
            Kind::Hex => Type::Hex,
            Kind::Float => Type::Float,
            // A symbol without a type is no option, so no `Symbol` is made for one.
            Kind::String | Kind::Unknown => Type::String,
        }
    }

    /// As [`Session::get`] gives it.
    pub fn value(self) -> Option<String> {
        text(self.config.setting(self.id))
    }

    /// The prompt that is visible or, failing that, the first.
    pub fn prompt(self) -> Option<String> {
        self.shown_entry()?.prompt()
    }

    /// Its help text, without the indentation.
    pub fn help(self) -> Option<String> {
        self.shown_entry()?.help()
    }

    /// Whether the menu shows a prompt for it now.
    pub fn is_visible(self) -> bool {
        self.shown_entry().is_some_and(Entry::is_visible)
    }

    /// Whether there is more than one value that it can be given now. A `select` can lock a visible option.
    pub fn is_changeable(self) -> bool {
        self.config.is_changeable(self.id)
    }

    /// Each of its definitions, in menu order.
    pub fn entries(self) -> impl Iterator<Item = Entry<'a>> {
        self.config.model().definitions[self.id].iter().map(move |&node| Entry { config: self.config, node })
    }

    fn shown_entry(self) -> Option<Entry<'a>> {
        self.config.shown_node(self.id).map(|node| Entry { config: self.config, node })
    }
}

impl<'a> Entry<'a> {
    /// What it is.
    pub fn kind(self) -> EntryKind {
        match self.config.model()[self.node].entry {
            model::Entry::Config(_) | model::Entry::MenuConfig(_) => EntryKind::Symbol,
            model::Entry::Choice(_) => EntryKind::Choice,
            model::Entry::Comment => EntryKind::Comment,
            // `children` passes over the last two, which are no lines of the menu.
            model::Entry::Menu | model::Entry::If | model::Entry::ConfigDefault(_) => EntryKind::Menu,
        }
    }

    /// The option that it defines.
    pub fn symbol(self) -> Option<Symbol<'a>> {
        let model = self.config.model();
        model[self.node].symbol().filter(|&id| model.is_option(id)).map(|id| Symbol { config: self.config, id })
    }

    /// Its prompt, or the title of a menu.
    pub fn prompt(self) -> Option<String> {
        let model = self.config.model();
        model[self.node].prompt.map(|_| model.title(self.node).into_owned())
    }

    /// Its help text or, if it has none, that of another definition of its symbol.
    pub fn help(self) -> Option<String> {
        Some(self.config.model().help(self.node).join("\n")).filter(|help| !help.is_empty())
    }

    /// Whether the menu shows its prompt now.
    pub fn is_visible(self) -> bool {
        self.config.shows_prompt(self.node)
    }

    /// The entries directly under it: those of a menu or a choice, or those that are indented under an option.
    pub fn children(self) -> impl Iterator<Item = Entry<'a>> {
        let model = self.config.model();
        let is_line =
            move |&node: &NodeId| !matches!(model[node].entry, model::Entry::If | model::Entry::ConfigDefault(_));
        model.children(self.node).filter(is_line).map(move |node| Entry { config: self.config, node })
    }

    /// The titles of the menus that lead to it, outermost first, without the main menu.
    pub fn menu_path(self) -> Vec<String> {
        self.config.model().menu_path(self.node)
    }

    /// `file:line`.
    pub fn defined_at(self) -> String {
        let model = self.config.model();
        model.place(model[self.node].at)
    }
}

// Derived, these would print the whole tree.
impl fmt::Debug for Symbol<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Symbol").field("name", &self.name()).field("value", &self.value()).finish()
    }
}

impl fmt::Debug for Entry<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Entry").field("kind", &self.kind()).field("defined_at", &self.defined_at()).finish()
    }
}
