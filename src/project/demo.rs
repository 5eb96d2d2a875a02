//! The example that is embedded in the program.

use std::path::PathBuf;
use std::sync::Arc;

use super::family::Family;
use super::{Error, Project, Request, Tree, Variables};
use crate::kconfig::demo;

/// A project in `directory` with a config file of its own, so that no real one is touched.
pub fn open(directory: PathBuf) -> Result<(Project, Tree), Error> {
    let model = demo::model().map_err(|diagnostic| Error::Kconfig { diagnostic, earlier: Vec::new() })?;
    let project = Project {
        family: Family::Unknown,
        source: directory.clone(),
        output: directory.clone(),
        is_supplied: true,
        variables: Variables::default(),
        config_path: directory.join("tconf-demo.config"),
        notes: Vec::new(),
        request: Request { directory, ..Request::default() },
    };
    let tool_variables = Variables::default();
    Ok((
        project,
        Tree { model: Arc::new(model), messages: Vec::new(), fingerprint: 0, is_cached: false, tool_variables },
    ))
}
