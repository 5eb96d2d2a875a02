//! From the lines of a file to user values.

use std::sync::Arc;

use super::{Line, Listing};
use crate::kconfig::dialect::HiddenValues;
use crate::kconfig::eval::{Config, Fill, Rewrite, StaleAfterLoad, Value};
use crate::kconfig::model::{Expr, Kind, Model, SymbolId, Tri};

/// A configuration as the tree's own tool has it after reading a file.
pub struct Loaded {
    pub config: Config,
    /// Writing it back would give the same settings as the file has.
    pub is_current: bool,
    stale: StaleAfterLoad,
}

impl Rewrite<'_> {
    /// Takes the lines as user values. Returns the choices whose lines conflict, which are left without a mode.
    pub fn read_lines(&mut self, lines: &[Line]) -> Vec<SymbolId> {
        let model = self.config().shared_model();
        let dialect = &model.dialect;
        if !dialect.evaluation.self_contained_choices {
            for choice in model.choices.iter().filter(|choice| choice.has_mode) {
                self.set(choice.symbol, Some(Value::Tri(Tri::No)));
            }
        }
        let mut conflicting = Vec::new();
        for Line { symbol, value, .. } in lines {
            if dialect.output.first_assignment_wins && self.config().user_value(*symbol).is_some() {
                continue;
            }
            self.set(*symbol, Some(value.clone()));
            let Some(choice) = model.choice_of(*symbol) else { continue };
            if !choice.has_mode {
                self.stamp(*symbol);
                continue;
            }
            let given = value.tri();
            let mode = self.config().user_value(choice.symbol).map_or(Tri::No, |mode| mode.tri());
            let is_second_pick = dialect.output.first_assignment_wins && given == Tri::Yes && mode.is_on();
            if given == Tri::Yes && !is_second_pick {
                self.stamp(*symbol);
            }
            let mode = match given {
                Tri::No => continue,
                Tri::Module if dialect.evaluation.self_contained_choices && model[choice.symbol].kind == Kind::Bool => {
                    continue;
                }
                _ if dialect.evaluation.self_contained_choices => given,
                _ => {
                    if is_second_pick || given < mode {
                        conflicting.push(choice.symbol);
                    }
                    given.max(mode)
                }
            };
            self.set(choice.symbol, Some(Value::Tri(mode)));
        }
        for &choice in conflicting.iter() {
            self.set(choice, None);
        }
        conflicting
    }
}

impl Loaded {
    pub fn new(model: Arc<Model>, listing: &Listing) -> Self {
        if model.dialect.output.sdkconfig.is_some() {
            return Self::in_layers(model, [listing]);
        }
        let mut conflicting_choices = Vec::new();
        let mut config =
            Config::with_values(Arc::clone(&model), |values| conflicting_choices = values.read_lines(&listing.lines));
        let dialect = &model.dialect;
        let options = || model.symbol_ids().filter(|&symbol| model.is_option(symbol) && !model[symbol].never_written);
        let loops_as_read = config.with_loops_as_read();
        let as_read = loops_as_read.as_ref().unwrap_or(&config);
        let matches_file = options()
            .all(|symbol| as_read.user_value(symbol) == as_read.state(symbol).written.then(|| as_read.value(symbol)));

        let drops_hidden = match dialect.output.hidden_values {
            HiddenValues::Kept => false,
            HiddenValues::DroppedIfFileIsCurrent => matches_file,
            HiddenValues::Dropped => true,
        };
        let is_hidden =
            |&symbol: &SymbolId| model[symbol].member_of.is_none() && !as_read.state(symbol).visible.is_on();
        let hidden: Vec<SymbolId> = if drops_hidden { options().filter(is_hidden).collect() } else { Vec::new() };
        let (stale, outside) = StaleAfterLoad::new(&config, conflicting_choices);
        let inherited = inherited_from_transitional(&config);
        if !(hidden.is_empty() && outside.is_empty() && inherited.is_empty()) {
            config.rewrite(|values| {
                for &symbol in hidden.iter().chain(&outside) {
                    values.set(symbol, None);
                }
                for (symbol, value) in inherited {
                    values.set(symbol, Some(value));
                }
            });
        }
        let is_current = matches_file && listing.problems.is_empty();
        Self { config, is_current, stale: stale.with_loops(loops_as_read, is_current) }
    }

    /// As ESP-IDF loads: the tree's `sdkconfig.defaults` files, then each of these over what is there.
    pub fn in_layers<'a>(model: Arc<Model>, listings: impl IntoIterator<Item = &'a Listing>) -> Self {
        let mut config = Config::new(Arc::clone(&model));
        let mut load = |listing: &Listing| {
            config.rewrite(|values| _ = values.read_lines(&listing.lines));
            let marked: Vec<_> = listing.marked_defaults.iter().map(|it| (it.symbol, it.value.clone())).collect();
            config.load_marked_defaults(&marked);
        };
        // The parser has checked that these can be read.
        for it in model.sdkconfig.defaults.iter().flat_map(|text| Listing::read(&model, text)) {
            load(&it);
        }
        let last = listings.into_iter().inspect(|listing| load(listing)).last();
        let is_current = last.is_some_and(|listing| {
            let holds = |line: &Line, is_marked: bool| {
                config.setting(line.symbol).as_ref() == Some(&line.value)
                    && (!is_marked || config.is_marked_as_default(line.symbol))
            };
            let written = model.options().filter(|&symbol| config.state(symbol).written).count();
            listing.problems.is_empty()
                && written <= listing.lines.len() + listing.marked_defaults.len() + listing.cleared.len()
                && listing.lines.iter().all(|line| holds(line, false))
                && listing.marked_defaults.iter().all(|line| holds(line, true))
        });
        Self { config, is_current, stale: StaleAfterLoad::default() }
    }

    /// When there is no file to read.
    pub fn nothing(model: Arc<Model>) -> Self {
        Self::in_layers(model, [])
    }

    /// For writing back with no change. This and the next three may have stale values, as the tree's tool would.
    pub fn into_unedited(self) -> Config {
        self.stale.for_unedited(self.config)
    }

    /// For writing the full config of a defconfig.
    pub fn into_completed(self) -> Config {
        self.stale.for_defconfig(self.config)
    }

    /// For writing, with a value for each symbol that the file does not set.
    pub fn into_filled(self, fill: Option<Fill>) -> Config {
        self.stale.for_filled(self.config, fill)
    }

    /// For writing a minimal config.
    pub fn into_reevaluated(self) -> Config {
        self.stale.for_minimal(self.config)
    }
}

/// An option whose default is a transitional symbol that the file sets takes that value as its own.
fn inherited_from_transitional(config: &Config) -> Vec<(SymbolId, Value)> {
    let model = config.model();
    let given = model.symbol_ids().filter(|&old| model[old].transitional && config.user_value(old).is_some());
    let successors = given.flat_map(|old| {
        model.dependants[old].iter().copied().filter(move |&new| {
            model.is_option(new)
                && config.user_value(new).is_none()
                && config.active_default(new).is_some_and(|default| model.exprs[default.value] == Expr::Symbol(old))
        })
    });
    successors.map(|new| (new, config.value(new))).collect()
}
