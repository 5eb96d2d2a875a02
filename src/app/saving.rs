//! Saving, exporting and quitting.

use std::path::PathBuf;

use super::action::Action;
use super::dialog::{Answer, Purpose, Reply};
use super::document::{Document, File};
use super::prose::{Links, Paragraph};
use super::theme::Part;
use super::{App, Effect, Expect, Format, Freshness, SaveOutcome, SaveRequest};
use crate::kconfig::text::{counted, printable};

fn cancel() -> Answer {
    Answer::new("c", "Cancel", Reply::Nothing)
}

impl App {
    pub(super) fn save(&mut self, then_quit: bool) {
        self.save_to(self.document.file.path.clone(), Format::Whole, then_quit);
    }

    pub(super) fn save_to(&mut self, path: PathBuf, format: Format, then_quit: bool) {
        let known =
            self.document.file.bytes.clone().filter(|_| format == Format::Whole && path == self.document.file.path);
        self.vet(SaveRequest { path, format, expect: known.map_or(Expect::Nothing, Expect::Unchanged), then_quit });
    }

    /// Waits or asks if there is reason to, and otherwise writes.
    pub(super) fn vet(&mut self, request: SaveRequest) {
        let losses: Vec<_> = self.document.losses().collect();
        match (&self.freshness, self.document.mismatch().filter(|_| !losses.is_empty())) {
            (Freshness::Checking, _) => {
                self.pending_save = Some(request);
                self.effects.push(Effect::WatchProbes);
                self.say("Saving as soon as the compiler probes have been checked", "Esc cancels");
            }
            (Freshness::Unknown(reason), _) => {
                let lead = "The compiler probes could not be run again, so their cached answers may be wrong:";
                let text = [lead].into_iter().chain(reason.lines()).map(Paragraph::new).collect();
                self.ask(
                    "Save with old answers?",
                    text,
                    vec![cancel(), Answer::new("y", "Save anyway", Reply::SaveAnyway(request))],
                );
            }
            (Freshness::Fresh, Some(mismatch)) => {
                let lead = format!("Saving loses {}:", counted(losses.len(), "setting"));
                let lost = losses
                    .iter()
                    .map(|it| Paragraph::labelled("- ", it.describe(&self.document.saved)).with_links(Links::None));
                let text = [Paragraph::styled(mismatch, Part::Warning), Paragraph::new(lead)]
                    .into_iter()
                    .chain(lost)
                    .collect();
                let answers = vec![
                    Answer::new("nc", "Do not save", Reply::Nothing),
                    Answer::new("y", "Save anyway", Reply::SaveAnyway(request)),
                ];
                self.ask("Settings would be lost", text, answers);
            }
            (Freshness::Fresh, None) => self.write(request),
        }
    }

    pub(super) fn waiting(&mut self, command: &str) {
        if self.pending_save.is_some() {
            self.say(format!("Saving once this probe has ended: {command}"), "Esc cancels");
        }
    }

    pub(super) fn cancel_save(&mut self) {
        self.pending_save = None;
        self.warn("Not saved", "");
    }

    pub(super) fn write(&mut self, mut request: SaveRequest) {
        if let Format::Fragment(edits) = &mut request.format {
            *edits = self.document.edits();
        }
        self.effects.push(Effect::Save(request, Box::new(self.config().clone())));
    }

    pub(super) fn saved(&mut self, request: SaveRequest, outcome: SaveOutcome) {
        match outcome {
            SaveOutcome::Done(file, was_written) => {
                let outcome = format!("{} {}", if was_written { "Saved" } else { "No change to" }, file.name);
                match self.news.take() {
                    Some(news) => self.warn(format!("{outcome}. {}", news.text), news.hint),
                    None => self.say(outcome, ""),
                }
                if request.format == Format::Whole {
                    // The old file's journal ends here, even if the next is another file's.
                    self.effects.push(Effect::Journal(Vec::new()));
                    self.document.mark_saved(file);
                    self.refresh();
                }
                if request.then_quit {
                    self.quit(false);
                }
            }
            SaveOutcome::Occupied(file) => {
                let overwrite = Reply::SaveAnyway(SaveRequest { expect: Expect::Anything, ..request.clone() });
                if request.format == Format::Whole && file.path == self.document.file.path {
                    let text = vec![Paragraph::new(format!("{} has changed on disk since it was read.", file.name))];
                    let reapply = Answer::new("r", "Reapply my edits on top of it", Reply::Reapply(request, file));
                    self.ask(
                        "The file has changed",
                        text,
                        vec![reapply, Answer::new("o", "Overwrite it", overwrite), cancel()],
                    );
                } else {
                    let text = vec![Paragraph::new(format!("{} exists already.", file.name))];
                    self.ask(
                        "Overwrite?",
                        text,
                        vec![
                            Answer::new("nc", "Keep it", Reply::Nothing),
                            Answer::new("yo", "Overwrite it", overwrite),
                        ],
                    );
                }
            }
            SaveOutcome::Failed(reason) => {
                let text = vec![
                    Paragraph::styled(reason, Part::Warning),
                    Paragraph::new("Your edits are kept. Save to another path:"),
                ];
                self.ask_text(
                    "Not saved",
                    text,
                    Purpose::SavePath { format: request.format, then_quit: request.then_quit },
                    "",
                );
            }
        }
    }

