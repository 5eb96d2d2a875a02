//! The lines of a config file, read against a model.

use bstr::ByteSlice;

use super::decode;
use crate::kconfig::eval::{Value, number};
use crate::kconfig::limits::CONFIG_LINES;
use crate::kconfig::model::{Kind, Model, SymbolId, Tri};
use crate::kconfig::text::excerpt;

/// A line that gives a valid value to an option.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    pub number: usize,
    pub symbol: SymbolId,
    pub value: Value,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ProblemKind {
    /// Names no option of this tree. `value` is `n` for a line that only says it is not set.
    Unknown { name: Vec<u8>, value: Vec<u8> },
    /// Could not be used as written.
    Malformed,
    /// Was used, and replaces an earlier line.
    Repeated,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Problem {
    pub line: usize,
    pub kind: ProblemKind,
    pub message: String,
}

#[derive(Debug, thiserror::Error)]
pub enum NotAConfig {
    #[error("{0}")]
    Undecodable(#[from] std::io::Error),
    #[error("it is not a config file: line {line} is `{text}`")]
    OtherText { line: usize, text: String },
    #[error("it has more lines than the limit of {CONFIG_LINES}")]
    TooLong,
}

/// Everything that a config file says.
#[derive(Debug, Clone, Default)]
pub struct Listing {
    pub lines: Vec<Line>,
    /// Strings and numbers that are said to have no value. That only matters when a file is laid over another.
    pub cleared: Vec<SymbolId>,
    pub problems: Vec<Problem>,
}

const NOT_SET: &[u8] = b" is not set";

fn is_name(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"_-./".contains(&byte))
}

enum Reading {
    Nothing,
    Assignment(SymbolId, Value),
    Cleared(SymbolId),
    Unknown(Vec<u8>, Vec<u8>),
    /// A setting that was spelt wrongly.
    Mistake(String),
    Junk,
}

impl Listing {
    /// `bytes` are the file as it is on disk.
    pub fn read(model: &Model, bytes: &[u8]) -> Result<Self, NotAConfig> {
        let text = decode::config(bytes)?;
        if memchr::memchr_iter(b'\n', &text).count() > CONFIG_LINES {
            return Err(NotAConfig::TooLong);
        }
        let mut listing = Self::default();
        let mut earlier_line = vec![0; model.symbols.len()];
        let (mut settings, mut junk, mut first_junk) = (0, 0, None);
        for (number, line) in (1..).zip(text.lines()) {
            // Joining files with `cat` leaves a byte-order mark at the start of a line.
            let line = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line).trim_ascii();
            let mut problem = |kind, message| listing.problems.push(Problem { line: number, kind, message });
            match read_line(model, line) {
                Reading::Nothing => continue,
                Reading::Assignment(symbol, value) => {
                    let earlier = std::mem::replace(&mut earlier_line[symbol.index()], number);
                    let is_written_twice = model.dialect.writes_everything && model.definitions[symbol].len() > 1;
                    if earlier > 0 && !is_written_twice {
                        let wins = if model.dialect.first_assignment_wins { "that" } else { "this" };
                        let name = model.name(symbol);
                        problem(
                            ProblemKind::Repeated,
                            format!("{name} was also set on line {earlier}; {wins} line wins"),
                        );
                    }
                    listing.lines.push(Line { number, symbol, value });
                }
                Reading::Cleared(symbol) => listing.cleared.push(symbol),
                Reading::Unknown(name, value) => {
                    let message = format!("unknown symbol: {}", excerpt(&name));
                    problem(ProblemKind::Unknown { name, value }, message);
                }
                Reading::Mistake(message) => problem(ProblemKind::Malformed, message),
                Reading::Junk => {
                    problem(ProblemKind::Malformed, format!("`{}` is not a setting or a comment", excerpt(line)));
                    first_junk.get_or_insert((number, line));
                    junk += 1;
                    continue;
                }
            }
            settings += 1;
        }
        // A few bad lines are damage to mend. Mostly bad lines are some other kind of file.
        match first_junk {
            Some((line, text)) if settings == 0 || junk > settings + 3 => {
                Err(NotAConfig::OtherText { line, text: excerpt(text) })
            }
            _ => Ok(listing),
        }
    }

    /// The line that counts for each symbol, in file order.
    pub fn final_lines(&self, model: &Model) -> Vec<&Line> {
        let mut seen = vec![false; model.symbols.len()];
        let mut is_first = |line: &&Line| !std::mem::replace(&mut seen[line.symbol.index()], true);
        if model.dialect.first_assignment_wins {
            return self.lines.iter().filter(is_first).collect();
        }
        let mut lines: Vec<&Line> = self.lines.iter().rev().filter(&mut is_first).collect();
        lines.reverse();
        lines
    }
}

