//! A config file as it was found, and requests to save one.
//!
//! These are plain data. `ConfigFile` alone makes them and carries them out; the menu only holds them.

use std::path::PathBuf;
use std::sync::Arc;

use crate::kconfig::eval::{Edit, NamedEdit};
use crate::kconfig::files::{Listing, Loaded};
use crate::reason::requirements::List;
use crate::reason::upgrade::{Audit, Loss, LossCause};
use crate::reason::why::Source;
use crate::report::Text;

/// What is known of a config file on disk.
#[derive(Debug, Clone, Default)]
pub struct FileState {
    pub path: PathBuf,
    /// The path as it is shown.
    pub name: String,
    /// `None` if it does not exist.
    pub bytes: Option<Arc<[u8]>>,
    /// If it does not exist, the name of the file that was read in its place.
    pub defaults: Option<String>,
    /// How its architecture or compiler differs from the present ones, as a sentence that names the file.
    pub toolchain_warning: Option<String>,
    /// No build needs it, so quitting without edits need not offer to create it.
    pub is_optional: bool,
    /// If a build makes it anew from fragments, the usual name of the one in which edits last.
    pub persistent_fragment: Option<&'static str>,
    pub remembered: Arc<Remembered>,
}

/// What the file beside a config says of it.
#[derive(Debug, Default)]
pub struct Remembered {
    pub lists: Vec<List>,
    /// For each list.
    pub sources: Vec<ListSource>,
    pub keep: Option<KeepTarget>,
    /// Why the file, or a list that it names, could not be read.
    pub problems: Vec<String>,
}

/// How to find a list of requirements again.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ListSource {
    Name(String),
    /// Absolute.
    File(PathBuf),
    /// A pipe, which can be read only once.
    Stream(PathBuf),
}

/// The file that edits are kept in, and those that are applied before it.
#[derive(Debug)]
pub struct KeepTarget {
    pub file: PathBuf,
    /// As it is shown.
    pub name: String,
    pub bases: Vec<PathBuf>,
}

impl FileState {
    /// With no such file, no symbol counts as new and nothing is out of date.
    pub fn is_optional_and_absent(&self) -> bool {
        self.is_optional && self.bytes.is_none()
    }

    /// The name of the file that edits can be kept in with no question asked.
    pub fn keeps_edits_in(&self) -> Option<&str> {
        self.persistent_fragment.or(self.remembered.keep.as_ref().map(|target| &target.name[..]))
    }

    /// The name of the file that the values were read from.
    pub fn source_name(&self) -> &str {
        self.defaults.as_ref().unwrap_or(&self.name)
    }
}

/// A config file, read against a tree and audited.
pub struct Opened {
    pub file: FileState,
    pub listing: Listing,
    pub loaded: Loaded,
    pub audit: Arc<Audit>,
    /// The lost lines that the [difference in the toolchain](FileState::toolchain_warning) explains.
    pub toolchain_lines: Vec<usize>,
}

impl Opened {
    pub fn source(&self) -> Source {
        let loaded = Arc::new(self.loaded.config.clone());
        if self.file.is_optional_and_absent() {
            return Source::new("built into the demo".into(), true, &Listing::default(), loaded);
        }
        Source::new(self.file.source_name().to_owned(), self.file.defaults.is_some(), &self.listing, loaded)
    }

    pub fn toolchain_losses(&self) -> Vec<(&LossCause, &Loss)> {
        self.audit.losses().filter(|(_, loss)| self.toolchain_lines.contains(&loss.line)).collect()
    }
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Whole,
    /// Only what differs from the defaults: a defconfig.
    Minimal,
    /// The lines that bring these edits about.
    Fragment(Vec<Edit>),
    /// What it takes for a new build to have this config, written into a defconfig or a fragment.
    Kept,
}

#[derive(Debug, Clone, Default)]
pub struct SaveRequest {
    /// As it was typed. `None` is the open file.
    pub path: Option<PathBuf>,
    pub format: Format,
    /// For [`Format::Kept`], the files that are applied first, as they were typed.
    pub bases: Vec<PathBuf>,
    /// Replace another file that exists, or the open file although it has changed since it was read.
    pub overwrites: bool,
    /// Go ahead despite the concerns that [need consent](ConcernKind::needs_consent).
    pub has_consent: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ConcernKind {
    /// The tree was read with cached probe answers that have not been confirmed.
    CachedAnswers,
    /// Settings are lost because the file was made for another architecture or compiler.
    OtherToolchain,
    /// Settings in the file were not applied.
    LostSettings,
    /// Options in the file have new names, which it does not use.
    Renamed,
    /// The config is what was asked for, but the build will fail.
    BreaksBuild,
    /// A remembered list was met, and is not now.
    BreaksList,
    /// A remembered list was not met before either, or cannot be read.
    UnmetList,
    /// An option that has changed has a `warning` attribute.
    TreeWarning,
    /// Nothing is wrong, but the project needs one more step.
    NextStep,
}

impl ConcernKind {
    /// Whether the menu asks before it saves. Of the others it only tells.
    pub fn needs_consent(self) -> bool {
        matches!(self, Self::CachedAnswers | Self::OtherToolchain)
    }
}

/// Something that a person should know about a save.
#[derive(Debug, Clone)]
pub struct Concern {
    pub kind: ConcernKind,
    /// One line that is complete by itself.
    pub summary: String,
    pub details: Vec<Text>,
    /// The command that removes it.
    pub fix: Option<String>,
}

impl Concern {
    pub fn plain(kind: ConcernKind, summary: String) -> Self {
        Self { kind, summary, details: Vec::new(), fix: None }
    }

    /// For printing outside the menu.
    pub fn warning(&self) -> String {
        let fix = self.fix.as_ref().map(|command| format!(". To fix: {command}")).unwrap_or_default();
        let level = if self.kind == ConcernKind::NextStep { "note" } else { "warning" };
        format!("tconf: {level}: {}{fix}", self.summary)
    }
}

pub struct Saved {
    pub file: FileState,
    /// False if the file already said the same.
    pub was_written: bool,
    pub concerns: Vec<Concern>,
}

pub enum SaveOutcome {
    Done(Saved),
    /// Nothing was written: see [`SaveRequest::has_consent`].
    NeedsConsent(Vec<Concern>),
    /// Nothing was written: the open file has changed on disk since it was read.
    ChangedOnDisk,
    /// Nothing was written: another file, of this name, is there.
    Exists(String),
}

/// What another run's recovery journal holds.
pub struct UnsavedEdits {
    pub edits: Vec<NamedEdit>,
    /// That run is still open, so the journal stays its own.
    pub is_live: bool,
}
