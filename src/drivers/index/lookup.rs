//! Queries on the driver index.

use rustc_hash::FxHashSet;

use super::{DriverIndex, ObjectRow, TargetRow, rows_of};
use crate::drivers::condition::Condition;
use crate::drivers::id::{Fit, Id};
use crate::drivers::source::Role;
use crate::drivers::tree::{BOARDS, Tree, ancestors, split};
use crate::kconfig::model::{Kind, Model, NodeId, SymbolId};
use crate::kconfig::text::printable;

/// One way to build a module, a file or an entry of a device table.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Driver {
    /// The option that enables it. `None` if it is always built.
    pub owner: Option<String>,
    /// The full condition for building it, including the owner.
    pub when: Condition,
    /// The name of its object, with `_` for `-` as `lsmod` writes it.
    pub name: String,
    can_be_module: bool,
    /// Its source file, or its folder if no one file is meant. Printable.
    pub path: String,
    makefile_folder: String,
    /// Set if the file is built because another includes it.
    pub inclusion: Option<Inclusion>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Inclusion {
    /// The file with the `#include`. Printable.
    pub by: String,
    /// The part of the driver's condition that comes from `#if` lines.
    pub guard: Condition,
    /// The part that comes from Makefiles.
    pub built: Condition,
}

/// `arm`, for a path in `arch/arm`.
pub fn architecture(path: &str) -> Option<&str> {
    path.strip_prefix("arch/")?.split('/').next().filter(|name| !Tree::is_kconfig(name))
}

/// Whether a path is in the folder of another architecture than the open one. Only the Kconfig files at the top of
/// that folder tell, since Linux sources those of `arch/*/crypto` for every architecture.
pub fn is_foreign(model: &Model, path: &str) -> bool {
    architecture(path).is_some_and(|name| {
        let folder = format!("arch/{name}/");
        let mut inside = model.files.iter().filter_map(|file| file.name.strip_prefix(folder.as_bytes()));
        inside.all(|rest| rest.contains(&b'/'))
    })
}

impl Driver {
    pub fn option(&self, model: &Model) -> Option<SymbolId> {
        model.find_option(self.owner.as_ref()?.as_bytes())
    }

    /// Its name, if the open tree can build it as a module.
    pub fn module(&self, model: &Model) -> Option<&str> {
        let is_tristate = |symbol: SymbolId| model[symbol].kind == Kind::Tristate;
        let has_tristate = self.when.terms().any(|term| term.needs_on() && term.option(model).is_some_and(is_tristate));
        (self.can_be_module && has_tristate).then_some(&self.name)
    }

    /// Why the open tree has no option for it, as a phrase to print after its name.
    pub fn without_option(&self, model: &Model) -> String {
        let undefined = self.when.terms().filter(|term| term.needs_on() && term.option(model).is_none()).last();
        match undefined {
            _ if self.is_possible(model) => match architecture(self.home()) {
                Some(architecture) => format!("is always built for {architecture}"),
                None => "is always built".into(),
            },
            _ if self.is_for_unknown_board() => "is built only for its own board".into(),
            Some(term) => format!("needs {}, which is not an option on this architecture", term.symbol),
            None => "is for another architecture".into(),
        }
    }

    /// False if it belongs to another architecture than the open one.
    pub fn is_possible(&self, model: &Model) -> bool {
        self.when.is_possible(model) && !is_foreign(model, self.home()) && !self.is_for_unknown_board()
    }

    /// The path that says which architecture it is for.
    pub fn home(&self) -> &str {
        if architecture(&self.makefile_folder).is_some() { &self.makefile_folder } else { &self.path }
    }

    fn is_for_unknown_board(&self) -> bool {
        self.owner.is_none() && self.path.starts_with(BOARDS)
    }
}

/// A driver that claims an id.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Match {
    pub driver: Driver,
    pub role: Role,
    pub fit: Fit,
    /// The matching table entry, as text.
    pub entry: String,
}