fn read_line(model: &Model, line: &[u8]) -> Reading {
    match line {
        [] => Reading::Nothing,
        [b'#', comment @ ..] => read_comment(model, comment),
        _ => {
            let Some((left, value)) = line.split_once_str("=") else {
                return match line.fields_with(char::is_whitespace).next().and_then(|word| named(model, word)) {
                    Some(symbol) if line.ends_with(NOT_SET) => respell(model, line, symbol, b"n"),
                    Some(symbol) => Reading::Mistake(format!(
                        "`{}` has no `=`: write {}=VALUE",
                        excerpt(line),
                        prefixed(model, symbol)
                    )),
                    None => Reading::Junk,
                };
            };
            let name = left.strip_prefix(&model.dialect.prefix[..]).filter(|name| is_name(name));
            if let Some(symbol) = name.and_then(|name| model.find_option(name)) {
                return read_value(model, line, symbol, value);
            }
            let loose = left.strip_prefix(b"export ").unwrap_or(left).trim_end_with(|c| " \t:?".contains(c));
            match (named(model, loose), name) {
                (Some(symbol), _) => respell(model, line, symbol, value),
                (None, Some(name)) => Reading::Unknown(name.to_vec(), value.to_vec()),
                (None, None) if is_name(loose) && model.strip_prefix(loose) != loose => Reading::Mistake(format!(
                    "`{}` has blanks around `=`, and names no symbol of this tree",
                    excerpt(line)
                )),
                (None, None) => Reading::Junk,
            }
        }
    }
}

/// The option that a word names if its prefix is missing or its letters are small.
fn named(model: &Model, word: &[u8]) -> Option<SymbolId> {
    let bare = model.strip_prefix(word);
    let in_capitals = || model.find_option(&bare.to_ascii_uppercase()).filter(|_| bare != word);
    model.find_option(bare).or_else(in_capitals)
}

fn prefixed(model: &Model, symbol: SymbolId) -> String {
    excerpt(&[&model.dialect.prefix, model.raw_name(symbol)].concat())
}

/// Text pasted from a web page has no-break spaces. In Latin-1 those are not UTF-8, and decode to the replacement.
fn is_blank(character: char) -> bool {
    character.is_whitespace() || character == char::REPLACEMENT_CHARACTER
}

fn read_comment(model: &Model, comment: &[u8]) -> Reading {
    let body = comment.trim_start_with(is_blank);
    let (word, rest) = body.split_at(body.fields_with(is_blank).next().map_or(0, <[u8]>::len));
    let is_exact = comment.len() == body.len() + 1
        && comment[0] == b' '
        && (rest == NOT_SET || (model.dialect.text_may_follow_not_set && rest.starts_with(NOT_SET)));
    let name = word.strip_prefix(&model.dialect.prefix[..]).filter(|name| is_exact && is_name(name));
    match name.and_then(|name| model.find_option(name)) {
        Some(symbol) if model[symbol].kind.is_logic() => return Reading::Assignment(symbol, Value::Tri(Tri::No)),
        Some(symbol) => return Reading::Cleared(symbol),
        None => {}
    }
    let words = rest.fields_with(is_blank).take(3).map(<[u8]>::to_ascii_lowercase);
    if !words.eq([&b"is"[..], b"not", b"set"]) {
        return Reading::Nothing;
    }
    match (named(model, word), name) {
        (Some(symbol), _) if model[symbol].kind.is_logic() => respell(model, &[b"#", comment].concat(), symbol, b"n"),
        (None, Some(name)) => Reading::Unknown(name.to_vec(), b"n".to_vec()),
        _ => Reading::Nothing,
    }
}

