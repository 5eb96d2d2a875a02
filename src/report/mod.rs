//! Answers in words and tables. Each is worded once here, and the commands, the menu and the library all show that.

pub mod audit;
pub mod changes;
pub mod diff;
pub mod entry;
pub mod fix;
pub mod hardware;
pub mod local_modules;
pub mod merge;
pub mod names;
pub mod page;
pub mod requirements;
pub mod search;
#[cfg(test)]
mod tests;
pub mod upgrade;
pub mod why;

pub(crate) use page::text;
pub use page::{Medium, Report, Row, Selection, Style, Target, Text};

/// Said with the hook, which puts tconf where people expect mconf.
pub const MCONF_KEYS: &str =
    "For mconf's keys, run `tconf --keys mconf`, or put `key_set = \"mconf\"` in ~/.config/tconf/settings.toml.";
