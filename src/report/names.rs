//! Symbols, values, places and expressions, as every report gives them.

use super::page::{Style, Text, text};
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{DefaultOrigin, DefaultValue, Expr, ExprId, Kind, Location, Model, NodeId, Role, SymbolId};
use crate::kconfig::text::{excerpt, printable};
use crate::reason::fix::{Goal, Want};
use crate::reason::why::is_literal;

/// The symbol's name, as a link if there is anything to say about it.
pub fn symbol(model: &Model, symbol: SymbolId) -> Text {
    let name = model.name(symbol);
    match model[symbol].role {
        Role::Constant if symbol > SymbolId::YES => format!("\"{name}\"").into(),
        Role::Choice(choice) | Role::Pick(choice) => Text::span(name, Style::Symbol(model[choice].symbol)),
        _ if is_literal(model, symbol) => name.into(),
        _ => Text::span(name, Style::Symbol(symbol)),
    }
}

/// `A, B and 2 more`.
pub fn symbols(model: &Model, symbols: &[SymbolId], max: usize) -> Text {
    Text::list(symbols.iter().map(|&it| symbol(model, it)), max)
}

/// A string has quotes.
pub fn value(model: &Model, symbol: SymbolId, value: Option<&Value>) -> Text {
    match value {
        None => "unset".into(),
        Some(Value::Tri(level)) => (*level).into(),
        Some(Value::Text(text)) if model[symbol].kind == Kind::String || text.is_empty() => {
            format!("\"{}\"", excerpt(text)).into()
        }
        Some(Value::Text(text)) => excerpt(text).into(),
    }
}

pub fn current(config: &Config, symbol: SymbolId) -> Text {
    value(config.model(), symbol, config.setting(symbol).as_ref())
}

/// `FOO=y`.
pub fn setting(model: &Model, option: SymbolId, new: Option<&Value>) -> Text {
    text![symbol(model, option), "=", value(model, option, new)]
}

/// `A=y, B=4 and 2 more`.
pub fn settings(model: &Model, edits: &[Edit], max: usize) -> Text {
    Text::list(edits.iter().map(|edit| setting(model, edit.symbol, edit.value.as_ref())), max)
}

pub fn goal(model: &Model, goal: &Goal) -> Text {
    match &goal.want {
        Want::On => text![symbol(model, goal.symbol), " on"],
        Want::Is(value) => setting(model, goal.symbol, Some(value)),
    }
}

/// The prompt of an option, if it has one. A member's prompt may be one word, so its choice's comes first.
pub fn prompt(config: &Config, symbol: SymbolId) -> Text {
    let model = config.model();
    let title = match config.shown_node(symbol) {
        Some(node) if model.is_option(symbol) && model[node].prompt.is_some() => model.title(node),
        _ => return Text::default(),
    };
    match model.choice_of(symbol).and_then(|choice| model.prompt_node(choice.symbol)) {
        Some(choice) => format!("{}: {title}", model.title(choice)).into(),
        None => title.into(),
    }
}

/// `General setup > Timers`.
pub fn menu(model: &Model, page: NodeId) -> String {
    if page == NodeId::ROOT { "Main menu".into() } else { model.full_path(page).join(" > ") }
}

/// ` (file:line)`.
pub fn at(model: &Model, location: Location) -> Text {
    Text::span(format!(" ({})", model.place(location)), Style::Place)
}

/// The command that makes these edits, quoted for a shell.
pub fn set_command(model: &Model, edits: &[Edit]) -> Text {
    let quoted = |bytes: &[u8]| {
        if bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-+./,:".contains(byte)) {
            printable(bytes).into_owned()
        } else {
            format!("'{}'", printable(bytes).replace('\'', r"'\''"))
        }
    };
    let mut command = String::from("tconf set");
    // The mode of a choice has no name, and follows from the edits of its members.
    for edit in edits.iter().filter(|edit| model.is_option(edit.symbol)) {
        if let Some(value) = &edit.value {
            command += &format!(" {}={}", quoted(model.raw_name(edit.symbol)), quoted(value.as_bytes()));
        }
    }
    Text::span(command, Style::Key)
}

/// An expression as its author wrote it.
pub fn expression(model: &Model, expr: ExprId) -> Text {
    const MAX_OPERANDS: usize = 40;
    let exprs = &model.exprs;
    let grouped = |term: ExprId, is_negated: bool| match exprs[term] {
        Expr::Or(_) => text!["(", expression(model, term), ")"],
        Expr::And(_) | Expr::Compare(..) if is_negated => text!["(", expression(model, term), ")"],
        _ => expression(model, term),
    };
    let joined = |terms: &[ExprId], operator: &str| {
        let mut parts: Vec<Text> = terms.iter().take(MAX_OPERANDS).map(|&term| grouped(term, false)).collect();
        if terms.len() > MAX_OPERANDS {
            parts.push("...".into());
        }
        Text::join(parts, operator)
    };
    match (exprs[expr], exprs.probe(expr)) {
        (Expr::Compare(relation, left, right), _) => {
            text![symbol(model, left), " ", relation.as_str(), " ", symbol(model, right)]
        }
        (_, Some(probe)) => excerpt(&probe.written).into(),
        (Expr::Symbol(it), _) if !matches!(model[it].role, Role::Gate(_)) => symbol(model, it),
        (Expr::Symbol(_) | Expr::And(_), _) => match model.conjuncts(expr)[..] {
            [] => "y".into(),
            [only] => expression(model, only),
            ref terms => joined(terms, " && "),
        },
        (Expr::IfModules, _) => "m".into(),
        (Expr::Not(inner), _) => text!["!", grouped(inner, true)],
        (Expr::Or(list), _) => joined(exprs.operands(list), " || "),
    }
}

/// ` if FOO`, or nothing for a condition that was not written.
pub fn condition(model: &Model, written: ExprId) -> Text {
    if written == ExprId::ALWAYS { Text::default() } else { text![" if ", expression(model, written)] }
}

/// `` `default y if FOO` (Kconfig:12)``.
pub fn default(model: &Model, default: &DefaultValue) -> Text {
    let value = expression(model, default.value);
    let place = at(model, default.guard.at);
    let keyword = match default.origin {
        DefaultOrigin::Own => None,
        DefaultOrigin::SetDefault => Some("set default"),
        DefaultOrigin::Set => Some("set"),
    };
    match keyword.zip(model[default.guard.node].symbol()) {
        Some((keyword, owner)) => text!["the `", keyword, "` to ", value, " in ", symbol(model, owner), place],
        None => text!["`default ", value, condition(model, default.guard.written), "`", place],
    }
}
