//! The one cause at the bottom of a chain of unmet conditions.
//!
//! Of conditions that must all hold, the root is that of the hardest to meet. Of alternatives, that of the easiest.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cause::owners;
use super::hints::Lookups;
use super::terms::{is_literal, is_written_literal, satisfying_level};
use super::toolchain::VersionMismatch;
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Expr, ExprId, Force, Kind, Model, Relation, Role, SymbolId, Tri};
use crate::reason::bound::Bound;

/// Keeps the recursion within any thread's stack.
const MAX_DEPTH: usize = 200;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Root {
    /// An option that an edit could change.
    Setting(SymbolId),
    /// An option that only a select can turn on now. Several options could select it, and none does.
    Unselected(SymbolId),
    /// An option that the caller does not allow to change.
    Pinned(SymbolId),
    /// A probe that failed.
    Probe(ExprId),
    /// A comparison with the version of a tool, which should hold.
    Version(Relation, [SymbolId; 2]),
    /// An option without a prompt, whose value nothing in the tree can change.
    Fixed(SymbolId),
    Undefined(SymbolId),
    /// A condition that has the same value in every configuration.
    Constant(ExprId),
    /// A number whose range leaves out the wanted value.
    Range(SymbolId),
}

impl Root {
    /// How hard it is to remove. Picking another member of a choice gives up the present one.
    fn difficulty(self, model: &Model) -> u8 {
        match self {
            Self::Setting(symbol) => model[symbol].member_of.is_some().into(),
            Self::Unselected(_) => 1,
            Self::Range(_) | Self::Pinned(_) => 2,
            Self::Probe(_) | Self::Version(..) => 3,
            Self::Fixed(_) | Self::Undefined(_) | Self::Constant(_) => 4,
        }
    }

    pub fn is_tool(self) -> bool {
        matches!(self, Self::Probe(_) | Self::Version(..))
    }

    /// Whether edits may remove it.
    pub fn is_editable(self) -> bool {
        matches!(self, Self::Setting(_) | Self::Unselected(_))
    }

    /// Whether a search for prerequisites is worth suggesting.
    pub fn may_be_resolved(self, config: &Config) -> bool {
        let Self::Range(symbol) = self else { return self.is_editable() };
        // Another option may decide which range applies, or be its bound.
        let model = config.model();
        config.active_range(symbol).is_some_and(|range| {
            range.guard.written != ExprId::ALWAYS
                || model.ranges[symbol].len() > 1
                || model.is_option(range.low)
                || model.is_option(range.high)
        })
    }

    pub fn lookups(self) -> Lookups {
        match self {
            Self::Probe(term) => Lookups::for_probe(term),
            Self::Undefined(_) => Lookups::for_undefined_name(),
            _ => Lookups::default(),
        }
    }
}

/// `None` stands for a condition that is met.
fn harder(model: &Model, first: Option<Root>, second: Option<Root>) -> Option<Root> {
    if second.map(|root| root.difficulty(model)) > first.map(|root| root.difficulty(model)) { second } else { first }
}

/// Of the ways that exist.
fn easiest(model: &Model, ways: impl IntoIterator<Item = Option<Root>>) -> Option<Root> {
    ways.into_iter().flatten().min_by_key(|root| root.difficulty(model))
}

/// Finds root causes in one configuration, and shares the work between questions.
pub struct RootFinder<'a> {
    config: &'a Config,
    pinned: FxHashSet<SymbolId>,
    expected: FxHashSet<SymbolId>,
    known: FxHashMap<(SymbolId, Bound), Option<Root>>,
    depth: usize,
}

impl<'a> RootFinder<'a> {
    /// The `pinned` options must keep their values.
    pub fn new(config: &'a Config, pinned: impl IntoIterator<Item = SymbolId>) -> Self {
        let pinned = pinned.into_iter().collect();
        Self { config, pinned, expected: FxHashSet::default(), known: FxHashMap::default(), depth: 0 }
    }

    /// These options were meant to be on. If one of them would select an option that is off, it is the one followed.
    pub fn expecting(self, expected: impl IntoIterator<Item = SymbolId>) -> Self {
        Self { expected: expected.into_iter().collect(), ..self }
    }

