//! A device, and the drivers that claim it.

use super::kinds::Kind;
use crate::drivers::id::Bus;
use crate::drivers::index::{Driver, Match};
use crate::drivers::machine::Device;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, SymbolId, Tri};
use crate::reason::fix::Unreached;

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
}

#[derive(Debug, Clone)]
pub struct Finding {
    pub device: Device,
    /// The driver to use. There are several only if the input says too little to tell which is right.
    pub taken: Vec<Match>,
    /// Best first.
    pub others: Vec<Match>,
    pub remark: Option<Remark>,
}

/// Why `taken` and not `others`, or why there is no driver.
#[derive(Debug, Clone)]
pub enum Remark {
    Preferred(Preference),
    /// A better driver could not be enabled.
    Refused(Unreached),
    /// The input does not say which kind of device it is.
    KindUnknown,
    /// Several drivers are taken for this reason.
    Together(&'static str),
    /// This driver claims the device, and cannot be built here.
    Unavailable(Driver),
    /// A USB device whose class is not known may use a class driver.
    MayUseClassDriver,
    /// This file looks for the device without binding to it.
    OnlyMentioned(Driver),
    /// This driver claims the device, and is not taken for this reason.
    Avoided(Driver, &'static str),
}

/// What puts one driver before the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Preference {
    InUse,
    Listed,
    MoreSpecificId,
    SameBus,
    NamesDevice,
    Certain,
    MatchesMore,
    Exported,
    HasOption,
    AlreadyOn,
    Closer,
    Usual,
    ServesMore,
    Defconfigs,
    NamedAfterDevice,
    HasPrompt,
    NeedsLess,
    First,
}

impl Finding {
    pub fn status(&self, config: &Config) -> Status {
        self.taken.iter().map(|found| Status::of(config, &found.driver)).min().unwrap_or(Status::Unknown)
    }

    /// Whether a device without a driver is one that people expect to work.
    pub fn needs_attention(&self) -> bool {
        let is_expected = match self.remark {
            Some(Remark::MayUseClassDriver) => true,
            // The kernel registers many of these itself, on every architecture.
            Some(Remark::Unavailable(_)) => self.device.bus() != Some(Bus::Platform),
            Some(Remark::Avoided(..)) => false,
            _ => self.device.has_visible_function(),
        };
        self.taken.is_empty() && is_expected
    }

    /// Whether another driver that this config lacks fits the device as well as the one that is taken.
    pub fn is_guess(&self, config: &Config) -> bool {
        use Preference::{Defconfigs, First, HasPrompt, NamedAfterDevice, NeedsLess};
        let is_lacking =
            |other: &Match| !other.driver.when.holds(config) && other.driver.path != self.taken[0].driver.path;
        match self.remark {
            Some(Remark::KindUnknown) => true,
            Some(Remark::Preferred(Defconfigs | NamedAfterDevice | HasPrompt | NeedsLess | First)) => {
                self.others.first().is_some_and(is_lacking)
            }
            _ => false,
        }
    }

    /// That of its driver.
    pub fn kind(&self) -> Option<Kind> {
        self.taken.first().map(|found| Kind::of(&found.driver))
    }

    pub fn options(&self, model: &Model) -> Vec<SymbolId> {
        self.taken.iter().filter_map(|found| found.driver.option(model)).collect()
    }
}
