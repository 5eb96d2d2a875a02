//! Making edits as steps that can be undone, and saying what they did.

use rustc_hash::FxHashSet;

use crate::app::action::Action;
use crate::app::context::Context;
use crate::app::document::request::Request;
use crate::app::message::Effect;
use crate::kconfig::eval::{Change, Edit};
use crate::kconfig::model::SymbolId;
use crate::kconfig::text::counted;
use crate::reason::fix::Goal;
use crate::reason::follow_ups::FollowUp;
use crate::reason::requirements::breaches;
use crate::report::{self, Text, names, text};

/// How many follow-ups the status line names.
const MAX_NAMED: usize = 2;

pub fn commit(cx: &mut Context, edits: Vec<Edit>) {
    commit_request(cx, Request::batch(cx.model(), &edits), edits);
}

/// As [`commit`], for edits that were planned to reach these goals.
pub fn commit_plan(cx: &mut Context, edits: Vec<Edit>, goals: &[Goal]) {
    commit_request(cx, Request::plan(cx.model(), &edits, goals), edits);
}

/// As [`commit`], for the edits that a request comes to.
pub fn commit_request(cx: &mut Context, request: Request, edits: Vec<Edit>) {
    let unmet_before: Vec<SymbolId> = cx.config().unmet().collect();
    let remembered = cx.document.file.remembered.clone();
    let before = (!remembered.lists.is_empty()).then(|| cx.config().clone());
    let changes = cx.document.apply(request, edits.clone());
    let subject = subject(cx, &edits);
    announce(cx, subject, &edits, &changes);
    let unmet: Vec<SymbolId> = cx.config().unmet().filter(|it| unmet_before.binary_search(it).is_err()).collect();
    if !unmet.is_empty() {
        let names = names::symbols(cx.model(), &unmet, MAX_NAMED);
        cx.warn(text![&cx.status.text, ". Warning: that selects ", names, " past unmet dependencies"]);
        cx.offer(Action::Undo, "to undo");
    }
    let broken = before.map(|before| breaches(&remembered.lists, &before, cx.config())).unwrap_or_default();
    if !broken.is_empty() {
        let lists = Text::join(broken.iter().map(|it| report::requirements::breach(it, cx.config())), ", and ");
        cx.warn(text!["That breaks ", lists, ". ", &cx.status.text]);
        cx.offer(Action::Undo, "to undo");
    }
}

pub fn undo(cx: &mut Context) {
    let Some((edits, changes)) = cx.document.undo() else { return cx.say("There is nothing to undo") };
    let subject = match edits[..] {
        [Edit { symbol, .. }] => {
            text!["Undone. ", names::symbol(cx.model(), symbol), " is ", names::current(cx.config(), symbol), " again"]
        }
        _ => text!["Undone: ", counted(edits.len(), "edit")],
    };
    announce(cx, subject, &edits, &changes);
}

pub fn redo(cx: &mut Context) {
    let Some((edits, changes)) = cx.document.redo() else { return cx.say("There is nothing to redo") };
    let subject = text!["Redone: ", subject(cx, &edits)];
    announce(cx, subject, &edits, &changes);
}

pub fn follow_up(cx: &mut Context) {
    if cx.freshness.is_provisional() {
        return cx.say("Follow-ups are found once the compiler probes have ended");
    }
    if cx.document.follow_ups.is_empty() {
        return cx.say("No edit has left a value behind");
    }
    let names = names::settings(cx.model(), &follow_up_edits(cx), MAX_NAMED);
    let resets = cx.document.follow_ups.iter().map(|it| it.as_reset(cx.model())).collect();
    commit(cx, resets);
    cx.say(text!["Followed up with ", names]);
    cx.offer(Action::Review, "to review");
    cx.offer(Action::Undo, "to undo");
}

/// Brings the follow-ups, the journal and the screen up to date.
pub fn after_change(cx: &mut Context) {
    cx.revision += 1;
    cx.is_dirty = true;
    if !cx.freshness.is_provisional() {
        cx.document.find_follow_ups();
    }
    cx.effects.push(Effect::Journal(cx.document.named_edits()));
}

fn follow_up_edits(cx: &Context) -> Vec<Edit> {
    cx.document.follow_ups.iter().map(FollowUp::edit).collect()
}

fn subject(cx: &Context, edits: &[Edit]) -> Text {
    match edits {
        [Edit { symbol, .. }] => names::setting(cx.model(), *symbol, cx.config().setting(*symbol).as_ref()),
        _ => counted(edits.len(), "edit").into(),
    }
}

/// Says what the edits and their consequences were.
fn announce(cx: &mut Context, subject: Text, edits: &[Edit], changes: &[Change]) {
    let edited: FxHashSet<SymbolId> = edits.iter().map(|edit| edit.symbol).collect();
    let kinds = Change::by_kind(changes.iter().filter(|change| !edited.contains(&change.symbol)));
    let mut effects = Vec::new();
    for (verb, mut symbols) in ["turned off ", "turned on ", "changed "].into_iter().zip(kinds) {
        // The one that is named should be one that a person knows.
        symbols.sort_by_key(|&symbol| cx.model().prompt_node(symbol).is_none());
        if !symbols.is_empty() {
            effects.push(text![verb, names::symbols(cx.model(), &symbols, 1)]);
        }
    }
    let has_effects = !effects.is_empty();
    let mut line = subject;
    if has_effects {
        line.push(text![", which also ", Text::join(effects, ", ")]);
    }

    let known: FxHashSet<Edit> = follow_up_edits(cx).into_iter().collect();
    after_change(cx);
    let follow_ups = follow_up_edits(cx);
    let has_new_follow_ups = follow_ups.iter().any(|edit| !known.contains(edit));
    if has_new_follow_ups {
        line.push(text![". ", names::settings(cx.model(), &follow_ups, MAX_NAMED), " can follow"]);
    }
    cx.say(line);
    if has_new_follow_ups {
        cx.offer(Action::FollowUp, "to follow up");
    }
    if has_effects || has_new_follow_ups {
        cx.offer(Action::Review, "to review");
    }
}
