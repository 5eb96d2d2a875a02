//! What must hold in a config for something to be built.

use std::fmt::Write;

use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, SymbolId, Tri};

/// A test of one symbol. It goes by name, because the index serves every architecture of a tree.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Term<'a> {
    pub symbol: &'a str,
    /// The values that pass, as letters in the order of `nmy`.
    pub values: &'a str,
}

impl<'a> Term<'a> {
    pub fn on(symbol: &'a str) -> Self {
        Self { symbol, values: "my" }
    }

    pub fn accepts(self, value: Tri) -> bool {
        self.values.contains(value.as_str())
    }

    pub fn needs_on(self) -> bool {
        !self.accepts(Tri::No)
    }

    pub fn option(self, model: &Model) -> Option<SymbolId> {
        model.find_option(self.symbol.as_bytes())
    }

    pub fn holds(self, config: &Config) -> bool {
        match self.option(config.model()) {
            Some(symbol) if config.model()[symbol].kind.is_text() => {
                config.setting(symbol).is_some() == self.needs_on()
            }
            symbol => self.accepts(symbol.map_or(Tri::No, |symbol| config.tri(symbol))),
        }
    }

    fn negated(self) -> Self {
        let opposites = [("my", "n"), ("n", "my"), ("y", "nm"), ("nm", "y"), ("m", "ny"), ("ny", "m")];
        Self { values: opposites.iter().find(|it| it.0 == self.values).map_or("nmy", |it| it.1), ..self }
    }
}

/// A disjunction of terms.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Clause<'a>(&'a str);

impl<'a> Clause<'a> {
    pub fn terms(self) -> impl Iterator<Item = Term<'a>> + Clone {
        self.0.split('|').filter_map(|term| term.split_once('=')).map(|(symbol, values)| Term { symbol, values })
    }

    pub fn needs_on(self) -> bool {
        self.terms().all(Term::needs_on)
    }

    pub fn holds(self, config: &Config) -> bool {
        self.terms().any(|term| term.holds(config))
    }
}

/// A conjunction of clauses, outermost first. Unparsed parts are omitted, so it may be weaker than the real condition.
/// It is kept as text, `PCI=my A=y|B=n`, which the index stores unchanged.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct Condition(String);

/// No more clauses are added to a condition of this many bytes.
const MAX_BYTES: usize = 2000;
/// U-Boot's make defines these in some build phases. They are not options, so they are ignored in conditions.
const BUILD_PHASES: [&str; 4] = ["XPL_BUILD", "SPL_BUILD", "TPL_BUILD", "VPL_BUILD"];

impl Condition {
    pub fn from_stored(text: &str) -> Self {
        Self(text.to_owned())
    }

    pub fn stored(&self) -> &str {
        &self.0
    }

