//! Carrying a config file to this release: the plans that restore its losses, and what is new.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::audit::Audit;
use super::losses::{Loss, LossCause};
use super::names::QUALIFIERS;
use super::old_file::OldFile;
use super::old_tree::OldTree;
use super::rename::Rename;
use crate::kconfig::eval::{Change, Config, Edit, Value};
use crate::kconfig::files::{Listing, Loaded};
use crate::kconfig::model::{Expr, Model, NodeId, SymbolId, Tri};
use crate::reason::fix::{Budget, Caution, Goal, Plan, Want, keep_settings, solve_many};
use crate::reason::words::words;
use crate::reason::{BuildProblem, conventions};

/// Planning takes time for each group, and nobody reads further than this.
const MAX_GROUPS_PLANNED: usize = 25;
/// An option that more than this many others read is a subsystem, and what is new under it is a feature of its own.
const MAX_READERS_OF_A_FEATURE: usize = 30;

#[derive(Debug, Clone)]
pub struct Upgrade {
    /// Its config is the new one.
    pub audit: Audit,
    /// By group of the audit. Each restores some or all of the group, also once the new config has been saved, and
    /// turns off nothing else that the old file had on.
    pub plans: Vec<Option<Plan>>,
    /// The visible options that the old file says nothing about, in menu order.
    pub new: Vec<SymbolId>,
    /// Those of them that are off, and belong to something that was on.
    pub new_parts: Vec<NewPart>,
}

/// New options that are off, and named after an option that is on and that they depend on. The old release may have
/// built them without asking.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct NewPart {
    pub whole: SymbolId,
    pub parts: Vec<SymbolId>,
}

impl Upgrade {
    /// `listing` was read from `text`, the old config file. `budget` limits the search for plans.
    pub fn new(
        model: &Arc<Model>,
        listing: &Listing,
        text: &[u8],
        old_tree: Option<&OldTree>,
        budget: &Budget,
    ) -> Self {
        let plain = Arc::new(Loaded::new(Arc::clone(model), listing).into_unedited());
        let audit = Audit::new(plain, listing, text, old_tree);
        let config = &*audit.config;
        let file = OldFile::new(config, listing, text);

        // A defconfig leaves out most options, so only the old tree can say which of those are new.
        let was_known = |symbol| {
            !file.is_generated && old_tree.is_some_and(|old| old.model.find_option(model.raw_name(symbol)).is_some())
        };
        let is_carried = |symbol| file.mentions(symbol) || audit.targets.contains(&symbol);
        let is_new = |&symbol: &SymbolId| config.is_changeable(symbol) && !is_carried(symbol) && !was_known(symbol);
        let new: Vec<SymbolId> = model.options().filter(is_new).collect();

        let mut plans = vec![None; audit.groups.len()];
        let groups = audit.groups.iter().enumerate().filter(|(_, group)| may_have_plan(&group.cause));
        for (position, group) in groups.take(MAX_GROUPS_PLANNED) {
            plans[position] = restoring_plan(config, &group.losses, budget);
        }
        let new_parts = new_parts(&audit, &new, is_carried);
        Self { audit, plans, new, new_parts }
    }

    pub fn config(&self) -> &Config {
        &self.audit.config
    }

    /// The new options under their two outermost menus. Deeper ones would make a heading for almost each.
    pub fn new_by_menu(&self) -> BTreeMap<NodeId, Vec<SymbolId>> {
        let config = self.config();
        let mut menus: BTreeMap<NodeId, Vec<SymbolId>> = BTreeMap::new();
        for &symbol in &self.new {
            let node = config.shown_node(symbol).unwrap_or(NodeId::ROOT);
            let pages: Vec<NodeId> = config.model().pages_above(node).collect();
            let page = pages.get(pages.len().saturating_sub(2)).copied().unwrap_or(NodeId::ROOT);
            menus.entry(page).or_default().push(symbol);
        }
        menus
    }
}

fn may_have_plan(cause: &LossCause) -> bool {
    match cause {
        LossCause::NoPrompt(_) | LossCause::Type(_) => true,
        LossCause::Dependency(root) => root.is_editable(),
        LossCause::Tool(_) | LossCause::Unreadable(_) | LossCause::Removed | LossCause::Selected(_) => false,
    }
}

