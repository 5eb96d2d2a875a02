//! Finding options by words, and by the drivers that they build.

use super::{Entry, Error, Session};
use crate::drivers::index::{DriverIndex, Progress};
use crate::report;
use crate::search::{Index, Query, Reason};

/// A result of a search.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Hit<'a> {
    /// The option, choice or menu that was found.
    pub entry: Entry<'a>,
    /// Why it matched, if not by its name, prompt or help: "builds the module e1000e".
    pub reason: Option<String>,
}

impl Session {
    /// Searches as `tconf search` does, best hit first: by words, regular expressions and filters. It does not read
    /// the tree's sources, which [`Self::drivers`] does. The first call reads the tree's defconfigs, if it has any, to
    /// learn which options are common.
    pub fn search(&self, query: &str) -> Vec<Hit<'_>> {
        self.hits(query, None, |_| true)
    }

    /// The options behind a module, a source file or a device, best first. `query` is anything that `tconf search`
    /// takes for one: `e1000e`, `fs/ext4/inode.c`, `8086:1533`, a modalias, a compatible, a line of `lspci -nn`.
    ///
    /// The first call reads the tree's Makefiles and C sources, which takes some seconds for Linux. It fails for a tree
    /// that is not laid out as Linux and U-Boot are.
    ///
    /// ```
    /// # fn main() -> Result<(), Box<dyn std::error::Error>> {
    /// # let folder = tempfile::tempdir()?;
    /// # let tree = folder.path();
    /// # std::fs::create_dir(tree.join("drivers"))?;
    /// # std::fs::write(tree.join("Makefile"), "obj-y += drivers/\n")?;
    /// std::fs::write(tree.join("Kconfig"), "config ACME_NET\n\ttristate \"Acme network card\"\n")?;
    /// std::fs::write(tree.join("drivers/Makefile"), "obj-$(CONFIG_ACME_NET) += wire.o\n")?;
    /// std::fs::write(tree.join("drivers/wire.c"), r#"
    /// static const struct of_device_id ids[] = { { .compatible = "acme,wire-2" }, {} };
    /// MODULE_DEVICE_TABLE(of, ids);
    /// "#)?;
    ///
    /// let session = tconf::Options::new(tree).open()?;
    /// for query in ["wire.ko", "drivers/wire.c", "acme,wire-2"] {
    ///     let hits = session.drivers(query)?;
    ///     assert_eq!(hits[0].entry.symbol().unwrap().name(), "ACME_NET");
    /// }
    /// assert!(session.drivers("acme,wire-3")?.is_empty());
    /// # Ok(())
    /// # }
    /// ```
    pub fn drivers(&self, query: &str) -> Result<Vec<Hit<'_>>, Error> {
        let source = self.disk().file.project().require_driver_index()?;
        let index = self.indexes.drivers.get_or_init(|| source.load(&Progress::default()));
        Ok(self.hits(query, Some(index), |reason| matches!(reason, Some(Reason::Drivers(..)))))
    }

    fn hits(&self, query: &str, drivers: Option<&DriverIndex>, keeps: fn(Option<&Reason>) -> bool) -> Vec<Hit<'_>> {
        let config = &self.config;
        let index = self.indexes.names.get_or_init(|| {
            let mut index = Index::new(config.model());
            index.add_defconfigs(&self.disk().file.project().defconfig_counts(config.model()));
            index
        });
        let results = index.search(config, drivers, &Query::new(config.model(), query));
        let hits = results.hits.iter().filter(|hit| keeps(hit.reason.as_ref()));
        hits.map(|hit| Hit { entry: Entry { config, node: hit.node }, reason: report::search::reason(config, hit) })
            .collect()
    }
}

/// Each is built when it is first needed.
#[derive(Default)]
pub(super) struct Indexes {
    names: std::sync::OnceLock<Index>,
    drivers: std::sync::OnceLock<DriverIndex>,
}
