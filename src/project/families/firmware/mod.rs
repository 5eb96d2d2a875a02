//! Firmware and real-time operating systems.

pub(super) mod coreboot;
pub(super) mod esp_idf;
pub(super) mod klipper;
pub(super) mod nuttx;
pub(super) mod zephyr;
