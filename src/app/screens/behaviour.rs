//! What every screen can do.

use crate::app::action::Action;
use crate::app::command::Route;
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::app::input::key::Key;
use crate::app::job::{JobId, Outcome};
use crate::app::layout::{Layout, Shape};
use crate::kconfig::model::{NodeId, SymbolId};
use crate::report::Row;

/// A key that matters on a screen, with a word or two for it.
#[derive(Debug, Clone, Copy)]
pub enum KeyHint {
    Bound(Action, &'static str),
    /// A key that keeps its meaning while text is typed.
    Fixed(&'static str, &'static str),
}

/// A screen has its own state, and takes the keys and actions that mean something on it. The app gets the rest.
pub trait Behaviour {
    /// False if the screen leaves the action to the app.
    fn act(&mut self, action: Action, cx: &mut Context) -> bool;

    /// The most important first. The last is never left out.
    fn key_hints(&self, cx: &Context) -> Vec<KeyHint>;

    /// A click at this column and row of the list.
    fn click(&mut self, column: usize, row: usize, cx: &mut Context);

    /// Down is positive.
    fn wheel(&mut self, lines: isize, cx: &mut Context);

    /// Follows every message while the screen is in front: scrolls to the cursor, and starts the work that it waits for.
    fn tick(&mut self, cx: &mut Context);

    /// Computes its rows or its text again.
    fn refresh(&mut self, _cx: &mut Context) {}

    /// The tree has been read again.
    fn translate(&mut self, _translation: &Translation, _cx: &Context) {}

    /// Gets each key before the keymap does. False if it is not text for this screen.
    fn press(&mut self, _key: Key, _cx: &mut Context) -> bool {
        false
    }

    /// False if it has no field.
    fn paste(&mut self, _text: &str, _cx: &mut Context) -> bool {
        false
    }

    fn is_typing(&self) -> bool {
        false
    }

    /// The entry under the cursor.
    fn entry(&self, _cx: &Context) -> Option<NodeId> {
        None
    }

    /// Its symbol. A link may also lead to one that has no entry.
    fn symbol(&self, cx: &Context) -> Option<SymbolId> {
        cx.model()[self.entry(cx)?].symbol()
    }

    fn route(&self) -> Option<Route> {
        None
    }

    fn shape(&self) -> Shape {
        Shape::default()
    }

    /// The marked rows.
    fn marked(&self) -> Vec<NodeId> {
        Vec::new()
    }

    /// What the details pane adds about the entry under the cursor.
    fn remarks(&self, _cx: &Context) -> Vec<Row> {
        Vec::new()
    }

    /// Whether it is to be closed, since it was made for a config that has changed.
    fn is_stale(&self, _cx: &Context) -> bool {
        false
    }

    fn awaits(&self, _job: JobId) -> bool {
        false
    }

    /// The outcome of the job that it awaits.
    fn receive(&mut self, _outcome: Outcome, _cx: &mut Context) {}

    /// Another screen comes in front of it.
    fn cover(&mut self) {}

    /// The rows of the terminal that its list has.
    fn height(&self, cx: &Context) -> usize {
        Layout::new(cx, self.shape()).list.height.into()
    }
}

/// How many lines an action moves, if it is one that does. Down is positive.
pub fn distance(action: Action, height: usize) -> Option<isize> {
    let page = height.saturating_sub(1).max(1) as isize;
    match action {
        Action::Up | Action::PreviousLink => Some(-1),
        Action::Down | Action::NextLink => Some(1),
        Action::PageUp => Some(-page),
        Action::PageDown => Some(page),
        Action::First => Some(isize::MIN / 2),
        Action::Last => Some(isize::MAX / 2),
        _ => None,
    }
}
