//! Which terms of the vocabulary a query has, whole or in part.

use rustc_hash::FxHashMap;

use super::query::{Word, WordSet};
use super::readings::{self, typo_strength};
use super::vocabulary::Vocabulary;
use super::words::{self, stem};

/// A word that more terms have is a common one.
const MAX_USES: usize = 12;

#[derive(Clone, Copy)]
pub struct TermMatch {
    /// An index into `Vocabulary::terms`.
    pub term: usize,
    pub words: WordSet,
    /// 1 if the words are spelt as in the term.
    pub strength: f32,
    /// The share of the term's words that the query has.
    pub completeness: f32,
}

impl TermMatch {
    pub fn is_whole(&self) -> bool {
        self.completeness > 0.99
    }
}

/// `is_known` says for each word whether the tree has it, in which case it is no typing error.
pub fn matches(vocabulary: &Vocabulary, words: &[Word], is_known: &[bool]) -> Vec<TermMatch> {
    let mut by_term: FxHashMap<usize, TermMatch> = FxHashMap::default();
    // Two words of the query must not both stand for one word of a term.
    let mut taken: Vec<String> = Vec::new();
    let mut candidates = Vec::new();
    for (position, word) in words.iter().enumerate() {
        let stems = stems_for(vocabulary, word, is_known[position]);
        candidates.extend(stems.into_iter().map(|(stem, strength)| (position, stem, strength)));
    }
    candidates.sort_by(|a, b| b.2.total_cmp(&a.2).then(a.0.cmp(&b.0)));
    for (position, stem, strength) in candidates {
        let Some(uses) = vocabulary.uses.get(&stem) else { continue };
        if taken.contains(&stem) {
            continue;
        }
        taken.push(stem);
        for found in uses {
            let empty = TermMatch { term: found.term, words: WordSet::default(), strength: 1.0, completeness: 0.0 };
            let term = by_term.entry(found.term).or_insert(empty);
            if term.words.has(position) {
                continue;
            }
            term.words.add(position);
            if found.is_needed {
                term.strength *= strength;
                term.completeness += 1.0 / vocabulary.terms[found.term].length as f32;
            }
        }
    }
    // One common word of a longer term, such as "usb", says nothing of that term.
    let is_telling = |found: &TermMatch| {
        let is_rare =
            |position: usize| vocabulary.uses.get(&words[position].stem).is_some_and(|it| it.len() <= MAX_USES);
        found.is_whole() || found.completeness > 0.49 && (found.words.len() > 1 || found.words.iter().all(is_rare))
    };
    let mut matches: Vec<TermMatch> = by_term.into_values().filter(is_telling).collect();

    for (run, text) in readings::runs(words) {
        let singular = text.strip_suffix('s').filter(|rest| rest.len() > 3);
        let terms = vocabulary.joined.get(&text).or_else(|| vocabulary.joined.get(singular?));
        for &term in terms.into_iter().flatten() {
            // A little more than words in another order or form get.
            matches.push(TermMatch { term, words: run, strength: 1.05, completeness: 1.0 });
        }
    }
    matches.sort_by_key(|found| found.term);
    matches
}

/// The stems of the vocabulary that a word may stand for, and how surely.
fn stems_for(vocabulary: &Vocabulary, word: &Word, is_known: bool) -> Vec<(String, f32)> {
    const SYNONYM: f32 = 0.85;
    const UNFINISHED: f32 = 0.75;
    let mut stems = vec![(word.stem.clone(), 1.0)];
    let synonyms = vocabulary.synonyms.get(&word.stem).into_iter().flatten();
    for synonym in synonyms.filter(|phrase| words::split(phrase).count() == 1) {
        stems.push((stem(synonym), SYNONYM));
    }
    if is_known || vocabulary.uses.contains_key(&word.stem) {
        return stems;
    }
    stems.extend(word.without_number().map(|text| (stem(text), SYNONYM)));
    for (other, stem) in &vocabulary.stems {
        if word.is_last && word.text.len() >= 3 && other.starts_with(&word.text) {
            stems.push((stem.clone(), UNFINISHED));
        } else if let Some(strength) = typo_strength(&word.text, other) {
            stems.push((stem.clone(), strength));
        }
    }
    stems
}
