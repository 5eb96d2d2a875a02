//! Numbers in text, read the way each family of tools reads them.

use std::cmp::Ordering;

use super::float;
use crate::kconfig::dialect::{Comparisons, Dialect, NumberSyntax, Spelling};
use crate::kconfig::model::{Kind, Model, SymbolId, Tri};

fn radix_of(kind: Kind) -> Option<u32> {
    match kind {
        Kind::Int => Some(10),
        Kind::Hex => Some(16),
        _ => None,
    }
}

pub fn hex_digits(text: &[u8]) -> Option<&[u8]> {
    text.strip_prefix(b"0x").or(text.strip_prefix(b"0X"))
}

/// The number that `text` starts with, and whether that is all of it. Without a radix, its prefix decides.
fn scan(text: &[u8], radix: Option<u32>, syntax: NumberSyntax) -> (i128, bool) {
    let is_python = syntax == NumberSyntax::Python;
    let text = if is_python { text.trim_ascii() } else { text.trim_ascii_start() };
    let (sign, unsigned) = match text {
        [b'-', rest @ ..] => (-1, rest),
        [b'+', rest @ ..] => (1, rest),
        _ => (1, text),
    };
    let (radix, digits) = match (radix, unsigned) {
        (None | Some(16), [b'0', b'x' | b'X', rest @ ..]) => (16, rest),
        (Some(radix), _) => (radix, unsigned),
        (None, [b'0', b'b' | b'B', rest @ ..]) if is_python => (2, rest),
        (None, [b'0', b'o' | b'O', rest @ ..]) if is_python => (8, rest),
        // Python allows a leading zero only in zero itself.
        (None, [b'0', ..]) => (if is_python { 1 } else { 8 }, unsigned),
        (None, _) => (10, unsigned),
    };
    let values = digits.iter().map_while(|&byte| (byte as char).to_digit(16).filter(|&digit| digit < radix));
    let (value, length) = values.fold((0i128, 0), |(value, length), digit| {
        (value.saturating_mul(radix.into()).saturating_add(digit.into()), length + 1)
    });
    (sign * value, length > 0 && length == digits.len())
}

/// Whether a config file or the user may give this text to a symbol of this kind.
pub fn is_valid(dialect: &Dialect, kind: Kind, text: &[u8]) -> bool {
    let all = |digits: &[u8], is_digit: fn(&u8) -> bool| !digits.is_empty() && digits.iter().all(is_digit);
    match (dialect.evaluation.number_syntax, kind) {
        (NumberSyntax::C, Kind::Int) => {
            let digits = text.strip_prefix(b"-").unwrap_or(text);
            all(digits, u8::is_ascii_digit) && (digits.len() == 1 || digits[0] != b'0')
        }
        (NumberSyntax::C, Kind::Hex) => all(hex_digits(text).unwrap_or(text), u8::is_ascii_hexdigit),
        (NumberSyntax::Python, Kind::Int | Kind::Hex) => {
            let (value, whole) = scan(text, radix_of(kind), NumberSyntax::Python);
            whole && (kind == Kind::Int || value >= 0)
        }
        (_, Kind::Float) => float::parse(text).is_some(),
        _ => true,
    }
}

/// The number that a range check on a symbol of kind `owner` reads from `text`, the value of a `source` symbol.
pub fn in_range_check(dialect: &Dialect, owner: Kind, source: Kind, text: &[u8]) -> i128 {
    match dialect.evaluation.number_syntax {
        _ if owner == Kind::Float => float::parse(text).unwrap_or_default() as i128,
        NumberSyntax::Python => match scan(text, radix_of(owner), NumberSyntax::Python) {
            (value, true) => value,
            _ => 0,
        },
        NumberSyntax::C => {
            let (value, _) = scan(text, radix_of(source).or(radix_of(owner)), NumberSyntax::C);
            let is_unsigned = dialect.evaluation.unsigned_hex_ranges && owner == Kind::Hex;
            value.clamp(i64::MIN.into(), if is_unsigned { u64::MAX.into() } else { i64::MAX.into() })
        }
    }
}

pub fn print(kind: Kind, value: i128) -> Vec<u8> {
    match kind {
        Kind::Hex if value < 0 => format!("{:#x}", value as i64),
        Kind::Hex => format!("{value:#x}"),
        Kind::Float => format!("{value}.0"),
        _ => value.to_string(),
    }
    .into_bytes()
}

/// A symbol and the text to take as its value.
pub type Operand<'a> = (SymbolId, &'a [u8]);

/// The bound that a value of a `kind` symbol is clamped to, or `None` if it is within the range.
pub fn clamp(model: &Model, kind: Kind, value: &[u8], low: Operand, high: Operand) -> Option<Vec<u8>> {
    if kind == Kind::Float {
        return float::clamp(value, low.1, high.1);
    }
    let dialect = &model.dialect;
    let number = |(symbol, text): Operand| in_range_check(dialect, kind, model[symbol].kind, text);
    let value = in_range_check(dialect, kind, kind, value);
    let bound = match value {
        _ if value < number(low) => low,
        _ if value > number(high) => high,
        _ => return None,
    };
    Some(if dialect.evaluation.clamp_keeps_spelling { bound.1.to_vec() } else { print(kind, number(bound)) })
}

/// The operand as a number in a comparison, if it is one.
pub fn in_comparison(model: &Model, (symbol, text): Operand) -> Option<i128> {
    let dialect = &model.dialect;
    let kind = model[symbol].kind;
    let is_constant_tri = symbol <= SymbolId::YES;
    if kind.is_logic() || is_constant_tri {
        let needed = if is_constant_tri { Comparisons::TristateConstants } else { Comparisons::Tristates };
        if dialect.evaluation.comparisons < needed {
            return None;
        }
        let tri = Tri::from_letter(*text.first()?)?;
        return Some(tri as i128);
    }
    let (value, whole) = scan(text, radix_of(kind), dialect.evaluation.number_syntax);
    let fits = match (dialect.evaluation.number_syntax, kind) {
        (NumberSyntax::Python, _) => true,
        (NumberSyntax::C, Kind::Hex) => u64::try_from(value.abs()).is_ok(),
        (NumberSyntax::C, _) => i64::try_from(value).is_ok(),
    };
    (whole && fits && dialect.evaluation.comparisons >= Comparisons::Numbers).then_some(value)
}

pub fn compare(model: &Model, left: Operand, right: Operand) -> Ordering {
    let kinds = [model[left.0].kind, model[right.0].kind];
    if kinds != [Kind::String; 2]
        && let Some(a) = in_comparison(model, left)
        && let Some(b) = in_comparison(model, right)
    {
        let is_unsigned = kinds.contains(&Kind::Hex) && model.dialect.evaluation.number_syntax == NumberSyntax::C;
        return if is_unsigned { (a as u64).cmp(&(b as u64)) } else { a.cmp(&b) };
    }
    let has_floats = model.dialect.syntax.spellings.has(Spelling::Float) && kinds != [Kind::String; 2];
    match has_floats.then(|| float::parse(left.1).zip(float::parse(right.1))).flatten() {
        Some((a, b)) => a.partial_cmp(&b).unwrap_or(Ordering::Equal),
        None => left.1.cmp(right.1),
    }
}
