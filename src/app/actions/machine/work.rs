//! The work that the hardware and `localmodconfig` pages have done on another thread.
//!
//! It runs only while its page is in front and the config stays as it was. Otherwise it is cancelled, and started
//! again when it can be, so a result is never applied to another config than the one that it was made for.

use std::path::PathBuf;
use std::sync::Arc;

use super::MachineTask;
use super::index::Indexing;
use crate::app::views::reader::Reader;
use crate::app::views::topics::Topic;
use crate::app::views::topics::hardware::Hardware;
use crate::app::views::topics::local_modules::LocalModules;
use crate::app::{App, Effect, View};
use crate::drivers::hardware::{self, BootOption, Enabling, Finding, Wish};
use crate::drivers::index::DriverIndex;
use crate::drivers::local_modules::Trimmed;
use crate::drivers::machine::Machine;
use crate::kconfig::eval::Config;
use crate::reason::fix::Budget;

pub struct Job {
    /// Comes back with the outcome.
    pub number: u64,
    pub work: Work,
    pub config: Config,
    pub budget: Budget,
}

pub enum Work {
    ReadDevices(Option<PathBuf>),
    ReadModules(Option<PathBuf>),
    Survey(Arc<DriverIndex>, Arc<Machine>),
    Enable(Arc<Machine>, Vec<Finding>, Wish),
    Trim { index: Arc<DriverIndex>, modules: Vec<String>, builds_in: bool },
}

pub enum Outcome {
    Devices(Machine, &'static [BootOption]),
    Modules(Vec<String>),
    /// Why the list could not be read.
    Unreadable(String),
    Findings(Vec<Finding>),
    Enabling(Enabling),
    Trimmed(Trimmed),
}

pub(super) struct Running {
    page: u64,
    job: u64,
    /// `None` for reading a list, which no config bears on.
    base: Option<Config>,
    budget: Budget,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.budget.cancel();
    }
}

fn is_same(one: &Config, other: &Config) -> bool {
    std::ptr::eq(one.model(), other.model()) && one.edits_since(other).is_empty() && one.changes_since(other).is_empty()
}

impl App {
    fn machine_page_number(&self) -> Option<u64> {
        match &self.view {
            View::Reader(Reader { topic: Topic::Hardware(page), .. }) => Some(page.number),
            View::Reader(Reader { topic: Topic::LocalModules(page), .. }) => Some(page.number),
            _ => None,
        }
    }

    pub(super) fn start_page_work(&mut self) {
        let (page, config) = (self.machine_page_number().filter(|_| self.dialog.is_none()), &self.document.config);
        let is_stale =
            |it: &mut Running| Some(it.page) != page || it.base.as_ref().is_some_and(|it| !is_same(it, config));
        self.drivers.running.take_if(is_stale);
        let Some(page) = page.filter(|_| self.drivers.running.is_none()) else { return };
        if let Indexing::Absent(reason) = self.drivers.index.clone() {
            self.pop();
            return self.warn(reason, "");
        }
        let Some(work) = self.next_work() else { return };
        self.last_search += 1;
        let (number, budget, config) = (self.last_search, Budget::new(hardware::TIME_LIMIT), self.config().clone());
        let base = (!matches!(work, Work::ReadDevices(_) | Work::ReadModules(_))).then(|| config.clone());
        self.drivers.running = Some(Running { page, job: number, base, budget: budget.clone() });
        self.effects.push(Effect::ForMachine(Box::new(Job { number, work, config, budget })));
    }

    /// What the page in front lacks, if that can be worked out now.
    fn next_work(&self) -> Option<Work> {
        let View::Reader(reader) = &self.view else { return None };
        // Nothing is read until the tree is known to have drivers, and no plan is made from values that may change.
        let has_drivers = matches!(self.drivers.index, Indexing::Loading(_) | Indexing::Ready(_));
        let (index, is_settled) = (self.drivers.index.ready().cloned(), !self.freshness.is_waiting());
        match &reader.topic {
            _ if !has_drivers => None,
            Topic::Hardware(page) => match &**page {
                Hardware { machine: None, file, .. } => Some(Work::ReadDevices(file.clone())),
                Hardware { machine: Some(machine), findings: None, .. } => Some(Work::Survey(index?, machine.clone())),
                Hardware { machine: Some(machine), findings: Some(findings), wish: Some(wish), .. } if is_settled => {
                    Some(Work::Enable(machine.clone(), findings.clone(), wish.clone()))
                }
                _ => None,
            },
            Topic::LocalModules(page) => match &**page {
                LocalModules { modules: None, file, .. } => Some(Work::ReadModules(file.clone())),
                LocalModules { modules: Some(modules), report: None, builds_in, .. } if is_settled => {
                    Some(Work::Trim { index: index?, modules: modules.clone(), builds_in: *builds_in })
                }
                _ => None,
            },
            _ => None,
        }
    }

    pub(in crate::app) fn machine_job_ended(&mut self, job: u64, outcome: Outcome) {
        if self.drivers.running.take_if(|running| running.job == job).is_none() {
            return;
        }
        let View::Reader(reader) = &mut self.view else { return };
        match (&mut reader.topic, outcome) {
            (Topic::Hardware(page), Outcome::Devices(machine, boot_options)) => {
                (page.machine, page.boot_options) = (Some(Arc::new(machine)), boot_options)
            }
            (Topic::Hardware(page), Outcome::Findings(mut findings)) => {
                findings.sort_by_cached_key(|finding| finding.status(&self.document.config));
                page.findings = Some(findings);
            }
            (Topic::Hardware(_), Outcome::Enabling(enabling)) => self.apply_enabling(enabling),
            (Topic::Hardware(page), Outcome::Unreadable(reason)) => {
                let task = page.file.is_some().then_some(MachineTask::ListedDevices);
                self.ask_again(task, reason);
            }
            (Topic::LocalModules(page), Outcome::Modules(modules)) => page.modules = Some(modules),
            (Topic::LocalModules(page), Outcome::Trimmed(mut trimmed)) => {
                let edits = std::mem::take(&mut trimmed.edits);
                page.report = Some(trimmed);
                if edits.is_empty() { self.say("Nothing changes", "") } else { self.commit(edits) }
            }
            (Topic::LocalModules(page), Outcome::Unreadable(reason)) => {
                let task = MachineTask::LocalModules { builds_in: page.builds_in };
                self.ask_again(Some(task), reason);
            }
            _ => {}
        }
        self.refresh();
    }

    /// Closes the page, and goes back to the question for a path if there was one.
    fn ask_again(&mut self, task: Option<MachineTask>, reason: String) {
        self.pop();
        match task {
            Some(task) => {
                self.start_machine_task(task);
                self.refuse_input(reason);
            }
            None => self.warn(reason, ""),
        }
    }
}
