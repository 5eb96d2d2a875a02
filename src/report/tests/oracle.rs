//! Checks each typed reason against the evaluator. What can be set is found by setting it.

use rustc_hash::FxHashMap;

use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{ExprId, Force, Kind, Role, SymbolId, Tri};
use crate::reason::Bound;
use crate::reason::fix::{Budget, Goal, Outcome, TIME_LIMIT, Want, solve};
use crate::reason::merge::{Check, MissCause, Verdict};
use crate::reason::upgrade::{Audit, LossCause};
use crate::reason::why::{
    Cause, Detail, Freedom, Mismatch, Obstacle, Reason, Refusal, Root, Standing, Step, Unmet, strongest_selectors,
};

pub struct Oracle<'a> {
    config: &'a Config,
    scratch: Config,
    accepted: FxHashMap<(SymbolId, Vec<u8>), bool>,
    /// How many reasons were checked.
    pub checked: usize,
    pub falsehoods: Vec<String>,
}

impl<'a> Oracle<'a> {
    pub fn new(config: &'a Config) -> Self {
        Self { config, scratch: config.clone(), accepted: FxHashMap::default(), checked: 0, falsehoods: Vec::new() }
    }

    fn judge(&mut self, is_true: bool, symbol: SymbolId, claim: &dyn std::fmt::Debug) {
        self.checked += 1;
        if !is_true {
            let name = self.config.model().name(symbol);
            self.falsehoods.push(format!("{name} ({:?}): {claim:?}", self.config.state(symbol)));
        }
    }

    /// Whether the option has the value once it has been set to it. Setting a member also sets the mode of its choice,
    /// which in a menu is an edit of its own.
    fn accepts(&mut self, symbol: SymbolId, value: &Value) -> bool {
        let scratch = &mut self.scratch;
        *self.accepted.entry((symbol, value.as_bytes().to_vec())).or_insert_with(|| {
            let mode = |config: &Config| config.model().choice_of(symbol).map(|choice| config.tri(choice.symbol));
            let old_mode = mode(scratch);
            let step = scratch.apply(&[Edit { symbol, value: Some(value.clone()) }]);
            let holds = scratch.value(symbol) == *value && mode(scratch) == old_mode;
            scratch.revert(&step);
            holds
        })
    }

    fn accepts_any(&mut self, symbol: SymbolId, bound: Bound) -> bool {
        Tri::ALL.into_iter().any(|level| bound.admits(level) && self.accepts(symbol, &Value::Tri(level)))
    }

    fn applies(&self, force: &Force) -> bool {
        self.config.tri(force.by).is_on() && self.config.eval(force.guard.written).is_on()
    }

    /// Whether each of the `owners`, and there is one, selects or implies the symbol now.
    fn are_forcing(&self, owners: &[SymbolId], symbol: SymbolId, is_select: bool) -> bool {
        let forces = &self.config.model().forced_by[symbol];
        let is_forcing =
            |&owner: &SymbolId| forces.iter().any(|it| it.by == owner && it.is_select == is_select && self.applies(it));
        !owners.is_empty() && owners.iter().all(is_forcing)
    }

    /// Whether the terms are conditions of the symbol, and fail.
    fn are_unmet(&self, symbol: SymbolId, unmet: &Unmet) -> bool {
        let model = self.config.model();
        let conditions = model.prompt_nodes(symbol).map(|node| model[node].visible).chain([model[symbol].direct]);
        let own: Vec<ExprId> = conditions.flat_map(|expr| model.conjuncts(expr)).collect();
        let fails = |term: &ExprId| own.contains(term) && !unmet.bound.admits(self.config.eval(*term));
        !unmet.terms.is_empty() && unmet.terms.iter().all(fails)
    }

