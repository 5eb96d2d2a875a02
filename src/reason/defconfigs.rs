//! How often the tree's own defconfigs set each option.

use bstr::ByteSlice;

use crate::kconfig::model::{Model, SymbolId};

#[derive(Debug, Default)]
pub struct DefconfigCounts {
    files: u32,
    counts: Vec<u32>,
}

impl DefconfigCounts {
    pub fn add_file(&mut self, model: &Model, text: &[u8]) {
        self.files += 1;
        self.counts.resize(model.symbols.len(), 0);
        for line in text.lines().filter(|line| !line.starts_with(b"#")) {
            let name = line.find_byte(b'=').map(|end| model.strip_prefix(&line[..end]));
            if let Some(option) = name.and_then(|name| model.find_option(name)) {
                self.counts[option.index()] += 1;
            }
        }
    }

    pub fn files(&self) -> usize {
        self.files as usize
    }

    pub fn count(&self, option: SymbolId) -> usize {
        self.counts.get(option.index()).map_or(0, |&count| count as usize)
    }
}
