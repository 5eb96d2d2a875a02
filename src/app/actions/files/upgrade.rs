//! Opening the upgrade report, and accepting or undoing its items.

use crate::app::request::edits_back_to;
use crate::app::views::prose::Target;
use crate::app::views::reader::Reader;
use crate::app::views::topics::Topic;
use crate::app::views::topics::upgrade::{Item, Report};
use crate::app::{Action, App, Effect, View};
use crate::project::config_file::state::unheld_edits;

impl App {
    /// The report is made afresh, since files may have appeared and paths been edited.
    pub(in crate::app) fn open_upgrade_report(&mut self) {
        self.document.upgrade = None;
        self.read_once(Topic::Upgrade);
    }

    /// Asks for the report if its page is in front. No report is made from provisional values.
    pub(in crate::app) fn request_upgrade_report(&mut self) {
        let is_shown = matches!(self.view, View::Reader(Reader { topic: Topic::Upgrade, .. }));
        if is_shown && self.document.upgrade.is_none() && !self.is_provisional() {
            self.effects.push(Effect::Upgrade(self.document.opened_bytes.clone(), Box::new(self.config().clone())));
        }
    }

    pub(in crate::app) fn upgrade_reported(&mut self, report: Result<Box<Report>, String>) {
        match report {
            Ok(report) => {
                self.document.upgrade = Some(report);
                self.refresh();
            }
            Err(reason) => {
                self.pop();
                self.warn(reason, "");
            }
        }
    }

    /// Accepts or undoes the item under the cursor; `None` does whichever it is not. False if there is no such item.
    pub(in crate::app) fn decide_item(&mut self, accepts: Option<bool>) -> bool {
        let (View::Reader(reader), Some(report)) = (&self.view, &self.document.upgrade) else { return false };
        let Some(Target::Item(item, _)) = reader.target() else { return false };
        let is_accepted = report.is_accepted(item, self.config());
        let accepts = accepts.unwrap_or(!is_accepted);
        let edits = match item {
            _ if accepts && is_accepted => Vec::new(),
            _ if accepts => report.edits(item),
            // The path may have been typed since the file was read.
            Item::AllProblems | Item::Problem(_) => {
                let fixes = report.edits(item);
                let fixed =
                    report.problems.iter().filter(|(it, _)| fixes.contains(&it.fix)).map(|(_, undo)| undo.clone());
                fixed.filter(|undo| self.config().user_value(undo.symbol) != undo.value).collect()
            }
            _ => {
                let symbols: Vec<_> = report.edits(item).iter().map(|edit| edit.symbol).collect();
                edits_back_to(self.config(), self.document.source.loaded(), &symbols)
            }
        };
        if edits.is_empty() {
            self.say(if accepts { "That has been accepted" } else { "There is nothing to undo in that" }, "");
            return true;
        }
        self.commit(edits.clone());
        if let Some(refusal) = unheld_edits(self.config(), &edits).into_iter().next().filter(|_| accepts) {
            self.warn(format!("Accepted, but for now {}", refusal.markup()), self.hint(Action::Undo, "to undo"));
        }
        true
    }
}
