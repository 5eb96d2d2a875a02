//! The settings of a config file, read with no tree.

use std::collections::BTreeMap;

use bstr::ByteSlice;

use super::lines::NotAConfig;
use super::misspellings::is_name_byte;
use crate::kconfig::text::excerpt;

const PREFIX: &[u8] = b"CONFIG_";

/// Each name as it is written, with its value as it is written. `is not set` is n.
#[derive(Debug, Default)]
pub struct Settings(BTreeMap<Vec<u8>, Vec<u8>>);

/// A name that differs, without `CONFIG_`. A side is `None` if its file has no such line.
pub struct SettingChange {
    pub name: Vec<u8>,
    pub old: Option<Vec<u8>>,
    pub new: Option<Vec<u8>>,
}

pub fn without_prefix(name: &[u8]) -> &[u8] {
    name.strip_prefix(PREFIX).unwrap_or(name)
}

fn is_name(text: &[u8]) -> bool {
    !text.is_empty() && text.iter().copied().all(is_name_byte)
}

impl Settings {
    /// `text` has been decoded. As with a tree, a few bad lines are passed over.
    pub fn read(text: &[u8]) -> Result<Self, NotAConfig> {
        let mut settings = BTreeMap::new();
        let mut junk = Vec::new();
        for (number, line) in (1..).zip(text.lines().map(<[u8]>::trim_ascii)) {
            let unset = line.strip_prefix(b"# ").and_then(|rest| rest.strip_suffix(b" is not set"));
            let setting = unset.map(|name| (name, &b"n"[..])).or(line.split_once_str("="));
            match setting {
                Some((name, value)) if is_name(name) => _ = settings.insert(name.to_vec(), value.to_vec()),
                _ if line.is_empty() || line.starts_with(b"#") => {}
                _ => junk.push((number, line)),
            }
        }
        match junk.first() {
            Some(&(line, text)) if junk.len() > settings.len() => {
                Err(NotAConfig::OtherText { line, text: excerpt(text) })
            }
            _ => Ok(Self(settings)),
        }
    }

    /// `name` may lack the prefix.
    pub fn get(&self, name: &[u8]) -> Option<&[u8]> {
        self.0.get(name).or_else(|| self.0.get(&[PREFIX, name].concat())).map(Vec::as_slice)
    }

    /// A name that a file lacks counts as n, so a line that only says "is not set" is no difference.
    fn differing<'a>(&'a self, old: &'a Self) -> impl Iterator<Item = &'a Vec<u8>> {
        let mut names: Vec<&Vec<u8>> = self.0.keys().chain(old.0.keys()).collect();
        names.sort();
        names.dedup();
        let value = |side: &'a Self, name: &Vec<u8>| side.0.get(name).map_or(&b"n"[..], Vec::as_slice);
        names.into_iter().filter(move |name| value(self, name) != value(old, name))
    }

    pub fn changes_since(&self, old: &Self) -> Vec<SettingChange> {
        let change = |name: &Vec<u8>| SettingChange {
            name: without_prefix(name).to_vec(),
            old: old.0.get(name).cloned(),
            new: self.0.get(name).cloned(),
        };
        self.differing(old).map(change).collect()
    }

    /// A line for each difference. With no tree, those that follow from others cannot be left out.
    pub fn fragment_since(&self, old: &Self) -> Vec<u8> {
        let line = |name: &Vec<u8>| match self.0.get(name).filter(|value| *value != b"n") {
            Some(value) => [name, &b"="[..], value, b"\n"].concat(),
            None => [&b"# "[..], name, b" is not set\n"].concat(),
        };
        self.differing(old).flat_map(line).collect()
    }
}
