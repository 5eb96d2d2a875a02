//! Changing one option, and asking for a fix if it cannot be changed.

use super::history::commit_request;
use crate::app::action::Action;
use crate::app::command::{Purpose, Route, Wanted};
use crate::app::context::Context;
use crate::app::document::preview::next_value;
use crate::app::document::request::{Request, Verdict, edits_back_to, is_reverted_with, judge};
use crate::kconfig::eval::{Edit, NamedEdit, Value};
use crate::kconfig::model::{Kind, SymbolId, Tri};
use crate::reason::fix::{Goal, Want};
use crate::reason::why::Refusal;
use crate::report::{self, Row, Style, Text, names, text};

/// Gives the option its next value, or opens a field for its text.
pub fn cycle(cx: &mut Context, symbol: SymbolId) {
    let config = cx.config();
    if !config.model()[symbol].kind.is_text() {
        let next = next_value(config, symbol).unwrap_or((!config.tri(symbol).is_on()).into());
        return request_value(cx, Edit::tri(symbol, next));
    }
    match report::why::lock(config, symbol) {
        Some(lock) if !cx.freshness.may_change(symbol) => warn_of_obstacle(cx, lock),
        _ => ask_value(cx, symbol, Purpose::Value(symbol)),
    }
}

pub fn set_level(cx: &mut Context, symbol: SymbolId, level: Tri) {
    if cx.model()[symbol].kind.is_text() {
        cx.say(text![names::symbol(cx.model(), symbol), " takes text"]);
        return cx.offer(Action::Open, "to edit");
    }
    request_value(cx, Edit::tri(symbol, level));
}

/// Gives one option a value or its default, if it can have that.
pub fn request_value(cx: &mut Context, edit: Edit) {
    let model = cx.model();
    let symbol = edit.symbol;
    let name = names::symbol(model, symbol);
    let value = names::value(model, symbol, edit.value.as_ref());
    let request = Request::Set(NamedEdit::new(model, &edit));
    let suits_type = edit.value != Some(Value::Tri(Tri::Module)) || model[symbol].kind == Kind::Tristate;
    match judge(cx.config(), &edit) {
        Verdict::Accepted(edits) => {
            let resets = cx.config().choice_that_resets(&edit).is_some();
            commit_request(cx, request, edits);
            if resets {
                cx.warn(text!["Picking ", name, " reset all other settings to their defaults"]);
                cx.offer(Action::Review, "to review");
                cx.offer(Action::Undo, "to undo");
            }
        }
        // The value that it seems to have already may not be its real one.
        Verdict::Unchanged if !cx.document.is_final => commit_request(cx, request, vec![edit]),
        Verdict::Unchanged if edit.value.is_none() => cx.say(text![name, " already follows its default"]),
        Verdict::Unchanged => cx.say(text![name, " is already ", value]),
        Verdict::Refused if cx.freshness.may_change(symbol) && suits_type => {
            commit_request(cx, request, vec![edit]);
            cx.say(text![name, "=", value, " is noted, and will be checked when the compiler probes end"]);
        }
        Verdict::Refused => {
            let wanted = edit.value.unwrap_or(cx.config().default_value(symbol));
            warn_of_obstacle(cx, report::why::refusal(cx.config(), &Refusal::new(cx.config(), symbol, &wanted)));
            cx.refused = Some(Wanted::Value(Goal { symbol, want: Want::Is(wanted) }));
        }
    }
}

pub fn warn_of_obstacle(cx: &mut Context, text: Text) {
    cx.warn(text);
    cx.offer(Action::Why, "why");
    cx.offer(Action::Fix, "to fix");
}

/// Takes back the user's edit of the symbol, or of its choice, and leaves later edits as they are.
pub fn revert(cx: &mut Context, symbol: SymbolId) {
    let config = cx.config();
    let name = names::symbol(config.model(), symbol);
    let edits = edits_back_to(config, &cx.document.saved, &[symbol]);
    let is_requested = || cx.document.edits().iter().any(|edit| is_reverted_with(config, edit.symbol, symbol));
    if !edits.is_empty() || (!cx.document.is_final && is_requested()) {
        commit_request(cx, Request::Revert(config.model().key(symbol)), edits);
    } else if cx.document.is_changed(symbol) {
        cx.say(text![name, " only followed from another edit"]);
        cx.offer(Action::Why, "why");
    } else {
        cx.say(text![name, " has not been edited"]);
    }
}

pub fn ask_value(cx: &mut Context, symbol: SymbolId, purpose: Purpose) {
    let config = cx.config();
    let model = config.model();
    let range = config.range_text(symbol).map(|range| format!(", from {range}")).unwrap_or_default();
    let kind = Text::span(format!("{}{range}", model[symbol].kind.as_str()), Style::Faint);
    let text = vec![Row::new(names::prompt(config, symbol)), Row::new(kind)];
    let lead = if matches!(purpose, Purpose::Goal(_)) { "Wanted value of " } else { "" };
    let title = format!("{lead}{}", model.name(symbol));
    let initial = config.text(symbol).to_vec();
    cx.ask_text(&title, text, purpose, &initial);
}

/// `is_edited` is false if the field still holds the value that it was opened with.
pub fn set_text(cx: &mut Context, symbol: SymbolId, typed: &[u8], is_edited: bool) -> Result<(), String> {
    let config = cx.config();
    // That value may not be the real one, and the user did not ask for it.
    if !is_edited && !cx.document.is_final {
        return Ok(());
    }
    let range_may_change = cx.freshness.may_change(symbol);
    let checked = if range_may_change { config.parse_text(symbol, typed) } else { config.check_text(symbol, typed) };
    let value = match checked {
        // A string from a file may be one that could not be typed. Leaving it as it is does no harm.
        Err(_) if config.text(symbol) == typed && !cx.model()[symbol].kind.is_number() => return Ok(()),
        checked => checked?,
    };
    request_value(cx, Edit { symbol, value: Some(value) });
    Ok(())
}

/// Looks for what was just refused, or else for the value that the symbol is kept from.
pub fn fix(cx: &mut Context, symbol: SymbolId) {
    let refused = cx.refused.take();
    let config = cx.config();
    let kind = config.model()[symbol].kind;
    let want = match (refused, config.tri(symbol)) {
        (Some(Wanted::Value(goal)), _) if goal.symbol == symbol => goal.want,
        _ if kind == Kind::Unknown => return cx.warn(text![names::symbol(cx.model(), symbol), " is not defined"]),
        _ if kind.is_text() => return ask_value(cx, symbol, Purpose::Goal(symbol)),
        (_, Tri::No) => Want::On,
        (_, Tri::Module) if config.allowed(symbol).contains(&Tri::No) => Want::Is(Value::Tri(Tri::Yes)),
        _ => Want::Is(Value::Tri(Tri::No)),
    };
    cx.open(Route::Fix(Wanted::Value(Goal { symbol, want })));
}

pub fn fix_text(cx: &mut Context, symbol: SymbolId, typed: &[u8]) -> Result<(), String> {
    let value = cx.config().parse_text(symbol, typed)?;
    cx.open(Route::Fix(Wanted::Value(Goal { symbol, want: Want::Is(value) })));
    Ok(())
}
