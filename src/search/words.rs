//! Splitting text into words, and reducing a word to its stem.

use std::ops::Range;
use std::sync::LazyLock;

use rust_stemmers::{Algorithm, Stemmer};
use rustc_hash::FxHashSet;
use serde::Deserialize;

#[derive(Deserialize)]
struct WordLists {
    filler: FxHashSet<String>,
    minor: Vec<String>,
}

static LISTS: LazyLock<WordLists> = LazyLock::new(|| {
    let lists: WordLists = toml::from_str(include_str!("../../assets/search.toml")).expect("a test reads this file");
    WordLists { filler: lists.filler.iter().map(|word| stem(word)).collect(), ..lists }
});

pub fn is_filler(stem: &str) -> bool {
    LISTS.filler.contains(stem)
}

/// The words that mark test code and the like.
pub fn minor_words() -> &'static [String] {
    &LISTS.minor
}

pub fn is_word_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || !byte.is_ascii()
}

/// Where the words are. Plus signs at the end of a word belong to it, as in `c++`.
pub fn ranges(text: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut end = 0;
    std::iter::from_fn(move || {
        let start = end + text[end..].iter().position(|&byte| is_word_byte(byte))?;
        end = start + text[start..].iter().take_while(|&&byte| is_word_byte(byte)).count();
        end += text[end..].iter().take_while(|&&byte| byte == b'+').count();
        Some(start..end)
    })
}

pub fn split(text: &str) -> impl Iterator<Item = &str> {
    ranges(text.as_bytes()).map(|range| &text[range])
}

/// What the forms of a lower-case word have in common. Short words are mostly acronyms, and stay as they are.
pub fn stem(word: &str) -> String {
    const MIN_LENGTH: usize = 4;
    if word.len() < MIN_LENGTH || !word.bytes().all(|byte| byte.is_ascii_alphanumeric()) {
        return word.to_owned();
    }
    let mut stem = Stemmer::create(Algorithm::English).stem(word).into_owned();
    // The stemmer does not know the plurals of acronyms, such as `cpus`.
    if stem.len() >= MIN_LENGTH && stem.ends_with("us") {
        stem.pop();
    }
    stem
}

/// The start that all forms of the word share.
pub fn root<'a>(word: &'a str, stem: &str) -> &'a str {
    let shared = word.chars().zip(stem.chars()).take_while(|(a, b)| a == b).map(|(letter, _)| letter.len_utf8()).sum();
    let root = &word[..shared];
    // `memory` and `memories` both have the stem `memori`.
    if root.len() > 4 { root.strip_suffix('i').unwrap_or(root) } else { root }
}
