//! The cheapest way to bring one symbol or expression within a bound, assuming that edits do not conflict.

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::cost::EditCosts;
use crate::kconfig::eval::{Config, Edit, Value, number};
use crate::kconfig::model::{ChoiceId, Expr, ExprId, Relation, Role, SymbolId, Tri};
use crate::reason::bound::Bound;

/// Keeps the recursion within any thread's stack. Longer chains are left to the SAT solver.
const MAX_DEPTH: usize = 300;

/// The range of values that goals and earlier edits leave to each symbol.
#[derive(Default)]
pub struct Pins {
    levels: FxHashMap<SymbolId, (Tri, Tri)>,
}

impl Pins {
    pub fn add(&mut self, symbol: SymbolId, bound: Bound) {
        let (low, high) = self.levels.entry(symbol).or_insert((Tri::No, Tri::Yes));
        match bound {
            Bound::AtLeast(level) => *low = level.max(*low),
            Bound::AtMost(level) => *high = level.min(*high),
        }
    }

    pub fn allow(&self, symbol: SymbolId, value: Tri) -> bool {
        self.levels.get(&symbol).is_none_or(|&(low, high)| (low..=high).contains(&value))
    }
}

/// A set of edits, as a node in a graph that routes share.
#[derive(Clone, Copy)]
pub struct Route {
    cost: u32,
    step: usize,
}

enum Step {
    Nothing,
    Edit(Edit),
    Both(usize, usize),
}

/// `None` if there is no route.
type Way = Option<Route>;
const FREE: Way = Some(Route { cost: 0, step: 0 });

fn cheaper(first: Way, second: Way) -> Way {
    first.into_iter().chain(second).min_by_key(|route| route.cost)
}

pub struct Router<'a> {
    config: &'a Config,
    costs: &'a mut EditCosts,
    pins: &'a Pins,
    banned: &'a [Edit],
    budget: &'a Budget,
    steps: Vec<Step>,
    known: FxHashMap<(SymbolId, Bound), Way>,
    depth: usize,
}

impl<'a> Router<'a> {
    pub fn new(
        config: &'a Config,
        costs: &'a mut EditCosts,
        pins: &'a Pins,
        banned: &'a [Edit],
        budget: &'a Budget,
    ) -> Self {
        Self { config, costs, pins, banned, budget, steps: vec![Step::Nothing], known: FxHashMap::default(), depth: 0 }
    }

    /// The edits in dependency order.
    pub fn edits(self, route: Route) -> Vec<Edit> {
        let mut edits = Vec::new();
        let mut waiting = vec![route.step];
        let mut seen = vec![false; self.steps.len()];
        while let Some(step) = waiting.pop() {
            match &self.steps[step] {
                _ if std::mem::replace(&mut seen[step], true) => {}
                Step::Nothing => {}
                Step::Edit(edit) => edits.push(edit.clone()),
                Step::Both(first, second) => waiting.extend([first, second]),
            }
        }
        edits.sort_by_key(|edit| self.config.model().edit_order(edit.symbol));
        edits
    }

    fn step(&mut self, step: Step, cost: u32) -> Way {
        self.steps.push(step);
        Some(Route { cost, step: self.steps.len() - 1 })
    }

    /// `first`, and then what `second` finds, which only runs if `first` exists.
    fn then(&mut self, first: Way, second: impl FnOnce(&mut Self) -> Way) -> Way {
        let first = first?;
        let second = second(self)?;
        match (first.step, second.step) {
            (0, _) => Some(second),
            (_, 0) => Some(first),
            (a, b) => self.step(Step::Both(a, b), first.cost.saturating_add(second.cost)),
        }
    }

    fn is_banned(&self, symbol: SymbolId) -> bool {
        self.banned.iter().any(|banned| banned.symbol == symbol)
    }

    fn edit(&mut self, edit: Edit) -> Way {
        let model = self.config.model();
        let level = edit.value.as_ref().map_or(Tri::No, Value::tri);
        let rivals = match model.choice_of(edit.symbol) {
            Some(choice) if level == Tri::Yes => &choice.members[..],
            _ => &[],
        };
        let replaces_pinned = rivals.iter().any(|&rival| rival != edit.symbol && !self.pins.allow(rival, Tri::No));
        if replaces_pinned || self.is_banned(edit.symbol) || !self.pins.allow(edit.symbol, level) {
            return None;
        }
        let cost = self.costs.of(&edit);
        self.step(Step::Edit(edit), cost)
    }

    fn prompt(&mut self, symbol: SymbolId, bound: Bound) -> Way {
        let model = self.config.model();
        model.prompt_nodes(symbol).fold(None, |best, node| cheaper(best, self.expr(model[node].visible, bound)))
    }

    /// Brings one of the symbol's prompts within the bound, then makes the edit.
    pub fn through_prompt(&mut self, edit: Edit, bound: Bound) -> Way {
        let shown = self.prompt(edit.symbol, bound);
        self.then(shown, |router| router.edit(edit))
    }

