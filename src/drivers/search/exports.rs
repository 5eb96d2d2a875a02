//! Search by an exported function or variable.

use super::{Finder, MatchedBy};
use crate::drivers::index::architecture;
use crate::kconfig::text::printable;

impl Finder<'_> {
    /// For a name that is known to be a symbol, as one from a linker's error is.
    pub(super) fn missing_symbol(&mut self, name: &str) {
        self.exported(name);
        self.note_once(format!(
            "no EXPORT_SYMBOL line in this tree names {name}: it is not exported, or a macro makes its name"
        ));
    }

    pub(super) fn exported(&mut self, name: &str) {
        let config = self.config;
        let model = config.model();
        let mut exports = self.index.exports(name);
        // The one in use comes first, and this architecture's before the generic one.
        exports.sort_by_cached_key(|export| {
            let possible = || export.drivers.iter().filter(|driver| driver.is_possible(model));
            let is_possible = export.guard.is_possible(model) && possible().next().is_some();
            let is_built = export.guard.holds(config) && possible().any(|driver| driver.when.holds(config));
            (!is_possible, !is_built, architecture(&export.path).is_some() != is_possible)
        });
        for (position, export) in exports.into_iter().enumerate() {
            let path = printable(export.path.as_bytes()).into_owned();
            self.sources.push(export.path.clone());
            let built = self.how_built(&export.path, export.drivers, &format!(", which exports {name}"));
            if let Some(obstacle) = built.obstacle {
                self.note_once(format!("{name} is exported by {path}, which {obstacle}"));
                continue;
            }
            if let Some(need) = self.undefined_need(&export.guard) {
                self.note_once(format!("the export of {name} in {path} {need}"));
                continue;
            }
            let mut needs = self.needs(&export.guard, |phrase| format!("{path} exports {name} only when {phrase}"));
            needs.extend(built.needs);
            if needs.is_empty() && position == 0 {
                self.note_once(format!("{name} is exported by {path}, which is always built"));
                return;
            }
            // The error is about what is missing.
            needs.sort_by_key(|need| need.is_met);
            needs.extend(built.alternatives);
            self.add_needs(needs, MatchedBy::Export);
        }
    }
}
