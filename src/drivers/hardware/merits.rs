//! What speaks for a driver as the one for a device.

use std::cmp::Reverse;

use super::finding::Preference;
use crate::drivers::id::Bus;
use crate::drivers::index::{Driver, Match};
use crate::drivers::machine::Device;
use crate::drivers::source::Role;
use crate::drivers::tree::BOARDS;
use crate::kconfig::eval::Config;
use crate::kconfig::model::Tri;

/// The fields are in order of weight, and more is better in each.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Merits {
    pub can_drive_here: bool,
    pub is_in_use: bool,
    pub is_listed: bool,
    /// Which of the device's ids it claims.
    id: Reverse<usize>,
    /// A chip that can sit on either of two buses has a driver for each.
    is_for_its_bus: bool,
    is_specific: bool,
    /// It fits whatever the parts of the id that the input lacks may be.
    pub is_certain: bool,
    /// A class driver that is on serves the device, however many others would.
    serves_class: bool,
    pub class_tests: usize,
    is_exported: bool,
    /// What seems to be always built may hang on a test that was not understood.
    has_option: bool,
    pub is_on: bool,
    pub is_no_fallback: bool,
    closeness: isize,
    /// It is in neither the staging area nor the folder of one board, and its Makefile asks for no option to be m.
    is_usual: bool,
    /// How often it claims a node of the machine's device tree. A file that many chips share is built for this one.
    pub nodes: usize,
    /// How many defconfigs set it: those of this architecture, and all.
    pub defconfigs: (usize, usize),
    pub is_named: bool,
    has_prompt: bool,
    clauses_to_meet: Reverse<usize>,
}

impl Merits {
    /// What the match and the config tell. `position` is that of the id that it matched, among the device's.
    pub fn new(config: &Config, device: &Device, position: usize, found: &Match) -> Self {
        let model = config.model();
        let driver = &found.driver;
        let fit = found.fit;
        let id = device.ids.get(position);
        // A bare pair of numbers may be PCI or USB, and neither is likelier.
        let is_other_guess = id.is_some_and(|id| id.bus == Bus::Usb && device.ids[0].bus == Bus::Pci);
        let mut words = device.name.iter().flat_map(|name| name.split([' ', ',', '/']));
        let is_on = driver.when.holds(config);
        // A driver for any device of its bus has no class.
        let is_for_class = !fit.is_specific && fit.open == 0 && fit.passed > 0 && found.role == Role::Exports;
        let needs_module = driver.when.terms().any(|term| term.needs_on() && !term.accepts(Tri::Yes));
        Self {
            can_drive_here: found.role >= Role::Drives && driver.is_possible(model),
            is_in_use: false,
            is_listed: device.candidates.contains(&driver.name),
            id: Reverse(if is_other_guess { 0 } else { position }),
            is_for_its_bus: is_for_its_bus(driver, device),
            is_specific: fit.is_specific,
            is_certain: fit.is_specific || fit.open == 0,
            serves_class: is_for_class && is_on,
            class_tests: if fit.is_specific { 0 } else { fit.passed },
            is_exported: found.role == Role::Exports || !fit.is_specific,
            has_option: driver.owner.is_some(),
            is_on,
            is_no_fallback: true,
            closeness: fit.passed as isize - fit.open as isize,
            is_usual: !driver.path.contains("/staging/") && !driver.path.starts_with(BOARDS) && !needs_module,
            nodes: 0,
            defconfigs: (0, 0),
            is_named: words.any(|word| word.len() > 3 && driver.name.starts_with(&word.to_ascii_lowercase()))
                || id.is_some_and(|id| id.name.replace('-', "_").ends_with(&driver.name)),
            has_prompt: driver.option(model).is_none_or(|symbol| model.prompt_node(symbol).is_some()),
            clauses_to_meet: Reverse(driver.when.clauses().filter(|clause| !clause.holds(config)).count()),
        }
    }

    pub fn why_before(&self, other: &Self) -> Preference {
        let differences = [
            (self.is_in_use != other.is_in_use, Preference::InUse),
            (self.is_listed != other.is_listed, Preference::Listed),
            (self.id != other.id, Preference::MoreSpecificId),
            (self.is_for_its_bus != other.is_for_its_bus, Preference::SameBus),
            (self.is_specific != other.is_specific, Preference::NamesDevice),
            (self.is_certain != other.is_certain, Preference::Certain),
            (self.serves_class != other.serves_class, Preference::AlreadyOn),
            (self.class_tests != other.class_tests, Preference::MatchesMore),
            (self.is_exported != other.is_exported, Preference::Exported),
            (self.has_option != other.has_option, Preference::HasOption),
            (self.is_on != other.is_on, Preference::AlreadyOn),
            (self.is_no_fallback != other.is_no_fallback, Preference::Usual),
            (self.closeness != other.closeness, Preference::Closer),
            (self.is_usual != other.is_usual, Preference::Usual),
            (self.nodes != other.nodes, Preference::ServesMore),
            (self.defconfigs != other.defconfigs, Preference::Defconfigs),
            (self.is_named != other.is_named, Preference::NamedAfterDevice),
            (self.has_prompt != other.has_prompt, Preference::HasPrompt),
            (self.clauses_to_meet != other.clauses_to_meet, Preference::NeedsLess),
        ];
        differences.into_iter().find(|&(differs, _)| differs).map_or(Preference::First, |(_, preference)| preference)
    }
}

/// Whether the name of the driver's file has the bus of a device tree's node, as `pmic-spi.c` does.
fn is_for_its_bus(driver: &Driver, device: &Device) -> bool {
    let file = driver.path.rsplit('/').next().unwrap_or_default();
    let has_word = |wanted: &str| file.split(['-', '_', '.']).any(|word| word == wanted);
    device.parent.as_deref().is_some_and(has_word) && !has_word(Bus::Acpi.as_str())
}
