//! The menu's requests to [`ConfigFile`], with their results as messages.

use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use crate::app::Msg;
use crate::app::dialog::Offer;
use crate::kconfig::eval::Config;
use crate::project::completion::UsualConfig;
use crate::project::config_file::state::{ListSource, SaveRequest};
use crate::project::{ConfigFile, ConfigText, Error, Project, store};

/// The menu has the terminal, so it cannot read or write that, and a pipe would block it.
pub(super) fn require_regular(project: &Project, action: &'static str, typed: &Path) -> Result<(), Error> {
    let path = project.typed_path(typed);
    if path.is_relative() || store::is_stream(&path) {
        return Err(Error::file(action, &path, "it is not a regular file"));
    }
    Ok(())
}

pub fn open(file: &mut ConfigFile, typed: &Path) -> Msg {
    let path = file.project().typed_path(typed);
    let opened = require_regular(file.project(), "open", typed).and_then(|()| file.switch_to(&path));
    Msg::Opened(opened.map(Box::new).map_err(|error| error.reason()))
}

pub fn read_fragment(file: &ConfigFile, typed: &Path) -> Msg {
    let fragments = require_regular(file.project(), "read", typed).and_then(|()| file.read_fragments(&[typed]));
    Msg::Fragments(fragments.map_err(|error| error.reason()))
}

pub fn usual_configs(file: &ConfigFile) -> Msg {
    let offer = |(kind, path): (UsualConfig, PathBuf)| {
        let note = match kind {
            UsualConfig::Backup => "the backup of this config",
            UsualConfig::RunningKernel => "the running kernel",
        };
        Offer { text: path.into_os_string().into_vec(), note }
    };
    Msg::UsualConfigs(file.project().usual_configs(&file.state().path).into_iter().map(offer).collect())
}

pub fn read_other_config(file: &ConfigFile, typed: &Path) -> Msg {
    let text = require_regular(file.project(), "read", typed)
        .and_then(|()| ConfigText::require(&file.project().typed_path(typed)));
    Msg::OtherConfig(text.and_then(|text| text.as_fragment(file.model())).map_err(|error| error.reason()))
}

pub fn find_lists(file: &ConfigFile) -> Msg {
    let project = file.project();
    let sources = project.list_names(Some(file.tree())).into_iter().map(ListSource::Name);
    Msg::Lists(sources.filter_map(|it| project.read_list(Some(file.tree()), &it).ok().map(|list| (it, list))).collect())
}

pub fn read_list(file: &ConfigFile, typed: &Path) -> Msg {
    let project = file.project();
    let source = project.list_source(typed);
    let list = require_regular(project, "read", typed).and_then(|()| project.read_list(Some(file.tree()), &source));
    Msg::List(list.map(|list| (source, list)).map_err(|error| error.reason()))
}

pub fn remember_list(file: &mut ConfigFile, source: ListSource, forgets: bool) -> Msg {
    let done = if forgets { file.forget_list(&source, false) } else { file.remember_lists(&[source]) };
    Msg::Remembered(done.map(|()| file.state().remembered.clone()).map_err(|error| error.reason()))
}

pub fn reread(file: &mut ConfigFile) -> Msg {
    Msg::Reread(file.open().map(Box::new).map_err(|error| error.reason()))
}

pub fn save(file: &mut ConfigFile, request: &SaveRequest, config: &Config) -> Msg {
    let checked = require_regular(file.project(), "write", request.path.as_ref().unwrap_or(&file.state().path));
    Msg::Saved(checked.and_then(|()| file.save(config, request)).map_err(|error| error.reason()))
}
