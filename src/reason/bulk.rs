//! Giving many options a value at once, as far as each allows.

use super::fix::{Goal, Want};
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{Kind, SymbolId, Tri};

/// One edit may free an option that was refused before it. Two rounds are enough unless the tree has loops.
const MAX_ROUNDS: usize = 4;

pub struct Bulk {
    /// The edits that were possible and needed, in the order in which to make them.
    pub edits: Vec<Edit>,
    pub after: Config,
    /// The values that were wanted and do not hold afterwards.
    pub missed: Vec<Goal>,
}

impl Bulk {
    /// An option that an earlier edit has already turned off gets no edit of its own, so it comes back with that one.
    pub fn new(config: &Config, wanted: &[Edit]) -> Self {
        let mut ordered: Vec<&Edit> = wanted.iter().collect();
        ordered.sort_by_key(|edit| config.model().edit_order(edit.symbol));
        let mut after = config.clone();
        let mut edits = Vec::new();
        for _ in 0..MAX_ROUNDS {
            let count = edits.len();
            for &edit in &ordered {
                if !holds(&after, edit) && is_possible(&after, edit) {
                    after.apply(std::slice::from_ref(edit));
                    edits.push(edit.clone());
                }
            }
            if edits.len() == count {
                break;
            }
        }
        let missed = wanted.iter().filter(|edit| !holds(&after, edit)).filter_map(goal).collect();
        Self { edits, after, missed }
    }
}

pub fn goal(edit: &Edit) -> Option<Goal> {
    Some(Goal { symbol: edit.symbol, want: Want::Is(edit.value.clone()?) })
}

fn holds(config: &Config, edit: &Edit) -> bool {
    match &edit.value {
        None => config.user_value(edit.symbol).is_none(),
        Some(Value::Tri(level)) => config.tri(edit.symbol) == *level,
        value => config.setting(edit.symbol) == *value,
    }
}

fn is_possible(config: &Config, edit: &Edit) -> bool {
    match &edit.value {
        None => true,
        // Picking such a member resets the whole config, which is too much for one row among many.
        Some(_) if config.choice_that_resets(edit).is_some() => false,
        Some(Value::Tri(level)) => config.allowed(edit.symbol).contains(level),
        Some(Value::Text(text)) => config.is_changeable(edit.symbol) && config.clamped(edit.symbol, text).is_none(),
    }
}

/// Splits the options into the edits that give them this level, and those for which it makes no sense: text, a bool
/// for m, and members of a choice that exclude each other.
pub fn for_level(config: &Config, options: &[SymbolId], level: Tri) -> (Vec<Edit>, Vec<SymbolId>) {
    let model = config.model();
    let suits = |&option: &SymbolId| {
        let has_type =
            model[option].kind == Kind::Tristate || (model[option].kind == Kind::Bool && level != Tri::Module);
        match model[option].member_of {
            Some(choice) if level == Tri::Yes => {
                has_type && options.iter().filter(|&&other| model[other].member_of == Some(choice)).count() == 1
            }
            Some(choice) if level == Tri::No => has_type && config.picked(choice) != Some(option),
            _ => has_type,
        }
    };
    let (suited, others): (Vec<SymbolId>, Vec<SymbolId>) = options.iter().copied().partition(suits);
    (suited.into_iter().map(|option| Edit::tri(option, level)).collect(), others)
}
