//! Tokens, read one at a time, with macros expanded inside them.

use std::borrow::Cow;
use std::rc::Rc;

use super::macros::Command;
use super::scan::{is_word_byte, length_until};
use super::{Parsed, Parser};
use crate::kconfig::diagnostic::Fault;
use crate::kconfig::dialect::{DollarName, Spelling};
use crate::kconfig::model::{FileId, Location, Relation};
use crate::kconfig::text::{excerpt, printable};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Word,
    /// A word with a macro in it, which is never a keyword.
    Expanded,
    Quoted,
    And,
    Or,
    Not,
    Open,
    Close,
    Relation(Relation),
    EndOfLine,
}

pub struct Token<'t> {
    pub kind: TokenKind,
    pub text: Cow<'t, [u8]>,
    /// The token as it stands in the file.
    pub written: &'t [u8],
    pub command: Option<Rc<Command>>,
    line: u32,
    column: usize,
}

/// A position in one file. It never reads past the end of a line by itself, since a statement may change
/// how the next line is to be read.
pub struct Reader<'t, 'p, 'h> {
    pub parser: &'p mut Parser<'h>,
    pub token: Token<'t>,
    pub text: &'t [u8],
    pub position: usize,
    pub line: u32,
    line_start: usize,
    file: FileId,
    /// `.` and `/` may be part of a word.
    has_path_words: bool,
}

impl<'t, 'p, 'h> Reader<'t, 'p, 'h> {
    pub fn new(parser: &'p mut Parser<'h>, file: FileId, text: &'t [u8]) -> Self {
        let has_path_words = parser.model.dialect.syntax.spellings.has(Spelling::PathWords);
        let token = Token {
            kind: TokenKind::EndOfLine,
            text: Cow::Borrowed(&[]),
            written: &[],
            command: None,
            line: 1,
            column: 0,
        };
        Self { parser, token, text, position: 0, line: 1, line_start: 0, file, has_path_words }
    }

    /// Where the current token is.
    pub fn at(&self) -> Location {
        Location { file: self.file, line: self.token.line }
    }

    /// An error that points at the current token.
    pub fn fault(&self, message: impl Into<String>) -> Box<Fault> {
        let mut fault = Fault::new(self.at(), message);
        fault.column = Some(self.token.column);
        fault
    }

    pub fn unexpected(&self, wanted: &str) -> Box<Fault> {
        match self.token.kind {
            TokenKind::EndOfLine => self.fault(format!("expected {wanted}, but the line ends")),
            _ => self.fault(format!("expected {wanted}, found `{}`", excerpt(self.token.written))),
        }
    }

    pub fn require(&self, spelling: Spelling, what: &str) -> Parsed<()> {
        let dialect = &self.parser.model.dialect;
        if dialect.syntax.spellings.has(spelling) {
            return Ok(());
        }
        Err(self.fault(format!("{what} is not part of the {} dialect (see --dialect)", dialect.name)))
    }

    pub fn is_keyword(&self, keyword: &str) -> bool {
        self.token.kind == TokenKind::Word && *self.token.text == *keyword.as_bytes()
    }

    pub fn end_of_line(&self) -> Parsed<()> {
        if self.token.kind == TokenKind::EndOfLine { Ok(()) } else { Err(self.unexpected("the end of the line")) }
    }

