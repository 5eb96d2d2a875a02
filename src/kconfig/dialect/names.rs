//! The names that `--dialect` takes.

use std::str::FromStr;

use super::Dialect;

/// The first two numbers of a version such as `6.12.121` or `7.4-rc1`.
pub fn parse_version(text: &str) -> Option<(u32, u32)> {
    let (major, rest) = text.split_once('.')?;
    let minor = rest.split(|c: char| !c.is_ascii_digit()).next()?;
    Some((major.parse().ok()?, minor.parse().ok()?))
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Ok(match name {
            "buildroot" => Self::buildroot(),
            "u-boot" => Self::u_boot(),
            "busybox" => Self::busybox(),
            "uclibc" => Self::uclibc(),
            "openwrt" => Self::openwrt(),
            "coreboot" => Self::coreboot(),
            "crosstool-ng" => Self::crosstool_ng(),
            "kconfiglib" => Self::kconfiglib(),
            "zephyr" => Self::zephyr(),
            "esp-idf" => Self::newest_esp_idf(),
            "generic" => Self::generic(),
            "linux" => Self::newest_linux(),
            _ => {
                let known = "the dialects are linux-X.Y, buildroot, u-boot, busybox, uclibc, openwrt, coreboot, \
                             crosstool-ng, esp-idf, zephyr, kconfiglib and generic";
                let (major, minor) = name.strip_prefix("linux-").and_then(parse_version).ok_or(known)?;
                Self::linux(major, minor)
            }
        })
    }
}
