//! The numbers and names on a line of a device list.

use crate::kconfig::text::excerpt;

pub fn hex(digits: &str, length: usize) -> Option<u32> {
    let digits = digits.strip_prefix("0x").unwrap_or(digits);
    if digits.len() != length || digits.starts_with('+') {
        return None;
    }
    u32::from_str_radix(digits, 16).ok()
}

/// `8086:1533`.
pub fn pair(text: &str) -> Option<(u32, u32)> {
    let (vendor, device) = text.split_once(':')?;
    hex(vendor, 4).zip(hex(device, 4))
}

pub fn text_if_any(text: &str) -> Option<String> {
    (!text.is_empty()).then(|| excerpt(text.as_bytes()))
}
