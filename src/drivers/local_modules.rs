//! `localmodconfig` and `localyesconfig`: dropping the modules that a machine does not use.
//!
//! Each module is turned off in turn and the config evaluated. If a listed module would be lost, the edit is taken
//! back. So no guess is made at what depends on what.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::condition::{Condition, Term};
use super::index::{Driver, DriverIndex};
use super::module_list::ModuleList;
use crate::kconfig::eval::{Change, Config, Edit};
use crate::kconfig::model::{SymbolId, Tri};

pub struct Request<'a> {
    pub modules: &'a ModuleList,
    /// Options are left as they are if the path of their Kconfig file starts with one of these.
    pub kept_paths: &'a [String],
    pub kept_options: &'a [SymbolId],
    /// Build in what stays, where that can be done.
    pub builds_in: bool,
}

#[derive(Debug, Default)]
pub struct Trimmed {
    pub edits: Vec<Edit>,
    /// Each listed module that the config does not build, with the cause.
    pub not_built: Vec<(String, NotBuilt)>,
    /// Options whose own modules are not listed, each with a listed helper module that would go with it.
    pub kept_for_helpers: Vec<(String, String)>,
    /// Those that were to be built in and can only be modules.
    pub still_modules: Vec<String>,
    /// About the project's own steps. Printable.
    pub remarks: Vec<String>,
    pub listed: usize,
    /// How many options are m, before and after.
    pub modules_before: usize,
    pub modules_after: usize,
}

/// Why a config does not build a module.
#[derive(Debug, Clone)]
pub enum NotBuilt {
    Unknown,
    /// No option of this architecture builds this driver.
    Unavailable(Driver),
    /// One of these options would build it.
    Off(Vec<String>),
    /// Its own option is on, and this one has a value under which its Makefile does not build it.
    Excluded(String),
    /// It is a helper that was loaded for these modules, which no longer select it.
    Unneeded(Vec<String>),
}

impl Trimmed {
    /// Counts the modules once all the edits are known, and drops the edits if they change nothing.
    pub fn finish(&mut self, base: &Config) {
        let mut after = base.clone();
        if after.apply(&self.edits).changes.is_empty() {
            self.edits.clear();
        }
        let count = |config: &Config| base.model().options().filter(|&it| config.tri(it) == Tri::Module).count();
        self.modules_before = count(base);
        self.modules_after = count(&after);
    }
}

struct Trimmer {
    config: Config,
    /// For each listed module that is built, the ways in which it is.
    wanted: Vec<(String, Vec<Condition>)>,
    /// The symbols in those conditions.
    watched: FxHashSet<SymbolId>,
    kept: FxHashSet<SymbolId>,
    edits: Vec<Edit>,
}

