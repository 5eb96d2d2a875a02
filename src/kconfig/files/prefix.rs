//! Recognising a config that was written for this tree with another prefix than the dialect's.

use std::collections::BTreeMap;

use bstr::ByteSlice;

use crate::kconfig::model::Model;

const MAX_PREFIX_BYTES: usize = 32;

/// The prefix, perhaps empty, under which most of the settings and at least `least` of them name options, if more
/// do than under the dialect's own.
pub fn other_prefix<'a>(model: &Model, text: &'a [u8], least: usize) -> Option<&'a [u8]> {
    let names = || text.lines().filter_map(setting_name);
    let is_own = |name: &&[u8]| {
        name.strip_prefix(&model.dialect.output.prefix[..]).and_then(|it| model.find_option(it)).is_some()
    };
    let total = names().count();
    let own = names().filter(is_own).count();
    if own * 2 >= total {
        return None;
    }
    let mut counts: BTreeMap<&[u8], usize> = BTreeMap::new();
    for name in names() {
        let ends = (0..name.len().min(MAX_PREFIX_BYTES)).filter(|&end| end == 0 || name[end - 1] == b'_');
        for end in ends.filter(|&end| model.find_option(&name[end..]).is_some()) {
            *counts.entry(&name[..end]).or_default() += 1;
        }
    }
    let (prefix, count) = counts.into_iter().max_by_key(|&(_, count)| count)?;
    (count >= least && count * 2 > total).then_some(prefix)
}

fn setting_name(line: &[u8]) -> Option<&[u8]> {
    let name = match line.strip_prefix(b"# ") {
        Some(comment) => comment.strip_suffix(b" is not set")?,
        None => line.split_once_str("=")?.0,
    };
    name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').then_some(name)
}
