//! Resolves names in a source file, reading as few headers as possible.

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::sync::OnceLock;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definitions, Key, Kind};
use super::directives::{self, Directive};
use crate::drivers::tree::{FileId, Tree, ancestors, join, split};

/// The headers that define the buses' helper macros and constants. Drivers reach them through long chains of includes.
const BUS_HEADERS: [&str; 17] = [
    "linux/pci_ids.h",
    "linux/pci.h",
    "linux/usb.h",
    "linux/mod_devicetable.h",
    "linux/usb/ch9.h",
    "uapi/linux/usb/ch9.h",
    "linux/hid.h",
    "uapi/linux/hid.h",
    "uapi/linux/input.h",
    "uapi/linux/virtio_ids.h",
    "uapi/linux/serio.h",
    "linux/mmc/sdio_func.h",
    "linux/mmc/sdio_ids.h",
    "scsi/scsi_device.h",
    "scsi/scsi_proto.h",
    "pci_ids.h",
    "pci.h",
];
/// How many of the tree's shared headers a chain of includes may pass. A driver's own headers do not count.
const MAX_INCLUDE_CHAIN: u8 = 2;
const MAX_HEADERS: usize = 300;

struct Header {
    definitions: Definitions,
    includes: Vec<(Box<str>, bool)>,
}

/// The headers of a tree, each read at most once and shared between threads.
pub struct Headers<'a> {
    pub tree: &'a Tree<'a>,
    read: Vec<OnceLock<Box<Header>>>,
    for_buses: Vec<FileId>,
}

impl<'a> Headers<'a> {
    pub fn new(tree: &'a Tree<'a>) -> Self {
        let for_buses = BUS_HEADERS.iter().filter_map(|name| tree.find(&join("include", name))).collect();
        Self { tree, read: tree.paths().iter().map(|_| OnceLock::new()).collect(), for_buses }
    }

    fn get(&self, file: FileId) -> &Header {
        self.read[file].get_or_init(|| {
            let text = self.tree.read(file);
            let directives = directives::all(&text);
            let includes =
                directives.iter().filter_map(Directive::included).map(|(name, quoted)| (name.into(), quoted));
            Box::new(Header { includes: includes.collect(), definitions: Definitions::new(&text, &directives) })
        })
    }
}

/// A source file, and how it is compiled.
#[derive(Clone, Copy)]
pub struct Unit<'a> {
    pub file: FileId,
    pub module: &'a str,
    pub include_folders: &'a [String],
}

/// The headers of one file that have been read, nearest first, and those still queued.
#[derive(Default)]
struct Search<'a> {
    read: Vec<&'a Definitions>,
    waiting: VecDeque<(FileId, u8)>,
    seen: FxHashSet<FileId>,
    /// Indexed by `Kind`.
    answers: [FxHashMap<Vec<u8>, Option<&'a [u8]>>; 2],
}

/// The names that one source file can see.
pub struct Scope<'a> {
    pub headers: &'a Headers<'a>,
    pub unit: Unit<'a>,
    pub text: &'a [u8],
    pub directives: Vec<Directive<'a>>,
    own: OnceCell<Definitions>,
    search: OnceCell<RefCell<Search<'a>>>,
}

impl<'a> Scope<'a> {
    pub fn new(headers: &'a Headers<'a>, unit: Unit<'a>, text: &'a [u8]) -> Self {
        Self { headers, unit, text, directives: directives::all(text), own: OnceCell::new(), search: OnceCell::new() }
    }

    /// The file that an `#include` in `from` means.
    pub fn resolve(&self, from: FileId, name: &str, is_quoted: bool) -> Option<FileId> {
        let tree = self.headers.tree;
        let within = |folder: &str| tree.find(&join(folder, name));
        let folder = split(tree.path(from)).0;
        let beside = || is_quoted.then(|| within(folder)).flatten();
        let flagged = || self.unit.include_folders.iter().find_map(|folder| within(folder));
        // A parent's Makefile can add folders too, and they are nearly always one of these.
        let above = || ancestors(folder).take(3).find_map(|it| within(it).or_else(|| within(&join(it, "include"))));
        beside()
            .or_else(|| within("include"))
            .or_else(flagged)
            .or_else(|| within("include/uapi"))
            .or_else(|| is_quoted.then(above)?)
    }

    /// The files that this one includes, with where it does.
    pub fn includes(&self, is_wanted: impl Fn(&str, bool) -> bool) -> impl Iterator<Item = (usize, FileId)> {
        self.directives.iter().filter_map(move |directive| {
            let (name, is_quoted) = directive.included().filter(|&(name, is_quoted)| is_wanted(name, is_quoted))?;
            Some((directive.at, self.resolve(self.unit.file, name, is_quoted)?))
        })
    }

    fn own(&self) -> &Definitions {
        self.own.get_or_init(|| Definitions::new(self.text, &self.directives))
    }

    pub fn find_own(&self, name: &[u8], kind: Kind, position: usize) -> Option<&[u8]> {
        self.own().find(Key::new(name, kind), position, self.own())
    }

    pub fn find_in_headers(&self, name: &[u8], kind: Kind) -> Option<&'a [u8]> {
        let start = || {
            let mut search = Search::default();
            for (_, file) in self.includes(|_, _| true) {
                self.enqueue(&mut search, file, 0);
            }
            RefCell::new(search)
        };
        let search = &mut *self.search.get_or_init(start).borrow_mut();
        if let Some(&answer) = search.answers[kind as usize].get(name) {
            return answer;
        }
        let key = Key::new(name, kind);
        let headers = self.headers;
        let for_buses = headers.for_buses.iter().map(|&file| &headers.get(file).definitions);
        let mut answer =
            for_buses.chain(search.read.iter().copied()).find_map(|it| it.find(key, usize::MAX, self.own()));
        while answer.is_none()
            && search.read.len() < MAX_HEADERS
            && let Some((file, chain)) = search.waiting.pop_front()
        {
            let header = headers.get(file);
            if chain < MAX_INCLUDE_CHAIN {
                for (name, is_quoted) in &header.includes {
                    if let Some(next) = self.resolve(file, name, *is_quoted) {
                        self.enqueue(search, next, chain);
                    }
                }
            }
            search.read.push(&header.definitions);
            answer = header.definitions.find(key, usize::MAX, self.own());
        }
        search.answers[kind as usize].insert(name.to_vec(), answer);
        answer
    }

    fn enqueue(&self, search: &mut Search, file: FileId, chain: u8) {
        if search.seen.insert(file) {
            let is_shared = self.headers.tree.path(file).starts_with("include/");
            search.waiting.push_back((file, chain + u8::from(is_shared)));
        }
    }
}
