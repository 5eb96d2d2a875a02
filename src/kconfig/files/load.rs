//! From the lines of a file to user values.

use std::sync::Arc;

use super::{Line, Listing};
use crate::kconfig::dialect::{HiddenValues, OutOfRange};
use crate::kconfig::eval::{Config, Rewrite, Value};
use crate::kconfig::model::{Expr, Kind, Model, SymbolId, Tri};

/// A configuration as the tree's own tool has it after reading a file.
pub struct Loaded {
    pub config: Config,
    /// Writing it back would say the same as the file.
    pub is_current: bool,
    /// What older tools write if nothing is changed first: see [`OutOfRange::DroppedLate`].
    late: Option<Config>,
    /// Choices that were given a member at y and then one at m, and so no mode.
    torn_choices: Vec<SymbolId>,
}

impl Rewrite<'_> {
    /// Takes the lines as user values. Returns the choices that they leave without a mode.
    pub fn read_lines(&mut self, lines: &[Line]) -> Vec<SymbolId> {
        let model = self.config().shared_model();
        let dialect = &model.dialect;
        if !dialect.self_contained_choices {
            for choice in model.choices.iter().filter(|choice| choice.has_mode) {
                self.set(choice.symbol, Some(Value::Tri(Tri::No)));
            }
        }
        let mut torn = Vec::new();
        for Line { symbol, value, .. } in lines {
            if dialect.first_assignment_wins && self.config().user_value(*symbol).is_some() {
                continue;
            }
            self.set(*symbol, Some(value.clone()));
            let Some(choice) = model.choice_of(*symbol) else { continue };
            if !choice.has_mode {
                self.stamp(*symbol);
                continue;
            }
            let (given, mode) =
                (value.tri(), self.config().user_value(choice.symbol).map_or(Tri::No, |mode| mode.tri()));
            let comes_too_late = dialect.first_assignment_wins && given == Tri::Yes && mode.is_on();
            if given == Tri::Yes && !comes_too_late {
                self.stamp(*symbol);
            }
            let mode = match given {
                Tri::No => continue,
                Tri::Module if dialect.self_contained_choices && model[choice.symbol].kind == Kind::Bool => continue,
                _ if dialect.self_contained_choices => given,
                _ => {
                    torn.extend((comes_too_late || given < mode).then_some(choice.symbol));
                    given.max(mode)
                }
            };
            self.set(choice.symbol, Some(Value::Tri(mode)));
        }
        torn.iter().for_each(|&choice| self.set(choice, None));
        torn
    }
}

impl Loaded {
    pub fn new(model: Arc<Model>, listing: &Listing) -> Self {
        let mut torn_choices = Vec::new();
        let mut config =
            Config::with_values(Arc::clone(&model), |values| torn_choices = values.read_lines(&listing.lines));
        let dialect = &model.dialect;
        let options = || model.symbol_ids().filter(|&symbol| model.is_option(symbol) && !model[symbol].never_written);
        let agrees = options()
            .all(|symbol| config.user_value(symbol) == config.state(symbol).written.then(|| config.value(symbol)));

        let drops_hidden = match dialect.hidden_values {
            HiddenValues::Kept => false,
            HiddenValues::DroppedIfFileIsCurrent => agrees,
            HiddenValues::Dropped => true,
        };
        let drops_outsiders = matches!(dialect.out_of_range, OutOfRange::Dropped | OutOfRange::DroppedLate);
        let is_hidden = |&symbol: &SymbolId| model[symbol].member_of.is_none() && !config.state(symbol).visible.is_on();
        let hidden: Vec<SymbolId> = options().filter(|_| drops_hidden).filter(is_hidden).collect();
        let (late, outside) = drops_outsiders.then(|| config.with_late_drop()).flatten().unzip();
        let (late, outside) =
            (late.filter(|_| dialect.out_of_range == OutOfRange::DroppedLate), outside.unwrap_or_default());
        let inherited = inherited_from_transitional(&config);
        if !(hidden.is_empty() && outside.is_empty() && inherited.is_empty()) {
            config.rewrite(|values| {
                hidden.iter().chain(&outside).for_each(|&symbol| values.set(symbol, None));
                inherited.into_iter().for_each(|(symbol, value)| values.set(symbol, Some(value)));
            });
        }
        Self { config, is_current: agrees && listing.problems.is_empty(), late, torn_choices }
    }

    /// When there is no file to read.
    pub fn nothing(model: Arc<Model>) -> Self {
        Self { config: Config::new(model), is_current: false, late: None, torn_choices: Vec::new() }
    }

    /// For writing back with no change.
    pub fn into_unedited(self) -> Config {
        self.late.unwrap_or(self.config)
    }

    /// For a defconfig, where a choice keeps the highest mode that any of its lines gave.
    pub fn into_completed(mut self) -> Config {
        let is_torn = !self.torn_choices.is_empty() && !self.config.model().dialect.first_assignment_wins;
        let Some(as_read) = self.late.or_else(|| is_torn.then(|| self.config.clone())) else { return self.config };
        let mode = Some(Value::Tri(Tri::Yes));
        self.config.rewrite(|values| self.torn_choices.iter().for_each(|&choice| values.set(choice, mode.clone())));
        let gone = self.config.members_hidden_since(&as_read);
        self.config.with_stale_members(gone, None)
    }

    /// For writing a minimal config, before which the tools evaluate everything again.
    pub fn into_reevaluated(mut self) -> Config {
        let forgotten = self.late.as_ref().unwrap_or(&self.config).unsettled_choices();
        self.config.forget_modes(&forgotten);
        self.config
    }
}

/// An option whose default is a transitional symbol that the file sets takes that value as its own.
fn inherited_from_transitional(config: &Config) -> Vec<(SymbolId, Value)> {
    let model = config.model();
    let given = model.symbol_ids().filter(|&old| model[old].transitional && config.user_value(old).is_some());
    let heirs = given.flat_map(|old| {
        model.dependants[old].iter().copied().filter(move |&new| {
            model.is_option(new)
                && config.user_value(new).is_none()
                && config.active_default(new).is_some_and(|default| model.exprs[default.value] == Expr::Symbol(old))
        })
    });
    heirs.map(|new| (new, config.value(new))).collect()
}
