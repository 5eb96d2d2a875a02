//! Search by module, driver name and hardware id.

use super::{Finder, MatchedBy};
use crate::drivers::hardware::ranked;
use crate::drivers::id::{Bus, Id};
use crate::drivers::index::{Fallbacks, Match};
use crate::drivers::machine::Device;
use crate::drivers::source::Role;
use crate::kconfig::text::printable;

impl Finder<'_> {
    pub(super) fn module(&mut self, name: &str) {
        let model = self.config.model();
        let drivers = self.sorted(self.index.modules(name), name);
        // Several architectures may each have an object of this name.
        let is_here = drivers.iter().any(|driver| driver.is_possible(model));
        for driver in drivers {
            let is_answer = if driver.is_possible(model) { driver.module(model).is_some() } else { !is_here };
            if is_answer {
                let subject = format!("the module {}", driver.name);
                self.add_driver(&driver, &subject, MatchedBy::Module, format!("builds {subject}"));
            }
        }
    }

    /// The name under which a driver registers.
    pub(super) fn driver_name(&mut self, name: &str) {
        let model = self.config.model();
        let shown = printable(name.as_bytes());
        for drivers in self.index.drivers_named(model, name) {
            for driver in self.sorted(drivers, name) {
                let module = driver.module(model).map_or(String::new(), |module| format!("module {module}, "));
                let why = format!("builds the driver {shown}: {module}{}", driver.path);
                self.add_driver(&driver, &format!("the driver {shown}, {},", driver.path), MatchedBy::Driver, why);
                self.sources.push(driver.path);
            }
        }
    }

    pub(super) fn devices(&mut self, ids: &[Id]) {
        let matches = ranked(self.config, self.index, &Device::new(ids.to_vec()));
        // A list of compatibles has its own fallbacks.
        if let [compatible] = ids.iter().filter(|id| id.bus == Bus::DeviceTree).collect::<Vec<_>>()[..]
            && matches.iter().all(|found| found.role < Role::Drives)
        {
            self.fallback_drivers(&compatible.name);
        }
        self.add_matches(&matches, "");
    }

    /// Adds the driver that each of the tree's device trees would get for a compatible that no driver names.
    fn fallback_drivers(&mut self, compatible: &str) {
        for Fallbacks { compatibles, path } in self.index.fallbacks(compatible) {
            let ids = compatibles.iter().map(|name| Id::named(Bus::DeviceTree, name)).collect();
            let mut matches = ranked(self.config, self.index, &Device::new(ids));
            matches.retain(|found| found.role >= Role::Drives);
            self.add_matches(&matches, &format!(" (the fallback for {compatible} in {path})"));
            self.sources.extend((!matches.is_empty()).then_some(path));
        }
    }

    /// `remark` follows each table entry.
    fn add_matches(&mut self, matches: &[Match], remark: &str) {
        let model = self.config.model();
        for found in matches {
            let (driver, entry) = (&found.driver, format!("{}{remark}", found.entry));
            self.sources.push(driver.path.clone());
            let why = match (found.role, driver.module(model)) {
                (Role::Mentions, _) => format!("{} looks for {entry}, without binding a driver to it", driver.path),
                (_, Some(module)) => format!("drives {entry}: module {module}, {}", driver.path),
                (_, None) => format!("drives {entry}: {}", driver.path),
            };
            if found.role >= Role::Drives || driver.option(model).is_some() {
                self.add_driver(driver, &format!("the driver for {entry}, {},", driver.path), MatchedBy::Device, why);
            }
        }
        self.add_prerequisites(
            matches.first().filter(|it| it.role >= Role::Drives).map(|it| &it.driver),
            MatchedBy::Device,
        );
    }
}