    pub fn obstacle(&mut self, symbol: SymbolId, obstacle: &Obstacle) {
        let config = self.config;
        let model = config.model();
        let option = &model[symbol];
        let is_true = match obstacle {
            Obstacle::Undefined => option.kind == Kind::Unknown,
            Obstacle::NotTristate => option.kind == Kind::Bool,
            Obstacle::NoModules => model.modules.is_none_or(|modules| !config.tri(modules).is_on()),
            Obstacle::Selected(by) => self.are_forcing(by, symbol, true),
            Obstacle::Implied(by) => self.are_forcing(by, symbol, false),
            Obstacle::NoPrompt => model.prompt_node(symbol).is_none(),
            Obstacle::Transitional => option.transitional,
            Obstacle::Dependencies(unmet) | Obstacle::HiddenPrompt(unmet) => self.are_unmet(symbol, unmet),
            Obstacle::Range => config.active_range(symbol).is_some(),
            Obstacle::OtherPicked(choice, picked) => {
                option.member_of == Some(*choice) && *picked != symbol && config.tri(*picked) == Tri::Yes
            }
            Obstacle::Picked(choice) => option.member_of == Some(*choice) && config.tri(symbol) == Tri::Yes,
            Obstacle::ExclusiveChoice(choice) => {
                option.member_of == Some(*choice) && config.tri(model[*choice].symbol) == Tri::Yes
            }
            Obstacle::RequiredChoice => matches!(option.role, Role::Choice(choice) if !model[choice].optional),
        };
        self.judge(is_true, symbol, obstacle);
    }

    pub fn refusal(&mut self, refusal: &Refusal) {
        let Refusal { symbol, wanted, obstacle } = refusal;
        let accepts = self.accepts(*symbol, wanted);
        match obstacle {
            None => self.judge(accepts, *symbol, refusal),
            // These only say which member is picked now.
            Some(obstacle @ (Obstacle::OtherPicked(..) | Obstacle::Picked(_))) => self.obstacle(*symbol, obstacle),
            Some(obstacle) => {
                self.judge(!accepts, *symbol, refusal);
                self.obstacle(*symbol, obstacle);
            }
        }
    }

    pub fn cause(&mut self, symbol: SymbolId) {
        let config = self.config;
        let model = config.model();
        let option = &model[symbol];
        let cause = Cause::of(config, symbol);
        let conditions = model.prompt_nodes(symbol).map(|node| model[node].visible).chain([option.direct]);
        let is_true = match cause {
            Cause::Undefined => option.kind == Kind::Unknown,
            Cause::User if option.kind.is_text() => config.user_value(symbol) == Some(config.value(symbol)),
            // Where m is not possible, it counts as y.
            Cause::User => config.user_value(symbol).is_some_and(|it| it.tri().is_on() == config.tri(symbol).is_on()),
            Cause::Default => {
                config.has_kept_default(symbol)
                    || config.active_default(symbol).is_some_and(|default| {
                        option.kind.is_text() || config.eval(default.value).is_on() == config.tri(symbol).is_on()
                    })
            }
            Cause::NoDefault => {
                let applies = model.defaults[symbol].iter().any(|default| config.eval(default.guard.active).is_on());
                !applies && !config.tri(symbol).is_on()
            }
            Cause::Selected => self.are_forcing(&strongest_selectors(config, symbol), symbol, true),
            Cause::Implied => model.forced_by[symbol].iter().any(|force| !force.is_select && self.applies(force)),
            Cause::Dependency => conditions.into_iter().any(|expr| config.eval(expr) <= config.tri(symbol)),
            Cause::Range => config.active_range(symbol).is_some(),
            Cause::Choice => option.member_of.is_some() || matches!(option.role, Role::Choice(_)),
        };
        self.judge(is_true, symbol, &cause);
    }

    fn is_standing(&mut self, symbol: SymbolId, standing: Standing) -> bool {
        let config = self.config;
        let option = &config.model()[symbol];
        match standing {
            Standing::Undefined => option.kind == Kind::Unknown,
            Standing::Member => option.member_of.is_some(),
            Standing::Changeable => {
                let mut others = Tri::ALL.into_iter().filter(|&level| level != config.tri(symbol));
                others.any(|level| self.accepts(symbol, &Value::Tri(level)))
            }
            Standing::ExplainedAbove | Standing::ExplainedBelow | Standing::NotFollowed => true,
        }
    }

