//! Reading Kconfig files in as few system calls as possible, since those are a good part of the time to start.

use std::fs::File;
use std::io::{self, Read};
use std::os::fd::OwnedFd;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use rustc_hash::FxHashSet;
use rustix::fs::{AtFlags, Mode, OFlags};

use super::wildcards;
use crate::kconfig::files::decode;
use crate::project::error::is_absent;

struct Root {
    folder: OwnedFd,
    /// Its path, with a slash at the end.
    prefix: Vec<u8>,
    /// First path components that are known to be missing from it. In a new build folder, all are.
    lacks: FxHashSet<Vec<u8>>,
}

/// The folders in which a relative path is looked for, in turn.
pub struct Roots(Vec<Root>);

impl Roots {
    pub fn open(folders: &[PathBuf]) -> Self {
        let open = |path: &PathBuf| {
            let folder = rustix::fs::open(path, OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty()).ok()?;
            let prefix = path.components().collect::<PathBuf>().join("").into_os_string().into_encoded_bytes();
            Some(Root { folder, prefix, lacks: FxHashSet::default() })
        };
        Self(folders.iter().filter_map(open).collect())
    }

    /// The matches in the first root that has any, named from that root where they are under it.
    pub fn glob(&self, pattern: &[u8]) -> Vec<Vec<u8>> {
        let in_root = |root: &Root| {
            let name = |path: Vec<u8>| path.strip_prefix(&root.prefix[..]).map(<[u8]>::to_vec).unwrap_or(path);
            wildcards::expand(&root.folder, pattern).into_iter().map(name).collect::<Vec<_>>()
        };
        self.0.iter().map(in_root).find(|matches| !matches.is_empty()).unwrap_or_default()
    }

    /// Called after a command has run, since it may have created any file.
    pub fn forget_absences(&mut self) {
        for root in self.0.iter_mut() {
            root.lacks.clear();
        }
    }

    pub fn read(&mut self, path: &[u8]) -> io::Result<Vec<u8>> {
        let first = path.split_str("/").next().filter(|first| !first.is_empty()).unwrap_or(path);
        for root in self.0.iter_mut().filter(|root| !root.lacks.contains(first)) {
            // Without blocking, since opening a pipe would wait for a writer.
            match rustix::fs::openat(&root.folder, path, OFlags::NONBLOCK | OFlags::CLOEXEC, Mode::empty()) {
                Ok(file) => return read_regular(file.into(), path),
                Err(error) if !is_absent(&error.into()) => return Err(error.into()),
                Err(_) if rustix::fs::statat(&root.folder, first, AtFlags::empty()).is_err() => {
                    root.lacks.insert(first.to_vec());
                }
                Err(_) => {}
            }
        }
        Err(io::Error::new(io::ErrorKind::NotFound, "there is no such file"))
    }
}

fn read_regular(file: File, path: &[u8]) -> io::Result<Vec<u8>> {
    match file.metadata()? {
        metadata if metadata.is_file() => {
            let size = metadata.len() as usize;
            if size > crate::kconfig::limits::FILE_BYTES {
                return decode::read_bounded(file, size);
            }
            // Ask for one byte more than the size: a short read then proves the end without a second call.
            let mut bytes = Vec::with_capacity(size + 1);
            if rustix::io::read(&file, rustix::buffer::spare_capacity(&mut bytes))? == size {
                return Ok(bytes);
            }
            decode::read_bounded(bytes.as_slice().chain(file), size)
        }
        _ if Path::new("/dev/null").as_os_str().as_encoded_bytes() == path => Ok(Vec::new()),
        _ => Err(io::Error::other("it is not a regular file")),
    }
}
