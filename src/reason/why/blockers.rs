//! What keeps a symbol from a value, followed down to the root causes.

use rustc_hash::FxHashSet;

use super::brief::refusal;
use super::cause::{self, active_forces, owners, quote_default};
use super::hints::Hints;
use super::probe;
use super::terms::{failing_terms, nearest_prompt, satisfying_level};
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Expr, ExprId, Kind, NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::{excerpt, printable};
use crate::reason::bound::Bound;
use crate::reason::phrase::{Sentence, current, is_literal, link, links, shown, written};

/// Limits that keep an explanation readable. Its links lead to the rest.
const MOST_DEPTH: usize = 12;
const MOST_BRANCHES: usize = 6;
const MOST_SENTENCES: usize = 150;

pub struct Blockers<'a> {
    config: &'a Config,
    hints: &'a Hints,
    pub sentences: Vec<Sentence>,
    explained: FxHashSet<(SymbolId, bool)>,
    /// If set, says which obstacles no edit removes, and the others are left out.
    is_fixed: Option<&'a mut dyn FnMut(Obstacle, Bound) -> bool>,
}

#[derive(Clone, Copy)]
pub enum Obstacle {
    Term(ExprId),
    Symbol(SymbolId),
}

impl<'a> Blockers<'a> {
    pub fn new(config: &'a Config, hints: &'a Hints) -> Self {
        Self { config, hints, sentences: Vec::new(), explained: FxHashSet::default(), is_fixed: None }
    }

    /// Where some obstacles are fixed, leaves out the others.
    pub fn only(self, is_fixed: &'a mut dyn FnMut(Obstacle, Bound) -> bool) -> Self {
        Self { is_fixed: Some(is_fixed), ..self }
    }

    fn narrowed<T: Copy>(&mut self, items: Vec<T>, bound: Bound, obstacle: impl Fn(T) -> Obstacle) -> Vec<T> {
        let Some(is_fixed) = &mut self.is_fixed else { return items };
        let fixed: Vec<T> = items.iter().copied().filter(|&item| is_fixed(obstacle(item), bound)).collect();
        if fixed.is_empty() { items } else { fixed }
    }

    fn failing(&mut self, expr: ExprId, bound: Bound) -> Vec<ExprId> {
        self.narrowed(failing_terms(self.config, expr, bound), bound, Obstacle::Term)
    }

    /// Says that the symbol cannot have this value, and why.
    pub fn refusal(&mut self, symbol: SymbolId, wanted: &Value) {
        let (config, model) = (self.config, self.config.model());
        let start = self.sentences.len();
        self.say(0, format!("{} cannot be {}:", link(model, symbol), shown(model, symbol, Some(wanted))));
        let is_exclusive_member = model[symbol].member_of.is_some() && config.state(symbol).visible == Tri::Yes;
        let lacks_modules = *wanted == Value::Tri(Tri::Module) && config.is_two_valued(symbol);
        match (wanted, nearest_prompt(config, symbol, Bound::ON)) {
            (Value::Tri(level), _) if !is_exclusive_member && !lacks_modules => {
                self.reasons(1, symbol, Bound::toward(config.tri(symbol), *level))
            }
            (Value::Text(_), Some(node)) => self.prompt(1, node, Bound::ON),
            _ => {}
        }
        if self.sentences.len() == start + 1 {
            self.sentences[start].phrase = format!("{}.", refusal(config, symbol, wanted).markup()).into();
        }
    }

    pub fn say(&mut self, depth: usize, text: String) {
        self.sentences.push(Sentence { depth, phrase: text.into() });
    }

    /// "FOO is y: selected by BAR", and the command behind the value if a probe gave it.
    pub fn headline(&mut self, depth: usize, symbol: SymbolId, ending: &str) {
        let (config, model) = (self.config, self.config.model());
        let (name, cause) = (link(model, symbol), cause::describe(config, symbol, self.hints));
        self.say(
            depth,
            match (model[symbol].kind, model[symbol].role) {
                (Kind::Unknown, _) => format!("{name} is {cause}{ending}"),
                (_, Role::Choice(_)) => format!("In {name}, {cause}{ending}"),
                _ => format!("{name} is {}: {cause}{ending}", current(config, symbol)),
            },
        );
        // A probe that keeps a bool off is among its blockers.
        let default =
            config.active_default(symbol).filter(|_| config.tri(symbol).is_on() || model[symbol].kind.is_text());
        if let Some(probe) = default.and_then(|default| model.exprs.probe(default.value)) {
            self.say(depth + 1, format!("that is a compiler probe, whose command is: {}", printable(&probe.command)));
        }
    }

