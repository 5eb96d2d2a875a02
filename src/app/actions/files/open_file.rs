//! Opening another config, and saying what there is to know about a file.

use crate::app::document::Document;
use crate::app::views::dialog::{Answer, Purpose, Reply};
use crate::app::views::prose::Paragraph;
use crate::app::{Action, App};
use crate::kconfig::text::counted;
use crate::project::config_file::state::Opened;

impl App {
    pub(in crate::app) fn open_another(&mut self) {
        if !self.saves.queue.is_empty() {
            return self.warn("A save is still waiting for the compiler probes", "Esc cancels it");
        }
        if !self.document.has_unsaved_edits() {
            return self.ask_open_path();
        }
        let count = self.document.changes.len().max(self.document.named_edits().len());
        let text = format!("Opening another config drops {}.", counted(count, "unsaved change"));
        let answers = vec![
            Answer::new("nc", "Keep them", Reply::Nothing),
            Answer::new("yo", "Drop them and open", Reply::AskFileToOpen),
        ];
        self.ask("Open", vec![Paragraph::new(text)], answers);
    }

    pub(in crate::app) fn ask_open_path(&mut self) {
        self.ask_text("Open a config", Vec::new(), Purpose::OpenPath, b"");
    }

    pub(in crate::app) fn opened(&mut self, opened: Result<Box<Opened>, String>) {
        match opened {
            Ok(opened) => {
                (self.document, self.dialog) = (Document::new(*opened), None);
                self.document.is_final = !self.freshness.is_waiting();
                self.after_change();
                self.summarise_file(vec![format!("Opened {}", self.document.file.name)], 0);
            }
            Err(reason) => self.refuse_input(reason),
        }
    }

    /// Sums up in the status line what there is to know about the file that has been opened.
    pub(in crate::app) fn summarise_file(&mut self, mut parts: Vec<String>, messages: usize) {
        // What did not hold under provisional values means nothing.
        if self.is_provisional() {
            return self.say(parts.join("; "), "");
        }
        let (document, file) = (&self.document, &self.document.file);
        let (unheld, new) = (document.losses().count(), document.new_symbols().len());
        let version = document.other_release.as_ref().and_then(|release| release.version.as_ref());
        parts.extend(version.map(|version| format!("{} was made for {version}", file.name)));
        parts.extend(file.toolchain_warning.clone());
        parts.extend(file.bytes.is_none().then(|| match &file.defaults {
            Some(name) => format!("No {} yet: using defaults found in {name}", file.name),
            None => format!("Starting from the defaults; saving creates {}", file.name),
        }));
        parts.extend((unheld > 0).then(|| format!("{} did not hold", counted(unheld, "setting"))));
        parts.extend((new > 0).then(|| counted(new, "new symbol")));
        parts.extend((messages > 0).then(|| counted(messages, "message")));
        let hint = if document.other_release.is_some() {
            format!(
                "{}, {}",
                self.hint(Action::Upgrade, "for the upgrade report"),
                self.hint(Action::Notices, "to list")
            )
        } else if document.findings.len() + new + messages > 0 {
            self.hint(Action::Notices, "to list")
        } else {
            String::new()
        };
        match (parts.is_empty(), file.toolchain_warning.is_some() || (unheld > 0 && file.bytes.is_some())) {
            (true, _) => {}
            (false, true) => self.warn(parts.join("; "), hint),
            (false, false) => self.say(parts.join("; "), hint),
        }
    }
}
