//! Applying a fragment.

use super::history::commit_request;
use crate::app::action::Action;
use crate::app::command::{Purpose, Wanted};
use crate::app::context::Context;
use crate::app::document::request::{Request, merge_edits};
use crate::reason::merge::{Check, Fragment};
use crate::report::{self, Row, text};

pub fn ask_path(cx: &mut Context) {
    let text = vec![Row::new("A path, or the name of one of the tree's own fragments.")];
    cx.ask_text("Merge a fragment", text, Purpose::FragmentPath, b"");
}

/// Applies the lines of these files as one step that can be undone.
pub fn merge(cx: &mut Context, fragments: Result<Vec<Fragment>, String>) {
    let fragments = match fragments {
        Ok(fragments) => fragments,
        Err(reason) => return cx.refuse_input(reason),
    };
    cx.dialog = None;
    let edits = merge_edits(cx.config(), &fragments);
    commit_request(cx, Request::Merge(fragments.clone()), edits);
    if cx.freshness.is_provisional() {
        return cx.say("Merged. Its lines will be checked when the compiler probes end");
    }

    let check = Check::new(cx.config().clone(), &fragments, &[]);
    if let Some(first) = check.misses.first() {
        let first = report::merge::miss(&check, first, &cx.hints);
        cx.warn(text![report::merge::summary(check.misses.len()), ". ", first]);
        cx.offer(Action::Notices, "to list");
        if check.may_be_resolved() {
            cx.refused = Some(Wanted::Lines(check.goals()));
            cx.offer(Action::Fix, "to fix");
        }
    } else if !check.remarks.is_empty() || !check.overrides.is_empty() {
        cx.offer(Action::Notices, "for notes on its lines");
    }
    cx.merges.push(check);
}
