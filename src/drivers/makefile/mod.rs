//! Kbuild's Makefiles: which symbols build which folder, module and source file.

mod statements;
mod variables;

use rustc_hash::FxHashSet;

use self::statements::Reader;
use self::variables::Variables;
use super::condition::{Condition, Term, is_symbol_name};
use super::tree::{BOARDS, FileId, Tree, ancestors, join, split};

/// An object on an `obj-` line: a module, or a part of the kernel image.
#[derive(Debug)]
pub struct Target {
    /// Without its folder or `.o`.
    pub name: String,
    pub when: Condition,
    /// It is on an `obj-m` line, or on one that a symbol can turn into that.
    pub can_be_module: bool,
    /// Each with its condition in addition to `when`.
    pub sources: Vec<(FileId, Condition)>,
}

/// What the Makefile of one folder says.
#[derive(Debug, Default)]
pub struct Folder<'a> {
    pub path: &'a str,
    pub subfolders: Vec<(String, Condition)>,
    pub targets: Vec<Target>,
    /// The condition for entering the folder if no Makefile names it.
    implied: Condition,
    /// From `-I` flags.
    pub include_folders: Vec<String>,
}

/// The folders that have a Makefile, sorted.
pub fn folders<'a>(tree: &Tree<'a>) -> Vec<&'a str> {
    let files = tree.paths().iter().map(|path| split(path));
    let mut folders: Vec<&str> =
        files.filter(|(_, name)| matches!(*name, "Makefile" | "Kbuild")).map(|it| it.0).collect();
    folders.sort_unstable();
    folders.dedup();
    folders
}

pub fn read<'a>(tree: &Tree<'a>, path: &'a str) -> Folder<'a> {
    let mut folder = Folder { path, ..Folder::default() };
    // Where there are both, Kbuild lists the objects, and the Makefile is a top-level one that names more folders.
    for file in ["Kbuild", "Makefile"].into_iter().filter_map(|name| tree.find(&join(path, name))) {
        let mut reader = Reader::new(tree, path);
        reader.read(file);
        folder.collect(tree, &mut reader.variables);
    }
    if path.starts_with(BOARDS)
        && let Some(kconfig) = tree.find(&join(path, "Kconfig"))
    {
        folder.implied = board_condition(&String::from_utf8_lossy(&tree.read(kconfig)));
    }
    folder
}

/// The targets of a board: those of each `if TARGET_A || TARGET_B` block in its Kconfig file that names its folder.
fn board_condition(kconfig: &str) -> Condition {
    let mut open = Vec::new();
    let mut targets = Vec::new();
    for line in kconfig.lines().map(str::trim) {
        match line.split_once([' ', '\t']).unwrap_or((line, "")) {
            ("if", test) => open.push(test),
            ("endif", _) => _ = open.pop(),
            ("config", "SYS_BOARD") => targets.extend(open.last().unwrap_or(&"").split("||").map(str::trim)),
            _ => {}
        }
    }
    if targets.iter().all(|name| is_symbol_name(name)) {
        Condition::any(targets.into_iter().map(Term::on))
    } else {
        Condition::default()
    }
}

impl Folder<'_> {
    fn collect(&mut self, tree: &Tree, variables: &mut Variables) {
        for list in ["core-y", "libs-y", "drivers-y"] {
            let folders = variables.value(list).into_iter().filter(|word| word.text.ends_with('/'));
            self.subfolders.extend(folders.map(|word| (join("", &word.text), word.when)));
        }
        let mut seen = FxHashSet::default();
        for list in ["obj-y", "obj-m", "lib-y"] {
            for word in variables.value(list).into_iter().filter(|word| seen.insert(word.clone())) {
                if let Some(stem) = word.text.strip_suffix(".o") {
                    let mut sources = Vec::new();
                    self.add_sources(tree, variables, &mut vec![stem.to_owned()], Condition::default(), &mut sources);
                    let can_be_module = list == "obj-m" || (list == "obj-y" && word.when.owner().is_some());
                    self.targets.push(Target {
                        name: split(stem).1.to_owned(),
                        when: word.when,
                        can_be_module,
                        sources,
                    });
                } else if word.text.ends_with('/') {
                    self.subfolders.push((join(self.path, &word.text), word.when));
                }
            }
        }
        let flags = [variables.value("ccflags-y"), variables.value("subdir-ccflags-y")].concat();
        let paths = flags.iter().map(|flag| flag.text.trim_start_matches("-I")).filter(|path| path.starts_with('/'));
        self.include_folders.extend(paths.map(|path| join("", path)));
    }

    /// Adds the sources of the last of `objects`, each of which is a part of the one before.
    fn add_sources(
        &self,
        tree: &Tree,
        variables: &mut Variables,
        objects: &mut Vec<String>,
        when: Condition,
        sources: &mut Vec<(FileId, Condition)>,
    ) {
        const MAX_DEPTH: usize = 4;
        let Some((stem, outer)) = objects.split_last() else { return };
        let is_composite = !outer.contains(stem) && outer.len() < MAX_DEPTH;
        let lists: &[&str] = if is_composite { &["objs", "y", "m"] } else { &[] };
        let parts: Vec<_> = lists.iter().flat_map(|list| variables.value(&format!("{stem}-{list}"))).collect();
        if !parts.iter().any(|part| part.text.ends_with(".o")) {
            let source = |ending: &str| tree.find(&join(self.path, &format!("{stem}.{ending}")));
            sources.extend(["c", "S", "rs"].into_iter().find_map(source).map(|file| (file, when)));
            return;
        }
        for part in &parts {
            if let Some(stem) = part.text.strip_suffix(".o") {
                objects.push(stem.to_owned());
                self.add_sources(tree, variables, objects, when.and(&part.when), sources);
                objects.pop();
            }
        }
    }
}

/// The condition for entering each of the sorted `folders`. One that no Makefile names inherits its parent's.
pub fn entry_conditions(folders: &[Folder]) -> Vec<Condition> {
    let position = |path: &str| folders.binary_search_by_key(&path, |folder| folder.path).ok();
    let mut entrances = vec![Vec::new(); folders.len()];
    for (parent, folder) in folders.iter().enumerate() {
        for (path, when) in &folder.subfolders {
            if let Some(child) = position(path) {
                entrances[child].push((parent, when));
            }
        }
    }
    let mut conditions: Vec<Condition> = Vec::with_capacity(folders.len());
    for (folder, entrances) in folders.iter().zip(entrances) {
        // Parents sort before their children, so an entry can only be missing for a folder entered from a non-ancestor.
        let outer = |parent: usize| conditions.get(parent).cloned().unwrap_or_default();
        let ways = entrances.into_iter().map(|(parent, when)| outer(parent).and(when));
        let inherited = || ancestors(folder.path).skip(1).find_map(position).map(outer).unwrap_or_default();
        let condition = ways.reduce(|one, other| one.or(&other)).unwrap_or_else(|| inherited().and(&folder.implied));
        conditions.push(condition);
    }
    conditions
}
