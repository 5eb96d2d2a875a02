//! The parts that the commands' JSON shares. `docs/command-line.md` describes it.

use serde_json::{Value as Json, json};

use super::output;
use crate::kconfig::eval::{Change, Config, Value};
use crate::kconfig::model::{Model, NodeId, Role, SymbolId};
use crate::kconfig::text::is_unsafe;
use crate::reason::fix::Caution;
use crate::reason::follow_ups::FollowUp;
use crate::report::fix::caution;
use crate::report::why::Sentence;

pub fn print(document: &Json) {
    let mut text = String::new();
    // JSON only has to escape the controls below the space, but a terminal obeys others too.
    for character in format!("{document:#}").chars() {
        match character {
            '\u{7f}'.. if is_unsafe(character) => text += &format!("\\u{:04x}", character as u32),
            _ => text.push(character),
        }
    }
    output::line(&text);
}

pub fn value(value: Option<&Value>) -> Json {
    value.map(|value| String::from_utf8_lossy(value.as_bytes())).into()
}

/// Null for a choice.
pub fn name(model: &Model, symbol: SymbolId) -> Json {
    (model[symbol].role == Role::Named).then(|| String::from_utf8_lossy(model.raw_name(symbol))).into()
}

/// A menu entry, and the state of its symbol.
pub fn entry(config: &Config, node: NodeId) -> Json {
    let model = config.model();
    let option = model[node].symbol().filter(|&symbol| model[symbol].role == Role::Named);
    let kind = match (option, model[node].symbol()) {
        (Some(symbol), _) => model[symbol].kind.as_str(),
        (None, Some(_)) => "choice",
        (None, None) => "menu",
    };
    json!({
        "symbol": option.map(|symbol| name(model, symbol)),
        "type": kind,
        "prompt": model[node].prompt.map(|_| model.title(node)),
        "value": value(option.and_then(|symbol| config.setting(symbol)).as_ref()),
        "visible": config.shows_prompt(node),
        "changeable": option.is_some_and(|symbol| config.is_changeable(symbol)),
        "menu": model.menu_path(node),
        "defined_at": model.place(model[node].at),
    })
}

pub fn change(model: &Model, change: &Change) -> Json {
    json!({ "symbol": name(model, change.symbol), "old": value(change.old.as_ref()), "new": value(change.new.as_ref()) })
}

pub fn changes(model: &Model, changes: &[Change]) -> Json {
    changes.iter().map(|it| change(model, it)).collect()
}

pub fn sentences(model: &Model, sentences: &[Sentence]) -> Json {
    let sentence = |sentence: &Sentence| {
        let symbols: Vec<Json> =
            sentence.text.symbols().map(|symbol| name(model, symbol)).filter(|name| !name.is_null()).collect();
        json!({ "depth": sentence.depth, "text": sentence.text.to_string(), "symbols": symbols })
    };
    sentences.iter().map(sentence).collect()
}

pub fn cautions(model: &Model, cautions: &[Caution]) -> Json {
    cautions.iter().map(|it| caution(model, it).to_string()).collect()
}

pub fn follow_ups(model: &Model, follow_ups: &[FollowUp]) -> Json {
    follow_ups.iter().map(|it| change(model, &it.change)).collect()
}