/// What one option builds.
#[derive(Debug, Default)]
pub struct Facts {
    pub modules: Vec<String>,
    /// Other options' modules, to which it adds files.
    pub part_of: Vec<String>,
    pub files: Vec<String>,
    /// The entries of its device tables, as text. All strings here are printable.
    pub devices: Vec<String>,
}

/// Whether a menu entry is defined in one of the tree's driver folders. Does not need the index.
pub fn may_drive_devices(model: &Model, node: NodeId) -> bool {
    ["drivers/", "sound/"].iter().any(|folder| model[model[node].at.file].name.starts_with(folder.as_bytes()))
}

fn module_name(object: &str) -> String {
    printable(object.as_bytes()).replace('-', "_")
}

pub(super) fn is_same_module(one: &str, other: &str) -> bool {
    let plain = |byte: u8| if byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
    one.len() == other.len() && one.bytes().map(plain).eq(other.bytes().map(plain))
}

impl DriverIndex {
    fn target_driver(&self, target: &TargetRow) -> Driver {
        let folder = &self.folders[target.folder as usize];
        Driver {
            owner: Some(self.text(target.owner).to_owned()).filter(|owner| !owner.is_empty()),
            when: self.condition(folder.when).and(&self.condition(target.when)),
            name: module_name(self.text(target.name)),
            can_be_module: target.can_be_module,
            path: printable(self.text(folder.path).as_bytes()).into_owned(),
            makefile_folder: printable(self.text(folder.path).as_bytes()).into_owned(),
            inclusion: None,
        }
    }

    fn object_driver(&self, object: &ObjectRow) -> Driver {
        let target = self.target_driver(&self.targets[object.target as usize]);
        let built = target.when.and(&self.condition(object.when));
        let inclusion = object.included.map(|(by, guard)| Inclusion {
            by: printable(self.path(by).as_bytes()).into_owned(),
            guard: self.condition(guard),
            built: built.clone(),
        });
        Driver {
            owner: Some(self.text(object.owner).to_owned()).filter(|owner| !owner.is_empty()),
            when: inclusion.as_ref().map_or(built.clone(), |inclusion| built.and(&inclusion.guard)),
            path: printable(self.path(object.file).as_bytes()).into_owned(),
            inclusion,
            ..target
        }
    }

    fn objects_of(&self, file: u32) -> &[ObjectRow] {
        rows_of(&self.objects, file, |object| object.file)
    }

    pub(super) fn file_drivers(&self, file: u32) -> Vec<Driver> {
        self.objects_of(file).iter().map(|object| self.object_driver(object)).collect()
    }

    /// Each way to build a driver that a file defines under a condition.
    pub(super) fn device_drivers(&self, model: &Model, file: u32, when: &Condition) -> Vec<Driver> {
        let driver = |object: &ObjectRow| {
            let mut driver = self.object_driver(object);
            driver.when = driver.when.and(when);
            // Report the module as the driver, whichever of its files has the table.
            if driver.module(model).is_some() {
                driver.owner = self.target_driver(&self.targets[object.target as usize]).owner;
            }
            driver
        };
        self.objects_of(file).iter().map(driver).collect()
    }

    /// Each Makefile line that can build a module of this name. `-` and `_` are alike. Case counts only where it
    /// tells modules apart, as with `xt_DSCP` and `xt_dscp`.
    pub fn modules(&self, name: &str) -> Vec<Driver> {
        let is_named =
            |it: &&TargetRow| it.name.length as usize == name.len() && is_same_module(self.text(it.name), name);
        let targets = self.targets.iter().filter(is_named).filter(|target| target.can_be_module);
        let (exact, others): (Vec<_>, _) =
            targets.map(|it| self.target_driver(it)).partition(|it| it.name == module_name(name));
        if exact.is_empty() { others } else { exact }
    }

