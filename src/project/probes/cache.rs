//! The cached output of make and the probes. Losing or rejecting a record only costs time.

use std::ffi::OsStr;
use std::hash::{BuildHasher, Hash, Hasher};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use rustc_hash::{FxBuildHasher, FxHasher};
use serde::{Deserialize, Serialize};

use super::Output;

use crate::project::{Project, Variables, user_folders};

const MAGIC: &[u8] = b"tconf probes 1\n";
const MAX_RECORDS: usize = 64;
const MAX_RECORD_BYTES: usize = 4 << 20;
/// Variables that change what make or a probe says, even if no Kconfig file reads them.
const KEY_VARIABLES: [&str; 7] = ["PATH", "ARCH", "CROSS_COMPILE", "LLVM", "LLVM_IAS", "HOSTCC", "BR2_EXTERNAL"];

#[derive(Debug, Serialize, Deserialize)]
pub struct Record {
    /// Only those that were read, whether they were set or not.
    variables: Vec<(Vec<u8>, Option<Vec<u8>>)>,
    pub(in crate::project) answers: Vec<(Vec<u8>, Output)>,
    /// Makefiles and compilers.
    watched: Vec<Vec<u8>>,
    /// A hash of the sizes and times of those, and of the variables as tconf was given them.
    inputs_hash: u64,
}

impl Record {
    pub fn encode(&self) -> Option<Vec<u8>> {
        let body = postcard::to_stdvec(self).ok()?;
        Some([MAGIC, &FxBuildHasher.hash_one(&body[..]).to_le_bytes(), &body].concat())
    }

    pub fn decode(bytes: &[u8]) -> Option<Self> {
        let (sum, body) = bytes.strip_prefix(MAGIC)?.split_first_chunk::<8>()?;
        (u64::from_le_bytes(*sum) == FxBuildHasher.hash_one(body)).then(|| Self::decode_body(body))?
    }

    pub fn decode_body(body: &[u8]) -> Option<Self> {
        postcard::from_bytes(body).ok()
    }

    /// `given`, with the recorded variables as they were.
    pub(in crate::project) fn variables(&self, given: Variables) -> Variables {
        let kept = given.iter().filter(|(name, _)| !self.knows(name.as_bytes()));
        let recorded = self
            .variables
            .iter()
            .filter_map(|(name, value)| Some((OsStr::from_bytes(name), OsStr::from_bytes(value.as_ref()?))));
        kept.chain(recorded).collect()
    }

    /// Whether each recorded variable has the same value in these.
    pub(in crate::project) fn agrees_with(&self, variables: &Variables) -> bool {
        let present = |name: &[u8]| variables.get(OsStr::from_bytes(name)).map(OsStr::as_bytes);
        self.variables.iter().all(|(name, value)| present(name) == value.as_deref())
    }

    pub(in crate::project) fn knows(&self, name: &[u8]) -> bool {
        self.variables.iter().any(|(known, _)| known == name)
    }
}

impl Project {
    /// The name of this project's files in the cache.
    pub(in crate::project) fn cache_name(&self) -> String {
        let request = &self.request;
        let task = self.refines_filled_configs().then(|| format!("{:?}", request.task));
        let identity = (
            (env!("CARGO_PKG_VERSION"), &self.source, &self.output, &request.kconfig, &request.assignments, task),
            request.dialect.as_ref().map(|dialect| &dialect.name),
            KEY_VARIABLES.map(|name| self.variables.get(name)),
            (self.is_supplied, self.scratch.is_some()),
        );
        format!("{:016x}", FxBuildHasher.hash_one(identity))
    }

    fn record_path(&self) -> Option<PathBuf> {
        Some(user_folders::cache()?.join(self.cache_name() + ".probes"))
    }

    fn inputs_hash(&self, record: &Record) -> u64 {
        let mut hasher = FxHasher::default();
        for (name, _) in &record.variables {
            self.variables.get(OsStr::from_bytes(name)).hash(&mut hasher);
        }
        for path in &record.watched {
            let stamp = |it: std::fs::Metadata| (it.ino(), it.size(), it.mtime(), it.mtime_nsec());
            std::fs::metadata(OsStr::from_bytes(path)).ok().map(stamp).hash(&mut hasher);
        }
        hasher.finish()
    }

    pub(in crate::project) fn read_cache(&self) -> Option<Record> {
        let record = Record::decode(&user_folders::read_cached(&self.record_path()?, MAX_RECORD_BYTES)?)?;
        (record.inputs_hash == self.inputs_hash(&record)).then_some(record)
    }

    pub(in crate::project) fn write_cache(
        &self,
        variables: &Variables,
        names_read: impl IntoIterator<Item = Vec<u8>>,
        answers: Vec<(Vec<u8>, Output)>,
    ) {
        let value = |name: &[u8]| variables.get(OsStr::from_bytes(name)).map(|value| value.as_bytes().to_vec());
        let mut record = Record {
            variables: names_read.into_iter().map(|name| (name.clone(), value(&name))).collect(),
            answers,
            watched: self.watched(variables).into_iter().map(|path| path.into_os_string().into_vec()).collect(),
            inputs_hash: 0,
        };
        record.inputs_hash = self.inputs_hash(&record);
        let Some((path, bytes)) = self.record_path().zip(record.encode()) else { return };
        if bytes.len() > MAX_RECORD_BYTES {
            _ = std::fs::remove_file(&path);
        } else {
            user_folders::write_cached(&path, &[&bytes], MAX_RECORDS);
        }
    }

    /// The files whose change most likely changes a variable.
    fn watched(&self, variables: &Variables) -> Vec<PathBuf> {
        let arch = Path::new("arch").join(variables.get("SRCARCH").unwrap_or_default());
        let mut files =
            vec![self.source.join("Makefile"), self.source.join(arch).join("Makefile"), self.output.join("Makefile")];

        files.extend(self.family.probe_inputs(self));

        let words = ["CC", "LD", "RUSTC"]
            .into_iter()
            .filter_map(|name| variables.get(name))
            .flat_map(|it| it.as_bytes().split_str(" "));
        files.extend(words.filter(|word| !word.is_empty() && !word.starts_with(b"-")).filter_map(|word| {
            if word.contains(&b'/') {
                Some(self.work_folder().join(OsStr::from_bytes(word)))
            } else {
                variables.find_program(word)
            }
        }));
        files
    }
}
