//! What a screen, a task or the answer to a dialog asks the app to do. Plain data.

use std::path::PathBuf;

use super::action::Action;
use crate::kconfig::eval::NamedEdit;
use crate::kconfig::model::{NodeId, SymbolId};
use crate::project::config_file::state::{Format, ListSource, SaveRequest};
use crate::reason::fix::Goal;
use crate::reason::requirements::Entry;

#[derive(Debug, Clone)]
pub enum Command {
    Nothing,
    Act(Action),
    Open(Route),
    /// Closes the screen in front.
    Close,
    SaveAndQuit,
    /// The user has seen what held these up.
    ResumeSaves(Vec<PendingSave>),
    /// Takes the file that is there now, makes the edits on it, and saves.
    Reapply(PendingSave),
    /// Gives the renamed options their values, and saves.
    CarryRenames {
        saves: Vec<PendingSave>,
        with_guesses: bool,
    },
    AskPath(Format),
    AskFileToOpen,
    AskFileToKeep,
    QuitWithoutSaving,
    Recover(Vec<NamedEdit>),
    RemoveOfferedJournal,
    Hook(HookStep),
    Machine(MachineTask),
}

/// The identity of a screen. Opening the one that is in front already does nothing.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Route {
    /// The menu that lists this entry, with the cursor on it.
    Entry(NodeId),
    /// The entry's own menu.
    Inside(NodeId),
    /// The options that differ in the other config.
    Differences,
    Search,
    Palette,
    Help(NodeId),
    Why(SymbolId),
    Fix(Wanted),
    Review,
    Notices,
    Upgrade,
    Lists,
    Checklist(ListSource),
    /// With no path, the running machine.
    Hardware(Option<PathBuf>),
    LocalModules {
        file: Option<PathBuf>,
        builds_in: bool,
    },
    Keys,
}

/// What a fix is wanted for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Wanted {
    Value(Goal),
    /// As many of a fragment's lines, or of the marked rows, as can hold.
    Lines(Vec<Goal>),
    /// Of a list of requirements. Their goals depend on the plan.
    Entries(Vec<Entry>),
}

impl Wanted {
    pub fn goals(&self) -> &[Goal] {
        match self {
            Self::Value(goal) => std::slice::from_ref(goal),
            Self::Lines(goals) => goals,
            Self::Entries(_) => &[],
        }
    }
}

/// What is being typed.
#[derive(Debug, Clone)]
pub enum Purpose {
    Value(SymbolId),
    /// A value to find a fix for.
    Goal(SymbolId),
    SavePath(PendingSave),
    OpenPath,
    FragmentPath,
    ComparePath,
    ListPath,
    KeepPath,
    /// With the file that was typed for the edits.
    KeepBases(Vec<u8>),
    MachinePath(MachineTask),
}

impl Purpose {
    pub fn is_path(&self) -> bool {
        !matches!(self, Self::Value(_) | Self::Goal(_))
    }
}

#[derive(Debug, Clone, Default)]
pub struct PendingSave {
    pub request: SaveRequest,
    pub then_quit: bool,
    pub has_offered_renames: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HookStep {
    Describe,
    Install,
    Remove,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MachineTask {
    OwnDevices,
    ListedDevices,
    LocalModules { builds_in: bool },
}
