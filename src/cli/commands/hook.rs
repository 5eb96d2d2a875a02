//! `tconf hook`.

use std::path::PathBuf;

use serde_json::json;

use crate::cli::args::{Arguments, HookOptions};
use crate::cli::{Done, context, json, output};
use crate::project::hook::Hook;
use crate::project::{Project, Request, Task, shown};
use crate::report;

pub fn run(arguments: &Arguments, options: &HookOptions) -> Done {
    let project = Project::locate(Request { is_read_only: true, ..context::request(arguments, Task::Fill)? })?;
    let hook = project.hook()?;
    let changed = match options {
        HookOptions { install: true, .. } => project.install_hook(&hook)?,
        HookOptions { remove: true, .. } => project.remove_hook(&hook)?,
        _ => Vec::new(),
    };
    if arguments.common.json {
        print_json(&hook, &changed);
        return Ok(());
    }
    let verb = if options.install { "Added the hook to" } else { "Removed the hook from" };
    changed.iter().for_each(|path| output::line(&format!("{verb} {}", shown(path))));
    output::line(&hook.state());
    if options.remove {
        return Ok(());
    }
    if hook.is_installed() || hook.parts.is_empty() {
        hook.remarks.iter().for_each(|remark| output::line(remark));
    }
    if hook.is_installed() {
        output::line("`tconf hook --remove` takes the hook away.");
        output::line(report::MCONF_KEYS);
    } else if !hook.parts.is_empty() {
        output::line("To open tconf instead, `tconf hook --install` adds this:");
        hook.parts
            .iter()
            .for_each(|part| output::line(&format!("\n==> {} <==\n{}", shown(&part.path), part.text.trim_end())));
        output::line(&format!("\n{}", report::MCONF_KEYS));
    }
    Ok(())
}

fn print_json(hook: &Hook, changed: &[PathBuf]) {
    let files: Vec<_> =
        hook.parts.iter().map(|part| json!({ "path": part.path.to_string_lossy(), "text": part.text })).collect();
    json::print(&json!({
        "ok": true,
        "command": hook.usual_command,
        "installed": hook.is_installed(),
        "one_line": hook.one_line,
        "files": files,
        "changed": changed.iter().map(|path| path.to_string_lossy()).collect::<Vec<_>>(),
    }));
}