    fn has_freedom(&mut self, symbol: SymbolId, freedom: &Freedom) -> bool {
        let config = self.config;
        let model = config.model();
        let is_shown = model.prompt_nodes(symbol).any(|node| config.eval(model[node].visible).is_on());
        match freedom {
            Freedom::CanBeEdited => is_shown,
            Freedom::CannotBeEdited => !is_shown,
            Freedom::HasNoPrompt => model.prompt_node(symbol).is_none(),
            Freedom::CanBe(levels) => levels.iter().all(|&level| self.accepts(symbol, &Value::Tri(level))),
            Freedom::CanBePicked => model[symbol].member_of.is_some() && self.accepts(symbol, &Value::Tri(Tri::Yes)),
            Freedom::IsPicked => model[symbol].member_of.is_some() && config.tri(symbol) == Tri::Yes,
            Freedom::CannotBeOn => !self.accepts_any(symbol, Bound::ON),
            Freedom::CannotBeYes => !self.accepts(symbol, &Value::Tri(Tri::Yes)),
            Freedom::CannotBeOff => !self.accepts(symbol, &Value::Tri(Tri::No)),
            Freedom::HasUnmetDependencies => config.eval(model[symbol].direct) < config.tri(symbol),
        }
    }

    /// `subject` is the option that they explain.
    pub fn steps(&mut self, subject: SymbolId, steps: &[Step]) {
        let config = self.config;
        let model = config.model();
        for (position, Step { depth, reason }) in steps.iter().enumerate() {
            let parent = steps[..position].iter().rfind(|step| step.depth < *depth);
            let target = parent.and_then(|step| explained_below(&step.reason));
            let is_forcing = |oracle: &Self, force: &Force| {
                oracle.applies(force) && target.is_some_and(|it| oracle.are_forcing(&[force.by], it, force.is_select))
            };
            let is_true = match reason {
                Reason::Value(symbol) => {
                    self.cause(*symbol);
                    continue;
                }
                Reason::OverriddenLine(_, refusal) | Reason::Refused(refusal) => {
                    self.refusal(refusal);
                    continue;
                }
                Reason::Freedom(symbol, freedom) => self.has_freedom(*symbol, freedom),
                Reason::CannotBe(symbol, value) => !self.accepts(*symbol, value),
                Reason::WouldSelect(symbol) => config.eval(model[*symbol].direct) < config.tri(*symbol),
                Reason::Unmet { term, bound, detail, .. } => {
                    let standing_is_true = match detail {
                        Detail::Symbol(symbol, standing)
                        | Detail::Modules(symbol, standing)
                        | Detail::Comparison(_, _, Mismatch::Symbol(symbol, standing)) => {
                            self.is_standing(*symbol, *standing)
                        }
                        _ => true,
                    };
                    standing_is_true && !bound.admits(config.eval(*term))
                }
                Reason::Forced(force, standing) => is_forcing(self, force) && self.is_standing(force.by, *standing),
                Reason::MoreForces(forces) => forces.iter().all(|force| is_forcing(self, force)),
                Reason::IdleSelector(symbol, standing) => {
                    config.tri(*symbol) < Tri::Yes && self.is_standing(*symbol, *standing)
                }
                Reason::NoPrompt(symbol) => model.prompt_node(*symbol).is_none(),
                Reason::DefaultApplies(default) => config.eval(default.guard.active).is_on(),
                Reason::FollowsDefault(symbol, default) => {
                    config.eval(default.guard.active).is_on() && !config.state(*symbol).visible.is_on()
                }
                Reason::ProbeFailure(term) => model.exprs.probe(*term).is_some() && !config.eval(*term).is_on(),
                Reason::ProbedValue(term) | Reason::ProbeCommand(term) => model.exprs.probe(*term).is_some(),
                Reason::MoreOperands(_) | Reason::NotLogic => continue,
            };
            self.judge(is_true, subject, reason);
        }
    }

