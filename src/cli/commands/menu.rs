//! The menu, on a tree or on the demo.

use crate::cli::args::Arguments;
use crate::cli::{Done, Failure, context, output};
use crate::project::{Project, Task, demo};
use crate::terminal::{self, Options};

pub fn run(arguments: &Arguments) -> Done {
    if arguments.common.config.as_deref().is_some_and(|path| path.as_os_str() == "-") {
        return Err(Failure::Usage(
            "the menu reads keys from standard input; `tconf --defconfig=-` takes a config from it".into(),
        ));
    }
    terminal::check_available()?;
    let request = context::request(arguments, Task::Edit)?;
    let (project, tree) = if arguments.demo {
        demo::open(request.directory).map(|(project, tree)| (project, Some(tree)))?
    } else {
        (Project::locate(request)?, None)
    };
    let options = Options { no_details: arguments.no_details, no_mouse: arguments.no_mouse, key_set: arguments.keys };
    let summary = terminal::run(project, tree, &options)?;
    if !arguments.common.silent {
        for line in &summary {
            output::line(line);
        }
    }
    Ok(())
}