pub fn trim(base: &Config, index: &DriverIndex, request: &Request) -> Trimmed {
    let model = base.model();
    let mut wanted = Vec::new();
    let mut not_built = Vec::new();
    for name in &request.modules.names {
        let drivers = index.modules(name);
        let built: Vec<_> = drivers.iter().filter(|it| it.is_possible(model) && it.when.holds(base)).collect();
        if !built.is_empty() {
            // A helper object of the same name may be built into the kernel elsewhere.
            let has_module = built.iter().any(|driver| driver.module(model).is_some());
            let ways = built.iter().filter(|driver| driver.module(model).is_some() || !has_module);
            let mut ways: Vec<_> = ways.map(|driver| (&driver.path, driver.when.clone())).collect();
            // Modules of one name in two folders are different modules, and either may be meant.
            ways.sort_by_key(|way| way.0);
            let by_folder = ways.chunk_by(|one, other| one.0 == other.0);
            wanted
                .extend(by_folder.map(|ways| (name.clone(), ways.iter().map(|way| way.1.clone()).collect::<Vec<_>>())));
            continue;
        }
        let options: Vec<String> =
            drivers.iter().filter(|it| it.is_possible(model)).filter_map(|it| it.owner.clone()).collect();
        let is_on = |name: &String| Term::on(name).holds(base);
        let own = drivers.iter().find(|it| it.is_possible(model) && it.owner.as_ref().is_some_and(is_on));
        let failed = own.and_then(|driver| driver.when.clauses().find(|clause| !clause.holds(base))?.terms().next());
        let cause = match drivers.first() {
            None => NotBuilt::Unknown,
            Some(driver) if options.is_empty() => NotBuilt::Unavailable(driver.clone()),
            Some(_) => failed.map_or(NotBuilt::Off(options), |term| NotBuilt::Excluded(term.symbol.into())),
        };
        not_built.push((name.clone(), cause));
    }
    let terms = wanted.iter().flat_map(|(_, ways)| ways).flat_map(Condition::terms);
    let is_in_kept_path = |symbol: SymbolId| {
        let files = model.definitions[symbol].iter().map(|&node| &model[model[node].at.file].name);
        files.into_iter().any(|file| request.kept_paths.iter().any(|path| file.starts_with(path.as_bytes())))
    };
    let kept = model.options().filter(|&symbol| base.tri(symbol).is_on() && is_in_kept_path(symbol));
    let mut trimmer = Trimmer {
        config: base.clone(),
        watched: terms.filter_map(|term| term.option(model)).collect(),
        kept: kept.chain(request.kept_options.iter().copied()).collect(),
        wanted,
        edits: Vec::new(),
    };
    trimmer.drop_unused();
    not_built.extend(trimmer.drop_unrelated(index, request.modules));
    let kept_for_helpers = trimmer.unrelated(index, request.modules);
    let kept_for_helpers = kept_for_helpers
        .into_iter()
        .map(|(it, mut helpers)| (model.name(it).into_owned(), helpers.remove(0)))
        .collect();
    let still_modules = if request.builds_in { trimmer.build_in() } else { Vec::new() };
    Trimmed {
        edits: trimmer.edits,
        not_built,
        kept_for_helpers,
        still_modules,
        listed: request.modules.names.len(),
        ..Trimmed::default()
    }
}

impl Trimmer {
    /// The options that are m, each after those that it depends on or is selected by.
    fn modules(&self) -> Vec<SymbolId> {
        let model = self.config.model();
        let mut symbols: Vec<SymbolId> = model.options().filter(|&it| self.config.tri(it) == Tri::Module).collect();
        symbols.sort_unstable_by_key(|&symbol| model.edit_order(symbol));
        symbols
    }

    /// The options that are m. Of those that select a listed module the last one stays, so it should bring little with it.
    fn costliest_first(&self) -> Vec<SymbolId> {
        let model = self.config.model();
        let is_module = |symbol: &SymbolId| self.config.tri(*symbol) == Tri::Module;
        let cost = |symbol: SymbolId| {
            let mut selected = FxHashSet::default();
            let mut waiting = vec![symbol];
            while let Some(next) = waiting.pop() {
                let targets = model.forces[next].iter().map(|&(target, _)| target);
                waiting.extend(targets.filter(is_module).filter(|&target| selected.insert(target)));
            }
            let mut under_it = model.dependent_options(symbol).into_iter().filter(|it| !selected.contains(it));
            (under_it.any(|it| is_module(&it)), selected.len())
        };
        let mut symbols = self.modules();
        symbols.sort_by_cached_key(|&symbol| Reverse(cost(symbol)));
        symbols
    }

    fn apply(&mut self, edit: Edit) {
        self.config.apply(std::slice::from_ref(&edit));
        self.edits.push(edit);
    }

    /// Makes the edit unless it loses something that is wanted.
    fn try_edit(&mut self, symbol: SymbolId, value: Tri) -> bool {
        let edit = Edit::tri(symbol, value);
        let transaction = self.config.apply(std::slice::from_ref(&edit));
        let config = &self.config;
        let changed = |set: &FxHashSet<SymbolId>, test: &dyn Fn(&Change) -> bool| {
            transaction.changes.iter().any(|it| set.contains(&it.symbol) && test(it))
        };
        let loses_kept = changed(&self.kept, &|change| change.is_loss(config.model()));
        let loses_module = changed(&self.watched, &|_| true)
            && !self.wanted.iter().all(|(_, ways)| ways.iter().any(|way| way.holds(config)));
        let is_made = !loses_kept && !loses_module && config.tri(symbol) == value;
        if is_made {
            self.edits.push(edit);
        } else {
            self.config.revert(&transaction);
        }
        is_made
    }

