//! `source` and its variants.

use std::io::ErrorKind;

use bstr::ByteSlice;

use super::lexer::Reader;
use super::{Parsed, Parser};
use crate::kconfig::diagnostic::{Fault, FaultKind};
use crate::kconfig::dialect::{SourceRule, Spelling};
use crate::kconfig::host::PENDING;
use crate::kconfig::limits::{MIB, SOURCE_DEPTH, TREE_BYTES, TREE_FILES};
use crate::kconfig::model::{FileId, Location, SourceFile};
use crate::kconfig::text::excerpt;

impl Parser<'_> {
    pub(super) fn file(&mut self, name: &[u8], text: &[u8], sourced_at: Option<Location>) -> Parsed<()> {
        let file = FileId::new(self.model.files.len());
        self.model.files.push(SourceFile { name: name.to_vec(), sourced_at });
        self.bytes_read += text.len();
        Reader::new(self, file, text).statements()
    }

    pub(super) fn source(&mut self, path: &[u8], relative: bool, optional: bool, at: Location) -> Parsed<()> {
        let mut path = self.expand_dollar_names(path);
        if path.contains(&PENDING) {
            return Err(Fault::new(at, "the path depends on a command that has not finished"));
        }
        let rule = self.model.dialect.syntax.source_rule;
        let is_pattern = path.find_byteset("*?[").is_some();
        let is_reversed = rule == SourceRule::ReversedPattern;
        let optional = optional || rule == SourceRule::OptionalPattern || (is_reversed && path.contains(&b'*'));
        if relative || (is_reversed && !optional && self.host.glob(&path).is_empty()) {
            let here = &self.model[at.file].name;
            let folder = match here.rfind_byte(b'/') {
                Some(end) if !path.starts_with(b"/") => &here[..=end],
                _ => &[],
            };
            let beside = [folder, &path].concat();
            if relative || !self.host.glob(&beside).is_empty() {
                path = beside;
            }
        }
        let has_patterns =
            rule != SourceRule::Required || self.model.dialect.syntax.spellings.has(Spelling::SourceVariants);
        if !(has_patterns && is_pattern) {
            return self.include(&path, optional, at);
        }
        let mut matches = self.host.glob(&path);
        if is_reversed {
            matches.reverse();
        }
        if matches.is_empty() && !optional {
            return Err(self.source_fault(FaultKind::Invalid, at, format!("no file matches \"{}\"", excerpt(&path))));
        }
        matches.iter().try_for_each(|path| self.include(path, optional, at))
    }

    fn include(&mut self, path: &[u8], optional: bool, at: Location) -> Parsed<()> {
        let mut chain = std::iter::successors(Some(at), |from| self.model[from.file].sourced_at);
        let refusal = if chain.any(|from| self.model[from.file].name == path) {
            format!("recursive source: \"{}\" is already being read", excerpt(path))
        } else if self.source_depth == SOURCE_DEPTH {
            format!("`source` is nested deeper than the limit of {SOURCE_DEPTH}; it may be recursive")
        } else if self.model.files.len() == TREE_FILES {
            format!("the tree sources more than the limit of {TREE_FILES} files")
        } else {
            match self.read(path) {
                Ok(text) if self.bytes_read + text.len() > TREE_BYTES => {
                    format!("the tree's files are larger than the limit of {} MiB in all", TREE_BYTES / MIB)
                }
                Ok(text) => {
                    self.source_depth += 1;
                    self.file(path, &text, Some(at))?;
                    self.source_depth -= 1;
                    return Ok(());
                }
                Err(error) if optional && matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
                    return Ok(());
                }
                Err(error) => {
                    let message = format!("cannot read \"{}\": {error}", excerpt(path));
                    return Err(self.source_fault(FaultKind::UnreadableFile, at, message));
                }
            }
        };
        Err(self.source_fault(FaultKind::Invalid, at, refusal))
    }

    /// Adds a note for each unset variable, the likely cause of a wrong path.
    fn source_fault(&self, kind: FaultKind, at: Location, message: String) -> Box<Fault> {
        let mut fault = Fault::of_kind(kind, at, message);
        let note = |name: &Vec<u8>| format!("the path uses the variable {}, which is not set", excerpt(name));
        fault.notes = self.unset_variables.iter().map(note).collect();
        fault
    }
}