    /// Why the option does not have the value `wanted`. The option itself, if nothing else is in the way.
    pub fn of_value(&mut self, symbol: SymbolId, wanted: &Value) -> Root {
        let config = self.config;
        let root = match wanted {
            Value::Tri(Tri::Module)
                if config.is_two_valued(symbol) && config.model()[symbol].kind == Kind::Tristate =>
            {
                config.model().modules.and_then(|modules| self.symbol(modules, Bound::ON))
            }
            Value::Tri(level) => self.unpinned(symbol, Bound::toward(config.tri(symbol), *level)),
            Value::Text(_) if config.model().prompt_node(symbol).is_none() => Some(Root::Fixed(symbol)),
            Value::Text(text) => {
                self.prompt(symbol, Bound::ON).or(config.clamped(symbol, text).map(|_| Root::Range(symbol)))
            }
        };
        root.unwrap_or(Root::Setting(symbol))
    }

    /// Why the dependencies of an option are not met.
    pub fn of_dependencies(&mut self, symbol: SymbolId) -> Option<Root> {
        let level = self.config.state(symbol).floor.max(Tri::Module);
        self.expr(
            self.config.model()[symbol].direct,
            Bound::AtLeast(level).for_conditions(self.config.is_two_valued(symbol)),
        )
    }

    fn expr(&mut self, expr: ExprId, bound: Bound) -> Option<Root> {
        let config = self.config;
        let model = config.model();
        if bound.admits(config.eval(expr)) || self.depth > MAX_DEPTH {
            return None;
        }
        self.depth += 1;
        let root = match model.exprs[expr] {
            Expr::Symbol(_) if model.exprs.probe(expr).is_some() && bound.admits(Tri::Yes) => Some(Root::Probe(expr)),
            Expr::Symbol(symbol) if is_literal(model, symbol) => Some(Root::Constant(expr)),
            Expr::Symbol(symbol) => self.symbol(symbol, bound),
            Expr::IfModules => match model.modules.filter(|_| bound != Bound::AtLeast(Tri::Yes)) {
                Some(modules) => self.symbol(modules, bound),
                None => Some(Root::Constant(expr)),
            },
            Expr::Not(inner) => self.expr(inner, bound.through_not()),
            whole @ (Expr::And(list) | Expr::Or(list)) => {
                let roots = model.exprs.operands(list).iter().map(|&term| self.expr(term, bound));
                if bound.needs_every_operand(matches!(whole, Expr::And(_))) {
                    roots.fold(None, |first, second| harder(model, first, second))
                } else {
                    easiest(model, roots)
                }
            }
            Expr::Compare(relation, left, right) => {
                let relation = if matches!(bound, Bound::AtLeast(_)) { relation } else { relation.negated() };
                self.comparison(relation, left, right).or(Some(Root::Constant(expr)))
            }
        };
        self.depth -= 1;
        root
    }

    fn comparison(&mut self, relation: Relation, left: SymbolId, right: SymbolId) -> Option<Root> {
        let config = self.config;
        let model = config.model();
        if VersionMismatch::new(config, relation, [left, right]).is_some() {
            return Some(Root::Version(relation, [left, right]));
        }
        easiest(
            model,
            [left, right].map(|side| match model[side].kind {
                _ if is_literal(model, side) => None,
                Kind::Unknown => Some(Root::Undefined(side)),
                Kind::Bool | Kind::Tristate => {
                    let level = satisfying_level(config, side, relation, [left, right])?;
                    self.symbol(side, Bound::toward(config.tri(side), level))
                }
                _ if self.pinned.contains(&side) => Some(Root::Pinned(side)),
                _ if model.prompt_node(side).is_none() => Some(Root::Fixed(side)),
                _ => self.prompt(side, Bound::ON).or(Some(Root::Setting(side))),
            }),
        )
    }

    /// `None` if a prompt meets the bound, or there is no prompt.
    fn prompt(&mut self, symbol: SymbolId, bound: Bound) -> Option<Root> {
        let model = self.config.model();
        let roots: Option<Vec<Root>> =
            model.prompt_nodes(symbol).map(|node| self.expr(model[node].visible, bound)).collect();
        easiest(model, roots?.into_iter().map(Some))
    }

    fn symbol(&mut self, symbol: SymbolId, bound: Bound) -> Option<Root> {
        if !bound.admits(self.config.tri(symbol)) && self.pinned.contains(&symbol) {
            return Some(Root::Pinned(symbol));
        }
        self.unpinned(symbol, bound)
    }

