//! The `#if` and `if (IS_ENABLED(...))` blocks around one line of a file.

use bstr::ByteSlice;

use super::directives;
use super::expression::{outcomes, symbols};
use super::lexer::{Lexer, is_directive, nesting};
use crate::drivers::condition::{Branches, Condition, Outcomes};

const MAX_DEPTH: usize = 100;
/// No function is longer.
const MAX_FUNCTION_BYTES: usize = 200_000;

/// One block.
#[derive(Debug)]
pub struct Guard {
    /// Where it starts in the file.
    at: usize,
    /// What must hold in the line's branch. `None` if that is never taken.
    pub when: Option<Condition>,
    /// All the options that its tests name, also in parts that were not understood.
    pub symbols: Vec<String>,
}

/// The blocks around a line, innermost first. The lines that open and close a block count as inside it.
/// `None` if the file has no such line.
pub fn guards_at(text: &[u8], line: usize) -> Option<Vec<Guard>> {
    let start = match line.checked_sub(2) {
        Some(earlier) => memchr::memchr_iter(b'\n', text).nth(earlier)? + 1,
        None => 0,
    };
    if line == 0 || start == text.len() {
        return None;
    }
    let end = memchr::memchr(b'\n', &text[start..]).map_or(text.len(), |length| start + length);
    let mut guards = preprocessor_guards(&text[..start + super::lexer::line_length(&text[start..])], start);
    guards.extend(statement_guards(&text[..end], start));
    guards.sort_by_key(|guard| std::cmp::Reverse(guard.at));
    Some(guards)
}

/// `text` ends with the line that starts at `start`.
fn preprocessor_guards(text: &[u8], start: usize) -> Vec<Guard> {
    let mut open = Vec::new();
    for directive in directives::all(text) {
        match directive.keyword {
            b"if" | b"ifdef" | b"ifndef" => open.push(vec![directive]),
            b"elif" | b"else" => open.last_mut().into_iter().for_each(|block| block.push(directive)),
            b"endif" if directive.at < start => _ = open.pop(),
            _ => {}
        }
    }
    let guard = |block: &Vec<directives::Directive>| {
        let mut branches = Branches::default();
        let mut names = Vec::new();
        for directive in block.iter().take(MAX_DEPTH) {
            directive.follow(&mut branches);
            names.extend(symbols(&Lexer::new(directive.rest).collect::<Vec<_>>()));
        }
        Guard { at: block[0].at, when: branches.condition(), symbols: names }
    };
    open.iter().take(MAX_DEPTH).map(guard).collect()
}

/// `text` ends with the line that starts at `start`.
fn statement_guards(text: &[u8], start: usize) -> Vec<Guard> {
    // A brace in the first column ends the previous function.
    let from = text[..start].rfind("\n}").map_or(0, |at| at + 2);
    let code = &text[from..];
    if code.len() > MAX_FUNCTION_BYTES || !code.contains_str("IS_") {
        return Vec::new();
    }
    let mut lexer = Lexer::for_file(code);
    let mut parser = Parser::default();
    while let Some(token) = lexer.next() {
        if !is_directive(token) {
            parser.tokens.push(token);
            parser.ends.push(text.len() - lexer.rest().len());
        }
    }
    // What the line closes is still around it.
    while matches!(parser.tokens.last().copied(), Some(b";" | b"}")) && parser.ends.last() > Some(&start) {
        parser.tokens.pop();
        parser.ends.pop();
    }
    while parser.statement(0).is_some() {}
    parser.open
}

/// Reads statements until the tokens run out, which is when its methods return `None`.
#[derive(Default)]
struct Parser<'a> {
    tokens: Vec<&'a [u8]>,
    /// Where each token ends in the file.
    ends: Vec<usize>,
    next: usize,
    open: Vec<Guard>,
}

impl<'a> Parser<'a> {
    fn take(&mut self) -> Option<&'a [u8]> {
        let token = *self.tokens.get(self.next)?;
        self.next += 1;
        Some(token)
    }

    fn take_if(&mut self, wanted: &[u8]) -> bool {
        let is_next = self.tokens.get(self.next) == Some(&wanted);
        self.next += usize::from(is_next);
        is_next
    }

    /// The head of a loop or a function, and a label, are read as a part of the statement that follows.
    fn statement(&mut self, depth: usize) -> Option<()> {
        if depth > MAX_DEPTH {
            return None;
        }
        loop {
            match self.take()? {
                b";" => return Some(()),
                b"(" => self.skip_to_closing_bracket()?,
                b"if" if self.take_if(b"(") => return self.conditional(depth),
                b"{" => {
                    while !self.take_if(b"}") {
                        self.statement(depth + 1)?;
                    }
                    return Some(());
                }
                // The last item of an initializer has no semicolon.
                b"}" if depth > 0 => {
                    self.next -= 1;
                    return Some(());
                }
                _ => {}
            }
        }
    }

    fn skip_to_closing_bracket(&mut self) -> Option<()> {
        let mut depth = 1;
        while depth > 0 {
            depth += nesting(self.take()?);
        }
        Some(())
    }

    /// What follows `if (`.
    fn conditional(&mut self, depth: usize) -> Option<()> {
        let start = self.next;
        let is_whole = self.skip_to_closing_bracket().is_some();
        let test = &self.tokens[start..self.next - usize::from(is_whole)];
        let names = symbols(test);
        let Outcomes { passed, failed } = if is_whole { outcomes(test) } else { Outcomes::unknown() };
        // The compiler still reads the body of `if (0)`.
        self.open.push(Guard { at: self.ends[start - 1], when: Some(passed.unwrap_or_default()), symbols: names });
        self.statement(depth + 1)?;
        if self.take_if(b"else") {
            self.open.last_mut()?.when = Some(failed);
            self.statement(depth + 1)?;
        }
        self.open.pop();
        Some(())
    }
}
