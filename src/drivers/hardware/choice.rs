//! Choosing among the drivers that claim a device.

use std::cmp::Reverse;

use rustc_hash::{FxHashMap, FxHashSet};

use super::finding::{Finding, Preference, Remark};
use super::merits::Merits;
use super::rules::{self, Group, Rules};
use crate::drivers::condition::{Condition, Term};
use crate::drivers::id::{Bus, Fit, Id};
use crate::drivers::index::{Driver, DriverIndex, Match};
use crate::drivers::machine::{Device, Machine};
use crate::drivers::source::Role;
use crate::kconfig::eval::Config;
use crate::kconfig::model::Model;
use crate::reason::availability::{Available, available_symbols};
use crate::reason::defconfigs::DefconfigCounts;
use crate::reason::requirements::Entry;

/// What is known besides the device tables.
#[derive(Debug, Default)]
pub struct Knowledge {
    pub rules: &'static Rules,
    /// Those of the open architecture.
    pub own_defconfigs: DefconfigCounts,
    pub all_defconfigs: DefconfigCounts,
}

pub struct Chooser<'a> {
    config: &'a Config,
    index: &'a DriverIndex,
    knowledge: &'a Knowledge,
    available: Available<'a>,
    /// For each option, how often its files claim a node of the machine's device tree.
    nodes: FxHashMap<String, usize>,
}

type Candidate = (Merits, Match);

/// Each option's best match, best first. `adjust` adds those that the match and the config do not tell.
fn candidates(
    config: &Config,
    index: &DriverIndex,
    device: &Device,
    adjust: impl Fn(&mut Merits, &Driver),
) -> Vec<Candidate> {
    let with_merits = |position: usize, found: Match| {
        let mut merits = Merits::new(config, device, position, &found);
        adjust(&mut merits, &found.driver);
        (merits, found)
    };
    let mut all = Vec::new();
    for (position, id) in device.ids.iter().enumerate() {
        let claimants = index.claimants(config.model(), id).into_iter();
        all.extend(claimants.map(|found| with_merits(position, with_option_named_after(config.model(), id, found))));
    }
    if let Some(name) = &device.module {
        let [for_pci, for_other_buses] = index.drivers_named(config.model(), name);
        let mut bound = index.modules(name);
        if device.bus() == Some(Bus::Pci) {
            bound.extend(for_pci);
        }
        // On a bus whose tables are not read, or with an id that is newer than the tree, it is still an answer. A
        // driver's own name is unique only on its bus, so for the other buses a table has to confirm it.
        if !mark_in_use(&mut all, name, &[&bound[..], &for_other_buses].concat()) {
            for driver in bound {
                let found = Match { driver, role: Role::Drives, fit: Fit::default(), entry: format!("module {name}") };
                let (mut merits, found) = with_merits(0, found);
                merits.is_in_use = true;
                all.push((merits, found));
            }
        }
    }
    all.sort_by_key(|&(merits, _)| Reverse(merits));
    let mut seen = FxHashSet::default();
    all.retain(|(_, found)| seen.insert(found.driver.owner.clone()));
    all
}

/// Marks the claimants that `name` stands for, and returns whether there is one. `bound` are the drivers of that name.
fn mark_in_use(claimants: &mut [Candidate], name: &str, bound: &[Driver]) -> bool {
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
    candidates(config, index, device, |_, _| {}).into_iter().map(|(_, found)| found).collect()
}

impl<'a> Chooser<'a> {
    pub fn new(config: &'a Config, index: &'a DriverIndex, machine: &Machine, knowledge: &'a Knowledge) -> Self {
        let mut nodes = FxHashMap::default();
        let compatibles = machine.devices.iter().flat_map(|device| &device.ids).filter(|id| id.bus == Bus::DeviceTree);
        let claimants = compatibles.flat_map(|id| index.claimants(config.model(), id));
        for owner in claimants.filter(|found| found.role >= Role::Drives).filter_map(|found| found.driver.owner) {
            *nodes.entry(owner).or_default() += 1;
        }
        Self { config, index, knowledge, available: available_symbols(config.model()), nodes }
    }

