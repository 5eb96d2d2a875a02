//! The menu's requests that take long enough to need a thread of their own.

use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use super::files::require_regular;
use crate::app::job::{Job, Outcome, Solution, Work};
use crate::app::{Indexing, Msg};
use crate::drivers::hardware;
use crate::drivers::index::Progress;
use crate::drivers::machine::input_name;
use crate::project::drivers::IndexSource;
use crate::project::{Error, Project, Watch};

/// Gets the index, and tells each step on the way.
pub fn load_index(source: Result<IndexSource, Error>, may_build: bool, tell: impl Fn(Msg) + Sync) {
    let tell = |state| tell(Msg::Indexing(state));
    let source = match source {
        Ok(source) => source,
        Err(error) => return tell(Indexing::Absent(error.reason())),
    };
    tell(Indexing::Loading(None));
    let show = |percent| tell(Indexing::Loading(Some(percent)));
    let build = || Progress::shown_while(Duration::from_millis(200), show, |progress| source.load(progress));
    let index = if may_build { Some(build()) } else { source.cached() };
    tell(index.map_or(Indexing::NotCached, |index| Indexing::Ready(Arc::new(index))));
}

pub fn run(project: &Project, watch: &Watch, Job { id, work, config, spared, budget }: Job) -> Msg {
    let check = |file: Option<&Path>| file.map_or(Ok(()), |file| require_regular(project, "read", file));
    let outcome = match work {
        Work::Solve(wanted) => Ok(Outcome::Solved(Solution::find(&config, &wanted, &spared, &budget))),
        Work::Upgrade(bytes) => project.propose_upgrade(&config, bytes).map(Outcome::Proposal),
        Work::ReadDevices(file) => check(file.as_deref()).and_then(|()| read_devices(project, file.as_deref())),
        Work::ReadModules(file) => {
            let named = file.as_deref().or(project.variable("LSMOD").filter(|it| !it.is_empty()).map(Path::new));
            check(named).and_then(|()| project.loaded_modules(file.as_deref(), watch)).map(Outcome::Modules)
        }
        Work::Survey(index, machine) => {
            let knowledge = project.driver_knowledge(config.model());
            Ok(Outcome::Findings(hardware::survey(&config, &index, &machine, &knowledge)))
        }
        Work::Enable(machine, findings, request) => {
            Ok(Outcome::Enabling(hardware::enable(&config, &machine, &findings, &request, &budget)))
        }
        Work::Trim { index, modules, builds_in } => {
            Ok(Outcome::Trimmed(project.keep_only_modules(&config, &index, &modules, builds_in)))
        }
    };
    Msg::JobEnded(id, Box::new(outcome.unwrap_or_else(|error| Outcome::Failed(error.reason()))))
}

fn read_devices(project: &Project, file: Option<&Path>) -> Result<Outcome, Error> {
    let machine = project.machine(file)?;
    let input = input_name(file);
    if machine.devices.is_empty() {
        let first_problem = machine.unread_lines(&input).into_iter().next();
        return Err(Error::Other(first_problem.unwrap_or_else(|| format!("there is no device in {input}"))));
    }
    Ok(Outcome::Devices(machine, project.machine_rules()))
}
