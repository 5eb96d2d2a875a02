//! The lines of a config file, read against a model.

use bstr::ByteSlice;

use super::misspellings::{self, is_blank, loosely_named, prefixed, respelling};
use super::{decode, sdkconfig};
use crate::kconfig::eval::{Value, float, number};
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
    /// The tree's own tool ignores it without a warning, so it must not fail under `KCONFIG_WERROR`.
    pub is_tolerated: bool,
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
    /// Strings and numbers that are explicitly unset. This only matters when one file is merged over another.
    pub cleared: Vec<SymbolId>,
    pub problems: Vec<Problem>,
    /// The lines after a `# default:`, which give no user value.
    pub marked_defaults: Vec<Line>,
}

const NOT_SET: &[u8] = b" is not set";

fn is_name(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().copied().all(misspellings::is_name_byte)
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
        let Some(rules) = model.dialect.output.sdkconfig else { return Self::read_plain(model, &text) };
        let sdkconfig::Normalized { text, marked } = sdkconfig::normalize(model, rules, &text);
        let mut listing = Self::read_plain(model, &text)?;
        listing.marked_defaults = listing.lines.extract_if(.., |line| marked.contains(&line.number)).collect();
        listing.problems.retain(|problem| !marked.contains(&problem.line));
        Ok(listing)
    }

    fn read_plain(model: &Model, text: &[u8]) -> Result<Self, NotAConfig> {
        let mut listing = Self::default();
        let mut earlier_line = vec![0; model.symbols.len()];
        let mut settings = 0;
        let mut junk = 0;
        let mut first_junk = None;
        for (number, line) in (1..).zip(text.lines()) {
            // Joining files with `cat` leaves a byte-order mark at the start of a line.
            let line = line.strip_prefix(b"\xef\xbb\xbf").unwrap_or(line).trim_ascii();
            let mut reading = read_line(model, line);
            if let Some(message) = ignored_tail(model, line, &reading) {
                let is_tolerated = !matches!(reading, Reading::Mistake(_)) || line.starts_with(b"#");
                listing.problems.push(Problem { line: number, kind: ProblemKind::Malformed, message, is_tolerated });
                if matches!(reading, Reading::Mistake(_)) {
                    reading = Reading::Nothing;
                }
            }
            let is_tolerated = line.starts_with(b"#") && matches!(reading, Reading::Mistake(_));
            let mut problem =
                |kind, message| listing.problems.push(Problem { line: number, kind, message, is_tolerated });
            match reading {
                Reading::Nothing => continue,
                Reading::Assignment(symbol, value) => {
                    let earlier = std::mem::replace(&mut earlier_line[symbol.index()], number);
                    let is_written_twice =
                        model.dialect.output.writes_everything && model.definitions[symbol].len() > 1;
                    if earlier > 0 && !is_written_twice {
                        let wins = if model.dialect.output.first_assignment_wins { "that" } else { "this" };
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
        // A few bad lines are a damaged config. If most are bad, it is some other kind of file.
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
        if model.dialect.output.first_assignment_wins {
            return self.lines.iter().filter(is_first).collect();
        }
        let mut lines: Vec<&Line> = self.lines.iter().rev().filter(&mut is_first).collect();
        lines.reverse();
        lines
    }
}

fn read_line(model: &Model, line: &[u8]) -> Reading {
    let (left, value) = match (line, line.split_once_str("=")) {
        ([], _) => return Reading::Nothing,
        ([b'#', ..], _) => return read_comment(model, line),
        (_, None) => return read_without_equals(model, line),
        (_, Some(sides)) => sides,
    };
    let name = left.strip_prefix(&model.dialect.output.prefix[..]).filter(|name| is_name(name));
    if let Some(symbol) = name.and_then(|name| model.find_option(name)) {
        return read_value(model, line, symbol, value);
    }
    let loose = misspellings::without_decoration(left.strip_prefix(b"export ").unwrap_or(left));
    let loose = loose.trim_end_with(|c| is_blank(c) || ":?".contains(c));
    match (loosely_named(model, loose), name) {
        (Some(symbol), _) => Reading::Mistake(respelling(model, line, symbol, value)),
        (None, Some(name)) => Reading::Unknown(name.to_vec(), value.to_vec()),
        (None, None) if is_name(loose) && model.strip_prefix(loose) != loose => {
            Reading::Mistake(format!("`{}` is not spelt as a setting, and names no symbol of this tree", excerpt(line)))
        }
        (None, None) => Reading::Junk,
    }
}

fn first_word(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.fields_with(is_blank).next().map_or(0, <[u8]>::len))
}

fn read_without_equals(model: &Model, line: &[u8]) -> Reading {
    let (word, rest) = first_word(misspellings::without_decoration(line));
    match loosely_named(model, word.strip_suffix(b":").unwrap_or(word)) {
        Some(symbol) if misspellings::resembles_not_set(rest) => {
            Reading::Mistake(respelling(model, line, symbol, b"n"))
        }
        Some(symbol) => {
            Reading::Mistake(format!("`{}` has no `=`: write {}=VALUE", excerpt(line), prefixed(model, symbol)))
        }
        None => Reading::Junk,
    }
}

fn read_comment(model: &Model, line: &[u8]) -> Reading {
    let body = line.trim_start_with(|c| c == '#' || is_blank(c));
    let (word, rest) = first_word(body);
    let is_exact = line.len() == body.len() + 2
        && line[1] == b' '
        && (rest == NOT_SET || (model.dialect.output.text_may_follow_not_set && rest.starts_with(NOT_SET)));
    let name = word.strip_prefix(&model.dialect.output.prefix[..]).filter(|name| is_exact && is_name(name));
    match name.and_then(|name| model.find_option(name)) {
        Some(symbol) if model[symbol].kind.is_logic() => return Reading::Assignment(symbol, Value::Tri(Tri::No)),
        Some(symbol) => return Reading::Cleared(symbol),
        None => {}
    }
    // `# CONFIG_X=y is not set` comes from commenting out a line by hand.
    let word = word.split_str("=").next().unwrap_or_default();
    match (loosely_named(model, word), name) {
        (Some(symbol), _) if model[symbol].kind.is_logic() && misspellings::resembles_not_set(rest) => {
            Reading::Mistake(respelling(model, line, symbol, b"n"))
        }
        (None, Some(name)) => Reading::Unknown(name.to_vec(), b"n".to_vec()),
        _ => Reading::Nothing,
    }
}

/// Describes ignored text after the line's setting or comment: a second setting, or the rest of a string.
fn ignored_tail(model: &Model, line: &[u8], reading: &Reading) -> Option<String> {
    let is_comment = line.starts_with(b"#");
    let value = if is_comment { None } else { line.find_byte(b'=').map(|equals| &line[equals + 1..]) };
    let tail = match value {
        _ if matches!(reading, Reading::Junk) => return None,
        Some([_]) => return None,
        Some([b'"', ..]) if model.dialect.output.raw_strings => return None,
        Some(quoted @ [b'"', ..]) => split_quoted(quoted)?.1,
        Some(value) => value,
        None if matches!(reading, Reading::Assignment(..)) => line.split_once_str(NOT_SET)?.1,
        None if is_comment => &line[1..],
        None => return None,
    };
    if tail.is_empty() {
        return None;
    }
    let is_remark = is_comment && !matches!(reading, Reading::Assignment(..));
    if let Some(setting) = misspellings::swallowed(model, tail, is_remark) {
        return Some(misspellings::describe_swallowed(line, setting));
    }
    let is_cut_string = matches!(reading, Reading::Assignment(symbol, _) if model[*symbol].kind == Kind::String);
    (is_cut_string && !tail.trim_ascii_start().starts_with(b"#")).then(|| {
        format!("`{}` is ignored after the closing quote: write a quote inside a string as \\\"", excerpt(tail))
    })
}

fn read_value(model: &Model, line: &[u8], symbol: SymbolId, text: &[u8]) -> Reading {
    let kind = model[symbol].kind;
    let dialect = &model.dialect;
    let value = match kind {
        Kind::Bool | Kind::Tristate => {
            let tri = text.first().and_then(|&letter| Tri::from_letter(letter));
            tri.filter(|&tri| tri != Tri::Module || kind == Kind::Tristate).map(Value::Tri)
        }
        Kind::String => unquote(text, dialect.output.raw_strings).map(|text| Value::text(&text)),
        // Tools without a zero default write this themselves, for a number that has no value.
        _ if text.is_empty() && !dialect.evaluation.zero_default => return Reading::Cleared(symbol),
        Kind::Float => float::parse(text).map(|value| Value::text(&float::print(value))),
        _ => number::is_valid(dialect, kind, text).then(|| Value::text(text)),
    };
    match value {
        Some(value) => Reading::Assignment(symbol, value),
        None => Reading::Mistake(respelling(model, line, symbol, text)),
    }
}

/// The string that `text` starts with.
pub fn unquote(text: &[u8], raw: bool) -> Option<Vec<u8>> {
    if raw {
        text.strip_prefix(b"\"")?.strip_suffix(b"\"").map(<[u8]>::to_vec)
    } else {
        split_quoted(text).map(|(value, _)| value)
    }
}

/// The string that `text` starts with, unescaped, and what follows its closing quote.
fn split_quoted(text: &[u8]) -> Option<(Vec<u8>, &[u8])> {
    let inside = text.strip_prefix(b"\"")?;
    let mut value = Vec::with_capacity(inside.len());
    let mut bytes = inside.iter();
    loop {
        match *bytes.next()? {
            b'"' => return Some((value, bytes.as_slice())),
            b'\\' => value.push(*bytes.next()?),
            byte => value.push(byte),
        }
    }
}
