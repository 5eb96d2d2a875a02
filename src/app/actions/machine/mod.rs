//! Configuring for a machine: the hardware view, `localmodconfig`, and the driver index behind them.

mod enable;
pub mod index;
pub mod work;

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use self::index::Indexing;
use self::work::Running;
use crate::app::App;
use crate::app::views::dialog::{Answer, Purpose, Reply};
use crate::app::views::prose::Paragraph;
use crate::app::views::topics::Topic;
use crate::app::views::topics::hardware::Hardware;
use crate::app::views::topics::local_modules::LocalModules;

#[derive(Default)]
pub struct Drivers {
    pub index: Indexing,
    running: Option<Running>,
    /// The paths that were typed last, which are offered again.
    device_list: Vec<u8>,
    module_list: Vec<u8>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MachineTask {
    OwnDevices,
    ListedDevices,
    LocalModules { builds_in: bool },
}

impl App {
    pub(in crate::app) fn ask_machine_task(&mut self) {
        let answer = |keys, label: &str, task| Answer::new(keys, label, Reply::Machine(task));
        let answers = vec![
            answer("t", "Show this machine's devices and their drivers", MachineTask::OwnDevices),
            answer("f", "Show another machine's, from a file", MachineTask::ListedDevices),
            answer("m", "localmodconfig: drop the unused modules", MachineTask::LocalModules { builds_in: false }),
            answer(
                "y",
                "localyesconfig: the same, and build in the rest",
                MachineTask::LocalModules { builds_in: true },
            ),
        ];
        self.ask("Configure for a machine", Vec::new(), answers);
    }

    pub(in crate::app) fn start_machine_task(&mut self, task: MachineTask) {
        let (title, text, initial) = match task {
            MachineTask::OwnDevices => return self.open_machine_page(task, Vec::new()),
            MachineTask::ListedDevices => (
                "Another machine's devices",
                "A file of modalias lines, `lspci -nn` or `lsusb`, or a .dts or .dtb.",
                self.drivers.device_list.clone(),
            ),
            MachineTask::LocalModules { .. } => (
                "The modules to keep",
                "A file from `lsmod`, or of names. Leave it empty for $LSMOD or the running kernel.",
                self.drivers.module_list.clone(),
            ),
        };
        self.ask_text(title, vec![Paragraph::new(text)], Purpose::MachinePath(task), &initial);
    }

    /// With no path, the page is about the running machine.
    pub(in crate::app) fn open_machine_page(&mut self, task: MachineTask, typed: Vec<u8>) {
        let file = (!typed.trim_ascii().is_empty()).then(|| PathBuf::from(OsString::from_vec(typed.clone())));
        self.last_search += 1;
        let number = self.last_search;
        match task {
            MachineTask::OwnDevices => {}
            MachineTask::ListedDevices => self.drivers.device_list = typed,
            MachineTask::LocalModules { .. } => self.drivers.module_list = typed,
        }
        self.read(match task {
            MachineTask::LocalModules { builds_in } => {
                Topic::LocalModules(Box::new(LocalModules::new(number, file, builds_in)))
            }
            _ => Topic::Hardware(Box::new(Hardware::new(number, file))),
        });
    }

    /// Asks for whatever the view in front is waiting for. This follows every message.
    pub(in crate::app) fn attend_to_drivers(&mut self) {
        self.ask_for_index();
        self.complete_search();
        self.start_page_work();
    }
}
