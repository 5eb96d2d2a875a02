//! Taking over the unsaved edits of another run.

use crate::app::request::Request;
use crate::app::views::dialog::{Answer, Reply};
use crate::app::views::prose::{Links, Paragraph};
use crate::app::{Action, App, Effect, Freshness};
use crate::kconfig::eval::{Edit, NamedEdit};
use crate::kconfig::text::counted;
use crate::project::config_file::state::UnsavedEdits;
use crate::reason::{link, shown};

impl App {
    pub(in crate::app) fn offer_recovery(&mut self, UnsavedEdits { edits: named, is_live }: UnsavedEdits) {
        let (config, model) = (self.config(), self.model());
        let edits: Vec<Edit> = named.iter().filter_map(|edit| edit.resolve(config)).collect();
        if edits.is_empty() {
            // They may be for another architecture, and are kept for a start with that one.
            return;
        }
        let changes_nothing = self.freshness == Freshness::Fresh
            && edits.len() == named.len()
            && edits.iter().all(|edit| config.is_changeable(edit.symbol))
            && config.clone().apply(&edits).changes.is_empty();
        if changes_nothing {
            return self.effects.push(Effect::RemoveOfferedJournal);
        }
        let (count, name) = (counted(named.len(), "edit"), &self.document.file.name);
        let [title, take, refuse] = match is_live {
            true => ["Unsaved edits in another menu", "Copy them here", "Leave them there"],
            false => ["Recover unsaved edits?", "Restore them", "Discard them"],
        };
        let lead = match is_live {
            true => format!(
                "Another tconf is still open, perhaps on a lost connection, and has not saved {count} to {name}:"
            ),
            false => format!("An earlier run did not save {count} to {name}:"),
        };
        let lines = edits.iter().map(|Edit { symbol, value }| {
            let value = value.as_ref().map_or("its default".into(), |value| shown(model, *symbol, Some(value)));
            Paragraph::labelled("- ", format!("{} = {value}", link(model, *symbol))).with_links(Links::None)
        });
        let gone = (edits.len() < named.len())
            .then(|| Paragraph::new(format!("{} of them name no symbol here.", named.len() - edits.len())));
        let text = [Paragraph::new(lead)].into_iter().chain(lines).chain(gone).collect();
        let answers =
            vec![Answer::new("y", take, Reply::Recover(named)), Answer::new("n", refuse, Reply::RemoveOfferedJournal)];
        self.ask(title, text, answers);
    }

    pub(in crate::app) fn recover(&mut self, named: Vec<NamedEdit>) {
        let edits: Vec<Edit> = named.iter().filter_map(|edit| edit.resolve(self.config())).collect();
        let count = edits.len();
        self.commit_request(Request::Batch(named), edits);
        self.say(format!("Restored {}", counted(count, "edit")), self.hint(Action::Review, "to review"));
        self.effects.push(Effect::RemoveOfferedJournal);
    }
}
