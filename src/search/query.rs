//! What was typed: words, patterns, filters, or a pasted line that names options.

use regex::bytes::Regex;

use super::filter::{self, Filter};
use super::words::{self, is_filler, stem};
use super::{pasted, pattern, readings};
use crate::kconfig::model::{Model, SymbolId};

/// More than anyone types. A paste must not make a search slow.
const MAX_WORDS: usize = 14;
const MAX_PIECES: usize = 40;
const MAX_PATTERNS: usize = 3;
const MAX_WORD_LENGTH: usize = 100;

#[derive(Debug, Clone)]
pub struct Word {
    /// In lower case.
    pub text: String,
    pub stem: String,
    pub is_filler: bool,
    /// It may not have been typed to its end.
    pub is_last: bool,
}

impl Word {
    /// `hidraw` for `hidraw0`, which may be one of several devices.
    pub fn without_number(&self) -> Option<&str> {
        let text = self.text.strip_suffix(|letter: char| letter.is_ascii_digit())?;
        (text.len() >= 3 && text.ends_with(char::is_alphabetic)).then_some(text)
    }
}

/// What stands between spaces, such as `/dev/mem`. A hit has all of its words, or leaves it out.
#[derive(Debug, Clone)]
pub struct Piece {
    /// In lower case.
    pub text: String,
    pub words: WordSet,
}

impl Piece {
    /// A name of an option or a function. Its words mean little apart from each other.
    pub fn is_identifier(&self) -> bool {
        self.words.len() > 1 && self.text.contains('_')
    }
}

/// Positions in `Query::words`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct WordSet(u16);

impl WordSet {
    pub fn of(position: usize) -> Self {
        Self(1 << position)
    }

    pub fn add(&mut self, position: usize) {
        self.0 |= 1 << position;
    }

    pub fn has(self, position: usize) -> bool {
        self.0 & 1 << position != 0
    }

    pub fn and(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn len(self) -> usize {
        self.0.count_ones() as usize
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..MAX_WORDS).filter(move |&position| self.has(position))
    }
}

impl FromIterator<usize> for WordSet {
    fn from_iter<T: IntoIterator<Item = usize>>(positions: T) -> Self {
        Self(positions.into_iter().fold(0, |bits, position| bits | 1 << position))
    }
}

/// Why a query is not answered.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Refusal {
    CostlyPattern,
    UnknownFilter(String),
}

#[derive(Debug, Clone, Default)]
pub struct Query {
    pub(super) words: Vec<Word>,
    pub(super) pieces: Vec<Piece>,
    pub(super) patterns: Vec<Regex>,
    pub(super) filters: Vec<Filter>,
    /// The query without its filters.
    pub text: String,
    /// The options that it names exactly.
    pub(super) named: Vec<SymbolId>,
    /// The names in a pasted line that the tree lacks.
    pub(super) unknown_names: Vec<String>,
    pub(super) refusal: Option<Refusal>,
}

impl Query {
    pub fn new(model: &Model, typed: &str) -> Self {
        let mut query = Self::default();
        let typed = typed.trim();
        let names = pasted::names(model, typed);
        if let Some(first) = names.first() {
            query.text = typed.to_owned();
            for name in &names {
                match model.find_typed(name.as_bytes()) {
                    Some(option) => query.named.push(option),
                    None => query.unknown_names.push(without_prefix(model, name).to_owned()),
                }
            }
            query.add_piece(without_prefix(model, first));
        } else {
            query.add_pieces(model, typed);
        }
        let is_all_filler = query.words.iter().all(|word| word.is_filler);
        let count = query.words.len();
        for (position, word) in query.words.iter_mut().enumerate() {
            word.is_filler &= !is_all_filler;
            word.is_last = position + 1 == count;
        }
        query
    }