    pub fn choose(&self, device: &Device) -> Finding {
        let groups = self.knowledge.rules.groups(self.config, &device.facts().collect());
        let adjust = |merits: &mut Merits, driver: &Driver| self.adjust(merits, driver, &groups);
        let (mut usable, unusable): (Vec<_>, Vec<_>) =
            candidates(self.config, self.index, device, adjust).into_iter().partition(|it| it.0.can_drive_here);
        let mut finding = Finding { device: device.clone(), taken: Vec::new(), others: Vec::new(), remark: None };
        let first_objection = usable.iter().find_map(|candidate| objection(&groups, candidate));
        usable.retain(|candidate| objection(&groups, candidate).is_none());
        if usable.is_empty() {
            let unusable = unusable.into_iter().map(|(_, found)| found).collect();
            finding.remark = first_objection.or_else(|| why_undriven(self.config.model(), device, unusable));
            return finding;
        }
        // A table that is not exported beside one that is belongs to a bus's core or to an emulator of the device.
        // Only device trees have many real drivers that cannot be modules, and so export nothing.
        if usable[0].1.role == Role::Exports && device.bus() != Some(Bus::DeviceTree) {
            usable.retain(|(_, found)| found.role == Role::Exports || !found.fit.is_specific);
        }
        let (taken, remark) = match device.bus() {
            Some(Bus::Serio) => take_all_probing(&usable),
            _ => take_together(&groups, &usable).unwrap_or_else(|| take(&usable)),
        };
        finding.remark = remark;
        for (position, (_, found)) in usable.into_iter().enumerate() {
            let list = if taken.contains(&position) { &mut finding.taken } else { &mut finding.others };
            list.push(found);
        }
        finding
    }

    fn adjust(&self, merits: &mut Merits, driver: &Driver, groups: &[&'static Group]) {
        let model = self.config.model();
        let may_hold = |term: Term| !term.needs_on() || term.option(model).is_some_and(|it| self.available.has(it));
        merits.can_drive_here &= merits.is_on || driver.when.clauses().all(|clause| clause.terms().any(may_hold));
        merits.is_no_fallback = group_of(groups, rules::Role::Fallback, driver).is_none();
        merits.nodes = driver.owner.as_ref().and_then(|owner| self.nodes.get(owner)).copied().unwrap_or(0);
        if let Some(option) = driver.option(model) {
            let Knowledge { own_defconfigs, all_defconfigs, .. } = self.knowledge;
            merits.defconfigs = (own_defconfigs.count(option), all_defconfigs.count(option));
        }
    }
}

/// The first list with this role that covers the driver.
fn group_of(groups: &[&'static Group], role: rules::Role, driver: &Driver) -> Option<&'static Group> {
    let owner = driver.owner.as_deref()?;
    groups.iter().copied().find(|group| group.role == role && group.entry(owner).is_some())
}

/// Why not to choose this driver. An optional entry counts only where the match is not certain.
fn objection(groups: &[&'static Group], (merits, found): &Candidate) -> Option<Remark> {
    let owner = found.driver.owner.as_deref()?;
    let lists = groups.iter().filter(|group| group.role == rules::Role::Avoid);
    let is_waived = |entry: &Entry| merits.is_in_use || (entry.is_optional && merits.is_certain);
    let entry = lists.filter_map(|group| group.entry(owner)).find(|entry| !is_waived(entry))?;
    Some(Remark::Avoided(found.driver.clone(), &entry.reason))
}

/// The positions of the best driver and of those that the rules take with it, if there are any.
fn take_together(groups: &[&'static Group], usable: &[Candidate]) -> Option<(Vec<usize>, Option<Remark>)> {
    let (merits, best) = &usable[0];
    if merits.is_in_use || merits.is_on {
        return None;
    }
    let group = group_of(groups, rules::Role::Together, &best.driver)?;
    let entry = |at: usize| group.entry(usable[at].1.driver.owner.as_deref()?);
    let taken: Vec<usize> = (0..usable.len()).filter(|&at| entry(at).is_some()).collect();
    let remark = Remark::Together(&entry(0)?.reason);
    (taken.len() > 1).then_some((taken, Some(remark)))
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
fn take(usable: &[Candidate]) -> (Vec<usize>, Option<Remark>) {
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
fn take_all_probing(usable: &[Candidate]) -> (Vec<usize>, Option<Remark>) {
    if usable[0].0.is_in_use || usable.len() == 1 {
        return take(usable);
    }
    ((0..usable.len()).collect(), Some(Remark::Together("only probing the port tells what is plugged into it")))
}
