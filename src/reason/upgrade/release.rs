//! Whether a config file was made for another release of the tree.

use bstr::ByteSlice;

use crate::kconfig::files::{Listing, ProblemKind};
use crate::kconfig::model::{Model, NodeId};
use crate::kconfig::text::excerpt;

/// The header of a config file repeats the tree's title within this many lines.
const HEADER_LINES: usize = 4;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct OtherRelease {
    /// As the file's header gives it.
    pub version: Option<String>,
}

impl OtherRelease {
    /// `listing` was read from `text`. Where the header or the tree has no version, unknown names are the evidence.
    pub fn of(model: &Model, text: &[u8], listing: &Listing) -> Option<Self> {
        let theirs = text.lines().take(HEADER_LINES).take_while(|line| line.starts_with(b"#")).find_map(version_in);
        match theirs.zip(version_in(model.raw_prompt(NodeId::ROOT))) {
            Some((theirs, ours)) => (theirs != ours).then(|| Self { version: Some(excerpt(theirs)) }),
            None => {
                let sets_unknown =
                    |kind: &ProblemKind| matches!(kind, ProblemKind::Unknown { value, .. } if value != b"n");
                listing.problems.iter().any(|problem| sets_unknown(&problem.kind)).then_some(Self { version: None })
            }
        }
    }
}

/// The first word with a dot between two digits.
fn version_in(line: &[u8]) -> Option<&[u8]> {
    let is_version = |word: &&[u8]| word.windows(3).any(|it| matches!(it, [b'0'..=b'9', b'.', b'0'..=b'9']));
    line.fields_with(char::is_whitespace).find(is_version)
}
