//! Making the index: the Makefiles first, then each source file that they name, the other sources, the Kconfig files
//! and the device trees.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    ClaimRow, CompatibleListRow, DriverIndex, FileRow, FolderRow, NameKind, NameRow, ObjectRow, Progress, Span,
    TargetRow, fallbacks, kconfig_files,
};
use crate::drivers::condition::Condition;
use crate::drivers::makefile::{self, Folder};
use crate::drivers::source::{self, Claim, Headers, IncludedSource, Unit};
use crate::drivers::tree::{FileId, Tree, split};

#[derive(Default)]
struct Builder {
    index: DriverIndex,
    texts: FxHashMap<String, Span>,
    files: FxHashMap<FileId, u32>,
}

impl DriverIndex {
    pub fn build(tree: &Tree, progress: &Progress) -> Self {
        let folders: Vec<Folder> =
            makefile::folders(tree).into_par_iter().map(|path| makefile::read(tree, path)).collect();
        let mut seen = FxHashSet::default();
        let mut units = Vec::new();
        for folder in &folders {
            for target in &folder.targets {
                let files =
                    target.sources.iter().map(|&(file, _)| file).filter(|&file| tree.path(file).ends_with(".c"));
                let unit = |file| Unit { file, module: &target.name, include_folders: &folder.include_folders };
                units.extend(files.filter(|&file| seen.insert(file)).map(unit));
            }
        }
        progress.expect(units.len());
        let headers = Headers::new(tree);
        let scan = |&unit: &Unit| {
            progress.advance();
            (unit.file, source::scan(&headers, unit))
        };
        let scanned: Vec<_> = units.par_iter().map(scan).collect();
        drop(headers);

        let mut builder = Builder::default();
        let mut included = FxHashMap::default();
        for (file, scanned) in scanned {
            let row = builder.file(tree, file);
            builder.add_claims(row, &scanned.claims);
            for (name, when) in &scanned.exports {
                builder.add_name(NameKind::Export, name, row, when);
            }
            for (name, when) in &scanned.firmware {
                builder.add_name(NameKind::Firmware, name, row, when);
            }
            for driver in &scanned.driver_names {
                let kind = if driver.is_pci { NameKind::PciDriver } else { NameKind::OtherDriver };
                builder.add_name(kind, &driver.name, row, &driver.when);
            }
            if !scanned.included_sources.is_empty() {
                included.insert(file, scanned.included_sources);
            }
        }
        for (folder, when) in folders.iter().zip(makefile::entry_conditions(&folders)) {
            builder.add_folder(tree, folder, &when, &included);
        }
        for (file, names) in fallbacks::lists(tree) {
            let row = CompatibleListRow { file: builder.file(tree, file), names: builder.text(&names) };
            builder.index.compatible_lists.push(row);
        }
        builder.add_other_files(tree, &seen);
        builder.index.objects.sort_by_key(|object| object.file);
        builder.index
    }
}

impl Builder {
    fn text(&mut self, text: &str) -> Span {
        if let Some(&known) = self.texts.get(text) {
            return known;
        }
        let span = Span { start: self.index.text.len() as u32, length: text.len() as u32 };
        self.index.text.push_str(text);
        self.texts.insert(text.to_owned(), span);
        span
    }

    fn file(&mut self, tree: &Tree, file: FileId) -> u32 {
        if let Some(&known) = self.files.get(&file) {
            return known;
        }
        let (folder, name) = split(tree.path(file));
        let row = FileRow { folder: self.text(folder), name: self.text(name) };
        let position = self.index.files.len() as u32;
        self.index.files.push(row);
        self.files.insert(file, position);
        position
    }

    fn add_name(&mut self, kind: NameKind, name: &str, file: u32, when: &Condition) {
        let row = NameRow { kind, name: self.text(name), file, when: self.text(when.stored()) };
        self.index.names.push(row);
    }

    /// Adds the sources, headers and Kconfig files that have not been `scanned`.
    fn add_other_files(&mut self, tree: &Tree, scanned: &FxHashSet<FileId>) {
        let read = |file: FileId| {
            let name = split(tree.path(file)).1;
            let names: Vec<_> = if name.ends_with(".c") || name.ends_with(".S") {
                let exports = source::exports(&tree.read(file)).into_iter();
                exports.map(|(name, when)| (NameKind::Export, name, when)).collect()
            } else if Tree::is_kconfig(name) {
                let names = kconfig_files::names(tree, file).into_iter();
                names.map(|(kind, name)| (kind, name, Condition::default())).collect()
            } else if Tree::is_source(name) {
                Vec::new()
            } else {
                return None;
            };
            Some((file, names))
        };
        let others = (0..tree.paths().len()).into_par_iter().filter(|file| !scanned.contains(file));
        for (file, names) in others.filter_map(read).collect::<Vec<_>>() {
            let row = self.file(tree, file);
            for (kind, name, when) in names {
                self.add_name(kind, &name, row, &when);
            }
        }
    }

    fn add_claims(&mut self, file: u32, claims: &[Claim]) {
        let mut seen = FxHashSet::default();
        for claim in claims.iter().filter(|&claim| seen.insert(claim)) {
            let tests = Span { start: self.index.tests.len() as u32, length: claim.tests.len() as u32 };
            self.index.tests.extend(&claim.tests);
            let detail = if claim.bus.fields().is_empty() { self.text(&claim.name) } else { tests };
            let row = ClaimRow { file, bus: claim.bus, role: claim.role, detail, when: self.text(claim.when.stored()) };
            self.index.claims.push(row);
        }
    }

    fn add_folder(
        &mut self,
        tree: &Tree,
        folder: &Folder,
        entered: &Condition,
        included: &FxHashMap<FileId, Vec<IncludedSource>>,
    ) {
        let position = self.index.folders.len() as u32;
        let row = FolderRow { path: self.text(folder.path), when: self.text(entered.stored()) };
        self.index.folders.push(row);
        for target in &folder.targets {
            let owner = target.when.owner().or(entered.owner()).unwrap_or_default();
            for (file, when) in &target.sources {
                let owner = when.owner().unwrap_or(owner);
                let row = ObjectRow {
                    file: self.file(tree, *file),
                    target: self.index.targets.len() as u32,
                    when: self.text(when.stored()),
                    owner: self.text(owner),
                    included: None,
                };
                for source in included.get(file).into_iter().flatten() {
                    let row = ObjectRow {
                        file: self.file(tree, source.file),
                        owner: self.text(source.when.owner().unwrap_or(owner)),
                        included: Some((self.file(tree, source.by), self.text(source.when.stored()))),
                        ..row
                    };
                    self.index.objects.push(row);
                }
                self.index.objects.push(row);
            }
            let row = TargetRow {
                name: self.text(&target.name),
                folder: position,
                when: self.text(target.when.stored()),
                owner: self.text(owner),
                can_be_module: target.can_be_module,
            };
            self.index.targets.push(row);
        }
    }
}
