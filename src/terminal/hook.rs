//! The menu's requests about the hook, with their results as messages.

use crate::app::command::HookStep;
use crate::app::{HookReport, Msg};
use crate::project::{Error, Project, shown};

pub fn take_step(project: &Project, step: HookStep) -> Msg {
    Msg::Hook(report(project, step).map_err(|error| error.reason()))
}

fn report(project: &Project, step: HookStep) -> Result<HookReport, Error> {
    let hook = project.hook()?;
    match step {
        HookStep::Describe => {}
        HookStep::Install => _ = project.install_hook(&hook)?,
        HookStep::Remove => _ = project.remove_hook(&hook)?,
    }
    Ok(HookReport {
        step,
        state: hook.state(),
        files: hook.parts.iter().map(|part| shown(&part.path)).collect(),
        is_installed: hook.is_installed(),
        has_traces: hook.has_traces(),
        remarks: hook.remarks,
    })
}
