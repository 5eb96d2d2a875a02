//! Make's variables and functions, expanded for every config at once.
//!
//! `$(CONFIG_FOO)` expands to the word `y`, marked with the condition that FOO is on. Whatever is made from a word
//! inherits its mark, so `obj-$(CONFIG_FOO)` is the variable `obj-y` under that condition.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::drivers::condition::{Condition, Term, config_symbol};

const MAX_DEPTH: usize = 40;
const MAX_WORD_BYTES: usize = 1000;
/// The step limit for one Makefile and its includes. The largest in Linux uses about 5% of it.
const MAX_STEPS: usize = 1_000_000;

#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Word {
    pub text: String,
    pub when: Condition,
}

impl Word {
    pub fn plain(text: &str) -> Self {
        Self { text: text.to_owned(), when: Condition::default() }
    }

    fn under(mut self, outer: &Condition) -> Self {
        if !outer.is_always() {
            self.when = outer.and(&self.when);
        }
        self
    }
}

/// What one assignment added to a variable.
#[derive(Clone)]
enum Part {
    Expanded(Rc<[Word]>),
    Deferred(Rc<str>),
}

#[derive(Default)]
struct Variable {
    parts: Vec<(Condition, Part)>,
    /// It was set with `=`, so what is added to it is also expanded on use.
    is_deferred: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operator {
    Immediate,
    Deferred,
    Append,
    IfUnset,
}

pub struct Variables {
    all: FxHashMap<String, Variable>,
    depth: usize,
    fuel: usize,
}

impl Variables {
    pub fn new() -> Self {
        Self { all: FxHashMap::default(), depth: 0, fuel: MAX_STEPS }
    }

    pub fn set(&mut self, name: &str, word: Word) {
        let parts = vec![(Condition::default(), Part::Expanded([word].into()))];
        self.all.insert(name.to_owned(), Variable { parts, is_deferred: false });
    }

    /// A conditional assignment appends to the variable, since other configs keep the old value.
    pub fn assign(&mut self, name: &str, operator: Operator, value: &str, when: Condition, is_certain: bool) {
        let known = self.all.get(name);
        let is_deferred = match operator {
            Operator::IfUnset if known.is_some() => return,
            Operator::Immediate => false,
            Operator::Deferred | Operator::IfUnset => true,
            Operator::Append => known.is_some_and(|variable| variable.is_deferred),
        };
        let part = if is_deferred { Part::Deferred(value.into()) } else { Part::Expanded(self.expand(value).into()) };
        let variable = self.all.entry(name.to_owned()).or_default();
        if operator != Operator::Append && is_certain {
            variable.parts.retain(|(when, _)| !when.is_always());
        }
        variable.is_deferred = is_deferred;
        variable.parts.push((when, part));
    }

    /// Limits what a variable holds in every config to the configs in which a later assignment does not replace it.
    pub fn keep_only_when(&mut self, name: &str, kept: &Condition) {
        let parts = self.all.get_mut(name).into_iter().flat_map(|variable| &mut variable.parts);
        for (when, _) in parts.filter(|(when, _)| when.is_always()) {
            *when = kept.clone();
        }
    }

    /// Charges the step budget that stops runaway expansion. Returns false once it is used up.
    pub fn spend(&mut self, steps: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(steps);
        self.fuel > 0
    }

    pub fn value(&mut self, name: &str) -> Vec<Word> {
        if let Some(symbol) = config_symbol(name) {
            return vec![Word { text: "y".into(), when: Condition::any([Term::on(symbol)]) }];
        }
        // Removed during expansion, so that a self-reference expands to nothing.
        let Some((name, variable)) = self.all.remove_entry(name) else { return Vec::new() };
        let mut words = Vec::new();
        for (when, part) in &variable.parts {
            let added = match part {
                Part::Expanded(words) => words.to_vec(),
                Part::Deferred(text) => self.expand(text),
            };
            if !self.spend(1 + added.len()) {
                break;
            }
            words.extend(added.into_iter().map(|word| word.under(when)));
        }
        self.all.insert(name, variable);
        words
    }

