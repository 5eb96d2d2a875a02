//! What comes into the app, and what it asks for.

use std::path::PathBuf;
use std::sync::Arc;

use ratatui::layout::Position;

use super::document::File;
use super::key::Key;
use super::topics::fix::Answer;
use crate::kconfig::eval::{Config, Edit, NamedEdit};
use crate::kconfig::model::Model;
use crate::kconfig::reason::Elsewhere;
use crate::kconfig::reason::fix::{Budget, Goal};

pub enum Msg {
    Key(Key),
    Paste(String),
    Click(Position),
    /// Down is positive.
    Wheel(isize),
    Resize(u16, u16),
    /// With the number that [`Effect::Solve`] gave.
    Solved(u64, Answer),
    Saved(SaveRequest, SaveOutcome),
    Opened(Result<File, String>),
    /// The probe that the check has been waiting for longest.
    Waiting(String),
    Checked(Checked),
    Elsewhere(Elsewhere),
    /// Edits that an earlier run did not save.
    Abandoned(Vec<NamedEdit>),
    Warning(String),
}

/// What came of running the probes again.
pub enum Checked {
    Same,
    /// The tree as it now reads, and the open file as it now compares with the toolchain.
    Changed(Arc<Model>, Box<File>),
    Failed(String),
}

pub enum Effect {
    Save(SaveRequest, Box<Config>),
    Open(PathBuf),
    Solve {
        search: u64,
        config: Box<Config>,
        goal: Goal,
        budget: Budget,
        elsewhere: Elsewhere,
    },
    /// The unsaved edits are now these.
    Journal(Vec<NamedEdit>),
    /// The offer of [`Msg::Abandoned`] has been answered.
    ForgetAbandoned,
    /// Send [`Msg::Waiting`] while the check goes on.
    WatchProbes,
    Mouse(bool),
    Redraw,
    Suspend,
    Quit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Format {
    Whole,
    Minimal,
    Fragment(Vec<Edit>),
}

/// What must be at the path for the save to go ahead.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expect {
    Nothing,
    /// These bytes, or nothing.
    Unchanged(Arc<[u8]>),
    Anything,
}

#[derive(Debug, Clone)]
pub struct SaveRequest {
    pub path: PathBuf,
    pub format: Format,
    pub expect: Expect,
    pub then_quit: bool,
}

pub enum SaveOutcome {
    /// The file as it is now, and whether it had to be written.
    Done(File, bool),
    /// Another file than the expected one is there.
    Occupied(File),
    Failed(String),
}
