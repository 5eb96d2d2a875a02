//! A machine beside a config: which driver each device needs, whether it is built, and how to build the rest.

mod boot;
mod choice;
mod enable;

pub use self::boot::{BootOption, Offer, by_purpose, offers};
pub use self::choice::ranked;
pub use self::enable::{Enabling, TIME_LIMIT, Wish, enable};
use super::index::{Driver, DriverIndex, Match};
use super::machine::{Device, Machine};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, SymbolId, Tri};
use crate::kconfig::text::{counted, listed};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Off,
    Module,
    BuiltIn,
    /// No driver of this tree and architecture claims the device.
    Unknown,
}

impl Status {
    pub fn of(config: &Config, driver: &Driver) -> Self {
        match driver.option(config.model()).map(|symbol| config.tri(symbol)) {
            _ if !driver.when.holds(config) => Self::Off,
            Some(Tri::Module) => Self::Module,
            _ => Self::BuiltIn,
        }
    }

    pub fn as_str(self) -> &'static str {
        ["off", "module", "built in", "unknown"][self as usize]
    }
}

/// A device, and the drivers that claim it.
#[derive(Debug, Clone)]
pub struct Finding {
    pub device: Device,
    /// The driver to use. There are several only if the input says too little to tell which is right.
    pub taken: Vec<Match>,
    /// Best first.
    pub others: Vec<Match>,
    /// Why `taken` and not `others`, or why there is no driver. Printable.
    pub reason: Option<String>,
}

impl Finding {
    pub fn status(&self, config: &Config) -> Status {
        self.taken.iter().map(|found| Status::of(config, &found.driver)).min().unwrap_or(Status::Unknown)
    }

    pub fn options(&self, model: &Model) -> Vec<SymbolId> {
        self.taken.iter().filter_map(|found| found.driver.option(model)).collect()
    }

    /// The options of its drivers, or that it needs none.
    pub fn option_names(&self) -> String {
        self.taken.iter().map(|found| owner_name(&found.driver)).collect::<Vec<_>>().join(", ")
    }

    /// "took A over B: why" if there was a choice, or why there is no driver.
    pub fn remark(&self) -> Option<String> {
        let reason = self.reason.as_ref()?;
        let names = |matches: &[Match]| listed(matches.iter().map(|found| owner_name(&found.driver)), 4);
        let over = if self.others.is_empty() { String::new() } else { format!(" over {}", names(&self.others)) };
        Some(if self.taken.is_empty() {
            reason.clone()
        } else {
            format!("took {}{over}: {reason}", names(&self.taken))
        })
    }
}

fn owner_name(driver: &Driver) -> &str {
    driver.owner.as_deref().unwrap_or("(always built)")
}

pub fn survey(config: &Config, index: &DriverIndex, machine: &Machine) -> Vec<Finding> {
    machine.devices.iter().map(|device| choice::choose(config, index, device)).collect()
}

/// `37 devices: 3 built in, 0 module, 29 off, 5 unknown.`
pub fn tally(config: &Config, findings: &[Finding]) -> String {
    let count = |status| findings.iter().filter(|finding| finding.status(config) == status).count();
    let counts = [Status::BuiltIn, Status::Module, Status::Off, Status::Unknown]
        .map(|status| format!("{} {}", count(status), status.as_str()));
    format!("{}: {}.", counted(findings.len(), "device"), counts.join(", "))
}

/// The options that are modules, and without which the root file system cannot be mounted.
pub fn modules_for_root<'a>(config: &Config, findings: &'a [Finding]) -> Vec<&'a str> {
    let for_root = findings.iter().filter(|finding| finding.device.holds_root).flat_map(|finding| &finding.taken);
    let modules = for_root.filter(|found| Status::of(config, &found.driver) == Status::Module);
    let mut names: Vec<&str> = modules.map(|found| owner_name(&found.driver)).collect();
    names.sort_unstable();
    names.dedup();
    names
}

/// What may still keep the kernel from booting on the machine, as printable sentences.
pub fn warnings(config: &Config, machine: &Machine, findings: &[Finding]) -> Vec<String> {
    let mut warnings = Vec::new();
    let modules = modules_for_root(config, findings);
    if !modules.is_empty() {
        let (names, verb) =
            (listed(modules.iter(), usize::MAX), if modules.len() == 1 { "is a module" } else { "are modules" });
        warnings
            .push(format!("The root file system needs {names}, which {verb}: this kernel needs an initramfs to boot."));
    }
    let knows_root_disk = machine.devices.iter().any(|device| device.holds_root && !device.is_file_system());
    let is_disk_module = |finding: &&Finding| finding.device.may_be_disk() && finding.status(config) == Status::Module;
    let mut disks: Vec<String> = findings.iter().filter(is_disk_module).map(Finding::option_names).collect();
    disks.sort_unstable();
    disks.dedup();
    if !knows_root_disk && !disks.is_empty() {
        let names = listed(disks.iter(), 6);
        warnings.push(format!(
            "If the root disk needs a driver that is a module ({names}), this kernel needs an initramfs to boot."
        ));
    }
    warnings
}
