//! Comparing with another config, and taking values from it.

use super::edit;
use crate::app::action::Action;
use crate::app::command::{Command, Purpose, Route, Wanted};
use crate::app::context::Context;
use crate::app::dialog::Offer;
use crate::app::document::comparison::Comparison;
use crate::app::document::request::{Verdict, judge};
use crate::kconfig::model::SymbolId;
use crate::reason::bulk;
use crate::reason::merge::Fragment;
use crate::report::{Row, names, text};

/// `offers` are the usual configs that exist.
pub fn ask_path(cx: &mut Context, offers: Vec<Offer>) {
    let text = match &cx.other {
        Some(other) => format!("Now comparing with {}. Leave the path empty to stop.", other.name),
        None => "The path of a config file or a kernel image.".into(),
    };
    let initial = if cx.other.is_some() { cx.paths.other_config.clone() } else { Vec::new() };
    cx.ask_text("Compare with", vec![Row::new(text)], Purpose::ComparePath, &initial);
    if let Some(dialog) = &mut cx.dialog {
        dialog.offer(offers);
    }
}

pub fn start(cx: &mut Context, file: Result<Fragment, String>) {
    match file {
        Ok(file) => {
            cx.dialog = None;
            cx.other = Some(Comparison::new(cx.config().shared_model(), file));
            cx.is_dirty = true;
            cx.run(Command::Open(Route::Differences));
        }
        Err(reason) => cx.refuse_input(reason),
    }
}

pub fn stop(cx: &mut Context) {
    if let Some(other) = cx.other.take() {
        cx.say(format!("No longer comparing with {}", other.name));
        cx.is_dirty = true;
    }
}

/// If the value needs other edits first, this opens the plans for it.
pub fn take(cx: &mut Context, symbol: SymbolId) {
    let Some(other) = &cx.other else {
        cx.say("No other config is open");
        return cx.offer(Action::Compare, "to compare with one");
    };
    let edit = if cx.model().is_option(symbol) { other.edit_for(cx.config(), symbol) } else { None };
    let Some(edit) = edit else {
        return cx.say(text![
            "There is nothing to take from ",
            &other.name,
            " for ",
            names::symbol(cx.model(), symbol)
        ]);
    };
    match bulk::goal(&edit) {
        Some(goal) if judge(cx.config(), &edit) == Verdict::Refused => cx.open(Route::Fix(Wanted::Value(goal))),
        _ => edit::request_value(cx, edit),
    }
}
