//! Damages a cached model, for the fuzzer and a seeded test.

use std::io::{Seek, Write};
use std::sync::LazyLock;

use super::disk_host::HostCall;
use super::model_cache;
use crate::kconfig::demo;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::model::Model;

const FINGERPRINT: u64 = 17;

fn calls() -> Vec<HostCall> {
    vec![HostCall::Read(b"Kconfig".to_vec()), HostCall::SystemRelease]
}

static WHOLE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let model = demo::model().expect("the demo parses");
    model_cache::encode(&model, &calls(), FINGERPRINT, |parts| parts.concat()).expect("the demo can be cached")
});

fn read(bytes: &[u8]) -> Option<Model> {
    let mut file = tempfile::tempfile().expect("a temporary file");
    file.write_all(bytes).and_then(|()| file.rewind()).expect("a written file");
    model_cache::check(&file, &Dialect::generic(), |repeated| {
        assert_eq!(format!("{repeated:?}"), format!("{:?}", calls()));
        FINGERPRINT
    })
}

/// Every four bytes of the script describe one corruption: its kind, its position and a value. The model must be
/// rejected or come back unchanged.
pub fn check_damaged_model(script: &[u8]) {
    static EXPECTED: LazyLock<String> = LazyLock::new(|| format!("{:?}", read(&WHOLE).expect("a whole model is read")));
    LazyLock::force(&EXPECTED);
    let mut bytes = WHOLE.clone();
    for injury in script.chunks_exact(4) {
        let at = usize::from(u16::from_le_bytes([injury[1], injury[2]])) % bytes.len();
        let value = injury[3];
        let end = bytes.len().min(at + usize::from(value));
        match injury[0] % 6 {
            0 => bytes[at] ^= value,
            1 => bytes[at..end].fill(0),
            2 => bytes[at..end].fill(0xff),
            3 => bytes.insert(at, value),
            4 => bytes.copy_within(at..end, at / 2),
            _ => bytes.truncate(at + 1),
        }
    }
    if let Some(model) = read(&bytes) {
        assert_eq!(format!("{model:?}"), *EXPECTED);
    }
}

#[cfg(test)]
mod tests {
    use super::check_damaged_model;

    #[test]
    fn a_damaged_model_is_refused_or_unchanged() {
        // Each bit of the header, and then injuries anywhere.
        for at in 0..80 {
            for bit in 0..8 {
                check_damaged_model(&[0, at, 0, 1 << bit]);
            }
        }
        let mut dice = fastrand::Rng::with_seed(17);
        for _ in 0..1000 {
            let script: Vec<u8> = (0..dice.usize(4..12)).map(|_| dice.u8(..)).collect();
            check_damaged_model(&script);
        }
    }
}