fn read_value(model: &Model, line: &[u8], symbol: SymbolId, text: &[u8]) -> Reading {
    let (kind, dialect) = (model[symbol].kind, &model.dialect);
    let value = match kind {
        Kind::Bool | Kind::Tristate => {
            let tri = text.first().and_then(|&letter| Tri::from_letter(letter));
            tri.filter(|&tri| tri != Tri::Module || kind == Kind::Tristate).map(Value::Tri)
        }
        Kind::String => unquote(text, dialect.raw_strings).map(|text| Value::text(&text)),
        // Tools without a zero default write this themselves, for a number that has no value.
        _ if text.is_empty() && !dialect.zero_default => return Reading::Cleared(symbol),
        _ => number::is_valid(dialect, kind, text).then(|| Value::text(text)),
    };
    value.map_or_else(|| respell(model, line, symbol, text), |value| Reading::Assignment(symbol, value))
}

/// The string that `text` starts with.
pub fn unquote(text: &[u8], raw: bool) -> Option<Vec<u8>> {
    let inside = text.strip_prefix(b"\"")?;
    if raw {
        return inside.strip_suffix(b"\"").map(<[u8]>::to_vec);
    }
    let (mut value, mut bytes) = (Vec::with_capacity(inside.len()), inside.iter());
    loop {
        match *bytes.next()? {
            b'"' => return Some(value),
            b'\\' => value.push(*bytes.next()?),
            byte => value.push(byte),
        }
    }
}

/// The tree's own tool would not take the line, so it is not taken. Says how to write it.
fn respell(model: &Model, line: &[u8], symbol: SymbolId, value: &[u8]) -> Reading {
    let (kind, name) = (model[symbol].kind, prefixed(model, symbol));
    let bare = value.trim_with(|c| " \t\"'".contains(c));
    let first_word = bare.fields_with(char::is_whitespace).next().unwrap_or_default();
    let advice = match (kind, &first_word.to_ascii_lowercase()[..]) {
        (Kind::String, _) => format!("write {name}=\"{}\"", excerpt(bare)),
        (Kind::Bool | Kind::Tristate, b"y" | b"yes" | b"1" | b"true" | b"on") => format!("write {name}=y"),
        (Kind::Bool | Kind::Tristate, b"n" | b"no" | b"0" | b"false" | b"off") => format!("write # {name} is not set"),
        (Kind::Tristate, b"m") => format!("write {name}=m"),
        (Kind::Bool, b"m") => format!("a bool cannot be a module: write {name}=y"),
        (Kind::Bool, _) => "the value of a bool is y or n".into(),
        (Kind::Tristate, _) => "the value of a tristate is y, m or n".into(),
        _ if number::is_valid(&model.dialect, kind, first_word) => format!("write {name}={}", excerpt(first_word)),
        (Kind::Hex, _) => "the value must be a hexadecimal number".into(),
        _ => "the value must be a decimal number without leading zeros".into(),
    };
    let has_odd_blank = kind != Kind::String && line.chars().any(|it| it.is_whitespace() && !it.is_ascii());
    let blanks = if has_odd_blank { ", with plain spaces" } else { "" };
    Reading::Mistake(format!("`{}` is ignored: {advice}{blanks}", excerpt(line)))
}
