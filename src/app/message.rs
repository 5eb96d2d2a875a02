//! What comes into the app, and what it asks for.

use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::Position;

use super::Progress;
use super::actions::hook::{HookReport, HookStep};
use super::actions::machine::index::Indexing;
use super::actions::machine::work::{Job, Outcome};
use super::input::key::Key;
use super::request::Fragment;
use super::views::topics::fix::{Answer, Wanted};
use super::views::topics::upgrade::Report;
use crate::kconfig::eval::{Config, NamedEdit};
use crate::project::config_file::state::{Opened, SaveOutcome, SaveRequest, UnsavedEdits};
use crate::reason::fix::Budget;
use crate::reason::{Elsewhere, Hints, ScriptMessages};

pub enum Msg {
    Key(Key),
    Paste(String),
    Click(Position),
    /// Down is positive.
    Wheel(isize),
    Resize(u16, u16),
    /// With the number that [`Effect::Solve`] gave.
    Solved(u64, Answer),
    Saved(Result<SaveOutcome, String>),
    Opened(Result<Box<Opened>, String>),
    Reread(Result<Box<Opened>, String>),
    /// The files that a fragment's name stands for.
    Fragments(Result<Vec<Fragment>, String>),
    Progress(Progress),
    Checked(Checked),
    Elsewhere(Elsewhere),
    ScriptMessages(ScriptMessages),
    UpgradeReport(Result<Box<Report>, String>),
    Unsaved(UnsavedEdits),
    Hook(Result<HookReport, String>),
    Indexing(Indexing),
    /// With the number of its [`Job`].
    ForMachine(u64, Box<Outcome>),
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

pub enum Effect {
    Save(SaveRequest, Box<Config>),
    Open(PathBuf),
    ReadFragment(PathBuf),
    /// Read the open file again.
    Reread,
    Solve {
        search: u64,
        config: Box<Config>,
        wanted: Wanted,
        budget: Budget,
        hints: Hints,
    },
    /// Run the probe scripts that failed again, for [`Msg::ScriptMessages`].
    AskFailedScripts,
    /// Make the report on the bytes of the file that was opened, with the build problems of this configuration.
    Upgrade(Option<Arc<[u8]>>, Box<Config>),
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
    ForMachine(Box<Job>),
    Mouse(bool),
    Redraw,
    Suspend,
    Quit,
}
