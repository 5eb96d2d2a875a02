//! What the user asked for, apart from what it did.
//!
//! A request names its options and holds no computed value. So it can be judged again on another reading of the tree,
//! with the result that it would have had there.

use rustc_hash::FxHashSet;

use crate::kconfig::eval::{Config, Edit, NamedEdit, Value};
use crate::kconfig::model::{Model, SymbolId, Tri};
use crate::reason::fix::Goal;
use crate::reason::merge::{self, Fragment};

#[derive(Debug, Clone)]
pub enum Request {
    /// A value for one option, by a key or in a field. No value is the default.
    Set(NamedEdit),
    /// The value in the file, for the option with this [key](Model::key).
    Revert(Vec<u8>),
    /// Edits that are made whether or not they can take effect, such as a plan or a journal.
    Batch {
        edits: Vec<NamedEdit>,
        /// Those of them that are only made to reach something else.
        prerequisites: Vec<NamedEdit>,
    },
    /// A value for each marked row, as far as that allows.
    Each(Vec<NamedEdit>),
    Merge(Vec<Fragment>),
}

/// What comes of asking for one value.
#[derive(Debug, PartialEq, Eq)]
pub enum Verdict {
    /// It has that value already.
    Unchanged,
    Refused,
    Accepted(Vec<Edit>),
}

impl Request {
    pub fn batch(model: &Model, edits: &[Edit]) -> Self {
        Self::Batch { edits: edits.iter().map(|edit| NamedEdit::new(model, edit)).collect(), prerequisites: Vec::new() }
    }

    pub fn plan(model: &Model, edits: &[Edit], goals: &[Goal]) -> Self {
        let named = |edit: &Edit| NamedEdit::new(model, edit);
        let wanted: FxHashSet<SymbolId> = goals.iter().map(|goal| goal.symbol).collect();
        let prerequisites = edits.iter().filter(|edit| !wanted.contains(&edit.symbol)).map(named).collect();
        Self::Batch { edits: edits.iter().map(named).collect(), prerequisites }
    }
}

pub fn judge(config: &Config, edit: &Edit) -> Verdict {
    let symbol = edit.symbol;
    let accepted = || Verdict::Accepted(vec![edit.clone()]);
    match &edit.value {
        None => {
            let mut trial = config.clone();
            trial.apply(std::slice::from_ref(edit));
            if trial.edits_since(config).is_empty() { Verdict::Unchanged } else { accepted() }
        }
        Some(Value::Tri(level)) => {
            let has_level = config.tri(symbol) == *level;
            let is_allowed = config.allowed(symbol).contains(level);
            if has_level && !(is_allowed && config.is_new(symbol)) {
                Verdict::Unchanged
            } else if !is_allowed {
                Verdict::Refused
            } else if config.choice_that_resets(edit).is_some() {
                Verdict::Accepted([config.reset_edits(), vec![edit.clone()]].concat())
            } else {
                accepted()
            }
        }
        Some(Value::Text(text)) if !config.is_changeable(symbol) || config.clamped(symbol, text).is_some() => {
            Verdict::Refused
        }
        Some(Value::Text(_)) if config.user_value(symbol) == edit.value => Verdict::Unchanged,
        Some(Value::Text(_)) => accepted(),
    }
}

/// The edits that give these symbols, and their choices, the user values that they have in `base`.
pub fn edits_back_to(config: &Config, base: &Config, symbols: &[SymbolId]) -> Vec<Edit> {
    let mut edits = base.edits_since(config);
    edits.retain(|edit| symbols.iter().any(|&symbol| is_reverted_with(config, edit.symbol, symbol)));
    edits
}

/// The members of a choice go back together, except where each is a module of its own.
pub fn is_reverted_with(config: &Config, symbol: SymbolId, reverted: SymbolId) -> bool {
    let group = |symbol: SymbolId| config.model().choice_of(symbol).map_or(symbol, |choice| choice.symbol);
    symbol == reverted || (group(symbol) == group(reverted) && config.state(symbol).visible != Tri::Module)
}

pub fn merge_edits(config: &Config, fragments: &[Fragment]) -> Vec<Edit> {
    fragments.iter().flat_map(|fragment| merge::as_edits(config, &fragment.listing(config.model()))).collect()
}