    /// For a symbol that is selected past its dependencies: raises those, or lowers what selects it.
    pub fn meet_dependencies(&mut self, symbol: SymbolId) -> Way {
        let state = self.config.state(symbol);
        let two_valued = self.config.is_two_valued(symbol);
        let raised =
            self.expr(self.config.model()[symbol].direct, Bound::AtLeast(state.floor).for_conditions(two_valued));
        cheaper(raised, self.release(symbol, true, Bound::AtMost(state.direct)))
    }

    pub fn expr(&mut self, expr: ExprId, bound: Bound) -> Way {
        let config = self.config;
        let model = self.config.model();
        if bound.admits(config.eval(expr)) {
            return FREE;
        }
        self.depth += 1;
        let way = match model.exprs[expr] {
            _ if self.depth > MAX_DEPTH => None,
            Expr::Symbol(symbol) => self.symbol(symbol, bound),
            Expr::IfModules if bound == Bound::AtLeast(Tri::Yes) => None,
            Expr::IfModules => model.modules.and_then(|modules| self.symbol(modules, bound)),
            Expr::Not(inner) => self.expr(inner, bound.through_not()),
            whole @ (Expr::And(list) | Expr::Or(list)) => {
                let terms = model.exprs.operands(list).iter();
                if bound.needs_every_operand(matches!(whole, Expr::And(_))) {
                    terms.fold(FREE, |way, &term| self.then(way, |router| router.expr(term, bound)))
                } else {
                    terms.fold(None, |best, &term| cheaper(best, self.expr(term, bound)))
                }
            }
            Expr::Compare(relation, left, right) => self.comparison(
                if matches!(bound, Bound::AtLeast(_)) { relation } else { relation.negated() },
                left,
                right,
            ),
        };
        self.depth -= 1;
        way
    }

    /// Tries each level for the sides that are bools or tristates. Changing text is left to the SAT solver.
    fn comparison(&mut self, relation: Relation, left: SymbolId, right: SymbolId) -> Way {
        let config = self.config;
        let model = self.config.model();
        let levels =
            |side: SymbolId| if model[side].kind.is_logic() { Tri::ALL.map(Some).to_vec() } else { vec![None] };
        let text =
            |side, level: Option<Tri>| (side, level.map_or(config.text(side), |level| level.as_str().as_bytes()));
        let mut best = None;
        for left_level in levels(left) {
            for right_level in levels(right) {
                if relation.holds(number::compare(model, text(left, left_level), text(right, right_level))) {
                    let first = self.exactly(left, left_level);
                    best = cheaper(best, self.then(first, |router| router.exactly(right, right_level)));
                }
            }
        }
        best.filter(|route| route.step != 0)
    }

    fn exactly(&mut self, symbol: SymbolId, level: Option<Tri>) -> Way {
        match level {
            Some(Tri::Module) if self.config.is_two_valued(symbol) => None,
            Some(level) => self.symbol(symbol, Bound::toward(self.config.tri(symbol), level)),
            None => FREE,
        }
    }

    pub fn symbol(&mut self, symbol: SymbolId, bound: Bound) -> Way {
        let config = self.config;
        let model = self.config.model();
        if bound.admits(config.tri(symbol)) {
            return FREE;
        }
        if let Some(&way) = self.known.get(&(symbol, bound)) {
            return way;
        }
        // Marks the symbol as in progress, so that a dependency loop finds no route.
        self.known.insert((symbol, bound), None);
        let is_free = Tri::ALL.into_iter().any(|value| bound.admits(value) && self.pins.allow(symbol, value));
        let needed = bound.for_conditions(config.is_two_valued(symbol));
        self.depth += 1;
        let way = match (model[symbol].role, needed) {
            _ if !is_free || self.depth > MAX_DEPTH || self.budget.is_spent() => None,
            (Role::Gate(expr), _) => self.expr(expr, bound),
            (Role::Pick(choice), _) => self.symbol(model[choice].symbol, bound),
            _ if !model[symbol].kind.is_logic() => None,
            (Role::Choice(choice), Bound::AtMost(Tri::No)) if !model[choice].optional => self.hide(symbol, needed),
            (Role::Choice(_), Bound::AtMost(level)) => {
                cheaper(self.edit(Edit::tri(symbol, level)), self.hide(symbol, needed))
            }
            (_, Bound::AtLeast(level)) => self.raise(symbol, level),
            (_, Bound::AtMost(level)) => match model[symbol].member_of {
                Some(choice) if config.state(symbol).visible == Tri::Yes => self.unpick(symbol, choice),
                _ => self.lower(symbol, level),
            },
        };
        self.depth -= 1;
        self.known.insert((symbol, bound), way);
        way
    }

