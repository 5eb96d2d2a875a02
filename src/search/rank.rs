//! Which items answer the words of a query, and in what order.

use std::ops::Range;

use super::evidence::{Evidence, WordEvidence};
use super::index::{Index, Item};
use super::lexicon::WordId;
use super::prior;
use super::query::{Query, WordSet};
use super::words::minor_words;
use crate::kconfig::eval::Config;

/// For having all words of the query.
const COVERAGE: f32 = 100.0;
/// For having no other words in the name, and in the prompt.
const NAME_PRECISION: f32 = 25.0;
const TITLE_PRECISION: f32 = 20.0;
/// For being the first that a term leads to, if the term is the whole query.
const TERM: f32 = 130.0;
/// The share of that for a term with words that the query lacks.
const PART_OF_TERM: f32 = 0.3;
/// Against an entry whose parent has all its matching words too.
const SUB_OPTION: f32 = 6.0;
/// Against test code and the like.
const MINOR: f32 = 14.0;
/// An item that lacks a word is listed only if it comes so close to the best.
const MAX_GAP: f32 = 45.0;

pub struct Ranked {
    pub item: usize,
    pub score: f32,
    /// The words that it lacks, other than filler.
    pub left_out: WordSet,
    /// The term of the vocabulary that led to it.
    pub term: Option<&'static str>,
    /// Its value has a word that its name and prompt lack.
    pub is_by_value: bool,
}

pub struct Ranking {
    /// Best first.
    pub hits: Vec<Ranked>,
    /// The words that are nowhere as they are spelt.
    pub guessed: WordSet,
}

struct Ranker<'a> {
    index: &'a Index,
    config: &'a Config,
    query: &'a Query,
    evidence: Evidence,
    /// For each word, its share of the query. Rare words have more.
    weights: Vec<f32>,
    minor_words: Vec<WordId>,
}

/// The items that `admits` lets through and that match.
pub fn rank(index: &Index, config: &Config, query: &Query, admits: impl Fn(&Item) -> bool) -> Ranking {
    let evidence = Evidence::gather(index, config, query);
    let weights = weights(query, &evidence);
    let minor_words = minor_words().iter().filter_map(|word| index.lexicon.find(word)).collect();
    let ranker = Ranker { index, config, query, evidence, weights, minor_words };
    let terms = ranker.best_terms();
    let mut ranked = Vec::new();
    for (position, item) in index.items.iter().enumerate() {
        if let Some(left_out) = ranker.left_out(position)
            && admits(item)
        {
            ranked.push(ranker.score(position, left_out, terms[position]));
        }
    }
    let best = ranked.iter().map(|it| it.score).fold(0.0, f32::max);
    ranked.retain(|it| it.left_out.is_empty() || it.term.is_some() && it.score > COVERAGE || it.score > best - MAX_GAP);
    ranked.sort_unstable_by(|a, b| b.score.total_cmp(&a.score).then(a.item.cmp(&b.item)));
    // Unavailable hits are listed last, so one that fits better would be buried under those that lack more words.
    if let Some(first) = ranked.first().filter(|first| !index.items[first.item].is_available) {
        let lacking = first.left_out.len();
        ranked.retain(|it| it.left_out.len() <= lacking);
    }
    Ranking { hits: ranked, guessed: ranker.evidence.guessed }
}

fn weights(query: &Query, evidence: &Evidence) -> Vec<f32> {
    const FILLER: f32 = 0.25;
    let rarity = |word: &WordEvidence| {
        let items = word.own.len();
        let count: f32 = word.own.iter().zip(&word.help).map(|(own, help)| (own * own).max(help * 0.3)).sum();
        let is_anywhere = count > 0.0 || (0..items).any(|item| word.best(item) > 0.0);
        if is_anywhere { (1.0 + items as f32 / (count + 3.0)).ln() } else { 0.0 }
    };
    let words = query.words.iter().zip(&evidence.words);
    let weights: Vec<f32> =
        words.map(|(word, found)| rarity(found) * if word.is_filler { FILLER } else { 1.0 }).collect();
    let total = weights.iter().sum::<f32>().max(f32::EPSILON);
    weights.iter().map(|weight| weight / total).collect()
}

