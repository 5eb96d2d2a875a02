//! The modules in the output of `lsmod`, in `/proc/modules`, or in a plain list.

use rustc_hash::{FxHashMap, FxHashSet};

use super::machine::pasted_text;
use super::search::module_file;
use crate::kconfig::text::excerpt;

/// So many words that are no names only get warnings, even in a short list.
const MAX_STRAY_WORDS: usize = 3;

#[derive(Debug, Clone, Default)]
pub struct ModuleList {
    /// Printable, with `_` for `-`, and without duplicates.
    pub names: Vec<String>,
    users: FxHashMap<String, Vec<String>>,
}

fn module_name(word: &str) -> String {
    excerpt(module_file(word).unwrap_or(word).as_bytes()).replace('-', "_")
}

impl ModuleList {
    pub fn read(text: &[u8]) -> Self {
        let text = pasted_text(text);
        let mut list = Self::default();
        for line in text.lines().filter_map(|line| line.split('#').next()) {
            let words: Vec<&str> = line.split([' ', '\t', ',']).filter(|word| !word.is_empty()).collect();
            match words[..] {
                ["Module", "Size", ..] | ["Module"] => {}
                [name, size, ..] if size.parse::<u64>().is_ok() => {
                    list.names.push(module_name(name));
                    let column = line.split_whitespace().nth(3).unwrap_or_default();
                    let users = column.split(',').filter(|user| !matches!(*user, "" | "-" | "[permanent]"));
                    list.users.insert(module_name(name), users.map(module_name).collect());
                }
                _ => list.names.extend(words.into_iter().map(module_name)),
            }
        }
        let mut seen = FxHashSet::default();
        list.names.retain(|name| seen.insert(name.clone()));
        list
    }

    /// Whether most of its words could be the names of modules, unlike those in a list of devices.
    pub fn is_plausible(&self) -> bool {
        let is_name = |name: &&String| name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let others = self.names.len() - self.names.iter().filter(is_name).count();
        others <= MAX_STRAY_WORDS.max(self.names.len() / 4)
    }

    /// The "Used by" column, if the list has one.
    pub fn users(&self, name: &str) -> &[String] {
        self.users.get(name).map_or(&[], Vec::as_slice)
    }
}
