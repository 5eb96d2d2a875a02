//! What a system may still need after its drivers and the rules' options are on.

use super::offers::groups;
use super::rules::{Role, Rules, name};
use crate::drivers::condition::Term;
use crate::drivers::machine::{DEVICE_TREE, Device, Machine};
use crate::kconfig::eval::Config;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OpenQuestion {
    /// This option is off, and the machine's programs may need it.
    WordSize(&'static str),
    RootFileSystem,
    /// The root file system is on a device that a program has to put together.
    StackedRoot,
    /// The input is a list such as `lspci`'s, which lacks the devices that firmware describes.
    FirmwareDevices,
    /// The input is a device tree, which lacks the devices that are found by probing.
    ProbedDevices,
    /// This option is on, and a system does better without it for this reason.
    Unwanted(&'static str, &'static str),
}

pub fn open_questions(config: &Config, machine: &Machine, rules: &'static Rules) -> Vec<OpenQuestion> {
    let mut questions = Vec::new();
    if rules.is_empty() {
        return questions;
    }
    for option in rules.for_64_bit().map(name) {
        if machine.is_64_bit.is_none()
            && let Some(symbol) = Term::on(option).option(config.model())
            && config.is_changeable(symbol)
            && !config.tri(symbol).is_on()
        {
            questions.push(OpenQuestion::WordSize(option));
        }
    }
    if !machine.devices.iter().any(Device::is_file_system) {
        questions.push(OpenQuestion::RootFileSystem);
    }
    let is_stacked =
        |fact: &String| ["root:/dev/mapper/", "root:/dev/dm-", "root:/dev/md"].iter().any(|it| fact.starts_with(it));
    if machine.facts.iter().any(is_stacked) {
        questions.push(OpenQuestion::StackedRoot);
    }
    let warned = groups(config, machine, &[], rules).into_iter().filter(|group| group.role == Role::Warn);
    let unwanted = warned.flat_map(|group| &group.entries).filter(|entry| Term::on(name(entry)).holds(config));
    questions.extend(unwanted.map(|entry| OpenQuestion::Unwanted(name(entry), &entry.reason)));
    if machine.facts.contains(DEVICE_TREE) {
        questions.push(OpenQuestion::ProbedDevices);
    } else if machine.has_only_bus_listings() {
        questions.push(OpenQuestion::FirmwareDevices);
    }
    questions
}
