//! Asking which machine to configure for.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use crate::app::command::{Command, MachineTask, Purpose, Route};
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::report::Row;

pub fn ask_task(cx: &mut Context) {
    let answer = |keys, label: &str, task| Answer::new(keys, label, Command::Machine(task));
    let answers = vec![
        answer("t", "Show this machine's devices and their drivers", MachineTask::OwnDevices),
        answer("f", "Show another machine's, from a file", MachineTask::ListedDevices),
        answer("m", "localmodconfig: drop the unused modules", MachineTask::LocalModules { builds_in: false }),
        answer("y", "localyesconfig: the same, and build in the rest", MachineTask::LocalModules { builds_in: true }),
    ];
    cx.ask("Configure for a machine", Vec::new(), answers);
}

pub fn start(cx: &mut Context, task: MachineTask) {
    let (title, text, initial) = match task {
        MachineTask::OwnDevices => return cx.open(Route::Hardware(None)),
        MachineTask::ListedDevices => (
            "Another machine's devices",
            "A file of modalias lines, `lspci -nn` or `lsusb`, or a .dts or .dtb.",
            cx.paths.device_list.clone(),
        ),
        MachineTask::LocalModules { .. } => (
            "The modules to keep",
            "A file from `lsmod`, or of names. Leave it empty for $LSMOD or the running kernel.",
            cx.paths.module_list.clone(),
        ),
    };
    cx.ask_text(title, vec![Row::new(text)], Purpose::MachinePath(task), &initial);
}

/// With no path, the page is about the running machine.
pub fn open_page(cx: &mut Context, task: MachineTask, typed: Vec<u8>) {
    let file = (!typed.trim_ascii().is_empty()).then(|| PathBuf::from(OsString::from_vec(typed.clone())));
    match task {
        MachineTask::OwnDevices | MachineTask::ListedDevices => {
            cx.paths.device_list = typed;
            cx.open(Route::Hardware(file));
        }
        MachineTask::LocalModules { builds_in } => {
            cx.paths.module_list = typed;
            cx.open(Route::LocalModules { file, builds_in });
        }
    }
}

/// Closes the page whose list could not be read, and goes back to the question for a path if there was one.
pub fn ask_again(cx: &mut Context, task: MachineTask, reason: String) {
    cx.run(Command::Close);
    if task != MachineTask::OwnDevices {
        start(cx, task);
    }
    cx.refuse_input(reason);
}
