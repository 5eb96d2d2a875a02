//! Saving. Requests wait in a queue until the probes have ended, and each is then handed to `ConfigFile`.

use std::collections::VecDeque;

use crate::app::document::Document;
use crate::app::request::Request;
use crate::app::settings::theme::Part;
use crate::app::views::dialog::{Answer, Purpose, Reply};
use crate::app::views::prose::{Links, Paragraph};
use crate::app::{Action, App, Effect, Freshness, Status};
use crate::project::config_file::state::{
    Concern, ConcernKind, Format, Opened, SaveOutcome, SaveRequest, Saved, unheld_edits,
};
use crate::reason::Phrase;

#[derive(Debug, Clone, Default)]
pub struct PendingSave {
    pub request: SaveRequest,
    pub then_quit: bool,
}

#[derive(Default)]
pub struct Saves {
    pub queue: VecDeque<PendingSave>,
    /// The one whose outcome is awaited.
    running: Option<PendingSave>,
    /// What was said just before a save, which the save's own message must not hide.
    pub earlier_status: Option<Status>,
}

fn cancel() -> Answer {
    Answer::new("c", "Cancel", Reply::Nothing)
}

fn bullets(phrases: impl IntoIterator<Item = Phrase>) -> impl Iterator<Item = Paragraph> {
    phrases.into_iter().map(|phrase| Paragraph::labelled("- ", phrase).with_links(Links::None))
}

impl App {
    pub(in crate::app) fn save(&mut self, then_quit: bool) {
        self.queue_save(PendingSave { request: SaveRequest::default(), then_quit });
    }

    pub(in crate::app) fn queue_save(&mut self, save: PendingSave) {
        self.saves.queue.push_back(save);
        if self.freshness.is_waiting() {
            self.effects.push(Effect::WatchProbes);
            self.say("Saving as soon as the compiler probes have been checked", "Esc cancels");
        }
    }

    /// Puts saves that a question held up back at the head of the queue.
    pub(in crate::app) fn resume_saves(&mut self, saves: Vec<PendingSave>) {
        saves.into_iter().rev().for_each(|save| self.saves.queue.push_front(save));
    }

    pub(in crate::app) fn cancel_saves(&mut self) {
        self.saves = Saves::default();
        self.warn("Not saved", "");
    }

    /// Starts the next save, unless it has to wait for the probes, another save or an answer.
    pub(in crate::app) fn start_next_save(&mut self) {
        if self.freshness.is_waiting() || self.dialog.is_some() || self.saves.running.is_some() {
            return;
        }
        let Some(mut save) = self.saves.queue.pop_front() else { return };
        if let Format::Fragment(edits) = &mut save.request.format {
            *edits = self.document.edits_since_opening();
        }
        self.effects.push(Effect::Save(save.request.clone(), Box::new(self.config().clone())));
        self.saves.running = Some(save);
    }

    pub(in crate::app) fn saved(&mut self, outcome: Result<SaveOutcome, String>) {
        let Some(save) = self.saves.running.take() else { return };
        let again = |change: fn(&mut SaveRequest)| {
            let mut save = save.clone();
            change(&mut save.request);
            Reply::ResumeSaves(vec![save])
        };
        let overwrite = again(|request| request.overwrites = true);
        match outcome {
            Ok(SaveOutcome::Done(saved)) => self.finish_save(&save, saved),
            Ok(SaveOutcome::NeedsConsent(concerns)) => {
                self.ask_consent(concerns, again(|request| request.has_consent = true));
            }
            Ok(SaveOutcome::ChangedOnDisk) => {
                let text = format!("{} has changed on disk since it was read.", self.document.file.name);
                let reapply = Answer::new("r", "Reapply my edits on top of it", Reply::Reapply(save));
                let answers = vec![reapply, Answer::new("o", "Overwrite it", overwrite), cancel()];
                self.ask("The file has changed", vec![Paragraph::new(text)], answers);
            }
            Ok(SaveOutcome::Exists(name)) => {
                let answers =
                    vec![Answer::new("nc", "Keep it", Reply::Nothing), Answer::new("yo", "Overwrite it", overwrite)];
                self.ask("Overwrite?", vec![Paragraph::new(format!("{name} exists already."))], answers);
            }
            Err(reason) if save.request.format == Format::Kept => {
                let text = vec![Paragraph::styled(reason, Part::Warning)];
                self.ask("Not kept", text, vec![Answer::new("c", "Continue", Reply::Nothing)]);
            }
            Err(reason) => {
                let text = vec![
                    Paragraph::styled(reason, Part::Warning),
                    Paragraph::new("Your edits are kept. Save to another path:"),
                ];
                self.ask_text("Not saved", text, Purpose::SavePath(save), b"");
            }
        }
    }