    pub(super) fn reapply(&mut self, request: SaveRequest, file: File) {
        let (edits, name) = (self.document.edits(), file.name.clone());
        match Document::open(self.config().shared_model(), file) {
            Ok(document) => {
                self.document = document;
                self.document.apply(edits.clone());
                self.after_change();
                let config = self.config();
                let failed = edits.iter().filter_map(|edit| {
                    let value = edit.value.as_ref().filter(|&value| *value != config.value(edit.symbol))?;
                    Some(Paragraph::labelled("- ", crate::kconfig::reason::refusal(config, edit.symbol, value)))
                });
                let failed: Vec<Paragraph> = failed.collect();
                if failed.is_empty() {
                    return self.save(request.then_quit);
                }
                let save = Answer::new("y", "Save without them", Reply::Save { then_quit: request.then_quit });
                self.ask(
                    "Some edits do not hold in the new file",
                    failed,
                    vec![Answer::new("nc", "Do not save yet", Reply::Nothing), save],
                );
            }
            Err(error) => self.saved(request, SaveOutcome::Failed(format!("cannot use {name}: {error}"))),
        }
    }

    pub(super) fn ask_format(&mut self) {
        let answer = |keys, label, format| Answer::new(keys, label, Reply::AskPath { format, then_quit: false });
        let answers = vec![
            answer("as", "The whole config, under another name", Format::Whole),
            answer("dm", "A minimal defconfig", Format::Minimal),
            answer("fe", "Only my edits, as a fragment", Format::Fragment(Vec::new())),
        ];
        self.ask("Save as or export", Vec::new(), answers);
    }

    pub(super) fn ask_save_path(&mut self, format: Format, then_quit: bool) {
        let (title, suggestion) = match format {
            Format::Whole if self.document.file.path != self.home => {
                ("Save as", printable(self.home.as_os_str().as_encoded_bytes()).into_owned())
            }
            Format::Whole => ("Save as", String::new()),
            Format::Minimal => ("Export a minimal defconfig to", "defconfig".to_owned()),
            Format::Fragment(_) => ("Export the edits to", "edits.config".to_owned()),
        };
        self.ask_text(title, Vec::new(), Purpose::SavePath { format, then_quit }, &suggestion);
    }

    /// Asks first if there are edits or, when `is_thorough`, if saving would change the file at all.
    pub(super) fn quit(&mut self, is_thorough: bool) {
        if let Some(request) = self.pending_save.as_mut().filter(|_| is_thorough) {
            request.then_quit = true;
            return self
                .say("Quitting as soon as the compiler probes have been checked and the file is saved", "Esc cancels");
        }
        self.pending_save = None;
        let (document, name) = (&self.document, &self.document.file.name);
        let has_edits = !document.changes.is_empty();
        let is_needless = document.file.is_blank_slate();
        if !has_edits && (!is_thorough || is_needless) || !document.saving_would_change_file() {
            return self.leave();
        }
        let text = match &document.file.bytes {
            _ if has_edits => format!("Save {} to {name}?", counted(document.changes.len(), "change")),
            None => format!("{name} does not exist yet. Save it?"),
            Some(_) => format!("There are no edits, but {name} is not up to date with the tree. Save it?"),
        };
        let answers = vec![
            Answer::new("ys", "Save and quit", Reply::Save { then_quit: true }),
            Answer::new("nd", "Quit without saving", Reply::Discard),
            Answer::new("cr", Action::Review.description(), Reply::Review),
        ];
        self.ask("Quit", vec![Paragraph::new(text)], answers);
    }

    pub(super) fn leave(&mut self) {
        self.effects.extend([Effect::Journal(Vec::new()), Effect::Quit]);
    }
}