    pub fn expand(&mut self, mut text: &str) -> Vec<Word> {
        let mut words: Vec<Word> = Vec::new();
        if self.depth >= MAX_DEPTH || !self.spend(1 + text.len() / 16) {
            return words;
        }
        self.depth += 1;
        let mut continues_word = false;
        while let Some(first) = text.chars().next() {
            let (pieces, length) = match first {
                _ if first.is_whitespace() => {
                    continues_word = false;
                    (Vec::new(), first.len_utf8())
                }
                '$' if text[1..].starts_with(['(', '{']) => {
                    let Some(end) = find_outside_brackets(&text[2..], b")}") else { break };
                    (self.reference(&text[2..2 + end]), end + 3)
                }
                '$' => (Vec::new(), 1 + text[1..].chars().next().map_or(0, char::len_utf8)),
                _ => {
                    let end = text.find(|c: char| c == '$' || c.is_whitespace()).unwrap_or(text.len());
                    (vec![Word::plain(&text[..end])], end)
                }
            };
            text = &text[length..];
            let mut pieces = pieces.into_iter();
            if let Some(piece) = pieces.next() {
                match words.last_mut().filter(|last| continues_word && last.text.len() < MAX_WORD_BYTES) {
                    Some(last) => {
                        *last = Word { text: last.text.clone() + &piece.text, when: last.when.and(&piece.when) }
                    }
                    None => words.push(piece),
                }
                continues_word = true;
            }
            words.extend(pieces);
        }
        self.depth -= 1;
        words
    }

    /// Expands the text between `$(` and `)`.
    fn reference(&mut self, inner: &str) -> Vec<Word> {
        if let Some(space) = find_outside_brackets(inner, b" \t") {
            return self.call(&inner[..space], &arguments(&inner[space + 1..]));
        }
        let (name, change) =
            find_outside_brackets(inner, b":").map_or((inner, ""), |at| (&inner[..at], &inner[at + 1..]));
        let name = self.one_word(name);
        let words = self.value(&name.text).into_iter().map(|word| word.under(&name.when)).collect();
        let Some((from, to)) = change.split_once('=') else { return words };
        let stem = if from.contains('%') { "" } else { "%" };
        substitute(&format!("{stem}{from}"), &self.one_word(&format!("{stem}{to}")), words)
    }

    fn one_word(&mut self, text: &str) -> Word {
        self.expand(text).into_iter().next().unwrap_or_default()
    }

