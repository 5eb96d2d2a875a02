//! The driver index: flat tables that are quick to store and to load, and the same for every config and architecture.

mod build;
mod fallbacks;
mod kconfig_files;
mod lookup;
mod names;
mod progress;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::fallbacks::Fallbacks;
pub use self::kconfig_files::Undefined;
pub use self::lookup::{Driver, Facts, Match, architecture, is_foreign, may_drive_devices};
pub use self::progress::Progress;
use super::condition::Condition;
use super::id::{Bus, Pattern, Test};
use super::source::Role;
use super::tree::{LiveTree, join};

/// A range in `DriverIndex::text` or `DriverIndex::tests`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
struct Span {
    start: u32,
    length: u32,
}

impl Span {
    fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

#[derive(Debug, Serialize, Deserialize)]
struct FolderRow {
    path: Span,
    /// When make enters it, with the conditions of the folders above.
    when: Span,
}

/// An object on one `obj-` line.
#[derive(Debug, Serialize, Deserialize)]
struct TargetRow {
    name: Span,
    folder: u32,
    when: Span,
    /// The symbol of its line or, failing that, of its folder. Empty if it is always built.
    owner: Span,
    can_be_module: bool,
}

#[derive(Debug, Serialize, Deserialize)]
struct FileRow {
    folder: Span,
    name: Span,
}

/// A source file as a part of one target.
#[derive(Debug, Serialize, Deserialize)]
struct ObjectRow {
    file: u32,
    target: u32,
    when: Span,
    /// The symbol that adds it to the target or, failing that, the target's.
    owner: Span,
    /// If no Makefile names it for this target: the file that includes it, and the condition for that.
    included: Option<(u32, Span)>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
enum NameKind {
    Export,
    PciDriver,
    OtherDriver,
    Firmware,
    /// An option that a Kconfig file defines.
    Option,
    /// A path that a Kconfig file sources.
    Sourced,
}

/// A name that a file defines.
#[derive(Debug, Serialize, Deserialize)]
struct NameRow {
    kind: NameKind,
    name: Span,
    file: u32,
    when: Span,
}

#[derive(Debug, Serialize, Deserialize)]
struct ClaimRow {
    file: u32,
    bus: Bus,
    role: Role,
    /// Its tests, or its name on a bus whose ids are names.
    detail: Span,
    when: Span,
}

/// A `compatible` property in one of the tree's device trees.
#[derive(Debug, Serialize, Deserialize)]
struct CompatibleListRow {
    file: u32,
    /// Space-separated.
    names: Span,
}

/// Which symbols build which module and source file of a tree, and which devices each file claims.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct DriverIndex {
    /// All names and conditions, deduplicated.
    text: String,
    /// Sorted by path.
    folders: Vec<FolderRow>,
    targets: Vec<TargetRow>,
    /// Every source file and header is here, built or not.
    files: Vec<FileRow>,
    /// Sorted by file.
    objects: Vec<ObjectRow>,
    /// Sorted by file.
    claims: Vec<ClaimRow>,
    tests: Vec<Test>,
    compatible_lists: Vec<CompatibleListRow>,
    names: Vec<NameRow>,
    #[serde(skip)]
    live: Option<Arc<dyn LiveTree>>,
}

impl DriverIndex {
    pub fn with_live_tree(self, tree: Arc<dyn LiveTree>) -> Self {
        Self { live: Some(tree), ..self }
    }

    /// The present text of a file.
    pub fn read(&self, path: &str) -> Option<Vec<u8>> {
        self.live.as_ref()?.read(path)
    }

    /// Whether the tree has such a file or folder now.
    pub fn exists(&self, path: &str) -> bool {
        self.live.as_ref().is_some_and(|tree| tree.exists(path))
    }

    /// Whether every row that is referred to exists. An index from a file must be checked before it is used.
    pub fn is_sound(&self) -> bool {
        let is_file = |file: u32| (file as usize) < self.files.len();
        self.targets.iter().all(|target| (target.folder as usize) < self.folders.len())
            && self.objects.iter().all(|object| is_file(object.file) && (object.target as usize) < self.targets.len())
            && self.objects.iter().filter_map(|object| object.included).all(|(by, _)| is_file(by))
            && self.names.iter().all(|name| is_file(name.file))
            && self.claims.iter().all(|claim| is_file(claim.file))
            && self.compatible_lists.iter().all(|list| is_file(list.file))
    }

    fn text(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    fn condition(&self, span: Span) -> Condition {
        Condition::from_stored(self.text(span))
    }

    fn path(&self, file: u32) -> String {
        let file = &self.files[file as usize];
        join(self.text(file.folder), self.text(file.name))
    }

    fn pattern(&self, claim: &ClaimRow) -> Pattern<'_> {
        match claim.bus.fields() {
            [] => Pattern { bus: claim.bus, name: self.text(claim.detail), tests: &[] },
            _ => Pattern { bus: claim.bus, name: "", tests: self.tests.get(claim.detail.range()).unwrap_or_default() },
        }
    }
}

/// The rows with this key, in a table that is sorted by it.
fn rows_of<T>(rows: &[T], key: u32, key_of: impl Fn(&T) -> u32) -> &[T] {
    let rows = &rows[rows.partition_point(|row| key_of(row) < key)..];
    &rows[..rows.partition_point(|row| key_of(row) <= key)]
}
