//! What `localmodconfig` or `localyesconfig` did.

use std::path::PathBuf;

use super::hardware::has_drivers;
use super::page::Page;
use crate::app::action::Action;
use crate::app::command::{MachineTask, Route};
use crate::app::context::Context;
use crate::app::job::{Outcome, Work};
use crate::app::tasks::{history, machine};
use crate::drivers::local_modules::Trimmed;
use crate::drivers::module_list::ModuleList;
use crate::report::{self, Report, Row, Target};

pub struct LocalModules {
    /// `None` for `$LSMOD` or the running kernel.
    file: Option<PathBuf>,
    builds_in: bool,
    modules: Option<ModuleList>,
    /// Without its edits, which have been made.
    trimmed: Option<Trimmed>,
}

impl LocalModules {
    pub fn new(file: Option<PathBuf>, builds_in: bool) -> Self {
        Self { file, builds_in, modules: None, trimmed: None }
    }
}

impl Page for LocalModules {
    fn route(&self) -> Route {
        Route::LocalModules { file: self.file.clone(), builds_in: self.builds_in }
    }

    fn title(&self, _cx: &Context) -> String {
        if self.builds_in { "localyesconfig".into() } else { "localmodconfig".into() }
    }

    fn report(&self, cx: &mut Context) -> Report {
        let Some(trimmed) = &self.trimmed else {
            return Report::saying("Working out which modules can go. Nothing changes if you leave this page.");
        };
        let mut page = Report::saying(format!("{}.", report::local_modules::summary(trimmed)));
        page.add("Warnings", report::local_modules::warnings(cx.model(), trimmed).into_iter().map(Row::bullet));
        page
    }

    fn key_hints(&self, _target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        self.trimmed.as_ref()?;
        Some(vec![(Action::Review, "review"), (Action::Undo, "undo"), (Action::Save, "save")])
    }

    fn next_work(&mut self, cx: &mut Context) -> Option<Work> {
        if self.trimmed.is_some() || !has_drivers(cx) {
            return None;
        }
        match &self.modules {
            None => Some(Work::ReadModules(self.file.clone())),
            Some(_) if cx.freshness.is_waiting() => None,
            Some(modules) => Some(Work::Trim {
                index: cx.drivers.ready()?.clone(),
                modules: modules.clone(),
                builds_in: self.builds_in,
            }),
        }
    }

    fn receive(&mut self, outcome: Outcome, cx: &mut Context) {
        match outcome {
            Outcome::Modules(modules) => self.modules = Some(modules),
            Outcome::Trimmed(mut trimmed) => {
                let edits = std::mem::take(&mut trimmed.edits);
                self.trimmed = Some(trimmed);
                if edits.is_empty() { cx.say("Nothing changes") } else { history::commit(cx, edits) }
            }
            Outcome::Failed(reason) => {
                machine::ask_again(cx, MachineTask::LocalModules { builds_in: self.builds_in }, reason);
            }
            _ => {}
        }
    }

    fn edits_in_background(&self) -> bool {
        true
    }
}
