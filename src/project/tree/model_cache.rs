//! The parsed and linked model of a tree, kept so that the next start need not parse.
//!
//! The parser is deterministic, and takes everything through its host. So a model is stored with the calls that were
//! made for it, and is used only if each of them gives the same result again. That reads every Kconfig file, and
//! trusts no time stamp.

use std::fs::File;
use std::hash::{BuildHasher, Hasher};
use std::io::{self, BufReader, Read, Seek, SeekFrom};
use std::os::unix::fs::{FileExt, MetadataExt};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use flate2::{Crc, CrcWriter};
use rustc_hash::FxBuildHasher;
use serde::{Deserialize, Serialize};

use super::disk_host::{DiskHost, HostCall, Trace};
use super::postcard_stream;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::model::Model;
use crate::project::{Project, user_folders};

/// A file is this line, a [`Header`], the calls, the model's text, and its tables.
const MAGIC: &[u8] = b"tconf model 1\n";
const MAX_HEADER_BYTES: u64 = 256;
const MAX_MODELS: usize = 8;
const MAX_FILE_BYTES: usize = 64 << 20;

#[derive(Serialize, Deserialize)]
struct Header {
    program: u64,
    /// A hash of the results of the calls.
    fingerprint: u64,
    /// A hash of the dialect as the parser left it.
    dialect: u64,
    calls: Section,
    text: Section,
    tables: Section,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
struct Section {
    length: u32,
    crc: u32,
}

impl Section {
    fn of(bytes: &[u8]) -> Self {
        let mut crc = Crc::new();
        crc.update(bytes);
        Self::summed_by(&crc)
    }

    fn summed_by(crc: &Crc) -> Self {
        Self { length: crc.amount(), crc: crc.sum() }
    }

    fn read(self, file: &File, offset: u64) -> Option<Vec<u8>> {
        let mut bytes = vec![0; (self.length as usize).min(MAX_FILE_BYTES)];
        file.read_exact_at(&mut bytes, offset).ok()?;
        (Self::of(&bytes) == self).then_some(bytes)
    }
}

/// Tells builds of tconf apart, since another may parse differently.
fn program_stamp() -> Option<u64> {
    // Unlike the program's path, this stays the running file when a new one is installed over it.
    let program = std::fs::metadata("/proc/self/exe").ok()?;
    Some(FxBuildHasher.hash_one((program.ino(), program.size(), program.ctime(), program.ctime_nsec())))
}

impl Project {
    pub(super) fn model_cache_path(&self) -> Option<PathBuf> {
        Some(user_folders::cache()?.join("models").join(self.cache_name()))
    }
}

/// The data needed to cache a model that has just been parsed.
#[derive(Debug)]
pub(super) struct Uncached {
    path: PathBuf,
    calls: Vec<HostCall>,
    fingerprint: u64,
}

impl Uncached {
    /// Takes the calls out of the trace.
    pub(super) fn new(path: PathBuf, trace: &mut Trace) -> Arc<Self> {
        Arc::new(Self { path, calls: std::mem::take(&mut trace.calls), fingerprint: trace.fingerprint.finish() })
    }

    pub(super) fn write(&self, model: &Model) -> Option<()> {
        encode(model, &self.calls, self.fingerprint, |parts| user_folders::write_cached(&self.path, parts, MAX_MODELS))
    }
}

/// Gives `store` the parts of the file, unless that would be too large.
pub(super) fn encode<T>(
    model: &Model,
    calls: &[HostCall],
    fingerprint: u64,
    store: impl FnOnce(&[&[u8]]) -> T,
) -> Option<T> {
    let calls = postcard::to_stdvec(calls).ok()?;
    let tables = postcard::to_stdvec(model).ok()?;
    let header = Header {
        program: program_stamp()?,
        fingerprint,
        dialect: FxBuildHasher.hash_one(&model.dialect),
        calls: Section::of(&calls),
        text: Section::of(&model.text),
        tables: Section::of(&tables),
    };
    let parts = [MAGIC, &postcard::to_stdvec(&header).ok()?, &calls, &model.text, &tables];
    (parts.iter().map(|part| part.len()).sum::<usize>() <= MAX_FILE_BYTES).then(|| store(&parts))
}

/// The model and the trace that parsing in this dialect through this host would give, if the file holds that model.
pub(super) fn read(path: &Path, dialect: &Dialect, mut host: DiskHost) -> Option<(Model, Trace)> {
    let checked = check(&user_folders::open_cached(path, MAX_FILE_BYTES)?, dialect, |calls| {
        for call in calls {
            host.repeat(call);
        }
        host.trace.fingerprint.finish()
    });
    if checked.is_none() {
        // Otherwise every command would check it again until the menu replaces it.
        _ = std::fs::remove_file(path);
    }
    Some((checked?, host.trace))
}

/// `repeat` makes the calls again, and returns the fingerprint of their results.
pub(super) fn check(file: &File, dialect: &Dialect, repeat: impl FnOnce(Vec<HostCall>) -> u64) -> Option<Model> {
    let (header, calls_at) = read_header(file).filter(|(header, _)| Some(header.program) == program_stamp())?;
    let text_at = calls_at + u64::from(header.calls.length);
    let tables_at = text_at + u64::from(header.text.length);

    let mut adapted = dialect.clone();
    adapted.adapt_to_kconfiglib_spelling();
    let dialect = [dialect.clone(), adapted].into_iter().find(|it| FxBuildHasher.hash_one(it) == header.dialect)?;

    std::thread::scope(|scope| {
        let tables = std::thread::Builder::new().spawn_scoped(scope, || read_tables(file, header.tables, tables_at));
        let calls: Vec<HostCall> = postcard::from_bytes(&header.calls.read(file, calls_at)?).ok()?;
        let is_current = repeat(calls) == header.fingerprint;
        let text = is_current.then(|| header.text.read(file, text_at))??;
        Some(Model { dialect, text, ..tables.ok()?.join().ok()?? })
    })
}

/// Also returns the offset of what follows it.
fn read_header(file: &File) -> Option<(Header, u64)> {
    let mut start = Vec::new();
    file.take(MAX_HEADER_BYTES).read_to_end(&mut start).ok()?;
    let (header, rest) = postcard::take_from_bytes(start.strip_prefix(MAGIC)?).ok()?;
    Some((header, (start.len() - rest.len()) as u64))
}

/// The sum is checked first: damaged tables can take quadratic time to decode, as zeros read as names with one hash.
fn read_tables(mut file: &File, section: Section, offset: u64) -> Option<Model> {
    file.seek(SeekFrom::Start(offset)).ok()?;
    let mut sum = CrcWriter::new(io::sink());
    io::copy(&mut BufReader::with_capacity(postcard_stream::BUFFER_BYTES, file), &mut sum).ok()?;
    if Section::summed_by(sum.crc()) != section {
        return None;
    }
    file.seek(SeekFrom::Start(offset)).ok()?;
    postcard_stream::decode(file).ok()
}
