//! Text in which symbols are links.

use std::fmt;

use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{Expr, ExprId, Kind, Model, Role, SymbolId};
use crate::kconfig::text::{excerpt, listed, printable};

/// Printable text holds no control character, so two of them can mark links in it, and `format!` can build it.
const LINK: char = '\u{1}';
const LABEL: char = '\u{2}';

/// Printable text, with links made by [`link`]. Displays as plain text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Phrase(String);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Piece<'a> {
    pub text: &'a str,
    pub link: Option<SymbolId>,
}

/// A line of an explanation. It gives a reason for the nearest line above that is less deep.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sentence {
    pub depth: usize,
    pub phrase: Phrase,
}

impl Phrase {
    pub fn pieces(&self) -> impl Iterator<Item = Piece<'_>> {
        self.0.split(LINK).filter(|piece| !piece.is_empty()).map(|piece| match piece.split_once(LABEL) {
            Some((index, text)) => Piece { text, link: index.parse().ok().map(SymbolId::new) },
            None => Piece { text: piece, link: None },
        })
    }

    /// For use in a longer phrase.
    pub fn markup(&self) -> &str {
        &self.0
    }
}

impl<T: Into<String>> From<T> for Phrase {
    fn from(markup: T) -> Self {
        Self(markup.into())
    }
}

impl fmt::Display for Phrase {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.pieces().try_for_each(|piece| f.write_str(piece.text))
    }
}

/// One line for each, indented by its depth.
pub fn plain_text(sentences: &[Sentence]) -> String {
    let lines: Vec<String> = sentences.iter().map(|it| format!("{}{}", "  ".repeat(it.depth), it.phrase)).collect();
    lines.join("\n")
}

/// The symbol's name, as a link if there is anything to say about it.
pub fn link(model: &Model, symbol: SymbolId) -> String {
    let name = model.name(symbol);
    let target = match model[symbol].role {
        Role::Constant if symbol > SymbolId::YES => return format!("\"{name}\""),
        Role::Choice(choice) | Role::Pick(choice) => model[choice].symbol,
        _ if is_literal(model, symbol) => return name.into_owned(),
        _ => symbol,
    };
    format!("{LINK}{}{LABEL}{name}{LINK}", target.index())
}

pub fn links(model: &Model, symbols: &[SymbolId], most: usize) -> String {
    listed(symbols.iter().map(|&symbol| link(model, symbol)), most)
}

/// A constant or a bare number.
pub fn is_literal(model: &Model, symbol: SymbolId) -> bool {
    let is_number = || crate::kconfig::eval::number::in_comparison(model, (symbol, model.raw_name(symbol))).is_some();
    model[symbol].role == Role::Constant || (model[symbol].kind == Kind::Unknown && is_number())
}

/// A value as a message gives it: a string has quotes.
pub fn shown(model: &Model, symbol: SymbolId, value: Option<&Value>) -> String {
    match value {
        None => "unset".into(),
        Some(value) if model[symbol].kind == Kind::String || value.as_bytes().is_empty() => {
            format!("\"{}\"", excerpt(value.as_bytes()))
        }
        Some(value) => excerpt(value.as_bytes()),
    }
}

pub fn current(config: &Config, symbol: SymbolId) -> String {
    shown(config.model(), symbol, config.setting(symbol).as_ref())
}

/// `A=y, B=4 and 2 more`, with each name a link.
pub fn settings(model: &Model, edits: &[Edit], most: usize) -> String {
    let setting = |it: &Edit| format!("{}={}", link(model, it.symbol), shown(model, it.symbol, it.value.as_ref()));
    listed(edits.iter().map(setting), most)
}

/// The command that makes these edits, quoted for a shell.
pub fn set_command(model: &Model, edits: &[Edit]) -> String {
    let quoted = |bytes: &[u8]| match bytes.iter().all(|byte| byte.is_ascii_alphanumeric() || b"_-+./,:".contains(byte))
    {
        true => printable(bytes).into_owned(),
        false => format!("'{}'", printable(bytes).replace('\'', r"'\''")),
    };
    // The mode of a choice has no name, and follows from the edits of its members.
    let words = edits.iter().filter(|edit| model.is_option(edit.symbol)).filter_map(|Edit { symbol, value }| {
        Some(format!(" {}={}", quoted(model.raw_name(*symbol)), quoted(value.as_ref()?.as_bytes())))
    });
    format!("tconf set{}", words.collect::<String>())
}

/// An expression as its author wrote it.
pub fn written(model: &Model, expr: ExprId) -> String {
    const MOST_OPERANDS: usize = 40;
    let exprs = &model.exprs;
    let grouped = |term: ExprId, and_too: bool| match exprs[term] {
        Expr::Or(_) => format!("({})", written(model, term)),
        Expr::And(_) | Expr::Compare(..) if and_too => format!("({})", written(model, term)),
        _ => written(model, term),
    };
    let joined = |terms: &[ExprId], operator: &str| {
        let mut parts: Vec<String> = terms.iter().take(MOST_OPERANDS).map(|&term| grouped(term, false)).collect();
        parts.extend((terms.len() > MOST_OPERANDS).then(|| "...".to_owned()));
        parts.join(operator)
    };
    match (exprs[expr], exprs.probe(expr)) {
        (Expr::Compare(relation, left, right), _) => {
            format!("{} {} {}", link(model, left), relation.as_str(), link(model, right))
        }
        (_, Some(probe)) => excerpt(&probe.written),
        (Expr::Symbol(symbol), _) if !matches!(model[symbol].role, Role::Gate(_)) => link(model, symbol),
        (Expr::Symbol(_) | Expr::And(_), _) => match model.conjuncts(expr)[..] {
            [] => "y".into(),
            [only] => written(model, only),
            ref terms => joined(terms, " && "),
        },
        (Expr::IfModules, _) => "m".into(),
        (Expr::Not(inner), _) => format!("!{}", grouped(inner, true)),
        (Expr::Or(list), _) => joined(exprs.operands(list), " || "),
    }
}
