//! A tree that is held in memory: the example that is embedded in the program.

use std::path::PathBuf;
use std::sync::Arc;

use super::{Error, Project, Request, Tree, Variables, families};
use crate::kconfig::demo;

/// A project in `directory` with a config file of its own, so that no real one is touched.
pub fn open(directory: PathBuf) -> Result<(Project, Tree), Error> {
    let model = demo::model().map_err(|diagnostic| Error::Kconfig { diagnostic, earlier: Vec::new() })?;
    Ok((Project::without_tree(directory, "tconf-demo.config"), Tree::in_memory(Arc::new(model))))
}

impl Project {
    /// For use with [`Tree::in_memory`].
    pub fn without_tree(directory: PathBuf, config_name: &str) -> Self {
        Self {
            family: families::UNKNOWN,
            source: directory.clone(),
            output: directory.clone(),
            scratch: None,
            is_run_by_build: false,
            is_supplied: true,
            variables: Variables::default(),
            config_path: directory.join(config_name),
            own_build: None,
            notes: Vec::new(),
            request: Request { directory, ..Request::default() },
        }
    }
}
