//! Whether the entries of a list are met.

use rustc_hash::FxHashMap;

use super::list::{Entry, List, Setting};
use crate::kconfig::eval::{Config, Value, number};
use crate::kconfig::files::{Listing, Settings};
use crate::kconfig::model::{Expr, Kind, SymbolId, Tri};
use crate::reason::fix::{Goal, Want};
use crate::reason::upgrade::likely_renames;

/// What a list is checked against.
#[derive(Clone, Copy)]
pub enum Values<'a> {
    Tree(&'a Config),
    /// With no tree, a name that the file lacks counts as n.
    File(&'a Settings),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Met,
    Unmet,
    /// The tree has none of its names.
    Skipped,
}

impl Setting {
    /// A transitional option only passes an old value on, so it counts as gone.
    pub fn option(&self, config: &Config) -> Option<SymbolId> {
        config.model().find_option(&self.name).filter(|&option| !config.model()[option].transitional)
    }

    /// `None` if the tree lacks the option, or the value does not suit its type.
    pub fn goal(&self, config: &Config) -> Option<Goal> {
        let symbol = self.option(config)?;
        let kind = config.model()[symbol].kind;
        match &self.value[..] {
            // A tristate of one release may be a bool in the next.
            b"m" if kind == Kind::Bool => Some(Goal::tri(symbol, Tri::Yes)),
            b"y" | b"m" | b"n" | b"on" | b"off" if kind.is_text() => None,
            value => Goal::parse(config, symbol, value).ok(),
        }
    }

    pub fn wants_off(&self) -> bool {
        matches!(&self.value[..], b"n" | b"off")
    }

    fn holds(&self, values: Values) -> bool {
        match values {
            Values::Tree(config) => match (self.goal(config), self.option(config)) {
                (Some(goal), _) => goal.holds(config) || is_same_number(config, &goal),
                (None, Some(option)) => self.wants_off() && config.setting(option).is_none(),
                (None, None) => false,
            },
            Values::File(settings) => match (settings.get(&self.name).unwrap_or(b"n"), &self.value[..]) {
                (present, b"on") => matches!(present, b"y" | b"m"),
                (present, b"off") => present == b"n",
                (present, wanted) => present == wanted,
            },
        }
    }
}

/// `0x10` and `0x0010` are one number.
fn is_same_number(config: &Config, goal: &Goal) -> bool {
    let model = config.model();
    match (&goal.want, config.setting(goal.symbol)) {
        (Want::Is(Value::Text(wanted)), Some(Value::Text(present))) if model[goal.symbol].kind.is_number() => {
            number::compare(model, (goal.symbol, wanted), (goal.symbol, &present)).is_eq()
        }
        _ => false,
    }
}

impl Entry {
    pub fn standing(&self, values: Values) -> Standing {
        match values {
            _ if self.alternatives.iter().any(|setting| setting.holds(values)) => Standing::Met,
            Values::Tree(config) if self.options(config).next().is_none() => Standing::Skipped,
            _ => Standing::Unmet,
        }
    }

    /// The options that it names and the tree has.
    pub fn options<'a>(&'a self, config: &'a Config) -> impl Iterator<Item = SymbolId> + 'a {
        self.alternatives.iter().filter_map(|setting| setting.option(config))
    }

    /// The alternative to speak of: one that holds, or else the first that the tree has.
    pub fn main_setting(&self, values: Values) -> &Setting {
        let is_there = |setting: &&Setting| match values {
            Values::Tree(config) => setting.option(config).is_some(),
            Values::File(settings) => settings.get(&setting.name).is_some(),
        };
        let holding = self.alternatives.iter().find(|setting| setting.holds(values));
        holding.or(self.alternatives.iter().find(is_there)).unwrap_or(&self.alternatives[0])
    }

    /// What must stay as it is for the entry to stay met.
    pub(super) fn held_goal(&self, config: &Config) -> Option<Goal> {
        let holding = self.alternatives.iter().find(|setting| setting.holds(Values::Tree(config)))?;
        let goal = holding.goal(config)?;
        Some(if goal.holds(config) { goal } else { Goal { want: Want::Is(config.value(goal.symbol)), ..goal } })
    }
}

impl List {
    /// Whether the tree has most of its options, so that it is for this project.
    pub fn fits(&self, config: &Config) -> bool {
        2 * tally(self.entries.iter(), Values::Tree(config)).1 > self.entries.len()
    }
}

/// How many of the entries are met, and how many are not skipped.
pub fn tally<'a>(entries: impl Iterator<Item = &'a Entry>, values: Values) -> (usize, usize) {
    let standings: Vec<Standing> = entries.map(|entry| entry.standing(values)).collect();
    let count = |wanted| standings.iter().filter(|&&standing| standing == wanted).count();
    (count(Standing::Met), standings.len() - count(Standing::Skipped))
}

/// The settings by which the lists' required entries are met now. A plan or a follow-up should leave them alone.
pub fn held_goals(lists: &[List], config: &Config) -> Vec<Goal> {
    let mut goals = Vec::new();
    for goal in lists.iter().flat_map(List::required).filter_map(|entry| entry.held_goal(config)) {
        if !goals.contains(&goal) {
            goals.push(goal);
        }
    }
    goals
}

/// The required entries of one list that a change leaves unmet.
pub struct Breach<'a> {
    pub list: &'a List,
    pub entries: Vec<&'a Entry>,
}

pub fn breaches<'a>(lists: &'a [List], before: &Config, after: &Config) -> Vec<Breach<'a>> {
    let breaks = |entry: &&Entry| {
        entry.standing(Values::Tree(after)) == Standing::Unmet && entry.standing(Values::Tree(before)) == Standing::Met
    };
    let all = lists.iter().map(|list| Breach { list, entries: list.required().filter(breaks).collect() });
    all.filter(|breach| !breach.entries.is_empty()).collect()
}

/// For the names of a list that the tree lacks, the options that seem to have taken their places.
pub fn successors(list: &List, config: &Config) -> FxHashMap<Vec<u8>, SymbolId> {
    let model = config.model();
    let mut text = Vec::new();
    let mut found = FxHashMap::default();
    for setting in list.entries.iter().flat_map(|entry| &entry.alternatives) {
        // What is gone is off, and a name alone is too little to guess by for something that nobody needs.
        if setting.wants_off() {
            continue;
        }
        let value = if setting.value == b"on" { b"y" } else { &setting.value[..] };
        text.extend([&model.dialect.output.prefix[..], &setting.name, b"=", value, b"\n"].concat());
        if let Some(old) = model.find_option(&setting.name).filter(|&old| model[old].transitional) {
            let inherits =
                |&&new: &&SymbolId| model.defaults[new].iter().any(|it| model.exprs[it.value] == Expr::Symbol(old));
            found.extend(model.dependants[old].iter().find(inherits).map(|&new| (setting.name.clone(), new)));
        }
    }
    if let Ok(listing) = Listing::read(model, &text) {
        found.extend(likely_renames(config, &listing, &text).into_iter().map(|it| (it.old_name, it.symbol)));
    }
    found
}