    fn add_pieces(&mut self, model: &Model, typed: &str) {
        let mut texts = Vec::new();
        for piece in typed.split_whitespace().take(MAX_PIECES) {
            match filter::parse(piece) {
                filter::Parsed::Filter(filter) => self.filters.push(filter),
                filter::Parsed::Unfinished => {}
                filter::Parsed::UnknownState => self.refusal = Some(Refusal::UnknownFilter(piece.to_owned())),
                filter::Parsed::Text => texts.push(piece),
            }
        }
        // Pasted messages go to the driver index as they are.
        self.text = if self.filters.is_empty() { typed.to_owned() } else { texts.join(" ") };
        if let [name] = texts[..] {
            self.named.extend(model.find_typed(name.as_bytes()));
        }
        let joined = texts.join(" ").replace(" | ", "|");
        let joined = pasted::device_name(&joined).unwrap_or(&joined);
        let is_alone = !joined.contains(' ');
        for piece in joined.split_whitespace() {
            // Among words, a piece such as `[*]` is more likely a part of a pasted line.
            let is_meant = |regex: &Regex| is_alone || model.options().any(|it| regex.is_match(model.raw_name(it)));
            let may_be_pattern = self.patterns.len() < MAX_PATTERNS && (is_alone || !piece.starts_with('['));
            match may_be_pattern.then(|| pattern::parse(model, piece)) {
                Some(pattern::Parsed::Pattern(regex)) if is_meant(&regex) => self.patterns.push(regex),
                Some(pattern::Parsed::TooCostly) if is_alone => self.refusal = Some(Refusal::CostlyPattern),
                _ => self.add_piece(without_prefix(model, piece)),
            }
        }
    }

    fn add_piece(&mut self, text: &str) {
        let text = text.chars().take(MAX_WORD_LENGTH).collect::<String>().to_ascii_lowercase();
        if self.pieces.iter().any(|piece| piece.text == text) {
            return;
        }
        let mut words = WordSet::default();
        let is_name = text.contains('_');
        for word in words::split(&text).take(MAX_WORDS - self.words.len()) {
            words.add(self.words.len());
            let stem = stem(word);
            self.words.push(Word { text: word.into(), is_filler: is_filler(&stem) && !is_name, stem, is_last: false });
        }
        if !words.is_empty() {
            self.pieces.push(Piece { text, words });
        }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty() && self.patterns.is_empty() && self.filters.is_empty() && self.refusal.is_none()
    }

    pub(super) fn needed_words(&self) -> WordSet {
        (0..self.words.len()).filter(|&position| !self.words[position].is_filler).collect()
    }

    pub fn spell(&self, words: WordSet) -> Vec<&str> {
        words.iter().map(|position| &self.words[position].text[..]).collect()
    }

    /// The positions, in characters, that the query matches in a name.
    pub fn highlights_in_name(&self, name: &str) -> Vec<usize> {
        let mut bytes = self.matched_bytes(name);
        if bytes.is_empty() {
            let mut matcher = readings::matcher();
            let found =
                self.words.iter().filter_map(|it| readings::abbreviation(&mut matcher, &it.text, name.as_bytes()));
            bytes.extend(found.flatten().map(|position| position as usize));
        }
        bytes.extend(self.patterns.iter().filter_map(|regex| regex.find(name.as_bytes())).flat_map(|it| it.range()));
        characters_at(name, &bytes)
    }

    /// The same in a prompt.
    pub fn highlights(&self, text: &str) -> Vec<usize> {
        characters_at(text, &self.matched_bytes(text))
    }

    fn matched_bytes(&self, text: &str) -> Vec<usize> {
        let text = text.to_ascii_lowercase();
        let ranges: Vec<_> = words::ranges(text.as_bytes()).collect();
        let mut bytes = Vec::new();
        for word in self.words.iter().filter(|word| !word.is_filler) {
            for (position, range) in ranges.iter().enumerate() {
                let found = &text[range.clone()];
                let next =
                    ranges.get(position + 1).filter(|it| word.text.strip_prefix(found) == Some(&text[(*it).clone()]));
                if stem(found) == word.stem || next.is_some() {
                    bytes.extend(range.clone().chain(next.cloned().into_iter().flatten()));
                } else if let Some(at) = found.find(&word.text).filter(|&at| at == 0 || word.text.len() >= 3) {
                    bytes.extend(range.start + at..range.start + at + word.text.len());
                }
            }
        }
        bytes
    }
}

fn characters_at(text: &str, bytes: &[usize]) -> Vec<usize> {
    text.char_indices().enumerate().filter(|(_, (at, _))| bytes.contains(at)).map(|(position, _)| position).collect()
}

fn without_prefix<'a>(model: &Model, word: &'a str) -> &'a str {
    let bare = model.strip_prefix(word.as_bytes());
    // The prefix could also be the start of the name itself, as in CONFIG_CONFIG_FOO.
    let is_part_of_name = model.find(bare).is_none() && model.find_option(word.as_bytes()).is_some();
    if is_part_of_name { word } else { &word[word.len() - bare.len()..] }
}