    /// Functions that are irrelevant to object lists, or that would run a command, expand to nothing.
    fn call(&mut self, function: &str, arguments: &[&str]) -> Vec<Word> {
        let mut words = match (function, arguments) {
            ("strip" | "sort", [list]) => self.expand(list),
            ("addprefix", [prefix, list]) => {
                substitute("%", &self.one_word(&format!("{}%", prefix.trim())), self.expand(list))
            }
            ("addsuffix", [suffix, list]) => {
                substitute("%", &self.one_word(&format!("%{}", suffix.trim())), self.expand(list))
            }
            ("patsubst", [from, to, list]) => {
                substitute(&self.one_word(from).text, &self.one_word(to), self.expand(list))
            }
            ("subst", [from, to, list]) => {
                let from = self.one_word(from).text;
                let to = self.one_word(to);
                let replace = |word: Word| {
                    if !from.is_empty() && word.text.contains(&from) {
                        Word { text: word.text.replacen(&from, &to.text, 8), when: word.when.and(&to.when) }
                    } else {
                        word
                    }
                };
                self.expand(list).into_iter().map(replace).collect()
            }
            ("filter" | "filter-out", [patterns, list]) => {
                let patterns = self.expand(patterns);
                let words = self.expand(list);
                let is_affordable = self.spend(patterns.len() * words.len() / 8);
                if !is_affordable {
                    return Vec::new();
                }
                words.into_iter().filter_map(|word| filter(&patterns, word, function == "filter")).collect()
            }
            ("if", [test, then, otherwise @ ..]) => {
                let test = self.expand(test);
                let when = non_empty_condition(&test);
                let otherwise = otherwise.first().unwrap_or(&"");
                let mut words: Vec<Word> = self.expand(then).into_iter().map(|word| word.under(&when)).collect();
                // Two results would be concatenated in a name such as `obj-$(if ...)`.
                if words.is_empty() || test.is_empty() {
                    words = self.expand(otherwise).into_iter().map(|word| word.under(&when.negated())).collect();
                }
                words
            }
            ("and", [tests @ .., last]) => {
                let when = tests
                    .iter()
                    .fold(Condition::default(), |all, test| all.and(&non_empty_condition(&self.expand(test))));
                self.expand(last).into_iter().map(|word| word.under(&when)).collect()
            }
            ("or", _) => {
                let words: Vec<Word> = arguments.iter().flat_map(|argument| self.expand(argument)).collect();
                words
                    .first()
                    .map(|first| Word { text: first.text.clone(), when: non_empty_condition(&words) })
                    .into_iter()
                    .collect()
            }
            ("foreach", [name, list, body]) => {
                let mut words = Vec::new();
                for word in self.expand(list) {
                    self.set(name.trim(), word);
                    words.extend(self.expand(body));
                }
                words
            }
            _ => Vec::new(),
        };
        words.retain(|word| !word.text.is_empty() && word.text.len() <= MAX_WORD_BYTES);
        if self.spend(words.len()) { words } else { Vec::new() }
    }
}

/// The condition under which a list is not empty. `$(CONFIG_A)$(CONFIG_B)` is there if either is on.
pub fn non_empty_condition(words: &[Word]) -> Condition {
    if words.iter().any(|word| word.when.is_always()) {
        Condition::default()
    } else {
        Condition::any(words.iter().flat_map(|word| word.when.terms()))
    }
}

fn filter(patterns: &[Word], word: Word, keeps_matches: bool) -> Option<Word> {
    let passes = |text: &str| patterns.iter().any(|pattern| stem(&pattern.text, text).is_some()) == keeps_matches;
    let term = if word.text == "y" { word.when.single() } else { None };
    let Some(term) = term else { return passes(&word.text).then_some(word) };
    // The word stands for a symbol's value, which may be m as well.
    let values: String = ["m", "y"].into_iter().filter(|value| passes(value)).collect();
    (!values.is_empty()).then(|| Word { text: "y".into(), when: Condition::any([Term { values: &values, ..term }]) })
}

/// What the `%` of a pattern matches.
fn stem<'a>(pattern: &str, text: &'a str) -> Option<&'a str> {
    match pattern.split_once('%') {
        Some((start, end)) => text.strip_prefix(start)?.strip_suffix(end),
        None => (pattern == text).then_some(""),
    }
}

fn substitute(pattern: &str, replacement: &Word, words: Vec<Word>) -> Vec<Word> {
    let replace = |word: Word| match stem(pattern, &word.text) {
        Some(stem) => Word { text: replacement.text.replacen('%', stem, 1), when: word.when.and(&replacement.when) },
        None => word,
    };
    words.into_iter().map(replace).collect()
}

pub fn find_outside_brackets(text: &str, wanted: &[u8]) -> Option<usize> {
    let mut depth = 0_usize;
    text.bytes().position(|byte| {
        let is_found = depth == 0 && wanted.contains(&byte);
        match byte {
            b'(' | b'{' => depth += 1,
            b')' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        is_found
    })
}

pub fn arguments(mut text: &str) -> Vec<&str> {
    let mut all = Vec::new();
    while let Some(comma) = find_outside_brackets(text, b",") {
        all.push(&text[..comma]);
        text = &text[comma + 1..];
    }
    all.push(text);
    all
}
