//! Queries for the files that export a symbol, register a driver or name firmware.

use super::lookup::is_same_module;
use super::{Driver, DriverIndex, NameKind, NameRow};
use crate::drivers::condition::Condition;
use crate::drivers::source::export_name;
use crate::kconfig::model::Model;

/// A file that exports a symbol.
#[derive(Debug)]
pub struct Export {
    pub path: String,
    /// From the `#if` lines around the export.
    pub guard: Condition,
    /// The ways to build the file.
    pub drivers: Vec<Driver>,
}

impl DriverIndex {
    pub(super) fn named<'a>(&'a self, kind: NameKind, name: &'a str) -> impl Iterator<Item = &'a NameRow> {
        self.rows_as_long_as(kind, name).filter(move |row| self.text(row.name) == name)
    }

    fn rows_as_long_as(&self, kind: NameKind, name: &str) -> impl Iterator<Item = &NameRow> {
        self.names.iter().filter(move |row| row.name.length as usize == name.len() && row.kind == kind)
    }

    pub fn exports(&self, symbol: &str) -> Vec<Export> {
        let name = export_name(symbol);
        let rows: Vec<&NameRow> = self.named(NameKind::Export, &name).collect();
        let export = |rows: &[&NameRow]| Export {
            path: self.path(rows[0].file),
            guard: rows.iter().map(|row| self.condition(row.when)).reduce(|all, it| all.or(&it)).unwrap_or_default(),
            drivers: self.file_drivers(rows[0].file),
        };
        rows.chunk_by(|one, other| one.file == other.file).map(export).collect()
    }

    /// Each firmware file that a source file declares, with each way to build that. The names are printable.
    pub fn firmware(&self, model: &Model) -> Vec<(Driver, String)> {
        let mut all = Vec::new();
        for row in self.names.iter().filter(|row| row.kind == NameKind::Firmware) {
            let drivers = self.device_drivers(model, row.file, &self.condition(row.when));
            all.extend(drivers.into_iter().map(|driver| (driver, self.text(row.name).to_owned())));
        }
        all
    }

    /// The drivers that register under this name: those for PCI, then the others. `-` and `_` are alike.
    pub fn drivers_named(&self, model: &Model, name: &str) -> [Vec<Driver>; 2] {
        [NameKind::PciDriver, NameKind::OtherDriver].map(|kind| {
            let rows = self.rows_as_long_as(kind, name).filter(|row| is_same_module(self.text(row.name), name));
            rows.flat_map(|row| self.device_drivers(model, row.file, &self.condition(row.when))).collect()
        })
    }
}
