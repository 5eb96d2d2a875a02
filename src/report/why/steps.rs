//! The lines of an explanation.

use super::{cause, obstacle, toolchain};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Expr, ExprId, Force, Model, Role, SymbolId, Tri};
use crate::kconfig::text::{excerpt, printable};
use crate::reason::Bound;
use crate::reason::why::toolchain::Remedy;
use crate::reason::why::{Detail, Freedom, Hints, Mismatch, Need, Reason, Standing, Step, owners};
use crate::report::names;
use crate::report::page::{Report, Row, Style, Text, text};

const MAX_NAMED: usize = 6;

/// A line of an explanation. It gives a reason for the nearest line above that is less deep.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sentence {
    pub depth: usize,
    pub text: Text,
    /// A shorter form for the menu's tree, if it has one. Four cells are a subject, its value, a remark and a place.
    pub cells: Option<Vec<Text>>,
}

impl Sentence {
    pub fn outermost(text: Text) -> Self {
        Self { depth: 0, text, cells: None }
    }
}

/// One for each step, and then what to do about the toolchain.
pub fn sentences(config: &Config, steps: &[Step], hints: &Hints) -> Vec<Sentence> {
    let wording = Wording { config, model: config.model(), hints };
    let mut sentences: Vec<Sentence> = steps
        .iter()
        .map(|step| Sentence { depth: step.depth, text: wording.step(step), cells: wording.cells(step) })
        .collect();
    let mut remedies: Vec<Remedy> = Vec::new();
    for remedy in steps.iter().filter_map(|step| wording.remedy(step)) {
        if !remedies.contains(&remedy) {
            sentences.push(Sentence::outermost(text!["For the toolchain: ", toolchain::advice(&remedy), "."]));
            remedies.push(remedy);
        }
    }
    sentences
}

pub fn report(sentences: &[Sentence]) -> Report {
    Report::of(sentences.iter().map(|sentence| Row::new(&sentence.text).indented(2 * sentence.depth)))
}

struct Wording<'a> {
    config: &'a Config,
    model: &'a Model,
    hints: &'a Hints,
}