    /// The unread part of the current line.
    pub fn rest_of_line(&self) -> &'t [u8] {
        let rest = &self.text[self.position..];
        &rest[..length_until(rest, |byte| byte == b'\n')]
    }

    /// Moves to the start of the next line. False at the end of the file.
    pub fn next_line(&mut self) -> bool {
        if self.text.get(self.position) != Some(&b'\n') {
            self.position += self.rest_of_line().len();
        }
        if self.position == self.text.len() {
            return false;
        }
        self.position += 1;
        self.line += 1;
        self.line_start = self.position;
        true
    }

    /// Takes the current token's text and reads the next token.
    pub fn take(&mut self) -> Parsed<Cow<'t, [u8]>> {
        let text = std::mem::take(&mut self.token.text);
        self.advance()?;
        Ok(text)
    }

    /// Reads the next token, with a fast path for plain words and line ends.
    pub fn advance(&mut self) -> Parsed<()> {
        let mut rest = &self.text[self.position..];
        while let [b' ' | b'\t', after @ ..] = rest {
            rest = after;
        }
        let (kind, word) = match rest.first() {
            Some(b'\n') => (TokenKind::EndOfLine, &rest[..0]),
            _ => match rest.split_at(length_until(rest, |byte| !is_word_byte(byte))) {
                (word @ [_, ..], [b' ' | b'\t' | b'\n', ..]) => (TokenKind::Word, word),
                _ => return self.advance_to_any_token(),
            },
        };
        let start = self.text.len() - rest.len();
        self.position = start + word.len();
        let text = Cow::Borrowed(word);
        let column = start - self.line_start;
        self.token = Token { kind, text, written: word, command: None, line: self.line, column };
        Ok(())
    }

    #[inline(never)]
    fn advance_to_any_token(&mut self) -> Parsed<()> {
        loop {
            while let Some(b' ' | b'\t') = self.text.get(self.position) {
                self.position += 1;
            }
            let start = self.position;
            (self.token.line, self.token.column, self.token.command) = (self.line, start - self.line_start, None);
            if let Some(kind) = self.token_kind()? {
                self.token.kind = kind;
                self.token.written = &self.text[start..self.position];
                return Ok(());
            }
        }
    }

    /// Reads the next token. `None` if only something to be skipped was read.
    fn token_kind(&mut self) -> Parsed<Option<TokenKind>> {
        let (kind, length) = match self.text[self.position..] {
            [] | [b'\n' | b'#', ..] => (TokenKind::EndOfLine, 0),
            [quote @ (b'"' | b'\''), ..] => return self.string(quote).map(Some),
            [byte, ..] if self.is_in_word(byte) || self.at_macro() => return self.word(),
            [b'&', b'&', ..] => (TokenKind::And, 2),
            [b'|', b'|', ..] => (TokenKind::Or, 2),
            [b'!', b'=', ..] => (TokenKind::Relation(Relation::Unequal), 2),
            [b'<', b'=', ..] => (TokenKind::Relation(Relation::LessOrEqual), 2),
            [b'>', b'=', ..] => (TokenKind::Relation(Relation::GreaterOrEqual), 2),
            [b'=', ..] => (TokenKind::Relation(Relation::Equal), 1),
            [b'<', ..] => (TokenKind::Relation(Relation::Less), 1),
            [b'>', ..] => (TokenKind::Relation(Relation::Greater), 1),
            [b'!', ..] => (TokenKind::Not, 1),
            [b'(', ..] => (TokenKind::Open, 1),
            [b')', ..] => (TokenKind::Close, 1),
            [b'\\', ..] if self.rest_of_line()[1..].trim_ascii().is_empty() => {
                self.next_line();
                return Ok(None);
            }
            [byte, ..] => {
                self.skip_stray(byte)?;
                return Ok(None);
            }
        };
        self.position += length;
        Ok(Some(kind))
    }

    /// Other tools skip a character that starts no token, and real trees have a few.
    fn skip_stray(&mut self, byte: u8) -> Parsed<()> {
        const MAX_STRAY: usize = 1000;
        self.position += 1;
        self.parser.stray_characters += 1;
        if self.parser.stray_characters > MAX_STRAY {
            return Err(self.fault(format!("more than {MAX_STRAY} stray characters: this is no Kconfig file")));
        }
        if !byte.is_ascii_whitespace() {
            self.parser.warn(self.at(), &format!("ignoring the character `{}`", printable(&[byte])));
        }
        Ok(())
    }

    fn is_in_word(&self, byte: u8) -> bool {
        is_word_byte(byte) | (self.has_path_words & ((byte == b'.') | (byte == b'/')))
    }

    fn plain_run(&mut self) -> &'t [u8] {
        let rest = &self.text[self.position..];
        let length = length_until(rest, |byte| !self.is_in_word(byte));
        self.position += length;
        &rest[..length]
    }

    fn at_macro(&self) -> bool {
        self.text.get(self.position) == Some(&b'$') && self.parser.model.dialect.syntax.macros
    }

    fn word(&mut self) -> Parsed<Option<TokenKind>> {
        let plain = self.plain_run();
        if !self.at_macro() {
            self.token.text = Cow::Borrowed(plain);
            return Ok(Some(TokenKind::Word));
        }
        let mut text = plain.to_vec();
        while self.at_macro() {
            self.dollar(&mut text)?;
            text.extend(self.plain_run());
        }
        let empty = text.is_empty();
        self.token.text = Cow::Owned(text);
        Ok(match &self.token.command {
            _ if !empty => Some(TokenKind::Expanded),
            // The statement needs an operand where the command's answer would have been.
            Some(command) if command.skipped && self.token.kind != TokenKind::EndOfLine => Some(TokenKind::Quoted),
            _ => None,
        })
    }

    /// Expands the reference at the current `$`.
    fn dollar(&mut self, output: &mut Vec<u8>) -> Parsed<()> {
        let at = Location { file: self.file, line: self.line };
        let column = self.position - self.line_start;
        let expansion = self.parser.expand_reference(&self.text[self.position..], at, output);
        let (length, command) =
            expansion.map_err(|message| Box::new(Fault { column: Some(column), ..*Fault::new(at, message) }))?;
        self.position += length;
        self.token.command = command.or(self.token.command.take());
        Ok(())
    }

    fn string(&mut self, quote: u8) -> Parsed<TokenKind> {
        self.position += 1;
        let mut text = Cow::Borrowed(&[][..]);
        loop {
            let rest = &self.text[self.position..];
            let length =
                length_until(rest, |byte| (byte == quote) | (byte == b'\\') | (byte == b'$') | (byte == b'\n'));
            if text.is_empty() {
                text = Cow::Borrowed(&rest[..length]);
            } else {
                text.to_mut().extend(&rest[..length]);
            }
            self.position += length;
            match rest[length..] {
                [] | [b'\n', ..] => {
                    self.parser.warn(self.at(), "the string is not closed before the end of the line");
                    break;
                }
                [b'\\', b'\n', ..] if self.parser.model.dialect.syntax.dollar_name == DollarName::Variable => {
                    self.next_line();
                }
                [b'\\'] | [b'\\', b'\n', ..] => self.position += 1,
                [b'\\', escaped, ..] => {
                    text.to_mut().push(escaped);
                    self.position += 2;
                }
                [b'$', ..] if self.at_macro() => self.dollar(text.to_mut())?,
                [b'$', ..] => {
                    text.to_mut().push(b'$');
                    self.position += 1;
                }
                _ => {
                    self.position += 1;
                    break;
                }
            }
        }
        if self.parser.model.dialect.syntax.dollar_name == DollarName::Variable && text.contains(&b'$') {
            text = Cow::Owned(self.parser.expand_variables(&text));
        }
        self.token.text = text;
        Ok(TokenKind::Quoted)
    }
}
