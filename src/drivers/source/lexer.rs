//! C tokens. Only the few lines around a device table are ever split into them.

use std::borrow::Cow;

use memchr::{memchr, memmem};

/// A word, a number, a literal with its quotes, an operator, or a whole preprocessor line.
pub type Token<'a> = Cow<'a, [u8]>;

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

pub fn is_name(token: &[u8]) -> bool {
    token.first().is_some_and(|&first| is_word_byte(first) && !first.is_ascii_digit())
}

pub fn is_directive(token: &[u8]) -> bool {
    token.len() > 2 && token[0] == b'#'
}

/// How a token changes the depth of brackets.
pub fn nesting(token: &[u8]) -> isize {
    match token {
        b"(" | b"{" | b"[" => 1,
        b")" | b"}" | b"]" => -1,
        _ => 0,
    }
}

/// The runs of tokens between the commas that are outside brackets.
pub fn split_at_commas<'t, 'a>(tokens: &'t [Token<'a>]) -> impl Iterator<Item = &'t [Token<'a>]> {
    let mut depth = 0;
    tokens.split(move |token| {
        depth += nesting(token);
        depth == 0 && **token == *b","
    })
}

/// The length of the line that starts `text`, with the lines that backslashes and comments join to it.
pub fn line_length(text: &[u8]) -> usize {
    let mut at = 0;
    let mut is_in_string = false;
    while let Some(offset) = memchr::memchr3(b'\n', b'/', b'"', &text[at..]) {
        let (before, rest) = text.split_at(at + offset);
        at = before.len() + 1;
        match rest {
            [b'\n', ..] if !before.ends_with(b"\\") && !before.ends_with(b"\\\r") => return before.len(),
            [b'"', ..] => is_in_string = !is_in_string,
            [b'/', b'*', comment @ ..] if !is_in_string => {
                at += 1 + memchr::memmem::find(comment, b"*/").map_or(comment.len(), |length| length + 2);
            }
            // Nothing in the rest of this line starts a comment.
            [b'/', b'/', ..] if !is_in_string => at = before.len() + memchr::memchr(b'\n', rest).unwrap_or(rest.len()),
            _ => {}
        }
    }
    text.len()
}

#[derive(Clone)]
pub struct Lexer<'a> {
    rest: &'a [u8],
    at_line_start: bool,
}

impl<'a> Lexer<'a> {
    /// For text that starts within a line.
    pub fn new(text: &'a [u8]) -> Self {
        Self { rest: text, at_line_start: false }
    }

    pub fn for_file(text: &'a [u8]) -> Self {
        Self { rest: text, at_line_start: true }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    /// The tokens up to the bracket that closes the one just read, or to the end.
    pub fn until_closed(&mut self) -> Vec<Token<'a>> {
        let mut depth = 1;
        let inside = self.take_while(|token| {
            depth += nesting(token);
            depth > 0
        });
        inside.map(Cow::Borrowed).collect()
    }

    fn skip_space(&mut self) {
        loop {
            let length = match self.rest {
                [b'\n', ..] => {
                    self.at_line_start = true;
                    1
                }
                [b'\\', b'\n', ..] => 2,
                [b'\\', b'\r', b'\n', ..] => 3,
                [b'/', b'*', rest @ ..] => memmem::find(rest, b"*/").map_or(self.rest.len(), |end| end + 4),
                [b'/', b'/', ..] => memchr(b'\n', self.rest).unwrap_or(self.rest.len()),
                [byte, ..] if byte.is_ascii_whitespace() => 1,
                _ => return,
            };
            self.rest = &self.rest[length..];
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        self.skip_space();
        let text = self.rest;
        let length = match text {
            [] => return None,
            [b'#', ..] if self.at_line_start => line_length(text),
            [quote @ (b'"' | b'\''), rest @ ..] => {
                let mut is_escaped = false;
                let end = rest.iter().position(|byte| {
                    let ends = !is_escaped && (byte == quote || *byte == b'\n');
                    is_escaped = !is_escaped && *byte == b'\\';
                    ends
                });
                end.map_or(text.len(), |end| end + 2)
            }
            [first, ..] if is_word_byte(*first) => text.iter().take_while(|&&byte| is_word_byte(byte)).count(),
            [b'.', b'.', b'.', ..] => 3,
            [first @ (b'<' | b'>' | b'#' | b'&' | b'|' | b'='), second, ..] if first == second => 2,
            _ => 1,
        };
        let (token, rest) = text.split_at(length);
        // A stray quote runs to the end of its line.
        self.at_line_start = token.ends_with(b"\n");
        self.rest = rest;
        Some(token)
    }
}
