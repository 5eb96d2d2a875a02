//! Conditions, and the reasons why something cannot be built, as phrases.

use super::Finder;
use crate::drivers::condition::{Clause, Condition, Term};
use crate::drivers::index::{Driver, Undefined, architecture, is_foreign};
use crate::kconfig::model::{Kind, Model, Tri};
use crate::kconfig::text::{listed, printable};

/// "A is on or B is off". `None` if the clause always holds in the open tree.
pub fn requirement(model: &Model, clause: Clause) -> Option<String> {
    let mut phrases: Vec<String> = Vec::new();
    for term in clause.terms() {
        let Some(symbol) = term.option(model) else {
            if term.needs_on() {
                continue;
            }
            return None;
        };
        let accepts = |value| clause.terms().any(|it| it.symbol == term.symbol && it.accepts(value));
        let no = accepts(Tri::No);
        let yes = accepts(Tri::Yes);
        let module = if model[symbol].kind == Kind::Tristate { accepts(Tri::Module) } else { yes };
        let state = match (no, module, yes) {
            (true, true, true) => return None,
            (false, true, true) => "on",
            (true, false, false) => "off",
            (false, false, true) => "built in",
            (false, _, false) => "a module",
            (true, true, false) => "not built in",
            (true, false, true) => "not a module",
        };
        let phrase = format!("{} is {state}", model.name(symbol));
        if !phrases.contains(&phrase) {
            phrases.push(phrase);
        }
    }
    Some(phrases.join(" or "))
}

/// "belongs to another architecture (arm)", if the path does.
pub fn foreign(model: &Model, path: &str) -> Option<String> {
    let name = architecture(path)?;
    is_foreign(model, path).then(|| format!("belongs to another architecture ({})", printable(name.as_bytes())))
}

impl Finder<'_> {
    /// Why the open tree has no option for a driver, to follow its name.
    pub(super) fn without_option(&self, driver: &Driver) -> String {
        let model = self.config.model();
        let obstacle = foreign(model, driver.home()).or_else(|| self.undefined_need(&driver.when));
        obstacle.unwrap_or_else(|| driver.without_option(model))
    }

    /// "needs FOO, which no Kconfig file defines", if the condition can never hold in the open tree.
    pub(super) fn undefined_need(&self, when: &Condition) -> Option<String> {
        const MAX_ALTERNATIVES: usize = 3;
        let model = self.config.model();
        let is_missing = |term: Term| term.needs_on() && term.option(model).is_none();
        let clause = when.clauses().rfind(|clause| clause.terms().all(is_missing))?;
        let phrase = |term: Term| {
            let reason = match self.index.why_undefined(model, term.symbol) {
                Undefined::Nowhere => "no Kconfig file defines".to_owned(),
                Undefined::Elsewhere(names) => {
                    format!("is defined only for another architecture ({})", listed(names.iter(), 4))
                }
                Undefined::NeverSourced(path) => format!("is defined in {path}, but that file is never sourced"),
            };
            format!("{}, which {reason}", printable(term.symbol.as_bytes()))
        };
        let mut phrases: Vec<String> = clause.terms().take(MAX_ALTERNATIVES).map(phrase).collect();
        if clause.terms().count() > MAX_ALTERNATIVES {
            phrases.push("another option that is missing here".into());
        }
        Some(format!("needs {}", phrases.join(", or ")))
    }
}
