//! What a project's systems need that no device table shows. The text is lists of requirements under conditions.

use std::collections::BTreeSet;

use crate::drivers::condition::Term;
use crate::drivers::id::wildcard_matches;
use crate::kconfig::eval::Config;
use crate::reason::requirements::{Entry, List};

/// The fact of a machine that is known to be 64-bit.
pub const IS_64_BIT: &str = "64-bit";

/// What a list is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// A system needs these besides its drivers.
    Boot,
    /// The same, for a device that the input does not identify.
    Guess,
    /// The same, on the way to the root disk.
    Root,
    /// A system does better without these. They are named, and left on.
    Warn,
    /// A device needs these besides its driver.
    Device,
    /// These drivers are not chosen unless the machine uses them.
    Avoid,
    /// These drivers lose to any other that fits as well.
    Fallback,
    /// These drivers share ids. Those that claim a device are all taken.
    Together,
}

const ROLES: [(&str, Role); 8] = [
    ("root", Role::Root),
    ("warn", Role::Warn),
    ("boot", Role::Boot),
    ("guess", Role::Guess),
    ("device", Role::Device),
    ("avoid", Role::Avoid),
    ("fallback", Role::Fallback),
    ("together", Role::Together),
];

#[derive(Debug, Default)]
pub struct Rules {
    groups: Vec<Group>,
}

#[derive(Debug)]
pub(super) struct Group {
    pub role: Role,
    /// Such as `CONFIG_USB & usb:* | !hid:*`. Empty if it always holds.
    condition: String,
    /// It is also about the machine's drivers whose sources start with one of these.
    sources: Vec<String>,
    pub entries: Vec<Entry>,
}

/// `*` stands for any text.
pub(super) fn matches(pattern: &str, text: &str) -> bool {
    pattern == text || wildcard_matches(pattern, text)
}

pub(super) fn name(entry: &Entry) -> &str {
    std::str::from_utf8(&entry.alternatives[0].name).unwrap_or_default()
}

fn holds(test: &str, config: &Config, facts: &BTreeSet<String>) -> bool {
    if let Some(negated) = test.strip_prefix('!') {
        !holds(negated, config, facts)
    } else if let Some(option) = test.strip_prefix("CONFIG_") {
        Term::on(option).holds(config)
    } else {
        facts.iter().any(|fact| matches(test, fact))
    }
}

impl Group {
    pub fn has_source(&self, path: &str) -> bool {
        self.sources.iter().any(|start| path.starts_with(start))
    }

    /// The entry that covers this option.
    pub fn entry(&self, option: &str) -> Option<&Entry> {
        self.entries.iter().find(|entry| matches(name(entry), option))
    }
}

impl Rules {
    /// The error is the first line that cannot be read.
    pub fn read(text: &str) -> Result<Self, String> {
        let mut rules = Self::default();
        for section in text.split("\n[").skip(1) {
            let (heading, body) = section.split_once("]\n").ok_or(section)?;
            let (heading, sources) = heading.split_once(" for ").unwrap_or((heading, ""));
            let sources = sources.split_whitespace().map(str::to_owned).collect();
            let (word, condition) = heading.split_once(" if ").unwrap_or((heading, ""));
            let &(_, role) = ROLES.iter().find(|role| role.0 == word).ok_or(heading)?;
            let list = List::read(String::new(), body.as_bytes());
            if let Some((_, line)) = list.unreadable.into_iter().next() {
                return Err(line);
            }
            rules.groups.push(Group { role, condition: condition.into(), sources, entries: list.entries });
        }
        Ok(rules)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    pub(super) fn knows_source(&self, path: &str) -> bool {
        self.groups.iter().any(|group| group.has_source(path))
    }

    /// The lists whose conditions hold for a machine or a device with these facts.
    pub(super) fn groups<'a>(&'a self, config: &Config, facts: &BTreeSet<String>) -> Vec<&'a Group> {
        let is_met = |part: &str| part.is_empty() || part.split('|').any(|it| holds(it.trim(), config, facts));
        self.groups.iter().filter(|group| group.condition.split('&').all(is_met)).collect()
    }

    /// The entries for a machine that is known to be 64-bit.
    pub(super) fn for_64_bit(&self) -> impl Iterator<Item = &Entry> {
        self.groups.iter().filter(|group| group.condition == IS_64_BIT).flat_map(|group| &group.entries)
    }
}

/// For a project that has none.
impl Default for &'static Rules {
    fn default() -> Self {
        static NONE: Rules = Rules { groups: Vec::new() };
        &NONE
    }
}
