//! Search by source file, line and folder.

use super::wording::{foreign, requirement};
use super::{Finder, MatchedBy, Need};
use crate::drivers::condition::Condition;
use crate::drivers::index::{Driver, architecture, is_foreign};
use crate::drivers::source::guards_at;
use crate::drivers::tree::{Tree, ancestors, join, split};
use crate::kconfig::text::printable;

/// What decides whether a file is built. It always is if there are no needs and no obstacle.
#[derive(Default)]
pub struct Built {
    /// The options for the best way to build it, innermost first.
    pub needs: Vec<Need>,
    /// The options for the other ways.
    pub alternatives: Vec<Need>,
    /// Why no option is known to build it, as a phrase to follow its name.
    pub obstacle: Option<String>,
}

fn shown(path: &str) -> String {
    printable(path.as_bytes()).into_owned()
}

fn stem(path: &str) -> &str {
    path.rsplit_once('.').map_or(path, |(stem, _)| stem)
}

/// Whether a Makefile's word with a variable or a wildcard in it, such as `head$(BITS).o`, could stand for a file.
fn fits(word: &str, name: &str) -> bool {
    let word = word.trim_end_matches(')');
    let Some(pattern) = [".o", ".c", ".S"].iter().find_map(|ending| word.strip_suffix(ending)) else { return false };
    let pattern = split(pattern).1;
    let Some((start, _)) = pattern.split_once(['$', '*']) else { return false };
    let end = pattern.rsplit([')', '}', '*']).next().unwrap_or_default();
    let has_fixed_part = !start.is_empty() || !end.is_empty() || pattern == "*";
    has_fixed_part && name.starts_with(start) && name.ends_with(end)
}

