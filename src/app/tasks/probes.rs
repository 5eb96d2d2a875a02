//! Moving to a new reading of the tree when the probes have ended, without losing an edit.

use super::{edit, history, open, save};
use crate::app::action::Action;
use crate::app::command::{Command, Purpose, Wanted};
use crate::app::context::Context;
use crate::app::dialog::Body;
use crate::app::document::Document;
use crate::app::document::translation::Translation;
use crate::app::freshness::{Freshness, Progress};
use crate::app::message::{Checked, Effect};
use crate::kconfig::eval::{Config, Edit, NamedEdit};
use crate::kconfig::model::SymbolId;
use crate::kconfig::text::{counted, excerpt, listed};
use crate::project::config_file::state::Opened;
use crate::reason::fix::{Goal, Want};
use crate::reason::why::{Hints, Lookups, Refusal};
use crate::report::{self, Row, Text, names, text};

pub fn progressed(cx: &mut Context, progress: Progress) {
    if let Some(command) = &progress.slow_command
        && !cx.saves.queue.is_empty()
    {
        save::say_waiting(cx, &format!("Saving once this probe has ended: {command}"));
    }
    if let Freshness::Provisional(provisional) = &mut cx.freshness {
        provisional.progress = progress;
    }
}

/// If the tree has been read again, returns how to find the screens' entries in it.
pub fn checked(cx: &mut Context, checked: Checked) -> Option<Translation> {
    let was_provisional = cx.freshness.is_provisional();
    cx.freshness = Freshness::Fresh;
    let mut translation = None;
    match checked {
        Checked::Same => confirm_values(cx),
        Checked::Changed { opened, messages } => translation = Some(reload(cx, *opened, messages, was_provisional)),
        Checked::Failed(reason) => {
            confirm_values(cx);
            cx.notices.extend(reason.lines().map(Into::into));
            cx.warn("The compiler probes could not be run again");
            cx.offer(Action::Notices, "for the reason");
            cx.freshness = Freshness::Unknown(reason);
        }
    }
    if !cx.saves.queue.is_empty() {
        cx.saves.earlier_status = cx.status.is_warning.then(|| cx.status.clone());
    }
    translation
}

/// The values stand. Requests that only restated one of them can go from the history and the journal.
fn confirm_values(cx: &mut Context) {
    if cx.document.has_history() {
        let mut document = cx.document.unedited();
        // Each miss was reported when it happened.
        document.replay(&cx.document);
        document.find_follow_ups();
        cx.effects.push(Effect::Journal(document.named_edits()));
        cx.document = document;
        cx.is_dirty = true;
    }
    cx.document.is_final = true;
}

fn reload(cx: &mut Context, opened: Opened, mut messages: Vec<String>, was_provisional: bool) -> Translation {
    let mut document = Document::new(opened);
    let misses = document.replay(&cx.document);
    let old = std::mem::replace(&mut cx.document, document).config;
    let translation = Translation { old: old.shared_model(), new: cx.config().shared_model() };
    cx.merges = misses.merges;
    cx.search_index = None;
    cx.other = cx.other.take().map(|other| other.reloaded(cx.config().shared_model()));
    cx.not_applied.clear();
    cx.refused = None;
    cx.hints = Hints::default();
    cx.looked_up = Lookups::default();
    translate_field(cx, &translation);
    history::after_change(cx);

    messages.retain(|message| !cx.notices.contains(message));
    let count = messages.len();
    cx.notices.extend(messages);
    if was_provisional {
        open::summarise(cx, Vec::new(), count);
    } else {
        report_differences(cx, &old);
    }
    report_misses(cx, &misses.edits);
    translation
}

