//! Puts the answer to a query together: exact names, the driver index, and the ranking of words.

use rustc_hash::FxHashSet;

use super::filter::Scope;
use super::index::{Index, Item};
use super::query::{Query, Refusal, WordSet};
use super::rank::{Ranked, rank};
use crate::drivers::index::DriverIndex;
use crate::drivers::search::{self as by_driver, Found, MatchedBy};
use crate::kconfig::eval::Config;
use crate::kconfig::model::NodeId;

/// What a hit matched, other than its name, prompt or help.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reason {
    /// With a printable phrase: "builds the module e1000e".
    Drivers(MatchedBy, String),
    Value,
    /// A term of the vocabulary.
    Term(&'static str),
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hit {
    pub node: NodeId,
    pub reason: Option<Reason>,
    /// The words of the query that it lacks.
    pub left_out: WordSet,
    /// False if no config for real hardware can have it.
    pub is_available: bool,
}

/// What there is to say besides the hits.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Note {
    /// What was found that no option here stands for: a file that is always built, or another architecture's driver.
    Drivers(String),
    Refused(Refusal),
    UnknownNames(Vec<String>),
    /// No hit has all words. These are the ones that the first lacks.
    LeftOut(Vec<String>),
    /// The hits have words like these, which were taken for typing errors or abbreviations.
    Guessed(Vec<String>),
}

#[derive(Debug, Default)]
pub struct Results {
    /// Best first.
    pub hits: Vec<Hit>,
    pub note: Option<Note>,
    /// The source files that gave the answer. `None` for an id that was not found, which any file may have gained.
    pub sources: Option<Vec<String>>,
}

impl Index {
    /// A search outside the menu, where nothing has been edited and the top menu counts as open.
    pub fn search(&self, config: &Config, drivers: Option<&DriverIndex>, query: &Query) -> Results {
        self.search_in(Scope { saved: config, open_menu: NodeId::ROOT }, config, drivers, query)
    }

    pub fn search_in(&self, scope: Scope, config: &Config, drivers: Option<&DriverIndex>, query: &Query) -> Results {
        if let Some(refusal) = &query.refusal {
            return Results { hits: Vec::new(), note: Some(Note::Refused(refusal.clone())), sources: Some(Vec::new()) };
        }
        let model = config.model();
        let admits = |item: &Item| {
            let has_name =
                |regex: &regex::bytes::Regex| item.option.is_some_and(|it| regex.is_match(model.raw_name(it)));
            query.patterns.iter().all(has_name) && query.filters.iter().all(|it| it.admits(config, scope, item))
        };
        let mut found = drivers.map(|index| by_driver::find(config, index, &query.text)).unwrap_or_default();
        let mut guessed = WordSet::default();
        let by_words = if found.is_conclusive {
            Vec::new()
        } else if query.words.is_empty() {
            self.listed(config, query, admits)
        } else {
            let ranking = rank(self, config, query, admits);
            guessed = ranking.guessed;
            ranking.hits.iter().map(|it| self.hit(config, it)).collect()
        };
        let sources = std::mem::take(&mut found.sources);
        let is_unanswered = found.may_be_id && found.hits.is_empty() && sources.is_empty() && query.named.is_empty();
        let sources = if is_unanswered { None } else { Some(sources) };
        // That a plain word which options have is also another architecture's module is beside the point.
        let is_plain_word = !found.may_be_id && found.hits.is_empty() && !query.text.contains(' ');
        let is_common_word = is_plain_word && !by_words.is_empty() && guessed.is_empty();
        let from_drivers = if is_common_word { None } else { found.note.take().map(Note::Drivers) };

        let mut hits = self.merged(config, query, found, by_words);
        let passes = |item: usize| query.filters.iter().all(|it| it.admits(config, scope, &self.items[item]));
        hits.retain(|hit| self.item_of(hit.node).is_none_or(passes));
        let note = from_drivers.or_else(|| note(query, &hits, guessed));
        Results { hits, note, sources }
    }

    fn plain_hit(&self, config: &Config, node: NodeId, reason: Option<Reason>) -> Hit {
        Hit { node, reason, left_out: WordSet::default(), is_available: self.is_available(config, node) }
    }

    fn hit(&self, config: &Config, ranked: &Ranked) -> Hit {
        let reason = if ranked.is_by_value { Some(Reason::Value) } else { ranked.term.map(Reason::Term) };
        let node = self.items[ranked.item].shown_node(config);
        Hit { left_out: ranked.left_out, ..self.plain_hit(config, node, reason) }
    }

    /// For patterns and filters alone, in menu order. A name that a pattern matches whole comes first.
    fn listed(&self, config: &Config, query: &Query, admits: impl Fn(&Item) -> bool) -> Vec<Hit> {
        if query.is_empty() {
            return Vec::new();
        }
        let mut items: Vec<&Item> = self.items.iter().filter(|item| admits(item)).collect();
        if let Some(regex) = query.patterns.first() {
            items.sort_by_cached_key(|item| {
                let name = item.option.map_or(&[][..], |option| config.model().raw_name(option));
                regex.find(name).is_none_or(|found| found.len() < name.len())
            });
        }
        items.iter().map(|item| self.plain_hit(config, item.shown_node(config), None)).collect()
    }

    /// Exact names, sure answers of the driver index, the best matches of words, its guesses, and the other matches.
    fn merged(&self, config: &Config, query: &Query, found: Found, mut by_words: Vec<Hit>) -> Vec<Hit> {
        const BEFORE_GUESSES: usize = 3;
        let model = config.model();
        let as_hit = |hit: by_driver::Hit| self.plain_hit(config, hit.node, Some(Reason::Drivers(hit.by, hit.why)));
        let mut leading: Vec<Hit> = found.hits.into_iter().map(as_hit).collect();
        let guesses = leading.split_off(found.leading);

        let mut hits = Vec::new();
        for node in query.named.iter().filter_map(|&option| config.shown_node(option)) {
            let known = leading.iter().chain(&guesses).find(|hit| hit.node == node).cloned();
            // A word that names a module or a device means that, and not a hidden helper of the same name.
            if leading.is_empty() || model[node].prompt.is_some() {
                hits.push(known.unwrap_or_else(|| self.plain_hit(config, node, None)));
            }
        }
        hits.extend(leading);
        let fixed = hits.len();
        by_words.sort_by_key(|hit| !hit.is_available);
        let others = by_words.split_off(by_words.len().min(BEFORE_GUESSES));
        hits.extend(by_words.into_iter().chain(guesses).chain(others));
        hits[fixed..].sort_by_key(|hit| !hit.is_available);
        let mut seen = FxHashSet::default();
        hits.retain(|hit| seen.insert(hit.node));
        hits
    }
}

fn note(query: &Query, hits: &[Hit], guessed: WordSet) -> Option<Note> {
    if !query.unknown_names.is_empty() {
        return Some(Note::UnknownNames(query.unknown_names.clone()));
    }
    let first = hits.first()?;
    let spell = |words| query.spell(words).into_iter().map(String::from).collect();
    if hits.iter().all(|hit| !hit.left_out.is_empty()) {
        return Some(Note::LeftOut(spell(first.left_out)));
    }
    let is_by_words = !matches!(first.reason, Some(Reason::Drivers(..))) && query.named.is_empty();
    (is_by_words && !guessed.is_empty()).then(|| Note::Guessed(spell(guessed)))
}
