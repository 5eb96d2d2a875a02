//! The values of constant expressions, once their macros are expanded.

use bstr::ByteSlice;

use super::lexer::{Token, is_name, split_at_commas};
use crate::kconfig::text::is_unsafe;

const MAX_DEPTH: usize = 64;

/// The text of one or more string literals.
pub fn string(tokens: &[Token]) -> Option<String> {
    let mut text = String::new();
    for token in tokens.iter().filter(|token| !matches!(&***token, b"(" | b")")) {
        text += token.strip_prefix(b"\"")?.strip_suffix(b"\"")?.to_str().ok()?;
    }
    Some(text).filter(|text| !text.is_empty() && !text.chars().any(is_unsafe))
}

/// `GUID_INIT(a, b, c, d0, ..., d7)`, as the digits of its bytes in memory.
pub fn guid(tokens: &[Token]) -> Option<String> {
    let [name, _, inside @ .., _] = tokens else { return None };
    let numbers: Vec<u32> = split_at_commas(inside).map(number).collect::<Option<_>>()?;
    let widths = [4, 2, 2].into_iter().chain(std::iter::repeat(1));
    let bytes = numbers.iter().zip(widths).flat_map(|(number, width)| number.to_le_bytes().into_iter().take(width));
    (**name == *b"GUID_INIT").then(|| bytes.map(|byte| format!("{byte:02x}")).collect())
}

/// An integer expression, cut to the 32 bits that the widest field of an id has.
pub fn number(tokens: &[Token]) -> Option<u32> {
    let mut parser = Parser { tokens, depth: 0 };
    let value = parser.conditional()?;
    parser.tokens.is_empty().then_some(value as u32)
}

struct Parser<'t, 'a> {
    tokens: &'t [Token<'a>],
    depth: usize,
}

impl<'t> Parser<'t, '_> {
    fn next(&mut self) -> Option<&'t [u8]> {
        self.tokens.split_off_first().map(|token| &**token)
    }

    fn followed_by(&mut self, end: &[u8]) -> Option<u64> {
        let value = self.conditional()?;
        (self.next() == Some(end)).then_some(value)
    }

    /// `a ? b : c`, or GNU's `a ?: c`.
    fn conditional(&mut self) -> Option<u64> {
        let test = self.binary(0)?;
        if self.tokens.first().is_none_or(|token| **token != *b"?") {
            return Some(test);
        }
        self.next();
        let then = if **self.tokens.first()? == *b":" { test } else { self.binary(0)? };
        let otherwise = self.next().filter(|token| *token == b":").and_then(|_| self.binary(0))?;
        Some(if test != 0 { then } else { otherwise })
    }

    /// Precedence climbing over the operators from `lowest` on.
    fn binary(&mut self, lowest: usize) -> Option<u64> {
        const LEVELS: [&[&[u8]]; 6] = [&[b"|"], &[b"^"], &[b"&"], &[b"<<", b">>"], &[b"+", b"-"], &[b"*", b"/"]];
        let mut left = self.operand()?;
        while let Some(operator) = self.tokens.first()
            && let Some(level) = LEVELS.iter().position(|level| level.contains(&&**operator)).filter(|&it| it >= lowest)
        {
            let operator = self.next()?;
            let right = self.binary(level + 1)?;
            left = match operator {
                b"|" => left | right,
                b"^" => left ^ right,
                b"&" => left & right,
                b"<<" => left.checked_shl(right.try_into().ok()?)?,
                b">>" => left.checked_shr(right.try_into().ok()?)?,
                b"+" => left.wrapping_add(right),
                b"-" => left.wrapping_sub(right),
                b"*" => left.wrapping_mul(right),
                _ => left.checked_div(right)?,
            };
        }
        Some(left)
    }

    fn operand(&mut self) -> Option<u64> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return None;
        }
        let value = match self.next()? {
            b"~" => !self.operand()?,
            b"-" => self.operand()?.wrapping_neg(),
            b"(" => match self.tokens.iter().take_while(|token| is_name(token)).count() {
                // Every constant has been replaced, so names in brackets are a cast.
                words if words > 0 && self.tokens.get(words).is_some_and(|token| **token == *b")") => {
                    let is_type = self.tokens[0].iter().any(u8::is_ascii_lowercase);
                    self.tokens = &self.tokens[words + 1..];
                    let value = self.operand()?;
                    if !is_type {
                        return None;
                    }
                    value
                }
                _ => self.followed_by(b")")?,
            },
            b"BIT" => 1_u64.checked_shl(self.operand()?.try_into().ok()?)?,
            b"GENMASK" => {
                self.next().filter(|token| *token == b"(")?;
                let high = self.followed_by(b",")?.min(62);
                let low = self.followed_by(b")")?.min(62);
                ((2 << high) - 1) & !((1 << low) - 1)
            }
            literal => integer(literal.to_str().ok()?)?,
        };
        self.depth -= 1;
        Some(value)
    }
}

fn integer(literal: &str) -> Option<u64> {
    let digits = literal.trim_end_matches(['u', 'U', 'l', 'L']);
    match digits.strip_prefix("0x").or_else(|| digits.strip_prefix("0X")) {
        Some(hex) => u64::from_str_radix(hex, 16).ok(),
        None => u64::from_str_radix(digits, if digits.starts_with('0') { 8 } else { 10 }).ok(),
    }
}