    /// Each source file or header whose path is `path` or, if there is none, ends with it. With the ways to build it.
    pub fn files(&self, path: &str) -> Vec<(String, Vec<Driver>)> {
        let name = split(path).1;
        let is_named = |file: &super::FileRow| file.name.length as usize == name.len() && self.text(file.name) == name;
        let named = (0..).zip(&self.files).filter(|(_, file)| is_named(file)).map(|(file, _)| (file, self.path(file)));
        let ending = format!("/{path}");
        let (exact, longer): (Vec<_>, Vec<_>) =
            named.filter(|(_, known)| known == path || known.ends_with(&ending)).partition(|(_, known)| known == path);
        let files = if exact.is_empty() { longer } else { exact };
        files.into_iter().map(|(file, path)| (path, self.file_drivers(file))).collect()
    }

    /// The condition for entering the nearest folder that has a Makefile, from this one up.
    pub fn entry_condition(&self, folder: &str) -> Condition {
        let position = ancestors(folder).find_map(|path| self.folder_position(path));
        position.map(|folder| self.condition(self.folders[folder].when)).unwrap_or_default()
    }

    fn folder_position(&self, path: &str) -> Option<usize> {
        self.folders.binary_search_by_key(&path, |folder| self.text(folder.path)).ok()
    }

    /// What is built in this folder. For one without a Makefile, that is what is built from the files in it.
    pub fn folder(&self, path: &str) -> Vec<Driver> {
        let own = self.folder_position(path);
        let targets = self.targets.iter().filter(|target| Some(target.folder as usize) == own);
        let mut drivers: Vec<Driver> = targets.map(|target| self.target_driver(target)).collect();
        if drivers.is_empty() {
            let is_inside = |it: &&ObjectRow| {
                let folder = self.files[it.file as usize].folder;
                folder.length as usize == path.len() && self.text(folder) == path
            };
            drivers.extend(self.objects.iter().filter(is_inside).map(|object| self.object_driver(object)));
        }
        // The option that enables the folder comes first.
        let is_built = own.is_some() || !drivers.is_empty();
        let entrance = is_built.then(|| self.entry_condition(path)).map(|when| Driver {
            owner: when.owner().map(str::to_owned),
            when,
            name: String::new(),
            can_be_module: false,
            path: printable(path.as_bytes()).into_owned(),
            makefile_folder: String::new(),
            inclusion: None,
        });
        entrance.into_iter().chain(drivers).collect()
    }

    /// Each driver that claims the id, in the order of the tree.
    pub fn claimants(&self, model: &Model, id: &Id) -> Vec<Match> {
        let mut matches = Vec::new();
        for claim in self.claims.iter().filter(|claim| claim.bus == id.bus) {
            let pattern = self.pattern(claim);
            let Some(fit) = pattern.fit(id) else { continue };
            for driver in self.device_drivers(model, claim.file, &self.condition(claim.when)) {
                matches.push(Match { driver, role: claim.role, fit, entry: pattern.to_string() });
            }
        }
        matches
    }

    pub fn facts(&self, model: &Model, symbol: SymbolId) -> Facts {
        let name = model.raw_name(symbol);
        let is_owner = |owner: super::Span| owner.length as usize == name.len() && self.text(owner).as_bytes() == name;
        let mut facts = Facts::default();
        let mut seen = FxHashSet::default();
        let mut seen_entries = FxHashSet::default();
        for object in self.objects.iter().filter(|object| is_owner(object.owner)) {
            let driver = self.object_driver(object);
            if !driver.is_possible(model) || !seen.insert(object.file) {
                continue;
            }
            let is_own = is_owner(self.targets[object.target as usize].owner);
            let modules = if is_own { &mut facts.modules } else { &mut facts.part_of };
            // What a bool builds by itself is built in, even under a tristate's condition.
            let is_built_in = is_own && model[symbol].kind == Kind::Bool;
            let module = if is_built_in { None } else { driver.module(model) };
            let module = module.filter(|module| modules.iter().all(|known| known != module));
            modules.extend(module.map(str::to_owned));
            facts.files.push(driver.path);
            let claims = rows_of(&self.claims, object.file, |claim| claim.file);
            let entries = claims.iter().filter(|it| it.role >= Role::Drives).map(|it| self.pattern(it).to_string());
            facts.devices.extend(entries.filter(|entry| seen_entries.insert(entry.clone())));
        }
        facts
    }
}
