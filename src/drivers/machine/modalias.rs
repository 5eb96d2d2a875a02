//! Modaliases: the one-line identities that the kernel gives to devices.

use crate::drivers::id::{Bus, Id};

/// The ids in a modalias, the most specific first. `None` if it is not one.
pub fn parse(text: &str) -> Option<Vec<Id>> {
    let (prefix, rest) = text.split_once(':').filter(|(_, rest)| !rest.is_empty())?;
    let whole = Id::named(Bus::Alias, text);
    let named = |bus| vec![Id::named(bus, rest)];
    let numbered = [Bus::Pci, Bus::Usb, Bus::Hid, Bus::Sdio, Bus::Virtio, Bus::HdAudio, Bus::Serio, Bus::Amba];
    if let Some(bus) = numbered.into_iter().find(|bus| bus.as_str() == prefix) {
        return Some(vec![numbers(bus, rest)?, whole]);
    }
    Some(match prefix {
        "of" => compatibles(rest)?,
        "acpi" | "acpi*" => {
            rest.split(':').filter(|id| !matches!(*id, "" | "*")).map(|id| Id::named(Bus::Acpi, id)).collect()
        }
        "pnp" => rest.trim_end_matches('*').split('d').skip(1).map(|id| Id::named(Bus::Acpi, id)).collect(),
        "platform" => named(Bus::Platform),
        "i2c" => named(Bus::I2c),
        "spi" => named(Bus::Spi),
        _ if is_bus_name(prefix) && !rest.starts_with([' ', '/']) && (prefix == "dmi" || !rest.contains(' ')) => {
            vec![whole]
        }
        _ => return None,
    })
    .filter(|ids| !ids.is_empty())
}

fn is_bus_name(word: &str) -> bool {
    let is_hex = word.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_plain = word.bytes().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'-'));
    is_plain && !(is_hex && word.len() != 3) && word.starts_with(|c: char| c.is_ascii_lowercase())
}

/// `v00008086d00001533sv*...`: each field's key, then its digits or a `*`. The end may be left out.
fn numbers(bus: Bus, mut text: &str) -> Option<Id> {
    let mut id = Id::named(bus, "");
    for (position, field) in bus.fields().iter().enumerate() {
        if matches!(text, "" | "*") {
            break;
        }
        text = text.strip_prefix(field.key)?;
        text = match text.strip_prefix('*') {
            Some(rest) => rest,
            None => {
                let (digits, rest) = text.split_at_checked(field.digits)?;
                id.numbers[position] = Some(u32::from_str_radix(digits, 16).ok()?);
                rest
            }
        };
    }
    id.numbers.iter().any(Option::is_some).then_some(id)
}

/// `Ni2cT(null)Cti,am654-i2cCti,omap4-i2c`. A compatible may have a capital C of its own, as in `fsl,MPC8349`.
fn compatibles(text: &str) -> Option<Vec<Id>> {
    let text = text.strip_prefix('N')?.trim_end_matches("C*");
    let (name, rest) = text.split_once('T')?;
    let mut starts: Vec<usize> = rest.match_indices('C').map(|(at, _)| at).collect();
    let first = starts.first().copied();
    starts.retain(|&at| {
        Some(at) == first
            || !rest[..at].ends_with(|c: char| c.is_ascii_uppercase() || c == ',')
                && !rest[at + 1..].starts_with(|c: char| c.is_ascii_uppercase())
    });
    let ends = starts.iter().skip(1).copied().chain([rest.len()]);
    let ids: Vec<Id> =
        starts.iter().zip(ends).map(|(start, end)| Id::named(Bus::DeviceTree, &rest[start + 1..end])).collect();
    Some(if ids.is_empty() { vec![Id::named(Bus::DeviceTree, name)] } else { ids })
}

/// `None` unless this is the modalias of a processor. One of the x86 family is 64-bit if it has long mode.
pub(super) fn is_64_bit_processor(id: &Id) -> Option<bool> {
    const LONG_MODE: &str = "003D";
    let (kind, features) = id.name.strip_prefix("cpu:type:")?.split_once(":feature:")?;
    Some(if kind.starts_with("x86,") { features.split(',').any(|it| it == LONG_MODE) } else { kind.contains("64") })
}
