//! Where each item has each word of a query: in its name or prompt, above it, in its value or its help, or through the
//! vocabulary. A credit of 1 is the very word in a name or a prompt.

use memchr::memmem;

use super::index::Index;
use super::query::{Query, Word, WordSet};
use super::readings::{self, ABBREVIATION, Reading, abbreviates};
use super::terms::{self, TermMatch};
use super::words::{self, is_word_byte};
use crate::kconfig::eval::Config;

const NEARLY_WHOLE: f32 = 0.7;
/// The share of a parent's credit that its children get.
const FROM_PARENT: f32 = 0.55;
const FROM_GRANDPARENT: f32 = 0.85;
const WHOLE_VALUE: f32 = 0.7;
const IN_VALUE: f32 = 0.5;
const EARLY_IN_HELP: f32 = 0.45;
const IN_HELP: f32 = 0.35;
const STARTS_WORD_IN_HELP: f32 = 0.2;
/// A word of a term that the query has only in part.
const IN_TERM: f32 = 0.7;

/// What is known of one word. Each list has a credit for each item.
pub struct WordEvidence {
    pub own: Vec<f32>,
    pub above: Vec<f32>,
    pub value: Vec<f32>,
    pub help: Vec<f32>,
    pub vocabulary: Vec<f32>,
}

impl WordEvidence {
    fn new(items: usize) -> Self {
        let none = || vec![0.0; items];
        Self { own: none(), above: none(), value: none(), help: none(), vocabulary: none() }
    }

    pub fn best(&self, item: usize) -> f32 {
        self.direct(item).max(self.above[item])
    }

    /// The best credit that does not come from the entries above it.
    pub fn direct(&self, item: usize) -> f32 {
        self.own[item].max(self.value[item]).max(self.help[item]).max(self.vocabulary[item])
    }

    /// Whether the tree has the word as it is spelt. One help text alone may have the same typing error.
    fn is_in_tree(&self) -> bool {
        self.own.iter().any(|&credit| credit > NEARLY_WHOLE)
            || self.help.iter().filter(|&&it| it >= IN_HELP).count() > 1
    }

    fn inherit(&mut self, index: &Index) {
        for (position, item) in index.items.iter().enumerate() {
            let Some(parent) = item.parent else { continue };
            // A part of a word in a menu's title says nothing of what is in the menu.
            let own = if self.own[parent] > NEARLY_WHOLE { self.own[parent] } else { 0.0 };
            self.above[position] = (FROM_PARENT * own).max(FROM_GRANDPARENT * self.above[parent]);
        }
    }
}

pub struct Evidence {
    pub words: Vec<WordEvidence>,
    /// For each token of the lexicon, how well some word of the query matches it.
    pub tokens: Vec<f32>,
    /// Each term that matches, with each item that it leads to and how much that is wanted: 1 for the first.
    pub terms: Vec<(TermMatch, usize, f32)>,
    /// The words that are nowhere as they are spelt.
    pub guessed: WordSet,
}

impl Evidence {
    pub fn gather(index: &Index, config: &Config, query: &Query) -> Self {
        let mut evidence = Self {
            words: query.words.iter().map(|_| WordEvidence::new(index.items.len())).collect(),
            tokens: vec![0.0; index.lexicon.tokens.len()],
            terms: Vec::new(),
            guessed: WordSet::default(),
        };
        for reading in readings::of_phrases(&index.lexicon, &index.vocabulary, &query.words) {
            evidence.add_reading(index, &reading);
        }
        for piece in &query.pieces {
            if piece.is_identifier() {
                evidence.add_help(index, &piece.text, &piece.text, piece.words);
                continue;
            }
            for position in piece.words.iter().filter(|&position| !query.words[position].is_filler) {
                let word = &query.words[position];
                evidence.add_help(index, &word.text, words::root(&word.text, &word.stem), WordSet::of(position));
            }
        }
        let mut is_known = Vec::new();
        for (position, word) in query.words.iter().enumerate() {
            for reading in readings::as_spelt(&index.lexicon, word, position) {
                evidence.add_reading(index, &reading);
            }
            is_known.push(word.is_filler || evidence.words[position].is_in_tree());
        }
        evidence.add_values(index, config, query);
        let terms = terms::matches(&index.vocabulary, &query.words, &is_known);
        for (position, word) in query.words.iter().enumerate() {
            let is_in_term = terms.iter().any(|found| found.words.has(position) && found.strength >= 1.0);
            let is_in_item = (0..index.items.len()).any(|item| evidence.words[position].direct(item) > 0.0);
            if !word.is_filler && !is_in_term && !is_in_item && !index.vocabulary.uses.contains_key(&word.stem) {
                evidence.guessed.add(position);
            }
        }
        for found in terms {
            evidence.add_term(index, found);
        }
        for (position, word) in query.words.iter().enumerate() {
            let is_in_vocabulary = index.vocabulary.uses.contains_key(&word.stem);
            let is_in_value = evidence.words[position].value.iter().any(|&credit| credit > 0.0);
            if !is_known[position] && !is_in_vocabulary && !is_in_value {
                evidence.add_mistaken(index, config, word, position);
            }
            if !query.pieces.iter().any(|piece| piece.is_identifier() && piece.words.has(position)) {
                evidence.words[position].inherit(index);
            }
        }
        evidence
    }