    /// One clause of these terms.
    pub fn any<'a>(terms: impl IntoIterator<Item = Term<'a>>) -> Self {
        let mut text = String::new();
        for term in terms {
            if text.len() > MAX_BYTES || BUILD_PHASES.contains(&term.symbol) {
                return Self::default();
            }
            if !Clause(&text).terms().any(|known| known == term) {
                let separator = if text.is_empty() { "" } else { "|" };
                _ = write!(text, "{separator}{}={}", term.symbol, term.values);
            }
        }
        Self(text)
    }

    pub fn is_always(&self) -> bool {
        self.0.is_empty()
    }

    pub fn clauses(&self) -> impl DoubleEndedIterator<Item = Clause<'_>> {
        self.0.split(' ').filter(|clause| !clause.is_empty()).map(Clause)
    }

    pub fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        self.clauses().flat_map(Clause::terms)
    }

    /// The only term, if there is just one.
    pub fn single(&self) -> Option<Term<'_>> {
        let mut terms = self.terms();
        let first = terms.next()?;
        terms.next().is_none().then_some(first)
    }

    pub fn and(&self, inner: &Self) -> Self {
        let mut both = self.clone();
        for clause in inner.clauses().filter(|&clause| self.clauses().all(|known| known != clause)) {
            if both.0.len() < MAX_BYTES {
                both.0.extend([if both.0.is_empty() { "" } else { " " }, clause.0]);
            }
        }
        both
    }

    /// Approximates `self || other`: the shared clauses, plus one that joins the innermost remaining clauses.
    pub fn or(&self, other: &Self) -> Self {
        let is_shared =
            |clause: &Clause| self.clauses().any(|it| it == *clause) && other.clauses().any(|it| it == *clause);
        let shared = Self(self.clauses().filter(is_shared).map(|clause| clause.0).collect::<Vec<_>>().join(" "));
        match [self, other].map(|side| side.clauses().rfind(|clause| !is_shared(clause))) {
            [Some(ours), Some(theirs)] => shared.and(&Self::any(ours.terms().chain(theirs.terms()))),
            _ => shared,
        }
    }

    /// The negation, or an empty condition if that cannot be written as clauses.
    pub fn negated(&self) -> Self {
        if self.clauses().count() == 1 {
            self.terms().fold(Self::default(), |all, term| all.and(&Self::any([term.negated()])))
        } else if self.clauses().all(|clause| clause.terms().count() == 1) {
            Self::any(self.terms().map(Term::negated))
        } else {
            Self::default()
        }
    }

    /// The innermost symbol that must be on: the one that a person would call "the option for it".
    pub fn owner(&self) -> Option<&str> {
        Some(self.clauses().rfind(|clause| clause.needs_on())?.terms().next()?.symbol)
    }

    pub fn holds(&self, config: &Config) -> bool {
        self.clauses().all(|clause| clause.holds(config))
    }

    /// False if it needs a symbol that the open tree does not define, as for another architecture.
    pub fn is_possible(&self, model: &Model) -> bool {
        self.clauses().all(|clause| clause.terms().any(|term| !term.needs_on() || term.option(model).is_some()))
    }
}

/// The symbol that `CONFIG_FOO` stands for.
pub fn config_symbol(name: &str) -> Option<&str> {
    name.strip_prefix("CONFIG_").filter(|name| is_symbol_name(name))
}

pub fn is_symbol_name(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

/// What follows from each result of a test.
#[derive(Debug, Clone)]
pub struct Outcomes {
    /// `None` if the test never passes.
    pub passed: Option<Condition>,
    pub failed: Condition,
}

impl Outcomes {
    /// For a test that is equivalent to the condition.
    pub fn exact(condition: Condition) -> Self {
        Self { failed: condition.negated(), passed: Some(condition) }
    }

    pub fn unknown() -> Self {
        Self::exact(Condition::default())
    }

    pub fn negated(self) -> Self {
        Self { passed: Some(self.failed), failed: self.passed.unwrap_or_default() }
    }

    pub fn and(self, other: Self) -> Self {
        let passed = self.passed.zip(other.passed).map(|(one, other)| one.and(&other));
        Self { passed, failed: self.failed.or(&other.failed) }
    }

    pub fn or(self, other: Self) -> Self {
        let passed = [self.passed, other.passed].into_iter().flatten().reduce(|one, other| one.or(&other));
        Self { passed, failed: self.failed.and(&other.failed) }
    }
}

/// The `if` blocks that are open at some line of a Makefile or a C file.
#[derive(Debug, Clone, Default)]
pub struct Branches {
    /// For each block: the condition that no earlier branch was taken, and this branch's test.
    open: Vec<(Condition, Outcomes)>,
}

impl Branches {
    pub fn enter(&mut self, test: Outcomes) {
        self.open.push((Condition::default(), test));
    }

    pub fn otherwise(&mut self, test: Outcomes) {
        if let Some((earlier, last)) = self.open.last_mut() {
            *earlier = earlier.and(&last.failed);
            *last = test;
        }
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    pub fn is_inside(&self) -> bool {
        !self.open.is_empty()
    }

    /// `None` in a branch that is never taken.
    pub fn condition(&self) -> Option<Condition> {
        const MAX_DEPTH: usize = 32;
        let mut blocks = self.open.iter().take(MAX_DEPTH);
        blocks.try_fold(Condition::default(), |all, (earlier, test)| Some(all.and(earlier).and(test.passed.as_ref()?)))
    }
}
