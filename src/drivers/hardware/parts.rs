//! The devices that a driver registers itself, such as a PMIC's regulators. Neither a device tree nor `lspci` need
//! name them.

use bstr::ByteSlice;

use super::finding::Finding;
use crate::drivers::id::{Bus, Id};
use crate::drivers::index::DriverIndex;
use crate::drivers::machine::Device;
use crate::kconfig::model::Model;

const MFD_FOLDER: &str = "drivers/mfd/";
/// The functions that make a platform device from a name.
const CREATORS: [&str; 4] = ["register_simple(", "register_data(", "register_resndata(", "alloc("];

/// A driver for several chips gives the parts of them all.
pub fn parts(model: &Model, index: &DriverIndex, finding: &Finding) -> Vec<Device> {
    let mut files = Vec::new();
    for driver in finding.taken.iter().map(|found| &found.driver) {
        files.push(driver.path.clone());
        if driver.path.starts_with(MFD_FOLDER)
            && let Some(option) = driver.option(model)
        {
            // The part for one bus selects the core, which has the table.
            let options = model.forces[option].iter().map(|&(target, _)| target).chain([option]);
            let related = options.flat_map(|option| index.facts(model, option).files);
            files.extend(related.filter(|path| path.starts_with(MFD_FOLDER)));
        }
    }
    let texts = files.iter().filter_map(|path| index.read(path));
    let place = format!("part of {}", finding.device.label());
    let device = |name: String| Device {
        place: Some(place.clone()),
        is_presumed: true,
        ..Device::new(vec![Id::named(Bus::Platform, &name)])
    };
    texts.flat_map(|text| [cells(&text), platform_devices(&text)].concat()).map(device).collect()
}

/// The names in calls such as `platform_device_register_simple("name", ...)`.
fn platform_devices(source: &[u8]) -> Vec<String> {
    let name = |call: &[u8]| {
        let arguments = CREATORS.iter().find_map(|creator| call.strip_prefix(creator.as_bytes()))?;
        let argument = arguments.split_str(",").take(2).find_map(|it| it.trim_ascii().strip_prefix(b"\""))?;
        Some(argument.split_str("\"").next()?.to_str_lossy().into_owned())
    };
    source.split_str("platform_device_").skip(1).filter_map(name).collect()
}

/// The names in the initializers of `struct mfd_cell`.
fn cells(source: &[u8]) -> Vec<String> {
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
        assert_eq!(super::cells(source), ["owl-rtc", "owl-power"]);
    }

    #[test]
    fn a_platform_device_is_read_where_its_name_is_a_literal() {
        let source = br#"a = platform_device_register_data(dev,
                "owl-cpufreq", -1, NULL, 0); b = platform_device_alloc(name, 1); dev_err(dev, "no");
            c = platform_device_alloc("owl-host", 1); platform_device_put(c, "no");"#;
        assert_eq!(super::platform_devices(source), ["owl-cpufreq", "owl-host"]);
    }
}
