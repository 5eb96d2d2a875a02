//! Damaged input is skipped or reported, and is never fatal. The fuzzer goes further with the same checks.

use crate::drivers::testing::{check_machine, check_makefile, check_module_list, check_source};

fn check_mutations(sample: &[u8], check: fn(&[u8])) {
    const PIECES: [&str; 16] =
        ["(", ")", "{", "}", "$(", "\"", "#", "##", "\\\n", "\n", ",", ":", "/*", "é", "\x1b", "\0"];
    let mut dice = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let mut text = sample.to_vec();
        for _ in 0..dice.usize(1..6) {
            let at = dice.usize(..=text.len());
            let from = dice.usize(..sample.len());
            let piece = match dice.u8(..3) {
                0 => PIECES[dice.usize(..PIECES.len())].as_bytes(),
                1 => &sample[from..sample.len().min(from + dice.usize(..40))],
                _ => &[dice.u8(..)][..],
            };
            text.splice(at..text.len().min(at + dice.usize(..4)), piece.to_vec());
        }
        check(&text);
    }
}

#[test]
fn makefiles() {
    check_mutations(include_bytes!("../../../tests/fuzz/seeds/makefile"), check_makefile);
}

#[test]
fn sources() {
    check_mutations(include_bytes!("../../../tests/fuzz/seeds/source"), check_source);
}

#[test]
fn lists_of_devices_and_modules() {
    check_mutations(include_bytes!("../../../tests/fuzz/seeds/devices"), check_machine);
    check_mutations(include_bytes!("../../../tests/fuzz/seeds/dts"), check_machine);
    check_mutations(&super::machines::dtb(), check_machine);
    check_mutations(include_bytes!("../../../tests/fuzz/seeds/modules"), check_module_list);
}
