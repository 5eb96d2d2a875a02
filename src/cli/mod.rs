//! Arguments, and one file per command.

mod args;
mod batch;
mod commands;
mod conf_texts;
mod context;
mod json;
mod output;
mod progress;

use std::ffi::OsString;
use std::process::ExitCode;

use args::goals::{self, Batch, Goal};
use args::{Arguments, Command, Mode};
use commands::{
    check, diff, hardware, hook, keep, local_modules, manual, menu, merge, require, search, set, upgrade, why,
};

use crate::project::{self, Project, Request, Task};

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
    let (status, error) = match dispatch(&arguments) {
        Ok(()) if output::has_failed() => (1, project::Error::Other("cannot write to standard output".into())),
        Ok(()) => return ExitCode::SUCCESS,
        Err(Failure::NotAchieved) => return ExitCode::FAILURE,
        Err(Failure::Usage(message)) => (2, project::Error::Other(message)),
        Err(Failure::Project(error)) => (1, error),
    };
    if let project::Error::Kconfig { earlier, .. } = &error {
        context::show_messages(earlier, arguments.command.is_some());
    }
    output::error(&error.to_string());
    if arguments.common.json && arguments.command.is_some() {
        json::print(&serde_json::json!({ "ok": false, "error": error.reason() }));
    }
    ExitCode::from(status)
}

fn dispatch(arguments: &Arguments) -> Done {
    if let Some(folder) = &arguments.common.directory {
        let folder = project::expand_tilde(folder, std::env::var_os("HOME").as_deref());
        std::env::set_current_dir(&folder).map_err(|error| project::Error::file("enter", &folder, error))?;
    }
    for (position, goal) in planned_goals(arguments)?.iter().enumerate() {
        match goal {
            Goal::Batch(batch) => batch::run(arguments, batch)?,
            Goal::Rule(name) => batch::run(arguments, &Batch::of(Mode::Defconfig(Some(name.into()))))?,
            Goal::Command => arguments.command.iter().try_for_each(|command| run_command(arguments, command))?,
            Goal::Menu => {
                if position > 0 {
                    context::leave_signals_to_the_menu();
                }
                menu::run(arguments)?;
            }
        }
    }
    Ok(())
}

/// What to do, in order.
fn planned_goals(arguments: &Arguments) -> Result<Vec<Goal>, Failure> {
    let usage = |message: &str| Err(Failure::Usage(message.into()));
    let typed = &arguments.make.goals;
    for goal in typed {
        if let Goal::Rule(name) = goal {
            require_rule(arguments, name)?;
        }
    }
    let flag = arguments.modes.chosen();
    let goals = goals::joined(flag.clone().map(Goal::of_mode).into_iter().chain(typed.iter().cloned()));
    let has_batch = goals.iter().any(|goal| matches!(goal, Goal::Batch(_) | Goal::Rule(_)));
    if arguments.command.is_some() {
        let is_among_goals = typed.iter().any(|goal| matches!(goal, Goal::Command));
        if is_among_goals && flag.is_none() && !arguments.common.json {
            return Ok(goals);
        }
        return if has_batch { usage("give a command or a batch mode, not both") } else { Ok(vec![Goal::Command]) };
    }
    if arguments.common.json {
        return usage("--json goes with a command, such as search, why or set");
    }
    if arguments.demo && has_batch {
        return usage("--demo opens the menu, and goes with no batch mode");
    }
    if flag.is_some() && typed.iter().any(|goal| matches!(goal, Goal::Batch(batch) if batch.mode.is_some())) {
        return usage("give several modes as make's targets, without `--`, so that they have an order");
    }
    Ok(if goals.is_empty() { vec![Goal::Menu] } else { goals })
}

fn require_rule(arguments: &Arguments, name: &str) -> Done {
    let request = Request { is_read_only: true, ..context::request(arguments, Task::Fill)? };
    if Project::locate(request).is_ok_and(|project| project.has_architecture_rule(name)) {
        return Ok(());
    }
    Err(Failure::Usage(format!("`{name}` is no mode of conf or tconf; if it is a make target, run `make {name}`")))
}

fn run_command(arguments: &Arguments, command: &Command) -> Done {
    match command {
        Command::Search { words, limit } => search::run(arguments, words, *limit),
        Command::Why { symbol } => why::run(arguments, symbol),
        Command::Set { values, how, follow } => set::run(arguments, values, how, *follow),
        Command::Merge { fragments, how } => merge::run(arguments, fragments, how),
        Command::Keep(options) => keep::run(arguments, options),
        Command::Check { lists } => check::run(arguments, lists),
        Command::Require(options) => require::run(arguments, options),
        Command::Diff(options) => diff::run(arguments, options),
        Command::Upgrade(options) => upgrade::run(arguments, options),
        Command::Hardware(options) => hardware::run(arguments, options),
        Command::Localmodconfig(options) => local_modules::run(arguments, options, false),
        Command::Localyesconfig(options) => local_modules::run(arguments, options, true),
        Command::Hook(options) => hook::run(arguments, options),
        Command::Completions { shell } => manual::completions(*shell),
        Command::Man => manual::man_page(),
    }
}
