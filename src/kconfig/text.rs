//! Bytes from users' files, made safe to show.

use std::borrow::Cow;
use std::fmt::Write;

use bstr::ByteSlice;

/// One line of text with control characters escaped, safe to print on a terminal.
pub fn printable(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes)
        && !text.chars().any(is_unsafe)
    {
        return Cow::Borrowed(text);
    }
    let mut shown = String::with_capacity(bytes.len());
    for chunk in ByteSlice::utf8_chunks(bytes) {
        for c in chunk.valid().chars() {
            match c {
                '\t' => shown.push(' '),
                c if !is_unsafe(c) => shown.push(c),
                c if c.is_ascii() => _ = write!(shown, "\\x{:02x}", c as u32),
                c => shown.extend(c.escape_unicode()),
            }
        }
        for byte in chunk.invalid() {
            _ = write!(shown, "\\x{byte:02x}");
        }
    }
    Cow::Owned(shown)
}

/// Control characters, and those that reorder or break the line around them.
pub fn is_unsafe(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Like [`printable`], for text quoted in a message that should stay short.
pub fn excerpt(bytes: &[u8]) -> String {
    const MAX_LENGTH: usize = 200;
    match bytes.char_indices().nth(MAX_LENGTH) {
        Some((end, ..)) => format!("{}...", printable(&bytes[..end])),
        None => printable(bytes).into_owned(),
    }
}

/// A raw string, with just the backslashes added that keep it inside the quotes of a C literal.
pub fn close_raw_string(text: &[u8]) -> Vec<u8> {
    let mut closed = Vec::with_capacity(text.len());
    let mut escaped = false;
    for &byte in text {
        if byte == b'"' && !escaped {
            closed.push(b'\\');
        }
        closed.push(byte);
        escaped = byte == b'\\' && !escaped;
    }
    if escaped {
        closed.push(b'\\');
    }
    closed
}

/// `1 change`, `2 changes`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `A`, `A and B`, or `A, B and 7 more`, naming at most `limit`.
pub fn listed<T: AsRef<str>>(names: impl ExactSizeIterator<Item = T>, limit: usize) -> String {
    let total = names.len();
    let mut shown: Vec<String> = names.take(limit).map(|name| name.as_ref().to_owned()).collect();
    if total > shown.len() {
        shown.push(format!("{} more", total - shown.len()));
    }
    match shown.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => shown.concat(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_and_stray_bytes_become_text() {
        assert_eq!(printable(b"a\x1b[2Jb\xe9\n"), r"a\x1b[2Jb\xe9\x0a");
        assert_eq!(printable("\u{9b}1m \u{202e}é".as_bytes()), r"\u{9b}1m \u{202e}é");
    }

    #[test]
    fn long_lists_are_counted() {
        assert_eq!(listed(["A"].iter(), 2), "A");
        assert_eq!(listed(["A", "B"].iter(), 2), "A and B");
        assert_eq!(listed(["A", "B", "C", "D"].iter(), 2), "A, B and 2 more");
    }
}
