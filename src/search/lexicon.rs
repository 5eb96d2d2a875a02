//! The words of all names and prompts, and where each stands.

use std::ops::Range;

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::words;

/// An index into the sorted words.
pub type WordId = u32;
/// Stands after each name and prompt, so that no phrase runs on into the next.
pub const BREAK: WordId = WordId::MAX;

/// One word of one name or prompt.
#[derive(Clone, Copy)]
pub struct Token {
    pub word: WordId,
    pub item: u32,
}

pub struct Lexicon {
    /// In lower case, sorted.
    words: Vec<Box<str>>,
    /// All names and prompts, one after another.
    pub tokens: Vec<Token>,
    /// Indexes into `tokens`, grouped by word.
    places: Vec<u32>,
    /// Where each word's group starts in `places`.
    starts: Vec<u32>,
    /// For each word, how much it tells of an item: near 0 for one that most have.
    rarities: Vec<f32>,
}

#[derive(Default)]
pub struct Builder {
    ids: FxHashMap<Box<[u8]>, WordId>,
    tokens: Vec<Token>,
    lower_case: Vec<u8>,
}

impl Builder {
    /// Returns where the words of the text stand in `tokens`.
    pub fn add(&mut self, item: usize, text: &[u8]) -> Range<usize> {
        let item = item as u32;
        let start = self.tokens.len();
        self.lower_case.clear();
        self.lower_case.extend(text.iter().map(u8::to_ascii_lowercase));
        for range in words::ranges(&self.lower_case) {
            let text = &self.lower_case[range];
            let next = self.ids.len() as WordId;
            let word = self.ids.get(text).copied().unwrap_or(next);
            if word == next {
                self.ids.insert(text.into(), next);
            }
            self.tokens.push(Token { word, item });
        }
        self.tokens.push(Token { word: BREAK, item });
        start..self.tokens.len() - 1
    }

    pub fn finish(mut self, items: usize) -> Lexicon {
        let mut words: Vec<(Box<str>, WordId)> =
            self.ids.into_iter().map(|(text, id)| (text.to_str_lossy().into(), id)).collect();
        words.sort_unstable();
        let mut sorted_ids = vec![0; words.len()];
        for (position, (_, id)) in words.iter().enumerate() {
            sorted_ids[*id as usize] = position as WordId;
        }

        let mut counts = vec![0; words.len()];
        for token in self.tokens.iter_mut().filter(|token| token.word != BREAK) {
            token.word = sorted_ids[token.word as usize];
            counts[token.word as usize] += 1;
        }
        let mut starts = vec![0];
        for count in &counts {
            starts.push(starts[starts.len() - 1] + count);
        }
        let mut places = vec![0; starts[words.len()] as usize];
        let mut next = starts.clone();
        for (place, token) in self.tokens.iter().enumerate().filter(|(_, token)| token.word != BREAK) {
            places[next[token.word as usize] as usize] = place as u32;
            next[token.word as usize] += 1;
        }

        // Above the cap, one rare word would say no more than another.
        const MAX_RARITY: f32 = 5.0;
        let rarity = |&count: &u32| ((items + 1) as f32 / count as f32).ln().clamp(0.05, MAX_RARITY);
        let rarities = counts.iter().map(rarity).collect();
        let words = words.into_iter().map(|(text, _)| text).collect();
        Lexicon { words, tokens: self.tokens, places, starts, rarities }
    }
}

impl Lexicon {
    pub fn words(&self) -> impl Iterator<Item = (WordId, &str)> {
        (0..).zip(self.words.iter().map(|word| &**word))
    }

    pub fn find(&self, text: &str) -> Option<WordId> {
        self.words.binary_search_by(|word| (**word).cmp(text)).ok().map(|position| position as WordId)
    }

    pub fn starting_with<'a>(&'a self, start: &str) -> impl Iterator<Item = (WordId, &'a str)> {
        let first = self.words.partition_point(|word| **word < *start);
        let words = self.words[first..].iter().map(|word| &**word).take_while(move |word| word.starts_with(start));
        (first as WordId..).zip(words)
    }

    /// The word and its other forms.
    pub fn forms(&self, word: &str) -> Vec<WordId> {
        const MAX_ENDING: usize = 7;
        let stem = words::stem(word);
        let root = words::root(word, &stem);
        // A word of three letters or fewer has no other form than its plural.
        let max_length = root.len() + if root.len() < 3 { 1 } else { MAX_ENDING };
        let candidates = self.starting_with(root).filter(|(_, other)| other.len() <= max_length || *other == word);
        candidates.filter(|(_, other)| words::stem(other) == stem).map(|(id, _)| id).collect()
    }

    /// Where the word stands in `tokens`.
    pub fn places(&self, word: WordId) -> &[u32] {
        &self.places[self.starts[word as usize] as usize..self.starts[word as usize + 1] as usize]
    }

    pub fn rarity(&self, word: WordId) -> f32 {
        self.rarities[word as usize]
    }
}
