//! The menu's requests to [`ConfigFile`], with their results as messages.

use std::path::Path;
use std::sync::Arc;

use crate::app::Msg;
use crate::app::request::Fragment;
use crate::app::views::topics::upgrade::Report;
use crate::kconfig::eval::{Config, Edit};
use crate::project::config_file::state::SaveRequest;
use crate::project::{ConfigFile, Error, Project, shown, store};

/// The menu has the terminal, so it cannot read or write that, and a pipe would block it.
pub(super) fn require_regular(project: &Project, action: &'static str, typed: &Path) -> Result<(), Error> {
    let path = project.typed_path(typed);
    match path.is_relative() || store::is_stream(&path) {
        true => Err(Error::file(action, &path, "it is not a regular file")),
        false => Ok(()),
    }
}

pub fn open(file: &mut ConfigFile, typed: &Path) -> Msg {
    let path = file.project().typed_path(typed);
    let opened = require_regular(file.project(), "open", typed).and_then(|()| file.switch_to(&path));
    Msg::Opened(opened.map(Box::new).map_err(|error| error.reason()))
}

pub fn read_fragment(file: &ConfigFile, typed: &Path) -> Msg {
    let read = || {
        require_regular(file.project(), "read", typed)?;
        let mut fragments = Vec::new();
        for found in file.project().fragments(file.tree(), typed)? {
            found.listing(file.model())?;
            fragments.push(Fragment { name: shown(&found.path), text: found.text });
        }
        Ok(fragments)
    };
    Msg::Fragments(read().map_err(|error: Error| error.reason()))
}

pub fn reread(file: &mut ConfigFile) -> Msg {
    Msg::Reread(file.open().map(Box::new).map_err(|error| error.reason()))
}

pub fn upgrade_report(file: &mut ConfigFile, opened_bytes: Option<Arc<[u8]>>, config: &Config) -> Msg {
    let undo = |symbol| Edit { symbol, value: config.user_value(symbol) };
    let problems =
        file.build_problems(config).into_iter().map(|problem| (problem.clone(), undo(problem.symbol))).collect();
    let upgrade = opened_bytes.map(|bytes| file.propose_upgrade(bytes)).transpose();
    Msg::UpgradeReport(upgrade.map(|upgrade| Box::new(Report { upgrade, problems })).map_err(|error| error.reason()))
}

pub fn save(file: &mut ConfigFile, request: &SaveRequest, config: &Config) -> Msg {
    let checked = require_regular(file.project(), "write", request.path.as_ref().unwrap_or(&file.state().path));
    Msg::Saved(checked.and_then(|()| file.save(config, request)).map_err(|error| error.reason()))
}