    /// Says `lead`, then why the symbol does not meet the bound.
    fn symbol(&mut self, depth: usize, lead: String, symbol: SymbolId, bound: Bound) {
        let (config, model) = (self.config, self.config.model());
        if model[symbol].kind == Kind::Unknown {
            return self.say(depth, format!("{lead} is {}", cause::undefined(model.raw_name(symbol), self.hints)));
        }
        let lead = format!("{lead} is {}", current(config, symbol));
        let is_member = model[symbol].member_of.is_some() && config.state(symbol).visible == Tri::Yes;
        if is_member {
            self.say(depth, format!("{lead}: {}", cause::describe(config, symbol, self.hints)));
        } else if config.allowed(symbol).into_iter().any(|value| bound.admits(value)) {
            self.say(depth, format!("{lead}, and can be changed"));
        } else if !self.explained.insert((symbol, matches!(bound, Bound::AtLeast(_)))) {
            self.say(depth, format!("{lead} (see above)"));
        } else if depth >= MOST_DEPTH || self.sentences.len() >= MOST_SENTENCES {
            self.say(depth, lead);
        } else {
            self.say(depth, format!("{lead}:"));
            self.reasons(depth + 1, symbol, bound);
        }
    }

    /// Why the user cannot bring the symbol within the bound.
    pub fn reasons(&mut self, depth: usize, symbol: SymbolId, bound: Bound) {
        let (config, model) = (self.config, self.config.model());
        let needed = bound.for_conditions(config.is_two_valued(symbol));
        let level = if let Bound::AtLeast(_) = needed { needed } else { Bound::ON };
        match (needed, nearest_prompt(config, symbol, level)) {
            _ if model[symbol].kind.is_text() => {
                self.say(depth, "it is not a bool or tristate, so it never counts as on".into())
            }
            (Bound::AtLeast(_), Some(node)) => self.prompt(depth, node, needed),
            (Bound::AtLeast(_), None) => self.unprompted(depth, symbol, needed),
            (Bound::AtMost(level), prompt) => self.kept_on(depth, symbol, level, prompt),
        }
    }

    /// Why a prompt is not shown, or only up to m.
    pub fn prompt(&mut self, depth: usize, node: NodeId, bound: Bound) {
        let model = self.config.model();
        let dependencies = model.conjuncts(model[node].depends);
        for term in self.failing(model[node].visible, bound).into_iter().take(2 * MOST_BRANCHES) {
            let is_dependency =
                dependencies.contains(&term) || model[node].depends != ExprId::ALWAYS && self.is_mode(term);
            self.term(depth, if is_dependency { "it needs " } else { "its prompt needs " }, term, bound);
        }
    }

    /// Why the dependencies of a symbol fall short of what selects it.
    pub fn dependencies(&mut self, depth: usize, symbol: SymbolId) {
        let config = self.config;
        let bound = Bound::AtLeast(config.state(symbol).floor).for_conditions(config.is_two_valued(symbol));
        let definitions = config.model().definitions[symbol].iter().map(|&node| config.model()[node].depends);
        let terms = definitions.flat_map(|depends| failing_terms(config, depends, bound));
        terms.take(MOST_BRANCHES).for_each(|term| self.term(depth, "it needs ", term, bound));
    }

    fn is_mode(&self, term: ExprId) -> bool {
        let model = self.config.model();
        matches!(model.exprs[term], Expr::Symbol(symbol) if matches!(model[symbol].role, Role::Choice(_)))
    }

