//! The firmware files of built-in drivers, which start before the root file system is there to load them from.

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::Finding;
use super::offers::Offer;
use crate::drivers::index::DriverIndex;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Kind, Model, SymbolId, Tri};

#[derive(Debug, Clone)]
pub struct Firmware {
    pub driver: SymbolId,
    /// For all the chips that it supports. Printable.
    pub files: Vec<String>,
}

/// `offers` are what was turned on besides the drivers of the findings.
pub fn firmware(config: &Config, index: &DriverIndex, findings: &[Finding], offers: &[Offer]) -> Vec<Firmware> {
    let model = config.model();
    let mut files: FxHashMap<SymbolId, Vec<String>> = FxHashMap::default();
    for (driver, name) in index.firmware(model) {
        if let Some(option) = driver.option(model)
            && driver.when.holds(config)
        {
            files.entry(option).or_default().push(name);
        }
    }
    let mut seen = FxHashSet::default();
    let mut all = Vec::new();
    let drivers = findings.iter().flat_map(|finding| finding.options(model));
    for driver in drivers.chain(offers.iter().map(|offer| offer.symbol)) {
        // The part for one bus selects the core, which names the files.
        let mut waiting = vec![driver];
        let mut own = Vec::new();
        while let Some(option) = waiting.pop() {
            if config.tri(option) == Tri::Yes && seen.insert(option) {
                own.extend(files.remove(&option).into_iter().flatten());
                waiting.extend(model.forces[option].iter().map(|&(target, _)| target));
                waiting.extend(sub_options(model, option));
            }
        }
        own.sort_unstable();
        own.dedup();
        if !own.is_empty() {
            all.push(Firmware { driver, files: own });
        }
    }
    all
}

/// The switches that are listed under an option, such as those for the chips of one vendor.
fn sub_options(model: &Model, option: SymbolId) -> impl Iterator<Item = SymbolId> {
    let is_own = move |&other: &SymbolId| model.raw_name(other).starts_with(model.raw_name(option));
    model.dependent_options(option).into_iter().filter(|&other| model[other].kind == Kind::Bool).filter(is_own)
}
