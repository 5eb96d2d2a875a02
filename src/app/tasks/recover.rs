//! Taking over the unsaved edits of another run.

use super::history::commit_request;
use crate::app::action::Action;
use crate::app::command::Command;
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::app::document::request::Request;
use crate::app::freshness::Freshness;
use crate::app::message::Effect;
use crate::kconfig::eval::{Edit, NamedEdit};
use crate::kconfig::text::counted;
use crate::project::config_file::state::UnsavedEdits;
use crate::report::{Row, names, text};

pub fn offer(cx: &mut Context, UnsavedEdits { edits: named, is_live }: UnsavedEdits) {
    let config = cx.config();
    let model = config.model();
    let edits: Vec<Edit> = named.iter().filter_map(|edit| edit.resolve(config)).collect();
    if edits.is_empty() {
        // They may be for another architecture, and are kept for a start with that one.
        return;
    }
    let changes_nothing = cx.freshness == Freshness::Fresh
        && edits.len() == named.len()
        && edits.iter().all(|edit| config.is_changeable(edit.symbol))
        && config.clone().apply(&edits).changes.is_empty();
    if changes_nothing {
        return cx.effects.push(Effect::RemoveOfferedJournal);
    }
    let unsaved = format!("{} to {}:", counted(named.len(), "edit"), cx.document.file.name);
    let [title, lead, take, refuse] = if is_live {
        let lead = "Another tconf is still open, perhaps on a lost connection, and has not saved ";
        ["Unsaved edits in another menu", lead, "Copy them here", "Leave them there"]
    } else {
        ["Recover unsaved edits?", "An earlier run did not save ", "Restore them", "Discard them"]
    };
    let mut text = vec![Row::new(text![lead, unsaved])];
    for Edit { symbol, value } in &edits {
        let value = value.as_ref().map_or("its default".into(), |value| names::value(model, *symbol, Some(value)));
        text.push(Row::bullet(text![names::symbol(model, *symbol), " = ", value]));
    }
    if edits.len() < named.len() {
        text.push(Row::new(format!("{} of them name no symbol here.", named.len() - edits.len())));
    }
    let answers =
        vec![Answer::new("y", take, Command::Recover(named)), Answer::new("n", refuse, Command::RemoveOfferedJournal)];
    cx.ask(title, text, answers);
}

pub fn recover(cx: &mut Context, named: Vec<NamedEdit>) {
    let edits: Vec<Edit> = named.iter().filter_map(|edit| edit.resolve(cx.config())).collect();
    let count = edits.len();
    commit_request(cx, Request::Batch { edits: named, prerequisites: Vec::new() }, edits);
    cx.say(format!("Restored {}", counted(count, "edit")));
    cx.offer(Action::Review, "to review");
    cx.effects.push(Effect::RemoveOfferedJournal);
}
