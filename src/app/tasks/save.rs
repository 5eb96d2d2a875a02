//! Saving. Requests wait in a queue until the probes have ended, and each is then handed to `ConfigFile`.

use super::history::after_change;
use super::renames;
use crate::app::action::Action;
use crate::app::command::{Command, PendingSave, Purpose};
use crate::app::context::{Context, Saves};
use crate::app::dialog::Answer;
use crate::app::document::Document;
use crate::app::document::request::Request;
use crate::app::freshness::Freshness;
use crate::app::message::Effect;
use crate::project::config_file::state::{Concern, ConcernKind, Format, Opened, SaveOutcome, SaveRequest, Saved};
use crate::reason::why::unapplied_edits;
use crate::report::{self, Row, Style, Text};

pub fn save(cx: &mut Context, then_quit: bool) {
    enqueue(cx, PendingSave { then_quit, ..PendingSave::default() });
}

pub fn enqueue(cx: &mut Context, save: PendingSave) {
    cx.saves.queue.push_back(save);
    if cx.freshness.is_waiting() {
        cx.effects.push(Effect::WatchProbes);
        say_waiting(cx, "Saving as soon as the compiler probes have been checked");
    }
}

pub fn say_waiting(cx: &mut Context, text: &str) {
    cx.say(text);
    cx.status.keys.push("Esc cancels".into());
}

/// Puts saves that a question held up back at the head of the queue.
pub fn resume(cx: &mut Context, saves: Vec<PendingSave>) {
    for save in saves.into_iter().rev() {
        cx.saves.queue.push_front(save);
    }
}

pub fn cancel(cx: &mut Context) {
    cx.saves = Saves::default();
    cx.warn("Not saved");
}

/// Starts the next save, unless it has to wait for the probes, another save or an answer.
pub fn start_next(cx: &mut Context) {
    if cx.freshness.is_waiting() || cx.dialog.is_some() || cx.saves.running.is_some() {
        return;
    }
    let Some(mut save) = cx.saves.queue.pop_front() else { return };
    if save.request.format == Format::Whole
        && !save.has_offered_renames
        && let Some((text, mut answers)) = renames::question(cx, &save)
    {
        // The saves behind it go with the answer, as they would not be wanted without this one.
        let later: Vec<PendingSave> = cx.saves.queue.drain(..).collect();
        for answer in &mut answers {
            if let Command::ResumeSaves(saves) | Command::CarryRenames { saves, .. } = &mut answer.command {
                saves.extend(later.iter().cloned());
            }
        }
        return cx.ask("Renamed options", text, answers);
    }
    if let Format::Fragment(edits) = &mut save.request.format {
        *edits = cx.document.edits_since_opening();
    }
    cx.effects.push(Effect::Save(save.request.clone(), Box::new(cx.config().clone())));
    cx.saves.running = Some(save);
}

fn warning(text: String) -> Row {
    Row::new(Text::span(text, Style::Warning))
}

pub fn saved(cx: &mut Context, outcome: Result<SaveOutcome, String>) {
    let Some(save) = cx.saves.running.take() else { return };
    let again = |request: SaveRequest| Command::ResumeSaves(vec![PendingSave { request, ..save.clone() }]);
    let overwrite = again(SaveRequest { overwrites: true, ..save.request.clone() });
    match outcome {
        Ok(SaveOutcome::Done(saved)) => finish(cx, &save, saved),
        Ok(SaveOutcome::NeedsConsent(concerns)) => {
            ask_consent(cx, concerns, again(SaveRequest { has_consent: true, ..save.request.clone() }));
        }
        Ok(SaveOutcome::ChangedOnDisk) => {
            let text = format!("{} has changed on disk since it was read.", cx.document.file.name);
            let answers = vec![
                Answer::new("r", "Reapply my edits on top of it", Command::Reapply(save)),
                Answer::new("o", "Overwrite it", overwrite),
                Answer::new("c", "Cancel", Command::Nothing),
            ];
            cx.ask("The file has changed", vec![Row::new(text)], answers);
        }
        Ok(SaveOutcome::Exists(name)) => {
            let answers =
                vec![Answer::new("nc", "Keep it", Command::Nothing), Answer::new("yo", "Overwrite it", overwrite)];
            cx.ask("Overwrite?", vec![Row::new(format!("{name} exists already."))], answers);
        }
        Err(reason) if save.request.format == Format::Kept => {
            cx.ask("Not kept", vec![warning(reason)], vec![Answer::new("c", "Continue", Command::Nothing)]);
        }
        Err(reason) => {
            let text = vec![warning(reason), Row::new("Your edits are kept. Save to another path:")];
            cx.ask_text("Not saved", text, Purpose::SavePath(save), b"");
        }
    }
}

