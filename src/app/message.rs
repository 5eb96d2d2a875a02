//! What comes into the app, and what it asks for.

use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::Position;

use super::command::HookStep;
use super::dialog::Offer;
use super::freshness::Progress;
use super::input::key::Key;
use super::job::{Job, JobId, Outcome};
use crate::drivers::index::DriverIndex;
use crate::kconfig::eval::{Config, NamedEdit};
use crate::project::config_file::state::{ListSource, Opened, Remembered, SaveOutcome, SaveRequest, UnsavedEdits};
use crate::reason::defconfigs::DefconfigCounts;
use crate::reason::merge::Fragment;
use crate::reason::requirements::List;
use crate::reason::why::{Hints, Lookups};

pub enum Msg {
    Key(Key),
    /// The same key again, so soon that it is being held.
    Repeat(Key),
    /// Nothing has come for a moment since [`App::awaits_idle`](super::App::awaits_idle).
    Idle,
    Paste(String),
    Click(Position),
    /// Down is positive.
    Wheel(isize, Position),
    Resize(u16, u16),
    Saved(Result<SaveOutcome, String>),
    Opened(Result<Box<Opened>, String>),
    Reread(Result<Box<Opened>, String>),
    /// The files that a fragment's name stands for.
    Fragments(Result<Vec<Fragment>, String>),
    /// All that can be had by name.
    Lists(Vec<(ListSource, List)>),
    List(Result<(ListSource, List), String>),
    Remembered(Result<Arc<Remembered>, String>),
    UsualConfigs(Vec<Offer>),
    OtherConfig(Result<Fragment, String>),
    /// The paths that the text of the open field may go on to.
    Completions(Vec<Vec<u8>>),
    Progress(Progress),
    Checked(Checked),
    Hints(Box<Hints>),
    Unsaved(UnsavedEdits),
    Hook(Result<HookReport, String>),
    Indexing(Indexing),
    Defconfigs(DefconfigCounts),
    JobEnded(JobId, Box<Outcome>),
    Warning(String),
}

/// The result of running the probes, for a tree that was read without fresh answers.
pub enum Checked {
    Same,
    /// The open file against the tree as it now reads, and what that tree had to say.
    Changed {
        opened: Box<Opened>,
        messages: Vec<String>,
    },
    Failed(String),
}

/// How things stand after a step.
pub struct HookReport {
    pub step: HookStep,
    pub state: String,
    pub remarks: Vec<String>,
    /// The files that the hook is in, or would be in, as they are shown.
    pub files: Vec<String>,
    pub is_installed: bool,
    pub has_traces: bool,
}

/// How far the app is from having the driver index.
#[derive(Debug, Clone, Default)]
pub enum Indexing {
    #[default]
    Unasked,
    Asked,
    /// With a percentage while it is built, and none while the cache is read.
    Loading(Option<usize>),
    /// It was only wanted if the cache had it.
    NotCached,
    Ready(Arc<DriverIndex>),
    /// Why this tree has none.
    Absent(String),
}

impl Indexing {
    pub fn ready(&self) -> Option<&Arc<DriverIndex>> {
        if let Self::Ready(index) = self { Some(index) } else { None }
    }

    pub fn may_come(&self) -> bool {
        !matches!(self, Self::Ready(_) | Self::Absent(_))
    }
}

pub enum Effect {
    Save(SaveRequest, Box<Config>),
    Open(PathBuf),
    ReadFragment(PathBuf),
    /// Send [`Msg::Lists`].
    FindLists,
    ReadList(PathBuf),
    RememberList {
        source: ListSource,
        forgets: bool,
    },
    /// Send [`Msg::UsualConfigs`].
    FindUsualConfigs,
    ReadOtherConfig(PathBuf),
    Complete(Vec<u8>),
    /// Read the open file again.
    Reread,
    /// Do it on another thread, and send [`Msg::JobEnded`].
    Run(Box<Job>),
    /// Send [`Msg::Hints`].
    LookUp(Lookups),
    /// The unsaved edits are now these.
    Journal(Vec<NamedEdit>),
    /// The offer of [`Msg::Unsaved`] has been answered.
    RemoveOfferedJournal,
    /// Send [`Msg::Progress`] while the check goes on.
    WatchProbes,
    Hook(HookStep),
    /// Get the driver index, and send [`Msg::Indexing`] on the way.
    IndexDrivers {
        may_build: bool,
    },
    /// Send [`Msg::Defconfigs`].
    ReadDefconfigs,
    Mouse(bool),
    Redraw,
    Suspend,
    Quit,
}
