//! The devices that a C source file claims and the names that it defines, read without a compiler. What is not
//! understood is skipped.

mod constant;
mod definitions;
mod directives;
mod exports;
mod expression;
mod guards;
mod headers;
mod layouts;
mod lexer;
mod macros;
mod names;
mod tables;

use std::sync::LazyLock;

use memchr::memmem::Finder;
use serde::{Deserialize, Serialize};

pub use self::exports::{export_name, exports};
pub use self::guards::guards_at;
use self::headers::Scope;
pub use self::headers::{Headers, Unit};
use self::macros::Expander;
use super::condition::{Branches, Condition};
use super::id::{Bus, Test};
use super::tree::FileId;

/// What a file does with the ids in a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Role {
    /// Only looks them up, as in a list of quirks or of devices to refuse.
    Mentions,
    /// Binds to them.
    Drives,
    /// Binds to them, and says so to depmod, so that its module is loaded for them.
    Exports,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Claim {
    pub bus: Bus,
    pub name: String,
    pub tests: Vec<Test>,
    pub role: Role,
    /// From the `#if` lines around it.
    pub when: Condition,
}

/// The name under which a driver registers, as `lspci -k` and sysfs show it.
#[derive(Debug)]
pub struct DriverName {
    pub name: String,
    pub is_pci: bool,
    pub when: Condition,
}

/// A C file that another includes, and that may not appear in any Makefile.
#[derive(Debug, PartialEq, Eq)]
pub struct IncludedSource {
    pub file: FileId,
    pub by: FileId,
    /// From the `#if` lines around each `#include` that leads to it.
    pub when: Condition,
}

#[derive(Debug, Default)]
pub struct Scanned {
    pub claims: Vec<Claim>,
    pub driver_names: Vec<DriverName>,
    /// Those of the file itself, without the files that it includes.
    pub exports: Vec<(String, Condition)>,
    pub firmware: Vec<(String, Condition)>,
    pub included_sources: Vec<IncludedSource>,
}

/// A file that contains none of these claims no device, names no firmware and includes no source.
static MARKERS: LazyLock<[Finder; 10]> = LazyLock::new(|| {
    [
        "device_id",
        "id_table",
        "MODULE_ALIAS",
        "MODULE_FIRMWARE",
        "_DECLARE",
        "IRQCHIP_MATCH",
        "platform_driver",
        "file_system_type",
        "amba_id",
        ".c\"",
    ]
    .map(Finder::new)
});

pub fn scan(headers: &Headers, unit: Unit) -> Scanned {
    let mut scanned = Scanned::default();
    let mut next = Some((unit.file, Condition::default()));
    let mut waiting = Vec::new();
    while let Some((file, outer)) = next {
        let text = headers.tree.read(file);
        if file == unit.file {
            scanned.exports = exports(&text);
        }
        let has_marker = MARKERS.iter().any(|sign| sign.find(&text).is_some());
        let driver_structs = names::driver_structs(&text);
        if has_marker || !driver_structs.is_empty() {
            let scope = Scope::new(headers, Unit { file, ..unit }, &text);
            let mut scanner = Scanner::new(&scope);
            if has_marker {
                scanner.find_tables();
                scanner.find_names();
                scanned.firmware.extend(scanner.firmware().into_iter().map(|(name, when)| (name, outer.and(&when))));
            }
            let names = driver_structs.iter().filter_map(|found| scanner.driver_name(found));
            scanned.driver_names.extend(names.map(|name| DriverName { when: outer.and(&name.when), ..name }));
            for (at, included) in scope.includes(|name, _| name.ends_with(".c")).filter(|it| it.1 != unit.file) {
                let Some(when) = scanner.branches_at(at).condition().map(|when| outer.and(&when)) else { continue };
                match scanned.included_sources.iter_mut().find(|known| known.file == included) {
                    Some(known) => known.when = known.when.or(&when),
                    None => {
                        waiting.push((included, when.clone()));
                        scanned.included_sources.push(IncludedSource { file: included, by: file, when });
                    }
                }
            }
            scanned
                .claims
                .extend(scanner.claims.into_iter().map(|claim| Claim { when: outer.and(&claim.when), ..claim }));
        }
        next = waiting.pop();
    }
    scanned
}

/// Reads one file.
struct Scanner<'s, 'a> {
    scope: &'s Scope<'a>,
    expander: Expander<'s, 'a>,
    claims: Vec<Claim>,
    /// The number of directives processed so far, and the `#if` branches open after them.
    followed: (usize, Branches),
}

impl<'s, 'a> Scanner<'s, 'a> {
    fn new(scope: &'s Scope<'a>) -> Self {
        Self { scope, expander: Expander::new(scope), claims: Vec::new(), followed: Default::default() }
    }

    fn branches_at(&mut self, position: usize) -> Branches {
        let directives = &self.scope.directives;
        let wanted = directives.partition_point(|directive| directive.at < position);
        if wanted < self.followed.0 {
            self.followed = Default::default();
        }
        for directive in &directives[self.followed.0..wanted] {
            directive.follow(&mut self.followed.1);
        }
        self.followed.0 = wanted;
        self.followed.1.clone()
    }
}

/// Where each whole word that holds `part` starts and ends, outside the usual kinds of comment.
fn words_with<'t>(text: &'t [u8], part: &'t str) -> impl Iterator<Item = (usize, usize)> + 't {
    const MAX_WORD_BYTES: usize = 200;
    let is_word = |byte: &&u8| lexer::is_word_byte(**byte);
    memchr::memmem::find_iter(text, part).filter_map(move |at| {
        let start = at - text[..at].iter().rev().take(MAX_WORD_BYTES).take_while(is_word).count();
        let end = at + text[at..].iter().take(MAX_WORD_BYTES).take_while(is_word).count();
        let before = &text[start.saturating_sub(MAX_WORD_BYTES)..start];
        let line = before.rsplit(|&byte| byte == b'\n').next()?.trim_ascii_start();
        (!matches!(line, [b'*', ..] | [b'/', b'*' | b'/', ..])).then_some((start, end))
    })
}