fn finish(cx: &mut Context, save: &PendingSave, Saved { file, was_written, mut concerns }: Saved) {
    let earlier = cx.saves.earlier_status.take().unwrap_or_default();
    // In the menu a key does what the note about keeping edits says.
    concerns.retain(|concern| concern.kind != ConcernKind::NextStep || file.persistent_fragment.is_none());
    let has_fix = concerns.iter().any(|concern| concern.fix.is_some() || concern.kind == ConcernKind::Renamed);
    let mut parts = vec![format!("{} {}", if was_written { "Saved" } else { "No change to" }, file.name)];
    let told = concerns.into_iter().filter(|it| !it.kind.needs_consent());
    let summaries: Vec<String> = told.map(|it| it.summary).collect();
    if !summaries.is_empty() {
        parts[0] += &format!("; {}", summaries.join("; "));
    }
    let is_warning = !summaries.is_empty() || earlier.is_warning;
    if !earlier.text.is_empty() {
        parts.push(earlier.text.to_string());
    }
    cx.say(parts.join(". "));
    cx.status.is_warning = is_warning;
    match file.keeps_edits_in() {
        _ if has_fix => cx.offer(Action::Upgrade, "to fix"),
        Some(name) if cx.saves.queue.is_empty() && save.request.format != Format::Kept => {
            cx.offer(Action::Keep, &format!("to keep the edits in {name}"))
        }
        _ => cx.status.keys = earlier.keys,
    }
    if save.request.format == Format::Kept {
        cx.document.file.remembered = file.remembered.clone();
    }
    if save.request.format == Format::Whole {
        // The old file's journal ends here, even if the next is another file's.
        cx.effects.push(Effect::Journal(Vec::new()));
        cx.document.mark_saved(file);
        cx.is_dirty = true;
    }
    match cx.saves.queue.back_mut() {
        Some(last) => {
            last.then_quit |= save.then_quit;
            cx.saves.earlier_status = Some(cx.status.clone());
        }
        None if save.then_quit => cx.run(Command::Act(Action::Interrupt)),
        None => {}
    }
}

/// One question for all the concerns, so that an answer to one cannot skip another.
fn ask_consent(cx: &mut Context, concerns: Vec<Concern>, go_ahead: Command) {
    let loses_settings = concerns.iter().any(|concern| concern.kind == ConcernKind::OtherToolchain);
    let mut text = Vec::new();
    for Concern { kind, summary, details, .. } in concerns {
        text.push(warning(summary));
        text.extend(details.into_iter().map(Row::bullet));
        if let (ConcernKind::CachedAnswers, Freshness::Unknown(reason)) = (kind, &cx.freshness) {
            text.extend(reason.lines().map(Row::new));
        }
    }
    let title = if loses_settings { "Settings would be lost" } else { "Save with old answers?" };
    let answers = vec![Answer::new("nc", "Do not save", Command::Nothing), Answer::new("y", "Save anyway", go_ahead)];
    cx.ask(title, text, answers);
}

/// Asks for the file as it is on disk now, to make the edits on that.
pub fn reapply(cx: &mut Context, save: PendingSave) {
    cx.saves.running = Some(save);
    cx.effects.push(Effect::Reread);
}

pub fn reread(cx: &mut Context, opened: Result<Box<Opened>, String>) {
    let opened = match opened {
        Ok(opened) => *opened,
        Err(reason) => return saved(cx, Err(reason)),
    };
    let edits = cx.document.edits();
    cx.document = Document::new(opened);
    cx.document.apply(Request::batch(cx.model(), &edits), edits.clone());
    after_change(cx);
    if let Some(save) = cx.saves.running.take() {
        // Consent was given for what the old file would lose, so it is asked for again.
        resume(cx, vec![PendingSave { request: SaveRequest::default(), ..save }]);
    }
    let refusals = unapplied_edits(cx.config(), &edits);
    let refusals = refusals.iter().map(|refusal| report::why::refusal(cx.config(), refusal)).collect();
    confirm_despite(cx, "Some edits cannot be applied to the new file", refusals);
}

/// Holds up the queued saves, if there are any, to ask about edits that they would leave out.
pub fn confirm_despite(cx: &mut Context, title: &str, refusals: Vec<Text>) {
    if refusals.is_empty() || cx.saves.queue.is_empty() {
        return;
    }
    let saves = cx.saves.queue.drain(..).collect();
    let answers = vec![
        Answer::new("nc", "Do not save yet", Command::Nothing),
        Answer::new("y", "Save without them", Command::ResumeSaves(saves)),
    ];
    cx.ask(title, refusals.into_iter().map(Row::bullet).collect(), answers);
}
