//! Ranking. Whole words beat parts of words, names and prompts beat values, values beat help,
//! and a feature beats its sub-options.

use nucleo::Matcher;
use std::cmp::Reverse;

use super::query::{Query, fuzzy};
use super::{Index, Item, letter_set};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Entry, Span};

const EXACT_NAME: i32 = 100_000;
const WHOLE_WORD: u8 = 100;
const WORD_START: u8 = 72;
const INSIDE_WORD: u8 = 45;
const IN_PAGE_TITLE: i32 = 30;
const IN_HELP: u8 = 18;
const WHOLE_VALUE: i32 = 110;
const IN_VALUE: i32 = 60;
/// Only so many hits get the costly part of the score. Nobody reads further down.
const CLOSELY_RANKED: usize = 1500;
/// Keeps every hit that needs a value, help text or scattered letters below those that do not.
const WEAK_HIT: i32 = -200;
/// Words that say nothing about which option is meant.
const FILLER: [&[u8]; 9] =
    [b"support", b"driver", b"drivers", b"enable", b"the", b"for", b"and", b"device", b"devices"];

struct Word<'a> {
    text: &'a str,
    letters: u64,
    /// How well it matches, by item.
    in_name: Vec<u8>,
    in_title: Vec<u8>,
    in_help: Vec<u8>,
}

impl<'a> Word<'a> {
    fn new(index: &Index, text: &'a str) -> Self {
        let word = text.as_bytes();
        let is_edge = |byte: Option<&u8>| byte.is_none_or(|byte| !byte.is_ascii_alphanumeric());
        let rate = |all: &[u8], part: fn(&Item) -> Span| {
            index.rate(word, all, part, WHOLE_WORD, |at| match (is_edge(all[..at].last()), &all[at + word.len()..]) {
                (true, rest) if is_edge(rest.first()) => WHOLE_WORD,
                (true, [b's', rest @ ..]) if is_edge(rest.first()) => WHOLE_WORD - 10,
                (true, _) => WORD_START,
                (false, _) => INSIDE_WORD,
            })
        };
        let starts_help_word = |at: usize| IN_HELP * u8::from(is_edge(index.help[..at].last()));
        let help = if word.len() >= 3 { &index.help[..] } else { &[] };
        Self {
            text,
            letters: letter_set(word),
            in_name: rate(&index.names, |item| item.name),
            in_title: rate(&index.titles, |item| item.title),
            in_help: index.rate(word, help, |item| item.help, IN_HELP, starts_help_word),
        }
    }
}

pub struct Scorer<'a> {
    index: &'a Index,
    config: &'a Config,
    words: Vec<Word<'a>>,
    /// The words as they would stand in a name, and in a prompt.
    as_name: String,
    as_phrase: String,
    matcher: Matcher,
}

fn tokens(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(|byte| !byte.is_ascii_alphanumeric()).filter(|token| !token.is_empty())
}

/// Values change with every edit, so they are read from the config and not kept in the index.
fn in_value(config: &Config, item: &Item, word: &str) -> Option<i32> {
    const SHORTEST_PART: usize = 3;
    let model = config.model();
    let symbol =
        model[item.node].symbol().filter(|&symbol| model[symbol].kind.is_text() && config.state(symbol).written)?;
    let (value, word) = (config.text(symbol), word.trim_matches('"').as_bytes());
    if !word.is_empty() && value.eq_ignore_ascii_case(word) {
        return Some(WHOLE_VALUE);
    }
    (word.len() >= SHORTEST_PART && value.windows(word.len()).any(|part| part.eq_ignore_ascii_case(word)))
        .then_some(IN_VALUE)
}

impl<'a> Scorer<'a> {
    pub fn new(index: &'a Index, config: &'a Config, query: &'a Query) -> Self {
        let words = query.words.iter().map(|text| Word::new(index, text)).collect();
        Self {
            index,
            config,
            words,
            as_name: query.words.join("_"),
            as_phrase: query.words.join(" "),
            matcher: Query::matcher(),
        }
    }

    /// Each matching item with its score.
    pub fn scores(mut self) -> Vec<(i32, usize)> {
        let items = if self.words.is_empty() { 0 } else { self.index.items.len() };
        let mut scores: Vec<_> = (0..items).filter_map(|item| Some((self.score(item)?, item))).collect();
        if scores.len() > CLOSELY_RANKED {
            scores.select_nth_unstable_by_key(CLOSELY_RANKED, |&(score, item)| (Reverse(score), item));
        }
        for (score, item) in scores.iter_mut().take(CLOSELY_RANKED) {
            let item = &self.index.items[*item];
            *score += self.coverage(item.name.of(&self.index.names), item.title.of(&self.index.titles));
        }
        scores
    }

