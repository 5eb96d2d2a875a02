//! What was typed, and which letters of a text it matches.

use bstr::ByteSlice;
use nucleo::{Matcher, Utf32Str};

use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, NodeId};
use crate::kconfig::text::excerpt;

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
            Some((name, _)) if is_option_name(model, name.trim()) => name,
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

    /// Whether the words spell the name of the node's option.
    pub fn is_name_of(&self, model: &Model, node: NodeId) -> bool {
        model[node].symbol().is_some_and(|it| model.raw_name(it).eq_ignore_ascii_case(self.words.join("_").as_bytes()))
    }

    /// The option's value, printable, if a word is in that and in neither its name nor its prompt.
    pub fn matched_value(&self, config: &Config, node: NodeId) -> Option<String> {
        let model = config.model();
        let symbol = model[node].symbol().filter(|&symbol| model[symbol].kind.is_text())?;
        let has = |text: &[u8], word: &String| text.to_ascii_lowercase().contains_str(word);
        let is_only_in_value = |word| {
            has(config.text(symbol), word) && !has(model.raw_name(symbol), word) && !has(model.raw_prompt(node), word)
        };
        self.words.iter().any(is_only_in_value).then(|| excerpt(config.text(symbol)))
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
        Matcher::new(nucleo::Config::DEFAULT)
    }
}

/// Whether the text before a `=` is an option's name, and not the start of a value such as `console=ttyS0`.
fn is_option_name(model: &Model, name: &str) -> bool {
    let looks_like_one =
        !name.contains(|c: char| c.is_ascii_lowercase()) || model.strip_prefix(name.as_bytes()).len() < name.len();
    !name.contains(' ') && (looks_like_one || model.find_typed(name.as_bytes()).is_some())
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
