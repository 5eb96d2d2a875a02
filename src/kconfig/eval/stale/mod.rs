//! Imitation of the stale state in the kernel's C tools. The rest of `eval` is the language's rules alone.
//!
//! Those tools evaluate a symbol when it is first needed and cache the result, and they do not always clear the cache
//! after a change. So they sometimes write a value or a line that a fresh evaluation would not give. To write the same
//! bytes, the batch modes build the same states here. Such a [`Config`] is only fit to be written, not to be edited.

mod lazy_order;
mod loops;
mod members;
mod numbers;

use super::{Config, Fill, Value};
use crate::kconfig::dialect::OutOfRange;
use crate::kconfig::model::{SymbolId, Tri};

/// What the C tools still have cached right after they have read a file.
#[derive(Default)]
pub struct StaleAfterLoad {
    /// The values computed before out-of-range numbers were dropped: see [`OutOfRange::DroppedLate`].
    cached: Option<Config>,
    /// Choices that the file gave a member at y and then one at m. They count as having no mode.
    conflicting_choices: Vec<SymbolId>,
    /// In a tree with loops, the values right after reading the file.
    loops_as_read: Option<Config>,
    /// The tools clear their cache before they write back a file that is up to date.
    is_current: bool,
}

impl StaleAfterLoad {
    /// `as_read` has all of the file's values. Also returns the out-of-range numbers that the dialect drops.
    pub fn new(as_read: &Config, conflicting_choices: Vec<SymbolId>) -> (Self, Vec<SymbolId>) {
        let rule = as_read.model.dialect.evaluation.out_of_range;
        let drops = matches!(rule, OutOfRange::Dropped | OutOfRange::DroppedLate);
        let (cached, dropped) = drops.then(|| as_read.without_out_of_range_numbers()).flatten().unzip();
        let cached = if rule == OutOfRange::DroppedLate { cached } else { None };
        (Self { cached, conflicting_choices, ..Self::default() }, dropped.unwrap_or_default())
    }

    /// `loops_as_read` is from [`Config::with_loops_as_read`].
    pub fn with_loops(self, loops_as_read: Option<Config>, is_current: bool) -> Self {
        Self { loops_as_read, is_current, ..self }
    }

    /// What `--allyesconfig` and similar modes write when they start from a config. By then the tool has lost the mode
    /// of some choices, and it skips the modules symbol, which it has already evaluated.
    pub fn for_filled(self, mut fresh: Config, fill: Option<Fill>) -> Config {
        let unsettled = self.cached.as_ref().unwrap_or(&fresh).unsettled_choices();
        let modules = fresh.model.modules.map(|modules| (modules, fresh.user_value(modules)));
        fresh.rewrite(|values| {
            if let Some(fill) = fill {
                for choice in unsettled {
                    values.set(choice, None);
                }
                values.fill(fill);
            }
            if let Some((modules, value)) = modules {
                values.set(modules, value);
            }
        });
        fresh.with_loops_as_written(self.loops_as_read.as_ref())
    }

    /// What is written if nothing is changed first. `fresh` is the loaded configuration, evaluated by the rules.
    pub fn for_unedited(self, fresh: Config) -> Config {
        let config = self.cached.unwrap_or(fresh);
        match &self.loops_as_read {
            Some(as_read) if !self.is_current => config.with_loops_of(as_read),
            as_read => config.with_loops_as_written(as_read.as_ref()),
        }
    }

    /// What `--defconfig` writes. There a choice keeps the highest mode that any of its lines gave.
    pub fn for_defconfig(mut self, fresh: Config) -> Config {
        let loops_as_read = self.loops_as_read.take();
        self.with_highest_modes(fresh).with_loops_as_written(loops_as_read.as_ref())
    }

    fn with_highest_modes(self, mut fresh: Config) -> Config {
        let has_conflicts = !self.conflicting_choices.is_empty() && !fresh.model.dialect.output.first_assignment_wins;
        let Some(as_read) = self.cached.or_else(|| has_conflicts.then(|| fresh.clone())) else { return fresh };
        let mode = Some(Value::Tri(Tri::Yes));
        fresh.rewrite(|values| self.conflicting_choices.iter().for_each(|&choice| values.set(choice, mode.clone())));
        let hidden = fresh.members_hidden_since(&as_read);
        fresh.with_stale_members(hidden, None)
    }

    /// What `--savedefconfig` starts from. The tools clear their cache first, and so lose the mode of some choices.
    pub fn for_minimal(self, mut fresh: Config) -> Config {
        let unsettled = self.cached.as_ref().unwrap_or(&fresh).unsettled_choices();
        fresh.forget_modes(&unsettled);
        fresh.with_loops_as_written(self.loops_as_read.as_ref())
    }
}

impl Config {
    /// What `--yes2modconfig` and similar modes write: user value `from` becomes `to` on each symbol that can be a
    /// module.
    pub fn converted(&self, from: Tri, to: Tri) -> Config {
        let mut after = self.clone();
        after.rewrite(|values| {
            values.convert(from, to);
            for choice in self.unsettled_choices() {
                values.set(choice, None);
            }
        });
        let hidden = after.members_hidden_since(self);
        after.with_stale_members(hidden, None)
    }
}
