//! What was typed, and which letters of a text it matches.

use nucleo::{Config, Matcher, Utf32Str};

use crate::kconfig::model::Model;

/// More than anyone types. A paste must not make a search slow.
const MOST_WORDS: usize = 12;
const LONGEST_WORD: usize = 100;

#[derive(Debug, Clone, Default)]
pub struct Query {
    /// In lower case.
    pub(super) words: Vec<String>,
}

impl Query {
    /// Takes words, or a pasted line of a config file.
    pub fn new(model: &Model, typed: &str) -> Self {
        let typed = typed.trim();
        let typed = typed.strip_suffix(" is not set").unwrap_or(typed).trim_start_matches('#');
        let typed = match typed.split_once('=') {
            Some((name, _)) if !name.trim().contains(' ') => name,
            _ => typed,
        };
        let word = |word: &str| {
            // The prefix could also be the start of the name itself, as in CONFIG_CONFIG_FOO.
            let bare = model.strip_prefix(word.as_bytes());
            let keeps_prefix = model.find(bare).is_none() && model.find_option(word.as_bytes()).is_some();
            let word = if keeps_prefix { word } else { &word[word.len() - bare.len()..] };
            word.chars().take(LONGEST_WORD).collect::<String>().to_ascii_lowercase()
        };
        Self { words: typed.split_whitespace().map(word).filter(|word| !word.is_empty()).take(MOST_WORDS).collect() }
    }

    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// The positions, in characters, that the words match in `text`.
    pub fn highlights(&self, text: &str, matcher: &mut Matcher) -> Vec<usize> {
        let lower = text.to_ascii_lowercase();
        let mut positions = Vec::new();
        for word in &self.words {
            if let Some(at) = lower.find(word) {
                let start = lower[..at].chars().count();
                positions.extend(start..start + word.chars().count());
            } else if fuzzy(matcher, lower.as_bytes(), word).is_some() && lower.is_ascii() {
                let mut found = Vec::new();
                matcher.fuzzy_indices(Utf32Str::Ascii(lower.as_bytes()), Utf32Str::Ascii(word.as_bytes()), &mut found);
                positions.extend(found.into_iter().map(|position| position as usize));
            }
        }
        positions
    }

    pub fn matcher() -> Matcher {
        Matcher::new(Config::DEFAULT)
    }
}

/// How well the letters of `word` are found, in order, in `text`: up to 100. Scattered letters are no match.
pub(super) fn fuzzy(matcher: &mut Matcher, text: &[u8], word: &str) -> Option<i32> {
    const SHORTEST: usize = 3;
    /// What nucleo gives a letter in an unbroken match from the start of a word.
    const PERFECT_LETTER: usize = 26;
    let mut letters = text.iter();
    if word.len() < SHORTEST || !word.bytes().all(|wanted| letters.any(|&letter| letter == wanted)) {
        return None;
    }
    let (mut wide_text, mut wide_word) = (Vec::new(), Vec::new());
    let text = Utf32Str::new(std::str::from_utf8(text).ok()?, &mut wide_text);
    let score = matcher.fuzzy_match(text, Utf32Str::new(word, &mut wide_word))?;
    Some((100 * usize::from(score) / (PERFECT_LETTER * word.len())).min(100) as i32).filter(|&percent| percent >= 72)
}