    fn score(&mut self, position: usize) -> Option<i32> {
        let item = &self.index.items[position];
        let (name, title) = (item.name.of(&self.index.names), item.title.of(&self.index.titles));
        let (mut total, mut has_own_word, mut is_weak) = (0, false, false);
        for word in &self.words {
            let has_letters = item.letters & word.letters == word.letters;
            // People write "debugfs" for DEBUG_FS.
            let is_run_together = has_letters
                && name.len() > word.text.len()
                && name.iter().filter(|&&byte| byte != b'_').eq(word.text.as_bytes());
            let in_name = i32::from(if is_run_together { 2 * WHOLE_WORD } else { word.in_name[position] });
            let in_title = i32::from(word.in_title[position]);
            let mut pages = std::iter::successors(item.page, |&page| self.index.items[page as usize].page).take(3);
            total += if in_name.max(in_title) > 0 {
                has_own_word = true;
                in_name.max(in_title) + in_name.min(in_title) / 6
            } else if pages.any(|page| word.in_title[page as usize] >= WORD_START) {
                IN_PAGE_TITLE
            } else {
                is_weak = true;
                let mut texts = [name, title].into_iter().filter(|_| has_letters);
                let scattered = texts.find_map(|text| fuzzy(&mut self.matcher, text, word.text));
                let in_help = Some(i32::from(word.in_help[position])).filter(|&score| score > 0);
                scattered.map(|percent| percent - 70).max(in_help).max(in_value(self.config, item, word.text))?
            };
        }
        let exact = if name == self.as_name.as_bytes() { EXACT_NAME } else { 0 };
        let weakness = if is_weak || !has_own_word { WEAK_HIT } else { 0 };
        let standing = self.standing(item) + if self.opens_matching_page(item) { 20 } else { 0 };
        Some(exact + weakness + total / self.words.len() as i32 + standing)
    }

    /// The first option on a page is most often the one that the page is about.
    fn opens_matching_page(&self, item: &Item) -> bool {
        let model = self.config.model();
        let page = model[item.node].page;
        item.page.is_some_and(|page| self.words.iter().all(|word| word.in_title[page as usize] == WHOLE_WORD))
            && model[page].entry == Entry::Menu
            && model.children(page).take(8).find(|&node| model[node].prompt.is_some()) == Some(item.node)
    }

    /// How much of the name and the prompt the query accounts for.
    fn coverage(&self, name: &[u8], title: &[u8]) -> i32 {
        let share = |text: &[u8], worth: i32| {
            let (mut covered, mut all) = (0, 0);
            for token in tokens(text) {
                let halves = |word: &[u8]| match token {
                    _ if token == word => 2,
                    // A name abbreviates: SIG stands for "signature".
                    [_, _, ..] if word.starts_with(token) => 2,
                    _ => i32::from(token.starts_with(word) && 2 * word.len() > token.len()),
                };
                let best =
                    self.words.iter().flat_map(|word| tokens(word.text.as_bytes())).map(halves).max().unwrap_or(0);
                covered += best;
                all += 2 * i32::from(best > 0 || !FILLER.contains(&token));
            }
            worth * covered / all.max(1)
        };
        let first_title = title.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let is_phrase = self.words.len() > 1 && memchr::memmem::find(title, self.as_phrase.as_bytes()).is_some();
        let ends_name = name.ends_with(self.as_name.as_bytes());
        share(name, 40) + share(first_title, 30) + 15 * i32::from(is_phrase) + 12 * i32::from(ends_name)
    }

    /// How likely the item is to be wanted, whatever was typed.
    fn standing(&self, item: &Item) -> i32 {
        let (config, model) = (self.config, self.config.model());
        let node = &model[item.node];
        let Some(symbol) = node.symbol() else { return 30 + 10 * i32::from(config.shows_prompt(item.node)) };
        let state = config.state(symbol);
        35 * i32::from(node.prompt.is_some())
            + 12 * i32::from(state.visible.is_on())
            + 6 * i32::from(state.value.is_on())
            + 5 * i32::from(item.weight.min(6))
            + 6 * i32::from(node.indent == 0)
    }
}

/// For a query that finds nothing: the items that have each word but for a typo or two.
pub fn misspelt(index: &Index, query: &Query) -> Vec<(i32, usize)> {
    let typos = |word: &str, item: &Item| {
        let (name, most) = (item.name.of(&index.names), word.len() / 4);
        let near = tokens(name).chain([name]).chain(tokens(item.title.of(&index.titles)));
        let near =
            near.filter(|token| token.len().abs_diff(word.len()) <= 1 && token.first() == word.as_bytes().first());
        near.filter_map(|token| Some(strsim::osa_distance(word, str::from_utf8(token).ok()?)))
            .min()
            .filter(|&typos| typos <= most.min(2))
    };
    let score = |item: &Item| {
        let typos: usize = query.words.iter().map(|word| typos(word, item)).sum::<Option<usize>>()?;
        Some(-100 * typos as i32 - item.name.of(&index.names).len() as i32)
    };
    let items = index.items.iter().enumerate().filter(|_| !query.is_empty());
    items.filter_map(|(position, item)| Some((score(item)?, position))).collect()
}
