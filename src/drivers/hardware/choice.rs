//! Choosing among the drivers that claim a device.

use std::cmp::Reverse;

use rustc_hash::FxHashSet;

use super::finding::{Finding, Preference, Remark};
use super::rules::Rules;
use crate::drivers::condition::{Condition, Term};
use crate::drivers::id::{Bus, Fit, Id};
use crate::drivers::index::{Driver, DriverIndex, Match};
use crate::drivers::machine::Device;
use crate::drivers::source::Role;
use crate::drivers::tree::BOARDS;
use crate::kconfig::eval::Config;
use crate::kconfig::model::Model;

/// What speaks for a driver. The fields are in order of weight, and more is better in each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Merits {
    can_drive_here: bool,
    is_in_use: bool,
    is_listed: bool,
    /// Which of the device's ids it claims.
    id: Reverse<usize>,
    is_specific: bool,
    /// It fits whatever the parts of the id that the input lacks may be.
    is_certain: bool,
    /// A class driver that is on serves the device, however many others would.
    serves_class: bool,
    class_tests: usize,
    is_exported: bool,
    /// What seems to be always built may hang on a test that was not understood.
    has_option: bool,
    is_on: bool,
    closeness: isize,
    /// It is in neither the staging area nor the folder of one board.
    is_mainline: bool,
    is_named: bool,
    has_prompt: bool,
    clauses_to_meet: Reverse<usize>,
}

impl Merits {
    /// `position` is that of the id that it matched, among the device's.
    fn new(config: &Config, device: &Device, position: usize, found: &Match) -> Self {
        let model = config.model();
        let driver = &found.driver;
        let fit = found.fit;
        let id = device.ids.get(position);
        // A bare pair of numbers may be PCI or USB, and neither is likelier.
        let is_other_guess = id.is_some_and(|id| id.bus == Bus::Usb && device.ids[0].bus == Bus::Pci);
        let mut words = device.name.iter().flat_map(|name| name.split([' ', ',', '/']));
        Self {
            can_drive_here: found.role >= Role::Drives && driver.is_possible(model),
            is_in_use: false,
            is_listed: device.candidates.contains(&driver.name),
            id: Reverse(if is_other_guess { 0 } else { position }),
            is_specific: fit.is_specific,
            is_certain: fit.is_specific || fit.open == 0,
            serves_class: !fit.is_specific && fit.open == 0 && found.role == Role::Exports && driver.when.holds(config),
            class_tests: if fit.is_specific { 0 } else { fit.passed },
            is_exported: found.role == Role::Exports || !fit.is_specific,
            has_option: driver.owner.is_some(),
            is_on: driver.when.holds(config),
            closeness: fit.passed as isize - fit.open as isize,
            is_mainline: !driver.path.contains("/staging/") && !driver.path.starts_with(BOARDS),
            is_named: words.any(|word| word.len() > 3 && driver.name.starts_with(&word.to_ascii_lowercase()))
                || id.is_some_and(|id| id.name.replace('-', "_").ends_with(&driver.name)),
            has_prompt: driver.option(model).is_none_or(|symbol| model.prompt_node(symbol).is_some()),
            clauses_to_meet: Reverse(driver.when.clauses().filter(|clause| !clause.holds(config)).count()),
        }
    }

