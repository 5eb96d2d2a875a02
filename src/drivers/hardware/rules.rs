//! What a project's systems need that no device table shows. The text is lists of requirements under conditions.

use crate::drivers::condition::Term;
use crate::drivers::id::wildcard_matches;
use crate::drivers::machine::Machine;
use crate::kconfig::eval::Config;
use crate::reason::requirements::{Entry, List};

/// The heading of the drivers that are not chosen unless the machine uses them.
const AVOID: &str = "avoid";
const IS_64_BIT: &str = "64-bit";

#[derive(Debug, Default)]
pub struct Rules {
    groups: Vec<Group>,
    avoided: Vec<Entry>,
}

#[derive(Debug)]
struct Group {
    /// The text between the brackets, such as `CONFIG_USB & usb:* | !hid:*`.
    condition: String,
    entries: Vec<Entry>,
}

/// `*` stands for any text.
pub(super) fn matches(pattern: &str, text: &str) -> bool {
    pattern == text || wildcard_matches(pattern, text)
}

pub(super) fn name(entry: &Entry) -> &str {
    std::str::from_utf8(&entry.alternatives[0].name).unwrap_or_default()
}

fn holds(test: &str, config: &Config, machine: &Machine) -> bool {
    if let Some(negated) = test.strip_prefix('!') {
        !holds(negated, config, machine)
    } else if let Some(option) = test.strip_prefix("CONFIG_") {
        Term::on(option).holds(config)
    } else if test == IS_64_BIT {
        machine.is_64_bit == Some(true)
    } else {
        machine.facts.iter().any(|fact| matches(test, fact))
    }
}

impl Rules {
    /// The error is the first line that cannot be read.
    pub fn read(text: &str) -> Result<Self, String> {
        let mut rules = Self::default();
        for section in text.split("\n[").skip(1) {
            let (condition, body) = section.split_once("]\n").ok_or(section)?;
            let list = List::read(String::new(), body.as_bytes());
            if let Some((_, line)) = list.unreadable.into_iter().next() {
                return Err(line);
            }
            if condition == AVOID {
                rules.avoided.extend(list.entries);
            } else {
                rules.groups.push(Group { condition: condition.into(), entries: list.entries });
            }
        }
        Ok(rules)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.groups.is_empty()
    }

    /// The entries whose conditions hold.
    pub(super) fn entries<'a>(&'a self, config: &Config, machine: &Machine) -> Vec<&'a Entry> {
        let is_met = |part: &str| part.is_empty() || part.split('|').any(|it| holds(it.trim(), config, machine));
        let groups = self.groups.iter().filter(|group| group.condition.split('&').all(is_met));
        groups.flat_map(|group| &group.entries).collect()
    }

    /// The entries for a machine that is known to be 64-bit.
    pub(super) fn for_64_bit(&self) -> impl Iterator<Item = &Entry> {
        self.groups.iter().filter(|group| group.condition == IS_64_BIT).flat_map(|group| &group.entries)
    }

    /// Why not to choose this option's driver. An optional entry counts only where the match is not certain.
    pub(super) fn objection(&self, option: &str, is_certain: bool) -> Option<&str> {
        let applies = |entry: &&Entry| matches(name(entry), option) && !(entry.is_optional && is_certain);
        self.avoided.iter().find(applies).map(|entry| &entry.reason[..])
    }
}

/// For a project that has none.
impl Default for &'static Rules {
    fn default() -> Self {
        static NONE: Rules = Rules { groups: Vec::new(), avoided: Vec::new() };
        &NONE
    }
}