    fn unprompted(&mut self, depth: usize, symbol: SymbolId, bound: Bound) {
        let (config, model) = (self.config, self.config.model());
        let mut forcers = owners(&model.forced_by[symbol]);
        forcers.dedup();
        let defaults = &model.defaults[symbol];
        let mut unmet = model.definitions[symbol].iter().map(|&node| failing_terms(config, model[node].depends, bound));
        let unmet =
            if bound.admits(config.eval(model[symbol].direct)) { None } else { unmet.find(|terms| !terms.is_empty()) };
        let summary = match (defaults.is_empty(), forcers.is_empty()) {
            (true, true) => "it has no prompt and no default, and nothing in this tree selects it".into(),
            (false, true) => "it has no prompt, and only follows its defaults".into(),
            (true, false) => {
                format!("it has no prompt, and is only turned on by {}", links(model, &forcers, MOST_BRANCHES))
            }
            (false, false) => format!(
                "it has no prompt, and follows its defaults unless turned on by {}",
                links(model, &forcers, MOST_BRANCHES)
            ),
        };
        self.say(depth, summary);
        // Dependencies that edits can meet are not why something is impossible: its defaults and selectors are.
        let matters = |this: &mut Self, term| this.is_fixed.as_mut().is_none_or(|it| it(Obstacle::Term(term), bound));
        let unmet: Vec<ExprId> = unmet.into_iter().flatten().filter(|&term| matters(self, term)).collect();
        if !unmet.is_empty() {
            return unmet.into_iter().take(MOST_BRANCHES).for_each(|term| self.term(depth, "it needs ", term, bound));
        }
        for default in defaults.iter().take(MOST_BRANCHES) {
            let applies = config.eval(default.guard.active).is_on();
            let is_literal = matches!(model.exprs[default.value], Expr::Symbol(value) if is_literal(model, value))
                && model.exprs.probe(default.value).is_none();
            if is_literal && !bound.admits(config.eval(default.value)) {
                if applies {
                    self.say(depth, format!("{} applies", quote_default(model, default)));
                }
            } else {
                let terms =
                    [default.guard.active, default.value].map(|expr| failing_terms(config, expr, bound)).concat();
                self.narrowed(terms, bound, Obstacle::Term)
                    .into_iter()
                    .take(MOST_BRANCHES)
                    .for_each(|term| self.term(depth, "a default needs ", term, bound));
            }
            if applies {
                break;
            }
        }
        // With only one or two selectors, explain each.
        if let forces @ ([_] | [_, _]) = &model.forced_by[symbol] {
            for force in forces {
                if !bound.admits(config.tri(force.by)) {
                    self.symbol(depth, link(model, force.by), force.by, bound);
                    continue;
                }
                let lead = format!("for {} to turn it on, it needs ", link(model, force.by));
                failing_terms(config, force.guard.active, bound)
                    .into_iter()
                    .for_each(|term| self.term(depth, &lead, term, bound));
            }
        }
    }

    fn kept_on(&mut self, depth: usize, symbol: SymbolId, level: Tri, prompt: Option<NodeId>) {
        let (config, model, bound) = (self.config, self.config.model(), Bound::AtMost(level));
        let is_open = config.state(symbol).visible.is_on();
        for (selects, verb) in [(true, "selected"), (false, "implied")] {
            let forces = if selects || !is_open { active_forces(config, symbol, selects, level) } else { Vec::new() };
            let forces = self.narrowed(forces, bound, |force| Obstacle::Symbol(force.by));
            let (followed, rest) = forces.split_at(forces.len().min(MOST_BRANCHES));
            for force in followed {
                let condition = match force.guard.written {
                    ExprId::ALWAYS => String::new(),
                    condition => format!(" if {}", written(model, condition)),
                };
                let (by, place) = (link(model, force.by), model.place(force.guard.at));
                let which = if condition.is_empty() { ", which".into() } else { format!("; {by}") };
                self.symbol(depth, format!("it is {verb} by {by}{condition} ({place}){which}"), force.by, bound);
            }
            if !rest.is_empty() {
                self.say(depth, format!("it is also {verb} by {}", links(model, &owners(rest), 60)));
            }
        }
        if is_open {
            return;
        }
        let level_of = |default: &&crate::kconfig::model::DefaultValue| {
            config.eval(default.value).min(config.eval(default.guard.active))
        };
        let Some(default) = config.active_default(symbol).filter(|default| level_of(default) > level) else { return };
        let lack = if prompt.is_some() { "its prompt is hidden" } else { "it has no prompt" };
        self.say(depth, format!("{lack}, so it follows {}", quote_default(model, default)));
        if let Some(node) = prompt {
            return self.prompt(depth, node, Bound::ON);
        }
        for expr in [default.value, default.guard.written] {
            let is_fixed = matches!(model.exprs[expr], Expr::Symbol(value) if is_literal(model, value));
            if !is_fixed {
                self.term(depth, "to stop that, it needs ", expr, bound);
            }
        }
    }