impl Ranker<'_> {
    /// `None` if the item is no hit. It needs one piece of the query whole, and at least half of the pieces.
    fn left_out(&self, item: usize) -> Option<WordSet> {
        let mut words = self.query.words.iter().zip(&self.evidence.words);
        if !words.any(|(word, found)| !word.is_filler && found.direct(item) > 0.0) {
            return None;
        }
        let needed = self.query.needed_words();
        let left_out = self.evidence.missing(item).and(needed);
        // A piece that nothing has is left out of every hit, and does not count against any.
        let pieces = self.query.pieces.iter().filter(|piece| self.share(piece.words.and(needed)) > 0.0);
        let lacking = pieces.clone().filter(|piece| !piece.words.and(left_out).is_empty()).count();
        let count = pieces.count();
        (lacking < count && lacking <= count.div_ceil(2)).then_some(left_out)
    }

    fn share(&self, words: WordSet) -> f32 {
        words.iter().map(|position| self.weights[position]).sum()
    }

    /// For each item, the worth of the best term that leads to it, and that term.
    fn best_terms(&self) -> Vec<(f32, Option<&'static str>)> {
        let mut best = vec![(0.0, None); self.index.items.len()];
        for &(found, item, wanted) in &self.evidence.terms {
            let wholeness = if found.is_whole() { 1.0 } else { PART_OF_TERM * found.completeness };
            let worth = TERM * wholeness * found.strength * wanted * self.share(found.words).powi(3);
            if worth >= best[item].0 {
                best[item] = (worth, Some(self.index.vocabulary.terms[found.term].text));
            }
        }
        best
    }

    fn score(&self, position: usize, left_out: WordSet, (term_worth, term): (f32, Option<&'static str>)) -> Ranked {
        let item = &self.index.items[position];
        let words = &self.evidence.words;
        let coverage: f32 = words.iter().zip(&self.weights).map(|(word, weight)| weight * word.best(position)).sum();
        let precision = NAME_PRECISION * self.precision(&item.name) + TITLE_PRECISION * self.precision(&item.title);
        let adds_nothing = |parent: usize| words.iter().all(|word| word.own[parent] >= word.own[position]);
        let is_sub_option = item.parent.is_some_and(|it| self.index.items[it].option.is_some() && adds_nothing(it));
        let score = coverage * (COVERAGE + precision) + term_worth + item.prior + prior::from_config(self.config, item)
            - SUB_OPTION * f32::from(is_sub_option)
            - MINOR * f32::from(self.is_minor(item));

        // The term is named where the name and the prompt do not show why the item was found.
        let is_by_term = words.iter().any(|word| word.vocabulary[position] > word.own[position] + 0.15);
        let is_by_value = words.iter().any(|word| word.value[position] > 0.0 && word.own[position] == 0.0);
        Ranked { item: position, score, left_out, term: if is_by_term { term } else { None }, is_by_value }
    }

    /// The share of a name or a prompt that the query accounts for. Common words count little.
    fn precision(&self, tokens: &Range<usize>) -> f32 {
        let lexicon = &self.index.lexicon;
        let mut matched = 0.0;
        let mut all = f32::EPSILON;
        for place in tokens.clone() {
            let rarity = lexicon.rarity(lexicon.tokens[place].word);
            matched += rarity * self.evidence.tokens[place];
            all += rarity;
        }
        matched / all
    }

    fn is_minor(&self, item: &Item) -> bool {
        let tokens = &self.index.lexicon.tokens;
        let mut minor =
            (item.name.start..item.title.end).filter(|&it| self.minor_words.contains(&tokens[it].word)).peekable();
        minor.peek().is_some() && minor.all(|place| self.evidence.tokens[place] == 0.0)
    }
}