    fn why_before(&self, other: &Self) -> Preference {
        let differences = [
            (self.is_in_use != other.is_in_use, Preference::InUse),
            (self.is_listed != other.is_listed, Preference::Listed),
            (self.id != other.id, Preference::MoreSpecificId),
            (self.is_specific != other.is_specific, Preference::NamesDevice),
            (self.is_certain != other.is_certain, Preference::Certain),
            (self.serves_class != other.serves_class, Preference::AlreadyOn),
            (self.class_tests != other.class_tests, Preference::MatchesMore),
            (self.is_exported != other.is_exported, Preference::Exported),
            (self.has_option != other.has_option, Preference::HasOption),
            (self.is_on != other.is_on, Preference::AlreadyOn),
            (self.closeness != other.closeness, Preference::Closer),
            (self.is_mainline != other.is_mainline, Preference::Mainline),
            (self.is_named != other.is_named, Preference::NamedAfterDevice),
            (self.has_prompt != other.has_prompt, Preference::HasPrompt),
            (self.clauses_to_meet != other.clauses_to_meet, Preference::NeedsLess),
        ];
        differences.into_iter().find(|&(differs, _)| differs).map_or(Preference::First, |(_, preference)| preference)
    }
}

/// Each option's best match with its merits, best first.
fn scored(config: &Config, index: &DriverIndex, device: &Device) -> Vec<(Merits, Match)> {
    let with_merits = |position: usize, found: Match| (Merits::new(config, device, position, &found), found);
    let mut all = Vec::new();
    for (position, id) in device.ids.iter().enumerate() {
        let claimants = index.claimants(config.model(), id).into_iter();
        all.extend(claimants.map(|found| with_merits(position, with_option_named_after(config.model(), id, found))));
    }
    if let Some(name) = &device.module {
        let [for_pci, for_other_buses] = index.drivers_named(config.model(), name);
        let mut bound = index.modules(name);
        if device.ids.first().is_some_and(|id| id.bus == Bus::Pci) {
            bound.extend(for_pci);
        }
        // On a bus whose tables are not read, or with an id that is newer than the tree, it is still an answer. A
        // driver's own name is unique only on its bus, so for the other buses a table has to confirm it.
        if !mark_in_use(&mut all, name, &[&bound[..], &for_other_buses].concat()) {
            for driver in bound {
                let found = Match { driver, role: Role::Drives, fit: Fit::default(), entry: format!("module {name}") };
                let (merits, found) = with_merits(0, found);
                all.push((Merits { is_in_use: true, ..merits }, found));
            }
        }
    }
    all.sort_by_key(|&(merits, _)| Reverse(merits));
    let mut seen = FxHashSet::default();
    all.retain(|(_, found)| seen.insert(found.driver.owner.clone()));
    all
}

/// Marks the claimants that `name` stands for, and returns whether there is one. `bound` are the drivers of that name.
fn mark_in_use(claimants: &mut [(Merits, Match)], name: &str, bound: &[Driver]) -> bool {
    let is_same = |driver: &Driver| driver.name == name || bound.iter().any(|it| it.path == driver.path);
    // The part for one bus may register under its core's name, as `xhci_pci` does under `xhci_hcd`.
    let is_of_family = |driver: &Driver| {
        let is_beside = bound.iter().any(|it| driver.path.starts_with(&it.path) && it.path != driver.path);
        is_beside && driver.name.split('_').next() == name.split('_').next()
    };
    for test in [&is_same as &dyn Fn(&Driver) -> bool, &is_of_family] {
        for (merits, found) in claimants.iter_mut() {
            merits.is_in_use = merits.can_drive_here && test(&found.driver);
        }
        if claimants.iter().any(|(merits, _)| merits.is_in_use) {
            return true;
        }
    }
    false
}

/// The kernel always has some file systems for its own use, and an option of the same name lets users mount them.
fn with_option_named_after(model: &Model, id: &Id, mut found: Match) -> Match {
    let name = id.name.to_ascii_uppercase();
    if id.bus == Bus::FileSystem && found.driver.owner.is_none() && Term::on(&name).option(model).is_some() {
        found.driver.when = Condition::any([Term::on(&name)]);
        found.driver.owner = Some(name);
    }
    found
}

/// The drivers that claim or mention any id of the device, best first, one for each option.
pub fn ranked(config: &Config, index: &DriverIndex, device: &Device) -> Vec<Match> {
    scored(config, index, device).into_iter().map(|(_, found)| found).collect()
}

