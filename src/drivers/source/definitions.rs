//! The macros and enum constants of one file.

use std::hash::BuildHasher;

use memchr::memmem;
use rustc_hash::FxBuildHasher;

use super::directives::Directive;
use super::lexer::{Lexer, is_directive, is_name, is_word_byte, split_at_commas};

/// The value of an id is never longer than this, though a list of ids may be.
const MAX_ENUM_VALUE_LENGTH: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Macro,
    /// Known to the compiler and not to the preprocessor, so it is never pasted or turned into a string.
    Constant,
}

struct Entry {
    key: u32,
    /// Where it is in the file.
    at: u32,
    /// Its name and what follows that, in `Definitions::text`.
    start: u32,
    end: u32,
    /// The key of the macro that the `#ifdef` around it tests, and whether that must be defined.
    guard: Option<(u32, bool)>,
}

/// Thousands of headers are held at once, so only the text of the definitions is kept.
#[derive(Default)]
pub struct Definitions {
    text: Vec<u8>,
    /// Sorted by key, then by position. An `#undef` has no text.
    entries: Vec<Entry>,
}

/// A name, hashed once for all the files in which it is looked up.
#[derive(Clone, Copy)]
pub struct Key<'a> {
    name: &'a [u8],
    hash: u32,
}

impl<'a> Key<'a> {
    pub fn new(name: &'a [u8], kind: Kind) -> Self {
        Self { name, hash: FxBuildHasher.hash_one((name, kind)) as u32 }
    }
}

impl Definitions {
    pub fn new(text: &[u8], directives: &[Directive]) -> Self {
        let mut all = Self::default();
        let mut guards: Vec<Option<(u32, bool)>> = Vec::new();
        for directive in directives {
            let (name, rest) =
                directive.rest.split_at(directive.rest.iter().take_while(|&&it| is_word_byte(it)).count());
            let key = Key::new(name, Kind::Macro);
            match directive.keyword {
                b"define" => {
                    all.add(key, directive.at, guards.last().copied().flatten(), &[name, without_comment(rest)])
                }
                b"undef" => all.add(key, directive.at, None, &[]),
                b"if" => guards.push(None),
                b"ifdef" | b"ifndef" => guards.push(Some((key.hash, directive.keyword == b"ifdef"))),
                b"else" | b"elif" => {
                    if let Some(Some(guard)) = guards.last_mut() {
                        guard.1 = !guard.1;
                    }
                }
                b"endif" => _ = guards.pop(),
                _ => {}
            }
        }
        let mut read_to = 0;
        for at in memmem::find_iter(text, b"enum") {
            if at >= read_to && !text[..at].last().is_some_and(|&byte| is_word_byte(byte)) {
                let mut lexer = Lexer::new(&text[at..]);
                if lexer.next() == Some(b"enum") && lexer.by_ref().take(2).any(|token| token == b"{") {
                    all.add_enum(&mut lexer, at);
                    read_to = text.len() - lexer.rest().len();
                }
            }
        }
        all.entries.sort_unstable_by_key(|entry| (entry.key, entry.at));
        all.entries.shrink_to_fit();
        all.text.shrink_to_fit();
        all
    }

    fn add(&mut self, key: Key, at: usize, guard: Option<(u32, bool)>, pieces: &[&[u8]]) {
        let start = self.text.len() as u32;
        for piece in pieces {
            self.text.extend_from_slice(piece);
        }
        self.entries.push(Entry { key: key.hash, at: at as u32, start, end: self.text.len() as u32, guard });
    }

    fn add_enum(&mut self, lexer: &mut Lexer, at: usize) {
        let mut tokens = lexer.until_closed();
        tokens.retain(|token| !is_directive(token));
        // Each constant is an offset from the last one with an explicit value.
        let mut base = b"0".to_vec();
        let mut steps = 0;
        for item in split_at_commas(&tokens) {
            let Some((name, rest)) = item.split_first().filter(|(name, _)| is_name(name)) else { continue };
            if let Some((_equals, value)) = rest.split_first() {
                (base, steps) = (value.join(&b' '), 0);
                base.truncate(MAX_ENUM_VALUE_LENGTH);
            }
            self.add(
                Key::new(name, Kind::Constant),
                at,
                None,
                &[name, b" ((", &base, format!(")+{steps})").as_bytes()],
            );
            steps += 1;
        }
    }

    fn entries(&self, hash: u32) -> impl Iterator<Item = &Entry> {
        let first = self.entries.partition_point(|entry| entry.key < hash);
        self.entries[first..].iter().take_while(move |entry| entry.key == hash)
    }

    /// What follows the name in the last definition before `position`. Of two in the branches of an `#if`, the first
    /// counts, which is the one for a feature that is on, unless a macro of the `source` file rules it out.
    pub fn find(&self, key: Key, position: usize, source: &Self) -> Option<&[u8]> {
        let mut found = None;
        let mut may_replace = true;
        for entry in self.entries(key.hash) {
            let text = &self.text[entry.start as usize..entry.end as usize];
            if found.is_some() && entry.at as usize > position {
                break;
            }
            match text.strip_prefix(key.name).filter(|rest| !rest.first().is_some_and(|&byte| is_word_byte(byte))) {
                Some(rest) if may_replace => {
                    found = Some(rest);
                    may_replace = matches!(entry.guard, Some((hash, false)) if source.entries(hash).next().is_some());
                }
                _ => may_replace |= text.is_empty(),
            }
        }
        found
    }
}

/// Drops the comment that ends a definition of one line.
fn without_comment(body: &[u8]) -> &[u8] {
    let is_plain = || !body.contains(&b'\n') && !body.contains(&b'"');
    let ends_line =
        |&at: &usize| memmem::find(&body[at..], b"*/").is_none_or(|end| body[at + end + 2..].trim_ascii().is_empty());
    memmem::find(body, b"/*").filter(|at| is_plain() && ends_line(at)).map_or(body, |at| &body[..at])
}