    fn add_reading(&mut self, index: &Index, reading: &Reading) {
        let tokens = &index.lexicon.tokens;
        let Some((first, rest)) = reading.phrase.split_first() else { return };
        for place in first.iter().flat_map(|&word| index.lexicon.places(word)).map(|&place| place as usize) {
            // The break after each text ends a phrase before the tokens do.
            if !rest.iter().zip(&tokens[place + 1..]).all(|(words, token)| words.contains(&token.word)) {
                continue;
            }
            for strength in &mut self.tokens[place..place + reading.phrase.len()] {
                *strength = strength.max(reading.strength);
            }
            for position in reading.words.iter() {
                let credit = &mut self.words[position].own[tokens[place].item as usize];
                *credit = credit.max(reading.strength);
            }
        }
    }

    fn add_mistaken(&mut self, index: &Index, config: &Config, word: &Word, position: usize) {
        let mut matcher = readings::matcher();
        for reading in readings::as_mistaken(&index.lexicon, word, position, &mut matcher) {
            self.add_reading(index, &reading);
        }
        for (item, credit) in index.items.iter().zip(&mut self.words[position].own) {
            let name = item.option.map_or(&[][..], |option| config.model().raw_name(option));
            if *credit < ABBREVIATION && abbreviates(&mut matcher, &word.text, name) {
                // The fewer letters are left out, the likelier it is meant.
                *credit = credit.max(ABBREVIATION * (0.5 + 0.7 * word.text.len() as f32 / name.len() as f32));
            }
        }
    }

    /// One pass over all the help is several times faster than a search for each item.
    fn add_help(&mut self, index: &Index, text: &str, root: &str, words: WordSet) {
        const EARLY: usize = 160;
        const MAX_ENDING: usize = 5;
        if text.len() < 2 {
            return;
        }
        let root = root.as_bytes();
        let max_ending = if root.len() > 4 { MAX_ENDING } else { 0 };
        let mut credits = vec![0.0; index.items.len()];
        let finder = memmem::Finder::new(root);
        let mut from = 0;
        let mut item = 0;
        while let Some(at) = finder.find(&index.help[from..]).map(|offset| from + offset) {
            from = at + root.len();
            if index.help[..at].last().is_some_and(|&byte| is_word_byte(byte)) {
                continue;
            }
            while index.items[item].help.end() <= at {
                item += 1;
            }
            let help = index.items[item].help;
            let ending = index.help[from..].iter().take_while(|&&byte| is_word_byte(byte)).count();
            let found = &index.help[at..from + ending];
            if ending <= max_ending || found == text.as_bytes() || found.strip_suffix(b"s") == Some(root) {
                let start = help.end() - help.of(&index.help).len();
                credits[item] = if at - start < EARLY { EARLY_IN_HELP } else { IN_HELP };
                from = help.end();
            } else if text.len() >= 3 && found.starts_with(text.as_bytes()) {
                credits[item] = STARTS_WORD_IN_HELP;
            }
        }
        for position in words.iter() {
            self.words[position].help.clone_from(&credits);
        }
    }

    /// Values change with every edit, so they are read from the config and not kept in the index.
    fn add_values(&mut self, index: &Index, config: &Config, query: &Query) {
        const MIN_PART: usize = 3;
        let model = config.model();
        for &option in model.text_symbols.iter().filter(|&&option| config.state(option).written) {
            let Some(item) = model.home(option).and_then(|node| index.item_of(node)) else { continue };
            let value = config.text(option).to_ascii_lowercase();
            for piece in &query.pieces {
                let text = piece.text.trim_matches('"').as_bytes();
                let credit = if !text.is_empty() && value == text {
                    WHOLE_VALUE
                } else if text.len() >= MIN_PART && memmem::find(&value, text).is_some() {
                    IN_VALUE
                } else {
                    continue;
                };
                for position in piece.words.iter() {
                    self.words[position].value[item] = credit;
                }
            }
        }
    }

    fn add_term(&mut self, index: &Index, found: TermMatch) {
        let nodes = &index.vocabulary.entries[index.vocabulary.terms[found.term].entry];
        let items = nodes.iter().filter_map(|&node| index.item_of(node));
        let mut rank = 0.0;
        for item in items {
            let wanted = 0.55 + 0.45 / (1.0 + rank);
            rank += f32::from(index.items[item].is_available);
            let credit = if found.is_whole() { 0.7 + 0.3 * wanted } else { IN_TERM * wanted };
            for position in found.words.iter() {
                let known = &mut self.words[position].vocabulary[item];
                *known = known.max(credit * found.strength.min(1.0));
            }
            self.terms.push((found, item, wanted));
        }
    }

    /// The words that an item has nowhere.
    pub fn missing(&self, item: usize) -> WordSet {
        (0..self.words.len()).filter(|&position| self.words[position].best(item) == 0.0).collect()
    }
}