pub fn choose(config: &Config, index: &DriverIndex, device: &Device, rules: &'static Rules) -> Finding {
    let (mut usable, unusable): (Vec<_>, Vec<_>) =
        scored(config, index, device).into_iter().partition(|it| it.0.can_drive_here);
    let mut finding = Finding { device: device.clone(), taken: Vec::new(), others: Vec::new(), remark: None };
    let objection = |(merits, found): &(Merits, Match)| {
        let reason = rules.objection(found.driver.owner.as_deref()?, merits.is_certain)?;
        (!merits.is_in_use).then(|| Remark::Avoided(found.driver.clone(), reason))
    };
    let first_objection = usable.iter().find_map(objection);
    usable.retain(|candidate| objection(candidate).is_none());
    if usable.is_empty() {
        let unusable = unusable.into_iter().map(|(_, found)| found).collect();
        finding.remark = first_objection.or_else(|| why_undriven(config.model(), device, unusable));
        return finding;
    }
    // A table that is not exported beside one that is belongs to a bus's core or to an emulator of the device.
    // Only device trees have many real drivers that cannot be modules, and so export nothing.
    let bus = device.ids.first().map(|id| id.bus);
    if usable[0].1.role == Role::Exports && bus != Some(Bus::DeviceTree) {
        usable.retain(|(_, found)| found.role == Role::Exports || !found.fit.is_specific);
    }
    let (taken, remark) = if bus == Some(Bus::Serio) { take_all_probing(&usable) } else { take(&usable) };
    finding.remark = remark;
    for (position, (_, found)) in usable.into_iter().enumerate() {
        let list = if taken.contains(&position) { &mut finding.taken } else { &mut finding.others };
        list.push(found);
    }
    finding
}

/// What there is to say about a device whose only matches are these, which cannot drive it here.
fn why_undriven(model: &Model, device: &Device, matches: Vec<Match>) -> Option<Remark> {
    if let Some(Match { driver, .. }) = matches.iter().find(|found| found.role >= Role::Drives) {
        return Some(Remark::Unavailable(driver.clone()));
    }
    if device.ids.first().is_some_and(|id| id.bus == Bus::Usb && id.number("class").is_none()) {
        return Some(Remark::MayUseClassDriver);
    }
    let Match { driver, .. } = matches.iter().find(|found| found.fit.is_specific && found.driver.is_possible(model))?;
    Some(Remark::OnlyMentioned(driver.clone()))
}

/// The positions of the drivers to use, of those that could be, and why.
fn take(usable: &[(Merits, Match)]) -> (Vec<usize>, Option<Remark>) {
    let best = &usable[0].0;
    // `lspci -nn` does not say whether a USB controller is xHCI or EHCI, and the wrong driver alone would not do.
    let is_rival = |&at: &usize| {
        !best.is_certain && !best.is_in_use && !best.is_listed && usable[at].0.class_tests == best.class_tests
    };
    let mut entries = FxHashSet::default();
    let rivals: Vec<usize> =
        (0..usable.len()).filter(is_rival).filter(|&at| entries.insert(&usable[at].1.entry)).collect();
    match rivals.iter().find(|&&at| usable[at].0.is_named) {
        _ if rivals.len() < 2 => (vec![0], usable.get(1).map(|(next, _)| Remark::Preferred(best.why_before(next)))),
        Some(&named) => (vec![named], Some(Remark::Preferred(Preference::NamedAfterDevice))),
        None => (rivals, Some(Remark::KindUnknown)),
    }
}

/// A PS/2 port does not say what is plugged into it. Each driver that claims it asks the device.
fn take_all_probing(usable: &[(Merits, Match)]) -> (Vec<usize>, Option<Remark>) {
    if usable[0].0.is_in_use || usable.len() == 1 {
        return take(usable);
    }
    ((0..usable.len()).collect(), Some(Remark::Probed))
}
