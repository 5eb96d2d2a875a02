//! Quitting.

use super::{keep, renames, save};
use crate::app::action::Action;
use crate::app::command::{Command, PendingSave};
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::app::message::Effect;
use crate::kconfig::text::counted;
use crate::report::Row;

/// Asks first if saving would change the file.
pub fn quit(cx: &mut Context) {
    if let Some(last) = cx.saves.queue.back_mut() {
        last.then_quit = true;
        return save::say_waiting(
            cx,
            "Quitting as soon as the compiler probes have been checked and the file is saved",
        );
    }
    let file = &cx.document.file;
    // Provisional values do not tell whether the file is up to date.
    let only_edits_count = file.is_optional_and_absent() || (cx.freshness.is_provisional() && file.bytes.is_some());
    if only_edits_count { interrupt(cx) } else { ask_to_save(cx) }
}

/// Asks first only if there are edits.
pub fn interrupt(cx: &mut Context) {
    if !cx.saves.queue.is_empty() {
        save::cancel(cx);
    }
    if cx.document.has_unsaved_edits() { ask_to_save(cx) } else { leave(cx) }
}

fn ask_to_save(cx: &mut Context) {
    let document = &cx.document;
    let name = &document.file.name;
    let text = if !document.is_final && document.has_unsaved_edits() {
        format!("Save {} to {name}?", counted(document.named_edits().len(), "edit"))
    } else if !document.saving_would_change_file() {
        return leave(cx);
    } else if !document.changes.is_empty() {
        format!("Save {} to {name}?", counted(document.changes.len(), "change"))
    } else if document.file.bytes.is_none() {
        format!("{name} does not exist yet. Save it?")
    } else {
        format!("There are no edits, but {name} is not up to date with the tree. Save it?")
    };
    let mut text = vec![Row::new(text)];
    let mut answers = vec![Answer::new("ys", "Save and quit", Command::SaveAndQuit)];
    if let Some((renames, offers)) = renames::question(cx, &PendingSave { then_quit: true, ..PendingSave::default() }) {
        text.extend(renames);
        answers = offers;
    }
    answers.extend(keep::offer(cx, true));
    answers.push(Answer::new("nd", "Quit without saving", Command::QuitWithoutSaving));
    answers.push(Answer::new("cr", Action::Review.description(), Command::Act(Action::Review)));
    cx.ask("Quit", text, answers);
}

pub fn leave(cx: &mut Context) {
    cx.effects.extend([Effect::Journal(Vec::new()), Effect::Quit]);
}
