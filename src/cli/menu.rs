//! The menu, on a tree or on the demo.

use super::args::Arguments;
use super::{Done, output, session};
use crate::project::{Project, Task, demo};
use crate::terminal::{self, Options};

pub fn run(arguments: &Arguments) -> Done {
    terminal::check_available()?;
    let request = session::request(arguments, Task::Edit)?;
    let (project, tree) = match arguments.demo {
        true => demo::open(request.directory).map(|(project, tree)| (project, Some(tree)))?,
        false => (Project::locate(request)?, None),
    };
    let farewell =
        terminal::run(project, tree, &Options { no_details: arguments.no_details, no_mouse: arguments.no_mouse })?;
    farewell.iter().filter(|_| !arguments.common.silent).for_each(|line| output::line(line));
    Ok(())
}