impl Wording<'_> {
    fn name(&self, symbol: SymbolId) -> Text {
        names::symbol(self.model, symbol)
    }

    fn remedy(&self, step: &Step) -> Option<Remedy> {
        match &step.reason {
            Reason::ProbeFailure(term) => Remedy::for_probe(self.model, *term, self.hints),
            Reason::Unmet { detail: Detail::Comparison(_, _, Mismatch::Version(mismatch)), .. } => {
                mismatch.remedy.clone()
            }
            _ => None,
        }
    }

    fn step(&self, step: &Step) -> Text {
        let Self { config, model, hints } = *self;
        match &step.reason {
            Reason::Value(symbol) => {
                cause::headline(config, *symbol, hints).then(if step.depth == 0 { "." } else { "" })
            }
            Reason::ProbedValue(term) => text!["that is a compiler probe, whose command is: ", self.command(*term)],
            Reason::OverriddenLine(place, refusal) => {
                let asked = names::value(model, refusal.symbol, Some(&refusal.wanted));
                let cause =
                    refusal.obstacle.as_ref().map(|it| text![", but ", obstacle::obstacle(config, refusal.symbol, it)]);
                text![Text::span(place, Style::Place), " asks for ", asked, cause.unwrap_or_default(), "."]
            }
            Reason::Freedom(symbol, freedom) => self.freedom(*symbol, freedom),
            Reason::CannotBe(symbol, wanted) => {
                text![self.name(*symbol), " cannot be ", names::value(model, *symbol, Some(wanted)), ":"]
            }
            Reason::Refused(refusal) => obstacle::refusal(config, refusal).then("."),
            Reason::WouldSelect(symbol) => {
                text!["It would select ", self.name(*symbol), ", whose dependencies cannot be met:"]
            }
            Reason::Unmet { need, term, bound, detail } => self.unmet(self.lead(*need), *need, *term, *bound, detail),
            Reason::MoreOperands(terms) => {
                text!["likewise ", Text::list(terms.iter().map(|&term| names::expression(model, term)), 20)]
            }
            Reason::Forced(force, standing) => {
                let condition = names::condition(model, force.guard.written);
                let subject = if condition.is_empty() { ", which".into() } else { text!["; ", self.name(force.by)] };
                let place = names::at(model, force.guard.at);
                let lead = text!["it is ", verb(force), " by ", self.name(force.by), condition, place, subject];
                lead.then(self.standing(force.by, *standing))
            }
            Reason::MoreForces(forces) => {
                let verb = forces.first().map_or("", verb);
                text!["it is also ", verb, " by ", names::symbols(model, &owners(forces), 60)]
            }
            Reason::IdleSelector(symbol, standing) => self.name(*symbol).then(self.standing(*symbol, *standing)),
            Reason::NoPrompt(symbol) => self.no_prompt(*symbol),
            Reason::DefaultApplies(default) => text![names::default(model, default), " applies"],
            Reason::FollowsDefault(symbol, default) => {
                let lack =
                    if model.prompt_node(*symbol).is_some() { "its prompt is hidden" } else { "it has no prompt" };
                text![lack, ", so it follows ", names::default(model, default)]
            }
            Reason::NotLogic => "it is not a bool or tristate, so it never counts as on".into(),
            Reason::ProbeFailure(term) => toolchain::probe_failure(model, *term, hints),
            Reason::ProbeCommand(term) => text!["its command is: ", self.command(*term)],
        }
    }

    fn cells(&self, step: &Step) -> Option<Vec<Text>> {
        match (self.columns(step), &step.reason) {
            (Some(columns), _) => Some(columns.into()),
            (None, Reason::Unmet { need, term, bound, detail }) => {
                Some(vec![self.unmet(self.short_lead(*need), *need, *term, *bound, detail)])
            }
            (None, _) => None,
        }
    }

    fn lead(&self, need: Need) -> Text {
        match need {
            Need::Dependency => "it needs ".into(),
            Need::Prompt => "its prompt needs ".into(),
            Need::Default => "a default needs ".into(),
            Need::NoDefault => "to stop that, it needs ".into(),
            Need::Select(by) => text!["for ", self.name(by), " to turn it on, it needs "],
            Need::Operand => Text::default(),
        }
    }

    /// A cross stands for "it needs".
    fn short_lead(&self, need: Need) -> Text {
        let purpose = match need {
            Need::Dependency | Need::Operand => Text::default(),
            Need::Prompt => "for its prompt: ".into(),
            Need::Default => "for a default: ".into(),
            Need::NoDefault => "to stop that: ".into(),
            Need::Select(by) => text!["for ", self.name(by), " to turn it on: "],
        };
        text![Text::span("✗ ", Style::Warning), purpose]
    }

    /// For the steps that are about one option and its value.
    fn columns(&self, step: &Step) -> Option<[Text; 4]> {
        let model = self.model;
        let (subject, symbol, standing, location) = match &step.reason {
            Reason::Unmet { need, term, bound, detail } => {
                let (condition, symbol, standing) = match detail {
                    Detail::Symbol(symbol, standing) => {
                        let level = self.level(*term, *bound).unwrap_or_default();
                        (text![names::expression(model, *term), level], symbol, standing)
                    }
                    Detail::Comparison(relation, [left, right], Mismatch::Symbol(symbol, standing)) => {
                        (text![self.name(*left), " ", relation.as_str(), " ", self.name(*right)], symbol, standing)
                    }
                    _ => return None,
                };
                let is_choice = matches!(model[*symbol].role, Role::Choice(_));
                let location = if *need == Need::Operand || is_choice { None } else { model.exprs.origin(*term) };
                (text![self.short_lead(*need), condition], *symbol, *standing, location)
            }
            Reason::Forced(force, standing) if force.guard.written == ExprId::ALWAYS => {
                (text![verb(force), " by ", self.name(force.by)], force.by, *standing, Some(force.guard.at))
            }
            Reason::IdleSelector(symbol, standing) => (self.name(*symbol), *symbol, *standing, None),
            _ => return None,
        };
        let remark = match standing {
            Standing::Undefined | Standing::Member => return None,
            Standing::Changeable => Text::span("can be changed", Style::Good),
            Standing::ExplainedAbove => Text::span("see above", Style::Faint),
            Standing::ExplainedBelow | Standing::NotFollowed => Text::default(),
        };
        let place = location.map(|at| Text::span(model.place(at), Style::Place)).unwrap_or_default();
        Some([subject, text![Text::span("is ", Style::Faint), names::current(self.config, symbol)], remark, place])
    }

    /// What follows a term that has to be anything but on.
    fn level(&self, term: ExprId, bound: Bound) -> Option<&'static str> {
        let can_be_module =
            matches!(self.model.exprs[term], Expr::Symbol(symbol) if !self.config.is_two_valued(symbol));
        match bound.for_conditions(!can_be_module) {
            Bound::AtLeast(Tri::Yes) => Some(" at y"),
            Bound::AtLeast(_) => None,
            Bound::AtMost(Tri::No) => Some(" off"),
            Bound::AtMost(_) => Some(" below y"),
        }
    }

    fn command(&self, term: ExprId) -> Text {
        let command = self.model.exprs.probe(term).map(|probe| printable(&probe.command));
        Text::span(command.unwrap_or_default(), Style::Faint)
    }

    fn freedom(&self, symbol: SymbolId, freedom: &Freedom) -> Text {
        match freedom {
            Freedom::CanBeEdited => match self.config.range_text(symbol) {
                Some(range) => text!["It can be changed, within the range ", range, "."],
                None => "It can be changed.".into(),
            },
            Freedom::CanBe(levels) => {
                text!["It can be changed to ", Text::join(levels.iter().map(|&it| it.into()), " or "), "."]
            }
            Freedom::CanBePicked => "It can be picked.".into(),
            Freedom::IsPicked => "To turn it off, pick another member.".into(),
            Freedom::HasNoPrompt => "It cannot be changed directly: it has no prompt.".into(),
            Freedom::CannotBeEdited => "It cannot be changed:".into(),
            Freedom::CannotBeOn => "It cannot be turned on:".into(),
            Freedom::CannotBeYes => "It cannot be y:".into(),
            Freedom::CannotBeOff => "It cannot be turned off:".into(),
            Freedom::HasUnmetDependencies => {
                Text::span("Warning: it is selected past its dependencies, so it may not build:", Style::Warning)
            }
        }
    }

    fn no_prompt(&self, symbol: SymbolId) -> Text {
        let forcers = owners(&self.model.forced_by[symbol]);
        let names = names::symbols(self.model, &forcers, MAX_NAMED);
        match (self.model.defaults[symbol].is_empty(), forcers.is_empty()) {
            (true, true) => "it has no prompt and no default, and nothing in this tree selects it".into(),
            (false, true) => "it has no prompt, and only follows its defaults".into(),
            (true, false) => text!["it has no prompt, and is only turned on by ", names],
            (false, false) => text!["it has no prompt, and follows its defaults unless turned on by ", names],
        }
    }

    /// What follows the symbol's name, or a word that stands for it.
    fn standing(&self, symbol: SymbolId, standing: Standing) -> Text {
        let value = text![" is ", names::current(self.config, symbol)];
        match standing {
            Standing::Undefined => text![" is ", cause::undefined(self.model.raw_name(symbol), self.hints)],
            Standing::Member => text![value, ": ", cause::describe(self.config, symbol, self.hints)],
            Standing::Changeable => text![value, ", and ", Text::span("can be changed", Style::Good)],
            Standing::ExplainedAbove => text![value, " (see above)"],
            Standing::ExplainedBelow => text![value, ":"],
            Standing::NotFollowed => value,
        }
    }

    fn unmet(&self, lead: Text, need: Need, term: ExprId, bound: Bound, detail: &Detail) -> Text {
        let Self { config, model, .. } = *self;
        let is_choice = matches!(model.exprs[term], Expr::Symbol(it) if matches!(model[it].role, Role::Choice(_)));
        let place = match model.exprs.origin(term) {
            Some(location) if need != Need::Operand && !is_choice => names::at(model, location),
            _ => Text::default(),
        };
        let (level, pronoun) = match self.level(term, bound) {
            Some(level) => (level, ", but it"),
            None if need == Need::Operand => ("", ""),
            None => ("", ", which"),
        };
        let written = names::expression(model, term);
        match detail {
            Detail::Probe => {
                let probe = model.exprs.probe(term);
                let outcome = if probe.is_some_and(|probe| probe.skipped) {
                    "was not run (--no-shell)"
                } else if config.eval(term).is_on() {
                    "succeeded"
                } else {
                    "failed"
                };
                let written = probe.map(|probe| excerpt(&probe.written)).unwrap_or_default();
                text![lead, "the compiler probe `", written, "`", level, place, ", which ", outcome]
            }
            Detail::Modules(modules, standing) => {
                text![lead, "modules", place, ", but ", self.name(*modules), self.standing(*modules, *standing)]
            }
            Detail::ModuleOnly if matches!(bound, Bound::AtLeast(_)) => {
                text![lead, "`m`", place, ", so it can only be a module"]
            }
            Detail::ModuleOnly => text![lead, "modules off", place],
            Detail::Constant => text![lead, "the constant `", written, "`", level, place, ", which never changes"],
            Detail::Symbol(symbol, standing) => {
                text![lead, written, level, place, pronoun, self.standing(*symbol, *standing)]
            }
            Detail::Comparison(relation, [left, right], detail) => {
                let comparison = text![self.name(*left), " ", relation.as_str(), " ", self.name(*right)];
                text![lead, comparison, place, self.comparison(detail)]
            }
            Detail::AllOf => text![lead, "all of these", place, ":"],
            Detail::OneOf => text![lead, "one of these", place, ":"],
        }
    }

    fn comparison(&self, detail: &Mismatch) -> Text {
        match detail {
            Mismatch::Symbol(symbol, standing) => text![", but it", self.standing(*symbol, *standing)],
            Mismatch::Never => ", which never holds here".into(),
            Mismatch::Version(mismatch) => text![": ", toolchain::version(mismatch)],
            Mismatch::Operands => ", but:".into(),
        }
    }
}

fn verb(force: &Force) -> &'static str {
    if force.is_select { "selected" } else { "implied" }
}