    fn finish_save(&mut self, save: &PendingSave, Saved { file, was_written, mut concerns }: Saved) {
        let earlier = self.saves.earlier_status.take().unwrap_or_default();
        let mut parts = vec![format!("{} {}", if was_written { "Saved" } else { "No change to" }, file.name)];
        // Here a key does what the note about keeping edits says.
        let lasting_file = file.lasting_file.filter(|_| self.saves.queue.is_empty());
        concerns.retain(|concern| concern.kind != ConcernKind::NextStep || file.lasting_file.is_none());
        let keep_hint = lasting_file.map(|name| self.hint(Action::Keep, &format!("to keep the edits in {name}")));
        let has_fix = concerns.iter().any(|concern| concern.fix.is_some());
        let hint = if has_fix { self.hint(Action::Upgrade, "to fix") } else { keep_hint.unwrap_or(earlier.hint) };
        parts.extend(concerns.into_iter().filter(|it| !it.kind.needs_consent()).map(|it| it.summary));
        let is_warning = parts.len() > 1 || earlier.is_warning;
        parts.extend(Some(earlier.text.to_string()).filter(|text| !text.is_empty()));
        self.status = Status { text: parts.join(". ").into(), hint, is_warning };
        if save.request.format == Format::Whole {
            // The old file's journal ends here, even if the next is another file's.
            self.effects.push(Effect::Journal(Vec::new()));
            self.document.mark_saved(file);
            self.refresh();
        }
        match self.saves.queue.back_mut() {
            Some(last) => {
                last.then_quit |= save.then_quit;
                self.saves.earlier_status = Some(self.status.clone());
            }
            None if save.then_quit => self.interrupt(),
            None => {}
        }
    }

    /// One question for all the concerns, so that an answer to one cannot skip another.
    fn ask_consent(&mut self, concerns: Vec<Concern>, go_ahead: Reply) {
        let loses_settings = concerns.iter().any(|concern| concern.kind == ConcernKind::OtherToolchain);
        let mut text = Vec::new();
        for Concern { kind, summary, details, .. } in concerns {
            text.push(Paragraph::styled(summary, Part::Warning));
            text.extend(bullets(details));
            if let (ConcernKind::CachedAnswers, Freshness::Unknown(reason)) = (kind, &self.freshness) {
                text.extend(reason.lines().map(Paragraph::new));
            }
        }
        let title = if loses_settings { "Settings would be lost" } else { "Save with old answers?" };
        self.ask(
            title,
            text,
            vec![Answer::new("nc", "Do not save", Reply::Nothing), Answer::new("y", "Save anyway", go_ahead)],
        );
    }

    /// Asks for the file as it is on disk now, to make the edits on that.
    pub(in crate::app) fn reapply(&mut self, save: PendingSave) {
        self.saves.running = Some(save);
        self.effects.push(Effect::Reread);
    }

    pub(in crate::app) fn reread(&mut self, opened: Result<Box<Opened>, String>) {
        let opened = match opened {
            Ok(opened) => *opened,
            Err(reason) => return self.saved(Err(reason)),
        };
        let edits = self.document.edits();
        self.document = Document::new(opened);
        self.document.apply(Request::batch(self.model(), &edits), edits.clone());
        self.after_change();
        // Consent was given for what the old file would lose.
        let running = self.saves.running.take();
        self.resume_saves(Vec::from_iter(running.map(|save| PendingSave { request: SaveRequest::default(), ..save })));
        self.confirm_despite("Some edits do not hold in the new file", unheld_edits(self.config(), &edits));
    }

    /// Holds up the queued saves, if there are any, to ask about edits that they would leave out.
    pub(in crate::app) fn confirm_despite(&mut self, title: &str, unheld: Vec<Phrase>) {
        if !unheld.is_empty() && !self.saves.queue.is_empty() {
            let save = Answer::new("y", "Save without them", Reply::ResumeSaves(self.saves.queue.drain(..).collect()));
            self.ask(
                title,
                bullets(unheld).collect(),
                vec![Answer::new("nc", "Do not save yet", Reply::Nothing), save],
            );
        }
    }
}