    fn raise(&mut self, symbol: SymbolId, level: Tri) -> Way {
        let config = self.config;
        let model = self.config.model();
        let bound = Bound::AtLeast(level);
        let is_alone = model[symbol].member_of.is_some() && config.state(symbol).visible == Tri::Yes;
        let edit = Edit::tri(symbol, level.promoted_if(config.is_two_valued(symbol) || is_alone));
        let by_edit = self.through_prompt(edit, bound);
        // Unless only its prompt is hidden, other routes are needlessly long, even as alternatives.
        let only_prompt_is_hidden = config.state(symbol).visible == Tri::No && config.state(symbol).direct.is_on();
        if model[symbol].role != Role::Named
            || model[symbol].member_of.is_some()
            || ((by_edit.is_some() || self.is_banned(symbol)) && !only_prompt_is_hidden)
        {
            return by_edit;
        }

        let follows_user = config.state(symbol).visible.is_on() && config.user_value(symbol).is_some();
        let mut best = by_edit;
        let mut earlier_ones_off = if follows_user { None } else { FREE };
        for default in &model.defaults[symbol] {
            let applies = self.then(earlier_ones_off, |router| router.expr(default.guard.active, bound));
            best = cheaper(best, self.then(applies, |router| router.expr(default.value, bound)));
            earlier_ones_off = self.then(earlier_ones_off, |router| router.expr(default.guard.active, Bound::OFF));
        }
        let dependencies = self.expr(model[symbol].direct, bound);
        for force in model.forced_by[symbol].iter().filter(|force| force.is_select || !follows_user) {
            // Turning the selector on also meets its dependencies.
            let condition = if bound.admits(config.tri(force.by)) { force.guard.active } else { force.guard.written };
            let allowed = self.then(dependencies, |router| router.expr(condition, bound));
            let route = self.then(allowed, |router| router.symbol(force.by, bound));
            let extra = if bound.admits(config.tri(force.by)) { 0 } else { self.costs.of_selector(force.by, symbol) };
            best = cheaper(best, route.map(|route| Route { cost: route.cost.saturating_add(extra), ..route }));
        }
        best
    }

    /// Brings every select, or every imply, of the symbol within the bound.
    fn release(&mut self, symbol: SymbolId, selects: bool, bound: Bound) -> Way {
        let config = self.config;
        let forces = config.model().forced_by[symbol].iter();
        forces.filter(|force| force.is_select == selects && !bound.admits(config.strength(force))).fold(
            FREE,
            |way, force| {
                self.then(way, |router| {
                    // Lowering the selector is tried first, and includes lowering its dependencies.
                    let by_selector = router.symbol(force.by, bound);
                    cheaper(
                        by_selector,
                        router
                            .expr(if by_selector.is_some() { force.guard.written } else { force.guard.active }, bound),
                    )
                })
            },
        )
    }

    fn hide(&mut self, symbol: SymbolId, bound: Bound) -> Way {
        let model = self.config.model();
        model
            .prompt_nodes(symbol)
            .fold(FREE, |way, node| self.then(way, |router| router.expr(model[node].visible, bound)))
    }

    fn lower(&mut self, symbol: SymbolId, level: Tri) -> Way {
        let config = self.config;
        let bound = Bound::AtMost(level);
        let released = self.release(symbol, true, bound);
        let unselected = self.then(released, |router| {
            let by_edit = router.through_prompt(Edit::tri(symbol, level), Bound::ON);
            let is_open = config.state(symbol).visible.is_on();
            if is_open && (by_edit.is_some() || router.is_banned(symbol)) {
                return by_edit;
            }
            let follows_user = is_open && config.user_value(symbol).is_some();
            let mut way = if follows_user { router.hide(symbol, bound) } else { FREE };
            way = router.then(way, |router| router.release(symbol, false, bound));
            for default in &config.model().defaults[symbol] {
                let applies = config.eval(default.guard.active).is_on();
                if applies && bound.admits(config.eval(default.value)) {
                    break;
                }
                if applies {
                    way = router.then(way, |router| {
                        cheaper(router.expr(default.value, bound), router.expr(default.guard.active, bound))
                    });
                }
            }
            cheaper(by_edit, way)
        });
        let yields_to_dependencies =
            config.model().dialect.evaluation.select_needs_dependencies && config.state(symbol).floor > level;
        if yields_to_dependencies && !self.is_banned(symbol) {
            cheaper(unselected, self.expr(config.model()[symbol].direct, Bound::OFF))
        } else {
            unselected
        }
    }

    fn unpick(&mut self, member: SymbolId, choice: ChoiceId) -> Way {
        let choice = &self.config.model()[choice];
        let rivals = choice.members.iter().filter(|&&rival| rival != member);
        let replaced = rivals.fold(None, |best, &rival| cheaper(best, self.symbol(rival, Bound::AtLeast(Tri::Yes))));
        let switched_off = if choice.optional { self.symbol(choice.symbol, Bound::OFF) } else { None };
        cheaper(replaced, switched_off).or_else(|| self.hide(member, Bound::OFF))
    }
}
