//! Preprocessor lines, and the conditions that `#if` puts on what follows.

use bstr::ByteSlice;

use super::lexer::{Lexer, is_word_byte, line_length};
use crate::drivers::condition::{Branches, Condition, Term, config_symbol};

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
        match self.keyword {
            b"if" | b"ifdef" => branches.enter(test(self.rest)),
            b"ifndef" => branches.enter(Some(test(self.rest).unwrap_or_default().negated())),
            b"elif" => branches.otherwise(test(self.rest)),
            b"else" => branches.otherwise(Some(Condition::default())),
            b"endif" => branches.leave(),
            _ => {}
        }
    }
}

/// Understands tests of symbols that are all joined by `&&` or all by `||`. `None` is for `#if 0`.
fn test(expression: &[u8]) -> Option<Condition> {
    let is_wrapping = |token: &&[u8]| matches!(*token, b"(" | b")" | b"defined" | b"IS_ENABLED" | b"IS_REACHABLE");
    let tokens: Vec<&[u8]> = Lexer::new(expression).filter(|token| !is_wrapping(token)).collect();
    if tokens == [b"0"] {
        return None;
    }
    let operand = |tokens: &[&[u8]]| {
        let (name, values) = match tokens {
            [name] => (name, "my"),
            [b"!", name] => (name, "n"),
            [b"IS_BUILTIN", name] => (name, "y"),
            [b"IS_MODULE", name] => (name, "m"),
            _ => return None,
        };
        let symbol = config_symbol(name.to_str().ok()?)?;
        Some(Condition::any([Term { symbol: symbol.strip_suffix("_MODULE").unwrap_or(symbol), values }]))
    };
    let has = |operator: &[u8]| tokens.contains(&operator);
    let operands = tokens.split(|token| matches!(*token, b"&&" | b"||")).map(operand);
    let joined = match operands.collect::<Option<Vec<Condition>>>() {
        _ if has(b"&&") && has(b"||") || expression.contains_str("!(") => None,
        Some(operands) if has(b"||") => operands.into_iter().reduce(|one, other| one.or(&other)),
        Some(operands) => operands.into_iter().reduce(|one, other| one.and(&other)),
        None => None,
    };
    Some(joined.unwrap_or_default())
}
