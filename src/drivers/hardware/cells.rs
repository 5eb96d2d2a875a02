//! The parts of a multi-function device, such as a PMIC's regulators. Its driver registers them, so a device tree
//! need not name them.

use bstr::ByteSlice;

use super::finding::Finding;
use crate::drivers::id::{Bus, Id};
use crate::drivers::index::DriverIndex;
use crate::drivers::machine::Device;
use crate::kconfig::model::Model;

const FOLDER: &str = "drivers/mfd/";

/// A driver for several chips gives the parts of them all.
pub fn cells(model: &Model, index: &DriverIndex, finding: &Finding) -> Vec<Device> {
    if finding.device.ids.first().is_none_or(|id| id.bus != Bus::DeviceTree) {
        return Vec::new();
    }
    let drivers = finding.taken.iter().map(|found| &found.driver).filter(|driver| driver.path.starts_with(FOLDER));
    let mut files = Vec::new();
    for option in drivers.filter_map(|driver| driver.option(model)) {
        // The part for one bus selects the core, which has the table.
        let selected = model.forces[option].iter().map(|&(target, _)| target);
        files.extend(selected.chain([option]).flat_map(|option| index.facts(model, option).files));
    }
    let texts = files.iter().filter(|path| path.starts_with(FOLDER)).filter_map(|path| index.read(path));
    let place = format!("part of {}", finding.device.label());
    let device =
        |name: String| Device { place: Some(place.clone()), ..Device::new(vec![Id::named(Bus::Platform, &name)]) };
    texts.flat_map(|text| names(&text)).map(device).collect()
}

/// The names in the initializers of `struct mfd_cell`.
fn names(source: &[u8]) -> Vec<String> {
    let mut names = Vec::new();
    for after_type in source.split_str("struct mfd_cell ").skip(1) {
        let statement = after_type.split_str(";").next().unwrap_or_default();
        let parts: Vec<&[u8]> = statement.split_str("\"").collect();
        for pair in parts.chunks_exact(2) {
            let before = pair[0].trim_ascii_end();
            let is_field = before.strip_suffix(b"=").is_some_and(|it| it.trim_ascii_end().ends_with(b".name"));
            // The first argument of a macro such as `MFD_CELL_NAME`.
            if is_field || before.ends_with(b"(") {
                names.push(pair[1].to_str_lossy().into_owned());
            }
        }
    }
    names
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_the_names_of_cells_are_read() {
        let source = br#"static struct resource r = { .name = "irq" };
            static const struct mfd_cell parts[] = { { .name = "owl-rtc", .of_compatible = "owl,rtc" },
                MFD_CELL_OF("owl-power", NULL, NULL, 0, 0, "owl,power"), };
            static struct i2c_driver d = { .driver = { .name = "owl" } };"#;
        assert_eq!(super::names(source), ["owl-rtc", "owl-power"]);
    }
}
