//! Reading a tree's Kconfig files, and the cache of the parsed model.

pub(super) mod cmake;
#[cfg(any(test, fuzzing))]
pub mod damaged_model;
mod disk_host;
mod hints;
mod load;
mod model_cache;
mod old_release;
mod other_arch_symbols;
mod postcard_stream;
mod read_ahead;
mod source_roots;
mod wildcards;

use std::ffi::OsStr;
use std::sync::Arc;

pub(super) use other_arch_symbols::other_arch_symbols;

use self::model_cache::Uncached;
use super::Variables;
use super::probes::cache::Record;
use crate::kconfig::diagnostic::Message;
use crate::kconfig::model::Model;

/// Where the answers of make and the probes come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answers {
    /// They have just been run.
    Fresh,
    /// From an earlier run, so they may be out of date. The Kconfig files are read either way.
    Cached,
    /// Nothing has been run yet. Such a tree is only for showing: no config can be saved from it.
    Provisional,
}

/// The data needed to validate a tree that was read with cached answers.
#[derive(Debug)]
struct CachedReading {
    record: Record,
    /// The calls that the parser made to its host, encoded.
    calls: Vec<u8>,
}

/// A tree that has been read.
#[derive(Debug, Clone)]
pub struct Tree {
    pub model: Arc<Model>,
    pub messages: Vec<Message>,
    pub answers: Answers,
    /// A hash of everything that was read. Equal fingerprints mean equal trees.
    fingerprint: u64,
    /// The source of the cached answers.
    cached: Option<Arc<CachedReading>>,
    /// Set if the model was parsed in this run, and may be cached.
    uncached: Option<Arc<Uncached>>,
    /// The variables that steer the tool, as the project's build would set them.
    pub(super) tool_variables: Variables,
}

impl Tree {
    /// A tree with no external inputs.
    pub fn in_memory(model: Arc<Model>) -> Self {
        Self {
            model,
            messages: Vec::new(),
            answers: Answers::Fresh,
            fingerprint: 0,
            cached: None,
            uncached: None,
            tool_variables: Variables::default(),
        }
    }

    /// A job that writes the model to the cache, if it is cacheable and not yet cached.
    pub fn caching_job(&self) -> Option<impl FnOnce() + Send + use<>> {
        let uncached = self.uncached.clone()?;
        let model = Arc::clone(&self.model);
        Some(move || _ = uncached.write(&model))
    }

    /// What `make defconfig` reads.
    pub(super) fn default_defconfig_name(&self) -> &OsStr {
        self.tool_variables.filled("KBUILD_DEFCONFIG").unwrap_or(OsStr::new("defconfig"))
    }
}
