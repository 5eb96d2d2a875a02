//! Preprocessor lines, and the conditions that `#if` puts on what follows.

use bstr::ByteSlice;

use super::expression::outcomes;
use super::lexer::{Lexer, is_word_byte, line_length};
use crate::drivers::condition::{Branches, Outcomes};

#[derive(Clone, Copy)]
pub struct Directive<'a> {
    /// Where its `#` is in the file.
    pub at: usize,
    pub keyword: &'a [u8],
    pub rest: &'a [u8],
}

/// The preprocessor lines of a file, found without reading the code between them.
pub fn all(text: &[u8]) -> Vec<Directive<'_>> {
    let mut end_of_last = 0;
    let directive = |at: usize| {
        let before = text[..at].iter().rfind(|byte| !matches!(byte, b' ' | b'\t'));
        (at >= end_of_last && before.is_none_or(|&byte| byte == b'\n')).then(|| {
            end_of_last = at + line_length(&text[at..]);
            Directive { at, ..Directive::new(&text[at..end_of_last]) }
        })
    };
    memchr::memchr_iter(b'#', text).filter_map(directive).collect()
}

impl<'a> Directive<'a> {
    /// `line` starts with `#`.
    pub fn new(line: &'a [u8]) -> Self {
        let line = line[1..].trim_ascii_start();
        let (keyword, rest) = line.split_at(line.iter().take_while(|&&byte| is_word_byte(byte)).count());
        Self { at: 0, keyword, rest: rest.trim_ascii_start() }
    }

    /// The file that an `#include` names, and whether in quotes.
    pub fn included(&self) -> Option<(&'a str, bool)> {
        if self.keyword != b"include" {
            return None;
        }
        let (&opening, rest) = self.rest.split_first()?;
        let name = rest[..rest.find_byteset(b"\">")?].to_str().ok()?;
        Some((name, opening == b'"'))
    }

    pub fn follow(&self, branches: &mut Branches) {
        let expression = || Lexer::new(self.rest).collect::<Vec<_>>();
        let defined = || outcomes(&[b"defined", Lexer::new(self.rest).next().unwrap_or_default()]);
        match self.keyword {
            b"if" => branches.enter(outcomes(&expression())),
            b"ifdef" => branches.enter(defined()),
            b"ifndef" => branches.enter(defined().negated()),
            b"elif" => branches.otherwise(outcomes(&expression())),
            b"else" => branches.otherwise(Outcomes::unknown()),
            b"endif" => branches.leave(),
            _ => {}
        }
    }
}
