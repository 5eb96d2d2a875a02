//! The kinds of driver by which a report groups devices.

use crate::drivers::index::Driver;

const KINDS: &str = include_str!("../../../assets/machine/kinds.txt");

/// They are ordered as they are listed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Kind {
    position: usize,
    pub name: &'static str,
}

impl Kind {
    pub fn of(driver: &Driver) -> Self {
        let mut best = (0, Self { position: usize::MAX, name: "Other" });
        let lines = KINDS.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once(':'));
        for (position, (name, prefixes)) in lines.enumerate() {
            let path = driver.path.strip_prefix("drivers/").unwrap_or(&driver.path);
            let length = prefixes.split_whitespace().filter(|it| path.starts_with(it)).map(str::len).max();
            if let Some(length) = length.filter(|&length| length > best.0) {
                best = (length, Self { position, name });
            }
        }
        best.1
    }
}