/// First come the options that have also lost a setting, then those with the most parts that are off.
fn new_parts(audit: &Audit, new: &[SymbolId], is_carried: impl Fn(SymbolId) -> bool) -> Vec<NewPart> {
    let config = &*audit.config;
    let model = config.model();
    let mut found: BTreeMap<SymbolId, Vec<SymbolId>> = BTreeMap::new();
    for &part in new {
        let name = model.raw_name(part);
        let is_companion = words(name).any(|word| QUALIFIERS.iter().any(|known| known.as_bytes() == word));
        if !model[part].kind.is_logic() || config.tri(part).is_on() || model[part].member_of.is_some() || is_companion {
            continue;
        }
        let is_whole = |&whole: &SymbolId| {
            let is_feature = model.dependants[whole].len() <= MAX_READERS_OF_A_FEATURE;
            let is_named_after = name.strip_prefix(model.raw_name(whole)).is_some_and(|rest| rest.starts_with(b"_"));
            is_named_after && is_feature && is_carried(whole) && config.tri(whole).is_on()
        };
        let dependencies = model.conjuncts(model[part].direct).into_iter().filter_map(|term| match model.exprs[term] {
            Expr::Symbol(symbol) if model.prompt_node(symbol).is_some() => Some(symbol),
            _ => None,
        });
        if let Some(whole) = dependencies.filter(is_whole).max_by_key(|&whole| model.raw_name(whole).len()) {
            found.entry(whole).or_default().push(part);
        }
    }
    let has_loss = |whole: SymbolId| {
        let prefix = [model.raw_name(whole), b"_"].concat();
        audit.losses().any(|(_, loss)| loss.name.as_ref().is_some_and(|name| name.starts_with(&prefix)))
    };
    let mut found: Vec<NewPart> = found.into_iter().map(|(whole, parts)| NewPart { whole, parts }).collect();
    found.sort_by_cached_key(|it| (!has_loss(it.whole), std::cmp::Reverse(it.parts.len()), model.home(it.whole)));
    found
}

fn restoring_plan(config: &Config, losses: &[Loss], budget: &Budget) -> Option<Plan> {
    let model = config.model();
    // A string or number that had its default is no reason to turn on the feature that it belongs to.
    let is_default = |goal: &Goal| {
        let default = model.defaults[goal.symbol].iter().find(|it| config.eval(it.guard.written).is_on());
        matches!((&goal.want, default.map(|it| model.exprs[it.value])),
            (Want::Is(Value::Text(text)), Some(Expr::Symbol(source))) if **text == *config.text(source))
    };
    // Many settings may turn a computed option off, and the old file does not say which was meant.
    let is_computed_off =
        |goal: &Goal| *goal == Goal::tri(goal.symbol, Tri::No) && model.prompt_node(goal.symbol).is_none();
    let mut goals: Vec<Goal> = losses.iter().filter_map(|loss| loss.goal.clone()).collect();
    goals.retain(|goal| !is_default(goal) && !is_computed_off(goal));
    let partial = solve_many(config, &goals, &conventions::build_test_switches(model), budget);
    let mut plan = partial.plan;
    let mut result = partial.result;
    let kept = keep_settings(config, &goals, &plan.edits);
    result.apply(&kept);
    plan.edits.extend(kept);

    let changes = result.changes_since(config);
    let takes_away = |change: &Change| change.is_loss(model) && config.user_value(change.symbol) == change.old;
    let is_unrelated = |caution: &Caution| matches!(caution, Caution::Unrelated { .. });
    if plan.edits.is_empty() || changes.iter().any(takes_away) || plan.cautions.iter().any(is_unrelated) {
        return None;
    }
    // The old values of hidden options come back by themselves here, but a saved file no longer has them.
    let edited: FxHashSet<SymbolId> = plan.edits.iter().map(|edit| edit.symbol).collect();
    let comes_back = |&it: &SymbolId| {
        let is_raised = result.tri(it) > config.tri(it) && config.is_changeable(it);
        result.state(it).visible > config.state(it).visible
            && result.is_changeable(it)
            && (model[it].member_of.is_none() || result.tri(it).is_on())
            && (result.value(it) != result.default_value(it) || is_raised)
    };
    let returning = model.options().filter(comes_back).filter(|it| !edited.contains(it));
    plan.edits.extend(returning.map(|symbol| Edit { symbol, value: Some(result.value(symbol)) }));
    plan.edits.sort_by_key(|edit| model.edit_order(edit.symbol));
    plan.side_effects =
        changes.into_iter().filter(|it| plan.edits.iter().all(|edit| edit.symbol != it.symbol)).collect();
    Some(plan)
}

/// All that an upgrade offers a person.
#[derive(Debug, Clone)]
pub struct Proposal {
    /// `None` if there is no old config.
    pub upgrade: Option<Upgrade>,
    pub problems: Vec<BuildProblem>,
}

/// A part of a [`Proposal`] that can be accepted. A number is a position in one of its lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Item {
    AllProblems,
    Problem(usize),
    AllRenames,
    Renamed(usize),
    Suggested(usize),
    Restore(usize),
}

impl Proposal {
    /// The edits that accept an item.
    pub fn edits(&self, item: Item) -> Vec<Edit> {
        match (item, &self.upgrade) {
            (Item::Problem(index), _) => vec![self.problems[index].fix.clone()],
            (Item::AllProblems, _) => self.problems.iter().map(|problem| problem.fix.clone()).collect(),
            (_, None) => Vec::new(),
            (Item::AllRenames, Some(upgrade)) => upgrade.audit.renamed.iter().flat_map(Rename::edits).collect(),
            (Item::Renamed(index), Some(upgrade)) => upgrade.audit.renamed[index].edits(),
            (Item::Suggested(index), Some(upgrade)) => upgrade.audit.suggested[index].edits(),
            (Item::Restore(index), Some(upgrade)) => {
                upgrade.plans[index].as_ref().map(|plan| plan.edits.clone()).unwrap_or_default()
            }
        }
    }

    pub fn is_accepted(&self, item: Item, config: &Config) -> bool {
        self.edits(item).iter().all(|edit| config.user_value(edit.symbol) == edit.value)
    }
}