    /// Says `lead`, what the term would have to be, and why it is not.
    fn term(&mut self, depth: usize, lead: &str, term: ExprId, bound: Bound) {
        let (config, model) = (self.config, self.config.model());
        let place = match model.exprs.origin(term).filter(|_| !lead.is_empty() && !self.is_mode(term)) {
            Some(at) => format!(" ({})", model.place(at)),
            None => String::new(),
        };
        let has_module = match model.exprs[term] {
            Expr::Symbol(symbol) => !config.is_two_valued(symbol),
            _ => false,
        };
        let level = match bound.for_conditions(!has_module) {
            Bound::AtLeast(Tri::Yes) => " at y",
            Bound::AtLeast(_) => "",
            Bound::AtMost(Tri::No) => " off",
            Bound::AtMost(_) => " below y",
        };
        let text = written(model, term);
        match (model.exprs[term], model.exprs.probe(term)) {
            (_, Some(probe)) => {
                let outcome = match config.eval(term).is_on() {
                    _ if probe.skipped => "was not run (--no-shell)",
                    true => "succeeded",
                    false => "failed",
                };
                self.say(
                    depth,
                    format!("{lead}the compiler probe `{}`{level}{place}, which {outcome}", excerpt(&probe.written)),
                );
                if !probe.skipped && !config.eval(term).is_on() {
                    self.say(depth + 1, probe::failure(model, probe, self.hints));
                }
                self.say(depth + 1, format!("its command is: {}", printable(&probe.command)));
            }
            (Expr::Not(inner), _) => self.term(depth, lead, inner, bound.through_not()),
            (Expr::IfModules, _) => match model.modules.filter(|_| !config.has_modules() && bound == Bound::ON) {
                Some(modules) => {
                    self.symbol(depth, format!("{lead}modules{place}, but {}", link(model, modules)), modules, bound)
                }
                None => self.say(depth, format!("{lead}`m`{place}, so it can only be a module")),
            },
            (Expr::Symbol(symbol), _) if is_literal(model, symbol) => {
                self.say(depth, format!("{lead}the constant `{text}`{level}{place}, which never changes"));
            }
            (Expr::Symbol(symbol), _) => {
                let symbol = if let Role::Pick(choice) = model[symbol].role { model[choice].symbol } else { symbol };
                let which = match level {
                    "" if lead.is_empty() => "",
                    "" => ", which",
                    _ => ", but it",
                };
                self.symbol(depth, format!("{lead}{text}{level}{place}{which}"), symbol, bound);
            }
            (Expr::Compare(relation, left, right), _) => {
                let wants_true = matches!(bound, Bound::AtLeast(_));
                let relation = if wants_true { relation } else { relation.negated() };
                let lead = format!("{lead}{} {} {}{place}", link(model, left), relation.as_str(), link(model, right));
                let mut operands = [left, right].into_iter().filter(|&operand| !is_literal(model, operand));
                match (operands.next(), operands.next()) {
                    (Some(symbol), None) if model[symbol].kind.is_logic() => {
                        let now = config.tri(symbol);
                        match satisfying_level(config, symbol, relation, [left, right]) {
                            Some(wanted) => {
                                self.symbol(depth, format!("{lead}, but it"), symbol, Bound::toward(now, wanted))
                            }
                            None => self.say(depth, format!("{lead}, which can never hold")),
                        }
                    }
                    (None, _) => self.say(depth, format!("{lead}, which never holds here")),
                    (first, second) => {
                        if let Some(version) = probe::wrong_version(config, relation, left, right) {
                            return self.say(depth, format!("{lead}: {version}"));
                        }
                        self.say(depth, format!("{lead}, but:"));
                        for operand in first.into_iter().chain(second) {
                            self.headline(depth + 1, operand, "");
                        }
                    }
                }
            }
            (whole @ (Expr::And(list) | Expr::Or(list)), _) => {
                let every = bound.needs_every_operand(matches!(whole, Expr::And(_)));
                let operands = model.exprs.operands(list).iter().copied();
                let failing: Vec<ExprId> = operands.filter(|&operand| !bound.admits(config.eval(operand))).collect();
                if let [only] = failing[..] {
                    return self.term(depth, lead, only, bound);
                }
                self.say(depth, format!("{lead}{} of these{place}:", if every { "all" } else { "one" }));
                let (followed, rest) = failing.split_at(failing.len().min(MOST_BRANCHES));
                followed.iter().for_each(|&operand| self.term(depth + 1, "", operand, bound));
                if !rest.is_empty() {
                    let rest = crate::kconfig::text::listed(rest.iter().map(|&term| written(model, term)), 20);
                    self.say(depth + 1, format!("likewise {rest}"));
                }
            }
        }
    }
}
