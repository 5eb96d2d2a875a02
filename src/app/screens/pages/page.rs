//! What makes one page differ from another.

use crate::app::action::Action;
use crate::app::command::Route;
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::app::job::{Outcome, Work};
use crate::report::{Report, Target};

/// A report that scrolls. Its text is computed again whenever the config changes.
pub trait Page {
    fn route(&self) -> Route;

    fn title(&self, cx: &Context) -> String;

    fn report(&self, cx: &mut Context) -> Report;

    /// Whether its long lists are folded by menu.
    fn folds(&self) -> bool {
        true
    }

    /// Whether its text would mislead while the values are provisional.
    fn waits_for_probes(&self) -> bool {
        false
    }

    /// `target` is what is selected. False if the action means nothing special here.
    fn act(&mut self, _action: Action, _target: Option<Target>, _cx: &mut Context) -> bool {
        false
    }

    /// The keys that matter with this target selected, if they are not the usual ones. Back is added.
    fn key_hints(&self, _target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        None
    }

    /// The work that the page waits for, if that can be started now.
    fn next_work(&mut self, _cx: &mut Context) -> Option<Work> {
        None
    }

    fn receive(&mut self, _outcome: Outcome, _cx: &mut Context) {}

    /// Whether its work changes the config. Such work only runs while the page is in front.
    fn edits_in_background(&self) -> bool {
        false
    }

    fn translate(&mut self, _translation: &Translation, _cx: &Context) {}

    fn is_stale(&self, _cx: &Context) -> bool {
        false
    }
}