impl Finder<'_> {
    /// A path that ends like a source file, a header or an object.
    pub(super) fn source(&mut self, typed: &str, line: Option<usize>) {
        let model = self.config.model();
        let path = self.within_tree(&join("", typed));
        let is_object = path.ends_with(".o");
        let mut files = if is_object { self.sources_beside(&path) } else { self.index.files(&path) };
        if !is_object && files.iter().all(|file| file.0 != path) && self.index.exists(&path) {
            return self.note_once(format!("{} is not compiled into the kernel by any option", shown(&path)));
        }
        if files.iter().any(|file| !is_foreign(model, &file.0)) {
            files.retain(|file| !is_foreign(model, &file.0));
        }
        match files.len() {
            0 if is_object => self.module(split(stem(&path)).1),
            0 => self.note_once(format!("{} does not exist in this tree", shown(&path))),
            1 => {
                let (path, drivers) = files.remove(0);
                self.file(&path, drivers, if is_object { None } else { line });
            }
            count => {
                let advice = format!("{count} files are called {}; give more of the path", shown(&path));
                let drivers = files.into_iter().flat_map(|file| file.1).collect();
                for driver in self.sorted(drivers, split(stem(&path)).1) {
                    if driver.is_possible(model) {
                        let needs = self.driver_needs(&driver, "");
                        self.add_needs(needs.into_iter().take(1).collect(), MatchedBy::File);
                    }
                    self.sources.push(driver.path);
                }
                self.remark = Some(advice);
            }
        }
    }

    /// Drops the folders above the top of the tree, as in `/home/me/linux/mm/slub.c` or a patch's `a/mm/slub.c`.
    fn within_tree(&self, path: &str) -> String {
        const MAX_FOLDERS: usize = 40;
        let tails = std::iter::successors(Some(path), |path| Some(path.split_once('/')?.1));
        // Two folders that exist mark the top, so that `arch/x86/kernel/fork.c` is not taken for `kernel/fork.c`.
        let starts_at_top = |tail: &&str| {
            let start = tail.match_indices('/').nth(1).map_or(*tail, |(end, _)| &tail[..end]);
            let has_source = || start.ends_with(".o") && self.index.exists(&format!("{}.c", stem(start)));
            tail.contains('/') && (self.index.exists(start) || has_source())
        };
        tails.take(MAX_FOLDERS).find(starts_at_top).unwrap_or(path).to_owned()
    }

    /// The sources with the same name as an object or a header.
    fn sources_beside(&self, path: &str) -> Vec<(String, Vec<Driver>)> {
        let mut files =
            ["c", "S", "rs"].into_iter().map(|ending| self.index.files(&format!("{}.{ending}", stem(path))));
        files.find(|files| !files.is_empty()).unwrap_or_default()
    }

    fn file(&mut self, path: &str, drivers: Vec<Driver>, line: Option<usize>) {
        let name = shown(path);
        self.sources.push(path.to_owned());
        let is_header = path.ends_with(".h");
        let built = if is_header { self.how_header_is_used(path) } else { self.how_built(path, drivers, "") };
        if let Some(obstacle) = &built.obstacle {
            self.remark = Some(format!("{name} {obstacle}"));
            if built.needs.is_empty() {
                return;
            }
        }
        let status = if is_header { "is a header, which no option builds on its own" } else { "is always built" };
        match line {
            Some(line) if !self.line(path, line) => return,
            Some(line) => self.note_once(format!("{name} {status}, and no block around line {line} tests an option")),
            None => self.note_once(format!("{name} {status}")),
        }
        self.add_needs(built.needs, MatchedBy::File);
        self.add_needs(built.alternatives, MatchedBy::File);
    }

    /// Adds the options around a line. Returns false if no option can get it compiled.
    fn line(&mut self, path: &str, line: usize) -> bool {
        let model = self.config.model();
        let name = shown(path);
        let place = format!("{name}:{line}");
        let Some(text) = self.index.read(path) else {
            self.remark = Some(format!("{name} is too large or cannot be read, so line {line} was not looked at"));
            return true;
        };
        let Some(guards) = guards_at(&text, line) else {
            self.remark = Some(format!("{name} has no line {line}"));
            return true;
        };
        for guard in &guards {
            let obstacle = match &guard.when {
                Some(when) => self.undefined_need(when),
                None => Some("is under #if 0, and is never compiled".into()),
            };
            if let Some(obstacle) = obstacle {
                self.remark = Some(format!("{place} {obstacle}"));
                return false;
            }
        }
        for guard in guards {
            let when = guard.when.unwrap_or_default();
            let mut needs = self.needs(&when, |phrase| format!("{place} is compiled only when {phrase}"));
            // Within one block, in the order of its tests, but what must be on first.
            needs.sort_by_cached_key(|need| {
                let symbol = model.name(need.symbol);
                let is_on = when.terms().any(|term| term.symbol == symbol && term.needs_on());
                (!is_on, guard.symbols.iter().position(|name| *name == symbol))
            });
            self.add_needs(needs, MatchedBy::File);
            for name in &guard.symbols {
                match model.find_option(name.as_bytes()) {
                    Some(symbol) => self.add(symbol, MatchedBy::File, format!("is tested by a block around {place}")),
                    None => self.note_once(format!("a block around {place} tests {name}, which is not an option here")),
                }
            }
        }
        true
    }

    /// `detail` follows the path in each hit's phrase.
    pub(super) fn how_built(&mut self, path: &str, drivers: Vec<Driver>, detail: &str) -> Built {
        let model = self.config.model();
        let drivers = self.sorted(drivers, split(stem(path)).1);
        self.sources.extend(drivers.iter().filter_map(|driver| Some(driver.inclusion.as_ref()?.by.clone())));
        let mut possible = drivers.iter().filter(|driver| driver.is_possible(model));
        let Some(best) = possible.next() else {
            return match drivers.first() {
                Some(driver) => Built { obstacle: Some(self.without_option(driver)), ..Built::default() },
                None => self.without_makefile_line(path),
            };
        };
        let needs = self.driver_needs(best, detail);
        // As for a file that is listed in both branches of an `ifdef`.
        let single_tests = possible.clone().chain([best]).filter_map(|driver| driver.when.single());
        let covers_all = Condition::any(single_tests).clauses().any(|clause| requirement(model, clause).is_none());
        if needs.is_empty() || covers_all {
            return Built::default();
        }
        let alternatives = possible.filter_map(|driver| self.driver_needs(driver, detail).into_iter().next()).collect();
        Built { needs, alternatives, obstacle: None }
    }

    /// The options around its `#include`, its own option, and any others that it needs and lacks.
    fn driver_needs(&self, driver: &Driver, detail: &str) -> Vec<Need> {
        let model = self.config.model();
        let path = &driver.path;
        let mut needs = Vec::new();
        let mut built = &driver.when;
        let mut owner = driver.option(model);
        if let Some(inclusion) = &driver.inclusion {
            needs = self
                .needs(&inclusion.guard, |phrase| format!("when {phrase}, {} includes {path}{detail}", inclusion.by));
            built = &inclusion.built;
            owner = None;
        }
        // The first of several alternatives may be another architecture's.
        let own_clause = built.clauses().rfind(|clause| clause.needs_on());
        let owner = owner.or_else(|| own_clause?.terms().find_map(|term| term.option(model)));
        if let Some(symbol) = owner {
            let module = driver.module(model).map_or(String::new(), |module| format!(", in the module {module}"));
            let why = format!("builds {path}{}", if detail.is_empty() { &module } else { detail });
            needs.push(Need { symbol, why, is_met: built.holds(self.config) });
        }
        let others = self.needs(built, |phrase| format!("{path} is built only when {phrase}"));
        needs.extend(others.into_iter().filter(|need| !need.is_met || owner.is_none()));
        needs
    }

    /// For a source file that is in no list of objects, and that no such file includes.
    fn without_makefile_line(&self, path: &str) -> Built {
        if let Some(obstacle) = foreign(self.config.model(), path) {
            return Built { obstacle: Some(obstacle), ..Built::default() };
        }
        let Some(makefile) = self.makefile_naming(path) else {
            return Built { obstacle: Some("is not built by any Makefile".into()), ..Built::default() };
        };
        let obstacle = format!("may be built by a rule in {} that tconf does not follow", shown(&makefile));
        Built { needs: self.folder_needs(split(path).0), alternatives: Vec::new(), obstacle: Some(obstacle) }
    }

    /// Boot code and programs for the host are built by rules of their own.
    fn makefile_naming(&self, path: &str) -> Option<String> {
        let (own_folder, name) = split(stem(path));
        let names_it = |folder: &str, word: &str| {
            let has_ending = word.ends_with(".o") || Tree::is_source(word);
            let word_stem = word.split('.').next().unwrap_or_default();
            if folder == own_folder {
                return word_stem == name;
            }
            has_ending && word_stem == name && !self.index.exists(&join(folder, split(path).1))
        };
        let mut makefiles = ancestors(own_folder).flat_map(|folder| ["Kbuild", "Makefile"].map(|it| join(folder, it)));
        makefiles.find(|makefile| {
            let text = self.index.read(makefile).unwrap_or_default();
            let text = String::from_utf8_lossy(&text);
            let code = text.lines().filter_map(|line| line.split('#').next());
            if split(makefile).0 == own_folder && code.clone().flat_map(str::split_whitespace).any(|it| fits(it, name))
            {
                return true;
            }
            let code = code.filter(|line| line.contains(name));
            let mut words = code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && !"_-.".contains(c)));
            words.any(|word| names_it(split(makefile).0, word))
        })
    }

    /// The innermost option that is needed to enter a folder.
    fn folder_needs(&self, folder: &str) -> Vec<Need> {
        let when = self.index.entry_condition(folder);
        let mut needs = self.needs(&when, |phrase| format!("{} is built only when {phrase}", shown(folder)));
        needs.truncate(1);
        needs
    }

    /// A header goes with the source of the same name or, failing that, with its folder.
    fn how_header_is_used(&mut self, path: &str) -> Built {
        if let Some(obstacle) = foreign(self.config.model(), path) {
            return Built { obstacle: Some(obstacle), ..Built::default() };
        }
        let beside = self.sources_beside(path).into_iter().find(|file| stem(&file.0) == stem(path));
        if let Some((source, drivers)) = beside {
            let built = self.how_built(&source, drivers, "");
            if built.obstacle.is_none() {
                return built;
            }
        }
        let folder = split(path).0;
        // Any file of an architecture may include its headers.
        let is_shared = architecture(path).is_some() && folder.split('/').any(|part| part == "include");
        Built { needs: if is_shared { Vec::new() } else { self.folder_needs(folder) }, ..Built::default() }
    }

    /// Adds what builds the files in a folder. Returns true if the path is clearly meant as one, and does not exist.
    pub(super) fn folder(&mut self, path: &str) -> bool {
        let model = self.config.model();
        if path.is_empty() {
            return false;
        }
        let why = format!("builds files in {}", shown(path));
        for driver in self.index.folder(path).iter().filter(|driver| driver.is_possible(model)) {
            if let Some(symbol) = driver.option(model) {
                self.add(symbol, MatchedBy::File, why.clone());
            }
        }
        let (parent, name) = split(path);
        let is_in_tree = parent.contains('/') && !name.contains('.') && self.index.exists(parent);
        let is_missing = is_in_tree && !self.index.exists(path);
        if is_missing {
            self.note_once(format!("{} does not exist in this tree", shown(path)));
        }
        is_missing
    }
}
