//! Reading a list: a fragment with a few additions, or a checker's output. It needs no tree.

use bstr::ByteSlice;

use crate::kconfig::files::{unquote, without_prefix};
use crate::kconfig::text::{excerpt, printable};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct List {
    /// As it is shown: `docker`, or the path of its file.
    pub name: String,
    pub entries: Vec<Entry>,
    /// The number and the printable text of each line that could not be read.
    pub unreadable: Vec<(usize, String)>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub line: usize,
    /// Any of them meets it. There is at least one, and the first is preferred.
    pub alternatives: Vec<Setting>,
    pub is_optional: bool,
    /// Printable. Empty if the list gives none.
    pub reason: String,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Setting {
    /// Without `CONFIG_`.
    pub name: Vec<u8>,
    /// As it is written: `y`, `on`, a number, or a string with its quotes.
    pub value: Vec<u8>,
}

impl Setting {
    fn new(name: &[u8], value: &[u8]) -> Self {
        Self { name: without_prefix(name).to_vec(), value: value.to_vec() }
    }
}

impl List {
    /// `text` has been decoded.
    pub fn read(name: String, text: &[u8]) -> Self {
        let lines: Vec<Vec<u8>> = text.lines().map(without_colours).map(with_plain_spaces).collect();
        let is_checker_output = lines.iter().any(|line| verdict(line).is_some());
        let mut list = Self { name, entries: Vec::new(), unreadable: Vec::new() };
        let mut reason = String::new();
        let mut is_in_comment = false;
        let mut is_optional_part = false;
        for (number, line) in (1..).zip(&lines) {
            let line = line.trim_ascii();
            let was_in_comment = std::mem::take(&mut is_in_comment);
            let mut add = |alternatives, is_optional, reason: &str| {
                list.entries.push(Entry { line: number, alternatives, is_optional, reason: reason.to_owned() });
            };
            if let Some(setting) = not_set(line) {
                add(vec![setting], false, &reason);
            } else if let Some(comment) = line.strip_prefix(b"#") {
                // The first line of a longer comment says what it is about.
                if !was_in_comment || reason.is_empty() {
                    reason = printable(comment.trim_ascii()).into_owned();
                }
                is_in_comment = true;
            } else if line.is_empty() {
                reason.clear();
            } else if let Some(setting) = verdict(line) {
                add(vec![setting], is_optional_part, "");
            } else if let Some((alternatives, is_optional, own_reason)) = entry(line) {
                add(alternatives, is_optional, own_reason.as_ref().unwrap_or(&reason));
            } else if is_checker_output && !line.contains_str("CONFIG_") {
                let heading = line.to_ascii_lowercase();
                if heading.ends_with(b":") && !heading.starts_with(b"-") {
                    is_optional_part = heading.contains_str("optional") || (is_optional_part && !is_required(&heading));
                }
            } else {
                list.unreadable.push((number, excerpt(line)));
            }
        }
        list
    }

    /// A list from a file also goes by the file's name without its folder and its extension.
    pub fn is_called(&self, name: &str) -> bool {
        let stem = std::path::Path::new(&self.name).file_stem().unwrap_or_default();
        self.name.eq_ignore_ascii_case(name) || stem.eq_ignore_ascii_case(name)
    }

    pub fn required(&self) -> impl Iterator<Item = &Entry> {
        self.entries.iter().filter(|entry| !entry.is_optional)
    }
}

fn is_required(heading: &[u8]) -> bool {
    ["necessary", "required", "mandatory"].iter().any(|word| heading.contains_str(word))
}

/// Without sequences such as `ESC [ 1 ; 31 m`.
fn without_colours(line: &[u8]) -> Vec<u8> {
    let mut parts = line.split_str("\x1b[");
    let mut plain = parts.next().unwrap_or_default().to_vec();
    for part in parts {
        let end = part.iter().position(u8::is_ascii_alphabetic).map_or(part.len(), |at| at + 1);
        plain.extend(&part[end..]);
    }
    // `tput sgr0` also selects the character set.
    plain.replace("\x1b(B", "")
}

/// A web page may have no-break spaces. Inside a string they are part of the value.
fn with_plain_spaces(line: Vec<u8>) -> Vec<u8> {
    let (start, rest) = line.split_at(line.find_byte(b'"').unwrap_or(line.len()));
    [&start.replace("\u{a0}", " ")[..], rest].concat()
}

/// The name that the text starts with, and the rest. Only the rules for machines give `*` a meaning.
fn split_name(text: &[u8]) -> Option<(&[u8], &[u8])> {
    let end =
        text.iter().position(|&byte| !byte.is_ascii_alphanumeric() && !b"_*".contains(&byte)).unwrap_or(text.len());
    (end > 0).then(|| text.split_at(end))
}

fn not_set(line: &[u8]) -> Option<Setting> {
    let (name, rest) = split_name(line.strip_prefix(b"# ")?)?;
    let is_name = !name.iter().any(u8::is_ascii_lowercase) || name.contains(&b'_');
    (is_name && rest.starts_with(b" is not set")).then(|| Setting::new(name, b"n"))
}

/// `- CONFIG_X: missing`, and what Gentoo's and Android's checks print.
fn verdict(line: &[u8]) -> Option<Setting> {
    let line = line.trim_start_with(|letter| letter.is_whitespace() || "-*".contains(letter));
    if let Some(start) = line.find("For config CONFIG_") {
        let (name, rest) = split_name(&line[start + "For config ".len()..])?;
        return Some(Setting::new(name, rest.split_once_str("but required ")?.1.trim_ascii()));
    }
    let (name, rest) = split_name(line)?;
    let said = rest.strip_prefix(b":")?.trim_ascii().to_ascii_lowercase();
    let starts = |words: &[&str]| words.iter().any(|word| said.starts_with(word.as_bytes()));
    if !name.starts_with(b"CONFIG_") {
        None
    } else if starts(&["should not be set"]) {
        Some(Setting::new(name, b"n"))
    } else {
        starts(&["missing", "enabled", "is not set", "not set", "disabled"]).then(|| Setting::new(name, b"on"))
    }
}

/// `[optional] A=on | B=y [# reason]`.
fn entry(line: &[u8]) -> Option<(Vec<Setting>, bool, Option<String>)> {
    let optional = line.strip_prefix(b"optional").filter(|rest| rest.first().is_some_and(u8::is_ascii_whitespace));
    let mut rest = optional.unwrap_or(line);
    let mut alternatives = Vec::new();
    loop {
        let (name, after_name) = split_name(rest.trim_ascii_start())?;
        let (value, after_value) = split_value(after_name.strip_prefix(b"=")?)?;
        alternatives.push(Setting::new(name, value));
        match after_value.trim_ascii_start() {
            [] => return Some((alternatives, optional.is_some(), None)),
            [b'#', reason @ ..] => {
                return Some((alternatives, optional.is_some(), Some(printable(reason.trim_ascii()).into_owned())));
            }
            [b'|', more @ ..] => rest = more,
            _ => return None,
        }
    }
}

fn split_value(text: &[u8]) -> Option<(&[u8], &[u8])> {
    if text.starts_with(b"\"") {
        unquote(text, false)?;
        let mut is_escaped = true;
        let closes = |&byte: &u8| {
            let is_end = byte == b'"' && !is_escaped;
            is_escaped = byte == b'\\' && !is_escaped;
            is_end
        };
        return Some(text.split_at(text.iter().position(closes)? + 1));
    }
    let end = text.iter().position(|byte| byte.is_ascii_whitespace() || b"|#".contains(byte)).unwrap_or(text.len());
    let value = &text[..end];
    let is_number = value.strip_prefix(b"-").unwrap_or(value).first().is_some_and(u8::is_ascii_hexdigit);
    (is_number || matches!(value, b"y" | b"m" | b"n" | b"on" | b"off")).then(|| text.split_at(end))
}
