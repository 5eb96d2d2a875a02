//! One program for all targets: `TARGET` names the one to run.

#![no_main]

static TARGET: std::sync::LazyLock<fn(&[u8])> =
    std::sync::LazyLock::new(|| tconf::fuzz::target(&std::env::var("TARGET").unwrap_or_default()));

libfuzzer_sys::fuzz_target!(|input: &[u8]| TARGET(input));
