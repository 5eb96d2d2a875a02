//! The I/O behind `drivers`: the index and its cache, the running machine, and lists of devices and modules.

pub mod index_cache;
mod inputs;
mod live_tree;
mod local_modules;
mod snapshot;
mod this_machine;

pub use self::index_cache::IndexSource;
use super::{Error, Project};
use crate::drivers::hardware::Rules;

/// The options that a project's own steps name when it is configured for a machine.
#[derive(Debug, Clone, Copy, Default)]
pub struct MachineOptions {
    pub rules: &'static Rules,
    /// What `make localmodconfig` keeps, and turns on as a module if it is off.
    pub always_kept: &'static [&'static str],
    /// Options that it resets to their default if the file that they name is missing.
    pub key_files: &'static [&'static str],
}

impl Project {
    /// `None` for a tree without drivers.
    pub fn driver_index(&self) -> Option<IndexSource> {
        IndexSource::new(&self.source, !self.request.no_cache)
    }

    pub fn require_driver_index(&self) -> Result<IndexSource, Error> {
        self.driver_index().ok_or_else(|| {
            let tree = crate::kconfig::text::printable(self.source.as_os_str().as_encoded_bytes());
            Error::Other(format!("{tree} has no drivers/Makefile: this needs the whole source of Linux or U-Boot"))
        })
    }

    pub fn machine_rules(&self) -> &'static Rules {
        self.family.machine_options().rules
    }
}
