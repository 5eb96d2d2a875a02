//! The words of the tree that the words of a query may stand for.

use nucleo::{Matcher, Utf32Str};

use super::lexicon::{Lexicon, WordId};
use super::query::{Word, WordSet};
use super::vocabulary::Vocabulary;
use super::words::{self, is_word_byte, stem};

const OTHER_FORM: f32 = 0.92;
/// `debugfs` for `DEBUG_FS`, or `file system` for "filesystem".
const OTHER_SPACING: f32 = 0.97;
/// `python` for `python3`.
const WITH_NUMBER: f32 = 0.85;
const SYNONYM: f32 = 0.8;
/// `curl` for `libcurl`.
const WORD_END: f32 = 0.6;
const WORD_MIDDLE: f32 = 0.35;
pub const ABBREVIATION: f32 = 0.6;

pub struct Reading {
    /// The words of the query that it accounts for.
    pub words: WordSet,
    /// Neighbouring words of a name or a prompt. Each may be any of several.
    pub phrase: Vec<Vec<WordId>>,
    /// 1 for the very word.
    pub strength: f32,
}

impl Reading {
    fn single(words: WordSet, word: WordId, strength: f32) -> Self {
        Self { words, phrase: vec![vec![word]], strength }
    }
}

/// Each run of up to four neighbouring words, and its text without the spaces.
pub fn runs(words: &[Word]) -> Vec<(WordSet, String)> {
    let mut runs = Vec::new();
    for start in 0..words.len() {
        let mut run = WordSet::default();
        let mut text = String::new();
        for (position, word) in words.iter().enumerate().skip(start).take(4) {
            run.add(position);
            text.push_str(&word.text);
            runs.push((run, text.clone()));
        }
    }
    runs
}

/// The readings that take the word as it is spelt: whole, in another form, or as a part of a longer word.
pub fn as_spelt(lexicon: &Lexicon, word: &Word, position: usize) -> Vec<Reading> {
    let words = WordSet::of(position);
    let text = &word.text[..];
    let mut readings = vec![Reading { words, phrase: vec![lexicon.forms(text)], strength: OTHER_FORM }];
    if word.is_filler {
        readings.extend(lexicon.find(text).map(|id| Reading::single(words, id, 1.0)));
        return readings;
    }
    for (id, other) in lexicon.starting_with(text) {
        let rest = &other[text.len()..];
        let share = text.len() as f32 / other.len() as f32;
        let is_letter = |letter: char| letter.is_alphabetic();
        let strength = if rest.is_empty() {
            1.0
        } else if text.len() > 1 && text.ends_with(is_letter) && !rest.contains(is_letter) {
            WITH_NUMBER
        } else if word.is_last || text.len() >= 3 {
            0.4 + 0.4 * share
        } else {
            continue;
        };
        readings.push(Reading::single(words, id, strength));
    }
    if text.len() >= 3 {
        for (id, other) in lexicon.words().filter(|(_, other)| other.len() > text.len()) {
            if other.ends_with(text) {
                readings.push(Reading::single(words, id, WORD_END));
            } else if other.as_bytes()[1..].windows(text.len()).any(|part| part == text.as_bytes()) {
                readings.push(Reading::single(words, id, WORD_MIDDLE));
            }
        }
    }
    for (at, _) in text.char_indices().skip(1) {
        if let Some(first) = lexicon.find(&text[..at]) {
            let phrase = vec![vec![first], lexicon.forms(&text[at..])];
            readings.push(Reading { words, phrase, strength: OTHER_SPACING });
        }
    }
    readings
}

/// Neighbouring words run together, and the synonyms of words and phrases.
pub fn of_phrases(lexicon: &Lexicon, vocabulary: &Vocabulary, words: &[Word]) -> Vec<Reading> {
    let mut readings = Vec::new();
    for (run, text) in runs(words) {
        if run.len() > 1 {
            readings.push(Reading { words: run, phrase: vec![lexicon.forms(&text)], strength: OTHER_SPACING });
        }
        for synonym in vocabulary.synonyms.get(&stem(&text)).into_iter().flatten() {
            let phrase = words::split(synonym).map(|word| lexicon.forms(word)).collect();
            readings.push(Reading { words: run, phrase, strength: SYNONYM });
        }
    }
    readings
}

/// For a word that nothing has: the words that it misspells or shortens.
pub fn as_mistaken(lexicon: &Lexicon, word: &Word, position: usize, matcher: &mut Matcher) -> Vec<Reading> {
    let first_letter: String = word.text.chars().take(1).collect();
    let mut readings = Vec::new();
    let unnumbered = word.without_number().and_then(|text| lexicon.find(text));
    readings.extend(unnumbered.map(|id| Reading::single(WordSet::of(position), id, WITH_NUMBER)));
    for (id, other) in lexicon.starting_with(&first_letter) {
        let is_shortened = 2 * word.text.len() > other.len() && abbreviates(matcher, &word.text, other.as_bytes());
        let strength = typo_strength(&word.text, other).or(is_shortened.then_some(ABBREVIATION));
        readings.extend(strength.map(|strength| Reading::single(WordSet::of(position), id, strength)));
    }
    readings
}

/// How likely it is that `typed` is `word` with a typing error. Another digit is another chip, and no error.
pub fn typo_strength(typed: &str, word: &str) -> Option<f32> {
    let allowed = match typed.len() {
        0..5 => return None,
        5..9 => 1,
        _ => 2,
    };
    let is_near = typed.len().abs_diff(word.len()) <= allowed && typed.as_bytes().first() == word.as_bytes().first();
    if !is_near || !typed.bytes().filter(u8::is_ascii_digit).eq(word.bytes().filter(u8::is_ascii_digit)) {
        return None;
    }
    let errors = strsim::osa_distance(typed, word);
    (errors <= allowed).then_some(1.0 - 0.12 * errors as f32)
}

pub fn abbreviates(matcher: &mut Matcher, typed: &str, text: &[u8]) -> bool {
    abbreviation(matcher, typed, text).is_some()
}

/// Where the letters of `typed` are in `text`, if it shortens that: each word that it draws on gives its first letter.
pub fn abbreviation(matcher: &mut Matcher, typed: &str, text: &[u8]) -> Option<Vec<u32>> {
    /// What nucleo gives a letter in an unbroken match from the start of a word is about 26.
    const MIN_SCORE_PER_LETTER: usize = 18;
    let mut letters = text.iter();
    let has_letters = typed.bytes().all(|wanted| letters.any(|letter| letter.to_ascii_lowercase() == wanted));
    if typed.len() < 3 || !has_letters || !text.is_ascii() {
        return None;
    }
    let text = text.to_ascii_lowercase();
    let mut positions = Vec::new();
    let score = matcher.fuzzy_indices(Utf32Str::Ascii(&text), Utf32Str::Ascii(typed.as_bytes()), &mut positions)?;
    let has_word_start = |&position: &u32| {
        let before = text[..position as usize].iter().rev().take_while(|&&byte| is_word_byte(byte)).count();
        positions.contains(&(position - before as u32))
    };
    let is_close = usize::from(score) >= MIN_SCORE_PER_LETTER * typed.len();
    (is_close && positions.iter().all(has_word_start)).then_some(positions)
}

pub fn matcher() -> Matcher {
    Matcher::new(nucleo::Config::DEFAULT)
}