    pub fn root(&mut self, subject: SymbolId, root: Root) {
        let config = self.config;
        let model = config.model();
        let is_true = match root {
            Root::Setting(symbol) => model.prompt_node(symbol).is_some(),
            Root::Unselected(symbol) => {
                let gives_more = |force: &Force| force.is_select && config.strength(force) > config.tri(symbol);
                config.tri(symbol) < Tri::Yes && !model.forced_by[symbol].iter().any(gives_more)
            }
            Root::Pinned(symbol) => symbol != subject,
            Root::Probe(term) => model.exprs.probe(term).is_some() && !config.eval(term).is_on(),
            Root::Version(_, sides) => sides.iter().any(|&side| model[side].kind.is_number()),
            Root::Fixed(symbol) => model.prompt_node(symbol).is_none(),
            Root::Undefined(symbol) => model[symbol].kind == Kind::Unknown,
            Root::Constant(_) => return,
            Root::Range(symbol) => config.active_range(symbol).is_some(),
        };
        self.judge(is_true, subject, &root);
    }

    pub fn merge(&mut self, check: &Check) {
        let config = self.config;
        for miss in &check.misses {
            let MissCause::Blocked { refusal, root, rivals, verdict, .. } = &miss.cause else { continue };
            self.refusal(refusal);
            self.root(refusal.symbol, *root);
            let mut goals: Vec<Goal> = rivals.iter().map(|&rival| check.requests[rival].goal()).collect();
            let are_rivals = if let Some(Verdict::ConflictsWith(_)) = verdict {
                goals.push(Goal { symbol: refusal.symbol, want: Want::Is(refusal.wanted.clone()) });
                matches!(solve(config, &goals, &Budget::new(TIME_LIMIT)), Outcome::Impossible(_))
            } else {
                goals.iter().all(|goal| goal.holds(config))
            };
            let is_missed = config.setting(refusal.symbol).as_ref() != Some(&refusal.wanted);
            self.judge(are_rivals && is_missed, refusal.symbol, miss);
        }
    }

    pub fn audit(&mut self, audit: &Audit) {
        let config = self.config;
        for group in &audit.groups {
            for symbol in group.losses.iter().filter_map(|loss| loss.symbol) {
                let is_true = match &group.cause {
                    LossCause::Tool(root) | LossCause::Dependency(root) => {
                        self.root(symbol, *root);
                        root.is_tool() == matches!(group.cause, LossCause::Tool(_))
                    }
                    LossCause::NoPrompt(cause) => config.model().prompt_node(*cause).is_none(),
                    LossCause::Selected(by) => by.iter().any(|&selector| self.leads_to(selector, symbol)),
                    LossCause::Type(_) | LossCause::Unreadable(_) | LossCause::Removed => continue,
                };
                self.judge(is_true, symbol, &group.cause);
            }
        }
    }

    /// Whether `selector` selects `symbol` now, directly or not.
    fn leads_to(&self, selector: SymbolId, symbol: SymbolId) -> bool {
        let forces = self.config.model().forced_by[symbol].iter();
        let mut active = forces.filter(|force| force.is_select && self.applies(force));
        active.any(|force| force.by == selector || self.leads_to(selector, force.by))
    }
}

/// The option that the steps under this one are about.
fn explained_below(reason: &Reason) -> Option<SymbolId> {
    match reason {
        Reason::Freedom(symbol, _) | Reason::CannotBe(symbol, _) | Reason::IdleSelector(symbol, _) => Some(*symbol),
        Reason::Forced(force, _) => Some(force.by),
        Reason::Unmet { detail: Detail::Symbol(symbol, _) | Detail::Modules(symbol, _), .. }
        | Reason::Unmet { detail: Detail::Comparison(_, _, Mismatch::Symbol(symbol, _)), .. } => Some(*symbol),
        _ => None,
    }
}