/// For answers that were cached, and have turned out to be out of date.
fn report_differences(cx: &mut Context, old: &Config) {
    let new = &cx.document.config;
    let model = new.model();
    let mut changed = Vec::new();
    for symbol in model.options() {
        if let Some(before) = old.model().find_option(model.raw_name(symbol))
            && old.setting(before) != new.setting(symbol)
        {
            let name = model.name(symbol);
            let values = format!("from {} to {}", names::current(old, before), names::current(new, symbol));
            cx.notices.push(format!("A new probe answer changed {name} {values}"));
            changed.push(name.into_owned());
        }
    }
    if changed.is_empty() {
        cx.warn("A compiler probe gave a new answer, so the tree was reloaded; no value changed");
    } else {
        cx.warn(format!("A compiler probe gave a new answer, which changed {}", listed(changed.iter(), 3)));
    }
    cx.offer(Action::Notices, "to list");
}

/// Names the edits, and the lines of merged fragments, that the probes' answers rule out.
fn report_misses(cx: &mut Context, edits: &[NamedEdit]) {
    let config = &cx.document.config;
    let mut reasons: Vec<Text> = Vec::new();
    let mut goals = Vec::new();
    for named in edits {
        match named.resolve(config) {
            Some(Edit { symbol, value: Some(value) }) => {
                reasons.push(report::why::refusal(config, &Refusal::new(config, symbol, &value)));
                goals.push(Goal { symbol, want: Want::Is(value) });
            }
            Some(Edit { value: None, .. }) => {}
            None if config.model().find_key(&named.key).is_some() => {
                reasons.push(text!["the value for ", excerpt(&named.key), " does not suit its type"]);
            }
            None => reasons.push(text![excerpt(&named.key), " is not in the tree"]),
        }
    }
    cx.notices.extend(reasons.iter().map(Text::to_string));
    for check in &cx.merges {
        reasons.extend(check.misses.iter().map(|miss| report::merge::miss(check, miss, &cx.hints)));
        if check.may_be_resolved() {
            goals.extend(check.goals());
        }
    }

    let Some(first) = reasons.first() else { return };
    cx.warn(text!["With the probes' answers, ", counted(reasons.len(), "edit"), " cannot be applied: ", first]);
    cx.offer(Action::Notices, "to list");
    if !goals.is_empty() {
        cx.refused = Some(Wanted::Lines(goals));
        cx.offer(Action::Fix, "to fix");
    }
    cx.overruled.extend(reasons.iter().map(Text::to_string));
    // An open question about quitting stays as it is, since a key for it may be on its way.
    if let Some(dialog) = &mut cx.dialog
        && let Body::Answers { answers, .. } = &dialog.body
        && answers.iter().any(|answer| matches!(answer.command, Command::SaveAndQuit))
    {
        dialog.text.push(Row::new("With the probes' answers, these edits cannot be saved:"));
        dialog.text.extend(reasons.iter().map(Row::bullet));
    }
    save::confirm_despite(cx, "With the probes' answers, some edits cannot be applied", reasons);
}

/// A field that has not been typed in shows the real value from now on.
fn translate_field(cx: &mut Context, translation: &Translation) {
    let Some(Body::Input { purpose, .. }) = cx.dialog.as_ref().map(|dialog| &dialog.body) else { return };
    let (old, make_purpose): (SymbolId, fn(SymbolId) -> Purpose) = match *purpose {
        Purpose::Value(symbol) => (symbol, Purpose::Value),
        Purpose::Goal(symbol) => (symbol, Purpose::Goal),
        _ => return,
    };
    let earlier = cx.dialog.take().map(|dialog| dialog.body);
    let Some(symbol) = translation.symbol(old).filter(|&symbol| cx.model()[symbol].kind.is_text()) else {
        return cx.notices.push("The option that was being edited is not in the tree".into());
    };
    edit::ask_value(cx, symbol, make_purpose(symbol));
    if let Some(Body::Input { field: typed, .. }) = earlier
        && let Some(Body::Input { field, .. }) = cx.dialog.as_mut().map(|dialog| &mut dialog.body)
        && typed.is_edited()
    {
        *field = typed;
    }
}