    /// As [`Self::symbol`], whether or not the symbol itself is pinned.
    fn unpinned(&mut self, symbol: SymbolId, bound: Bound) -> Option<Root> {
        let config = self.config;
        let model = config.model();
        if bound.admits(config.tri(symbol)) {
            return None;
        }
        if let Some(&root) = self.known.get(&(symbol, bound)) {
            return root;
        }
        // Ends a dependency loop.
        self.known.insert((symbol, bound), Some(Root::Setting(symbol)));
        self.depth += 1;
        let root = match (model[symbol].role, bound.for_conditions(config.is_two_valued(symbol))) {
            _ if self.depth > MAX_DEPTH => Some(Root::Setting(symbol)),
            (Role::Gate(expr), _) => self.expr(expr, bound),
            (Role::Pick(choice), _) => self.symbol(model[choice].symbol, bound),
            _ if model[symbol].kind == Kind::Unknown => Some(Root::Undefined(symbol)),
            _ if model[symbol].kind.is_text() => Some(Root::Fixed(symbol)),
            (_, bound @ Bound::AtLeast(_)) => self.raise(symbol, bound),
            (_, bound) => self.lower(symbol, bound),
        };
        self.depth -= 1;
        self.known.insert((symbol, bound), root);
        root
    }

    /// An edit of the symbol, after what hides its prompt. `None` if it has no prompt.
    fn by_edit(&mut self, symbol: SymbolId, bound: Bound) -> Option<Root> {
        self.config.model().prompt_node(symbol)?;
        let picked = self.config.model()[symbol].member_of.and_then(|choice| self.config.picked(choice));
        let edit = match picked {
            Some(picked) if picked != symbol && self.pinned.contains(&picked) => Root::Pinned(picked),
            _ => Root::Setting(symbol),
        };
        self.prompt(symbol, bound).or(Some(edit))
    }

    fn raise(&mut self, symbol: SymbolId, bound: Bound) -> Option<Root> {
        let model = self.config.model();
        let by_edit = self.by_edit(symbol, bound);
        if matches!(by_edit, Some(Root::Setting(_))) {
            return by_edit;
        }
        let mut ways = vec![by_edit];
        for default in &model.defaults[symbol] {
            if !is_written_literal(model, default.value) || bound.admits(self.config.eval(default.value)) {
                ways.push(harder(model, self.expr(default.guard.active, bound), self.expr(default.value, bound)));
            }
        }
        ways.push(self.by_select(symbol, bound));
        harder(model, self.expr(model[symbol].direct, bound), easiest(model, ways).or(Some(Root::Fixed(symbol))))
    }

    /// `None` if nothing could select or imply the symbol.
    fn by_select(&mut self, symbol: SymbolId, bound: Bound) -> Option<Root> {
        let model = self.config.model();
        let all = &model.forced_by[symbol];
        let expected: Vec<Force> = all.iter().filter(|force| self.expected.contains(&force.by)).copied().collect();
        let followed = if expected.is_empty() { all } else { &expected[..] };
        let mut ways = Vec::new();
        for force in followed {
            ways.push(harder(model, self.symbol(force.by, bound), self.expr(force.guard.active, bound)));
        }
        let root = easiest(model, ways)?;
        // To name one of several possible selectors would be a guess.
        let is_guess = expected.is_empty() && owners(all).len() > 1 && root.is_editable();
        Some(if is_guess { Root::Unselected(symbol) } else { root })
    }

    fn lower(&mut self, symbol: SymbolId, bound: Bound) -> Option<Root> {
        let config = self.config;
        let model = config.model();
        let mut selected = None;
        for force in model.forced_by[symbol].iter().filter(|it| it.is_select && !bound.admits(config.strength(it))) {
            let ways = [self.symbol(force.by, bound), self.expr(force.guard.written, bound)];
            selected = harder(model, selected, easiest(model, ways));
        }
        if model.dialect.evaluation.select_needs_dependencies && selected.is_some() {
            let by_dependencies =
                self.expr(model[symbol].direct, Bound::OFF).filter(|root| !matches!(root, Root::Constant(_)));
            selected = easiest(model, [selected, by_dependencies]);
        }
        let mut ways = vec![self.by_edit(symbol, Bound::ON)];
        match config.active_default(symbol).filter(|default| !bound.admits(config.eval(default.value))) {
            Some(default) => ways.extend(
                [default.value, default.guard.active]
                    .map(|expr| self.expr(expr, bound).filter(|root| !matches!(root, Root::Constant(_)))),
            ),
            None if selected.is_some() => return selected,
            None => {}
        }
        harder(model, selected, easiest(model, ways).or(Some(Root::Fixed(symbol))))
    }
}
