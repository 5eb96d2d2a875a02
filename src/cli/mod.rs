//! Arguments, and one file per command.

mod args;
mod batch;
mod commands;
mod context;
mod json;
mod make_words;
mod output;
mod progress;
mod report;

use std::ffi::OsString;
use std::process::ExitCode;

use args::{Arguments, Command};
use commands::{diff, hardware, hook, keep, local_modules, manual, menu, merge, search, set, upgrade, why};

use crate::project;

/// Why a command ends with a status other than 0.
#[derive(Debug)]
enum Failure {
    Usage(String),
    Project(project::Error),
    /// The command has said all there is to say.
    NotAchieved,
}

impl From<project::Error> for Failure {
    fn from(error: project::Error) -> Self {
        Self::Project(error)
    }
}

impl Failure {
    fn because(message: impl Into<String>) -> Self {
        Self::Project(project::Error::Other(message.into()))
    }
}

type Done = Result<(), Failure>;

pub fn run(words: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments = match Arguments::read(words) {
        Ok(arguments) => arguments,
        Err(error) => {
            let text = error.render().to_string();
            let say = if error.use_stderr() { output::error } else { output::line };
            text.lines().for_each(|line| say(&crate::kconfig::text::printable(line.as_bytes())));
            return ExitCode::from(if error.use_stderr() { 2 } else { 0 });
        }
    };
    let (status, message) = match dispatch(&arguments) {
        Ok(()) if output::has_failed() => (1, "tconf: cannot write to standard output".to_owned()),
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::NotAchieved) => return ExitCode::FAILURE,
        Err(Failure::Usage(message)) => (2, format!("tconf: {message}")),
        Err(Failure::Project(error)) => {
            if let project::Error::Kconfig { earlier, .. } = &error {
                context::show_messages(earlier, arguments.command.is_some());
            }
            (1, error.to_string())
        }
    };
    output::error(&message);
    if arguments.common.json && arguments.command.is_some() {
        json::print(&serde_json::json!({ "ok": false, "error": message.trim_start_matches("tconf: ") }));
    }
    ExitCode::from(status)
}

fn dispatch(arguments: &Arguments) -> Done {
    if let Some(folder) = &arguments.common.directory {
        std::env::set_current_dir(folder).map_err(|error| project::Error::file("enter", folder, error))?;
    }
    let mode = arguments.modes.chosen();
    match (&arguments.command, mode) {
        (Some(_), mode) if mode.is_some() || !arguments.make.fragments.is_empty() => {
            Err(Failure::Usage("give a command or a batch mode, not both".into()))
        }
        (None, _) if arguments.common.json => {
            Err(Failure::Usage("--json goes with a command, such as search, why or set".into()))
        }
        (Some(Command::Search { words, limit }), _) => search::run(arguments, words, *limit),
        (Some(Command::Why { symbol }), _) => why::run(arguments, symbol),
        (Some(Command::Set { values, how, follow }), _) => set::run(arguments, values, how, *follow),
        (Some(Command::Merge { fragments, how }), _) => merge::run(arguments, fragments, how),
        (Some(Command::Keep(options)), _) => keep::run(arguments, options),
        (Some(Command::Diff { old, new }), _) => diff::run(arguments, old, new.as_deref()),
        (Some(Command::Upgrade(options)), _) => upgrade::run(arguments, options),
        (Some(Command::Hardware(options)), _) => hardware::run(arguments, options),
        (Some(Command::Localmodconfig(options)), _) => local_modules::run(arguments, options, false),
        (Some(Command::Localyesconfig(options)), _) => local_modules::run(arguments, options, true),
        (Some(Command::Hook(options)), _) => hook::run(arguments, options),
        (Some(Command::Completions { shell }), _) => manual::completions(*shell),
        (Some(Command::Man), _) => manual::man_page(),
        (None, None) if arguments.make.fragments.is_empty() => menu::run(arguments),
        (None, mode) => {
            batch::run(arguments, mode.as_ref())?;
            if arguments.make.opens_menu { menu::run(arguments) } else { Ok(()) }
        }
    }
}