    fn drop_unused(&mut self) {
        // An option that is m only by a default or a `select` gets that as its own value, so that it can stay alone.
        for symbol in self.modules() {
            if self.config.user_value(symbol).is_none() && self.config.state(symbol).visible.is_on() {
                self.apply(Edit::tri(symbol, Tri::Module));
            }
        }
        // Dropping one frees those that it selected or depended on, so go round until none goes.
        loop {
            let before = self.edits.len();
            for symbol in self.costliest_first() {
                if self.config.tri(symbol) == Tri::Module && self.config.allowed(symbol).contains(&Tri::No) {
                    self.try_edit(symbol, Tri::No);
                }
            }
            if self.edits.len() == before {
                break;
            }
        }
    }

    /// The drivers that are not listed and stay only because they select listed helper modules, which have no prompt.
    /// Each comes with the names of those.
    fn unrelated(&mut self, index: &DriverIndex, list: &ModuleList) -> Vec<(SymbolId, Vec<String>)> {
        let model = self.config.shared_model();
        let is_helper = |way: &Condition| {
            let option = way.owner().and_then(|name| model.find_option(name.as_bytes()));
            option.is_some_and(|option| model.prompt_node(option).is_none() && !model.forced_by[option].is_empty())
        };
        let mut unrelated = Vec::new();
        for symbol in self.modules().into_iter().rev().filter(|symbol| !self.kept.contains(symbol)) {
            let transaction = self.config.apply(&[Edit::tri(symbol, Tri::No)]);
            let lost: Vec<_> =
                self.wanted.iter().filter(|it| !it.1.iter().any(|way| way.holds(&self.config))).collect();
            self.config.revert(&transaction);
            if lost.is_empty() || !lost.iter().flat_map(|it| &it.1).all(is_helper) {
                continue;
            }
            let own = index.facts(&model, symbol).modules;
            if !own.is_empty() && own.iter().all(|module| !list.names.contains(module)) {
                unrelated.push((symbol, lost.into_iter().map(|it| it.0.clone()).collect()));
            }
        }
        unrelated
    }

    /// A helper that was loaded only for modules of this tree stays if they select it. One that a module from elsewhere
    /// uses, or that the list gives no user for, is worth an unrelated driver.
    fn drop_unrelated(&mut self, index: &DriverIndex, list: &ModuleList) -> Vec<(String, NotBuilt)> {
        let built: Vec<String> = self.wanted.iter().map(|it| it.0.clone()).collect();
        let is_unneeded = |helper: &String| {
            let users = list.users(helper);
            !users.is_empty() && users.iter().all(|user| built.contains(user))
        };
        let mut dropped = Vec::new();
        for (symbol, helpers) in self.unrelated(index, list) {
            if !helpers.iter().all(is_unneeded) {
                continue;
            }
            let (gone, staying): (Vec<_>, _) =
                std::mem::take(&mut self.wanted).into_iter().partition(|it| helpers.contains(&it.0));
            self.wanted = staying;
            if self.try_edit(symbol, Tri::No) {
                dropped.extend(
                    gone.into_iter().map(|(name, _)| (name.clone(), NotBuilt::Unneeded(list.users(&name).to_vec()))),
                );
            } else {
                self.wanted.extend(gone);
            }
        }
        self.drop_unused();
        dropped
    }

    fn build_in(&mut self) -> Vec<String> {
        for symbol in self.modules() {
            if !self.kept.contains(&symbol) && self.config.allowed(symbol).contains(&Tri::Yes) {
                self.try_edit(symbol, Tri::Yes);
            }
        }
        let config = &self.config;
        let owner = |way: &Condition| {
            if way.holds(config) { config.model().find_option(way.owner()?.as_bytes()) } else { None }
        };
        let is_module = |symbol: SymbolId| config.tri(symbol) == Tri::Module && !self.kept.contains(&symbol);
        self.wanted
            .iter()
            .filter(|(_, ways)| ways.iter().filter_map(owner).all(is_module))
            .map(|it| it.0.clone())
            .collect()
    }
}
