//! A machine beside a config: which driver each device needs, whether it is built, and how to build the rest.

mod choice;
mod enable;
mod finding;
mod firmware;
mod kinds;
mod merits;
mod offers;
mod parts;
mod planner;
mod questions;
mod rules;

use std::collections::BTreeSet;

use self::choice::Chooser;
pub use self::choice::{Knowledge, ranked};
pub use self::enable::{EnableRequest, Enabling, Failure, TIME_LIMIT, enable};
pub use self::finding::{Finding, Preference, Remark, Status};
pub use self::firmware::{Firmware, firmware};
pub use self::kinds::Kind;
pub use self::offers::{Offer, offers};
pub use self::questions::OpenQuestion;
pub use self::rules::{Role, Rules};
use super::id::Bus;
use super::index::DriverIndex;
use super::machine::Machine;
use crate::kconfig::eval::Config;

/// The machine's devices, and then their parts.
pub fn survey(config: &Config, index: &DriverIndex, machine: &Machine, knowledge: &Knowledge) -> Vec<Finding> {
    let model = config.model();
    let chooser = Chooser::new(config, index, machine, knowledge);
    let mut findings: Vec<Finding> = machine.devices.iter().map(|device| chooser.choose(device)).collect();
    // A full list of modaliases has the parts already.
    let lacks_parts = machine.has_only_bus_listings();
    let may_have_parts = |finding: &&Finding| lacks_parts || finding.device.bus() == Some(Bus::DeviceTree);
    let parts: Vec<_> = findings.iter().filter(may_have_parts).flat_map(|it| parts::parts(model, index, it)).collect();
    for part in &parts {
        let finding = chooser.choose(part);
        let is_known = |other: &Finding| other.options(model) == finding.options(model);
        if !finding.taken.is_empty() && !findings.iter().any(is_known) {
            findings.push(finding);
        }
    }
    findings
}

/// The names of the options that are modules, for the devices that `is_wanted`.
fn modules<'a>(config: &Config, findings: &'a [Finding], is_wanted: impl Fn(&Finding) -> bool) -> Vec<&'a str> {
    let taken = findings.iter().filter(|finding| is_wanted(finding)).flat_map(|finding| &finding.taken);
    let modules = taken.filter(|found| Status::of(config, &found.driver) == Status::Module);
    let mut names: Vec<&str> = modules.filter_map(|found| found.driver.owner.as_deref()).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// The options that are modules, and without which the root file system cannot be mounted.
pub fn modules_for_root<'a>(config: &Config, findings: &'a [Finding]) -> Vec<&'a str> {
    modules(config, findings, |finding| finding.device.holds_root)
}

/// If the input does not say which disk holds the root file system: the modules that it may need.
pub fn modules_for_any_disk(
    config: &Config,
    machine: &Machine,
    findings: &[Finding],
    rules: &'static Rules,
) -> Vec<String> {
    if machine.devices.iter().any(|device| device.holds_root && !device.is_file_system()) {
        return Vec::new();
    }
    let known = offers::modules_on_the_way_to_root(config, machine, findings, rules);
    // The rules have ruled on the drivers that they know, if they know the kind of the disk.
    let is_decided =
        |finding: &Finding| known.is_some() && finding.taken.iter().all(|it| rules.knows_source(&it.driver.path));
    let others = modules(config, findings, |finding| finding.device.may_be_disk() && !is_decided(finding));
    let known = known.iter().flatten().map(|&option| config.model().name(option).into_owned());
    let names: BTreeSet<String> = known.chain(others.into_iter().map(str::to_owned)).collect();
    names.into_iter().collect()
}
