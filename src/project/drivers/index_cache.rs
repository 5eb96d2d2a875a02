//! The driver index of a source tree: from the cache if the tree is unchanged, and otherwise built and stored.

use std::hash::BuildHasher;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock};
use std::thread::JoinHandle;

use rustc_hash::FxBuildHasher;

use super::live_tree::SourceFolder;
use super::snapshot::Snapshot;
use crate::drivers::index::{DriverIndex, Progress};
use crate::drivers::tree::{Tree, split};
use crate::project::user_folders;
use crate::search::Results;

const MAGIC: &[u8] = b"tconf drivers 5\n";
const MAX_TREES: usize = 8;
const MAX_FILE_BYTES: usize = 64 << 20;

type Recalled = Option<(Snapshot, DriverIndex)>;

/// Where a tree's index comes from.
#[derive(Debug, Clone)]
pub struct IndexSource {
    source: PathBuf,
    cache: Option<PathBuf>,
    prefetch: Arc<Mutex<Option<JoinHandle<Recalled>>>>,
}

impl IndexSource {
    /// `None` unless the tree is laid out as Linux and U-Boot are. No other is walked.
    pub(super) fn new(source: &Path, uses_cache: bool) -> Option<Self> {
        let has_drivers = ["Makefile", "Kbuild"].iter().any(|name| source.join("drivers").join(name).is_file());
        has_drivers.then(|| Self {
            source: source.to_owned(),
            cache: if uses_cache { cache_path(source) } else { None },
            prefetch: Arc::default(),
        })
    }

    /// Starts to read and check the cache on another thread, for the next use of the index.
    pub fn prefetched(self) -> Self {
        let source = self.clone();
        let thread = std::thread::Builder::new().spawn(move || source.read_cache());
        Self { prefetch: Arc::new(Mutex::new(thread.ok())), ..self }
    }

    /// The up-to-date index. Building it takes a few seconds, and updates `progress`.
    pub fn load(&self, progress: &Progress) -> DriverIndex {
        self.cached().unwrap_or_else(|| self.rebuild(progress))
    }

    /// The index, if it is already cached.
    pub fn cached(&self) -> Option<DriverIndex> {
        let (snapshot, index) = self.recall()?;
        snapshot.has_same_sources(&self.source, |_| true).then_some(index)
    }

    /// For a single search, where checking every source file would take longer than the search. Only the files near the
    /// results are checked, unless an id has no result.
    pub fn search(&self, progress: &Progress, search: impl Fn(&DriverIndex) -> Results) -> Results {
        let from_cache = self.recall().and_then(|(snapshot, index)| {
            let results = search(&index);
            let bears_on_answer = |folder: &str| {
                results.sources.as_ref().is_none_or(|files| files.iter().any(|file| split(file).0 == folder))
            };
            snapshot.has_same_sources(&self.source, bears_on_answer).then_some(results)
        });
        from_cache.unwrap_or_else(|| search(&self.rebuild(progress)))
    }

    fn recall(&self) -> Recalled {
        match self.prefetch.lock().ok().and_then(|mut thread| thread.take()) {
            Some(thread) => thread.join().ok()?,
            None => self.read_cache(),
        }
    }

    fn read_cache(&self) -> Recalled {
        let bytes = user_folders::read_cached(self.cache.as_ref()?, MAX_FILE_BYTES)?;
        let (sum, body) = bytes.strip_prefix(MAGIC)?.split_first_chunk::<8>()?;
        let stored = (u64::from_le_bytes(*sum) == FxBuildHasher.hash_one(body)).then(|| decode(body))?;
        let (snapshot, index) = stored.filter(|(snapshot, _)| snapshot.has_same_outline(&self.source))?;
        Some((snapshot, self.with_live_tree(index)))
    }

    fn with_live_tree(&self, index: DriverIndex) -> DriverIndex {
        index.with_live_tree(Arc::new(SourceFolder(self.source.clone())))
    }

    fn rebuild(&self, progress: &Progress) -> DriverIndex {
        progress.begin();
        let (snapshot, index) = build(&self.source, progress);
        if let Some(path) = &self.cache
            && let Some(bytes) = encode(&snapshot, &index)
        {
            user_folders::write_cached(path, &[&bytes], MAX_TREES);
        }
        self.with_live_tree(index)
    }
}

fn cache_path(source: &Path) -> Option<PathBuf> {
    let identity = (env!("CARGO_PKG_VERSION"), source.canonicalize().ok()?);
    Some(user_folders::cache()?.join("drivers").join(format!("{:016x}", FxBuildHasher.hash_one(identity))))
}

fn build(source: &Path, progress: &Progress) -> (Snapshot, DriverIndex) {
    let (mut snapshot, paths) = Snapshot::take(source);
    let stamps: Vec<OnceLock<u64>> = paths.iter().map(|_| OnceLock::new()).collect();
    let read = |file: usize| {
        let (text, stamp) = Snapshot::read(&source.join(&paths[file]))?;
        stamps[file].get_or_init(|| stamp);
        Some(text)
    };
    let index = DriverIndex::build(&Tree::new(&paths, &read), progress);
    for (path, stamp) in paths.iter().zip(stamps) {
        if let Some(&stamp) = stamp.get() {
            snapshot.watch(path, stamp);
        }
    }
    (snapshot, index)
}

fn encode(snapshot: &Snapshot, index: &DriverIndex) -> Option<Vec<u8>> {
    let body = postcard::to_stdvec(&(snapshot, index)).ok()?;
    Some([MAGIC, &FxBuildHasher.hash_one(&body[..]).to_le_bytes(), &body].concat())
}

/// Reads what follows the checksum.
pub fn decode(body: &[u8]) -> Option<(Snapshot, DriverIndex)> {
    postcard::from_bytes(body).ok().filter(|(_, index): &(Snapshot, DriverIndex)| index.is_sound())
}
