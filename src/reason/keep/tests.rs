use bstr::ByteSlice;

use super::*;
use crate::kconfig::files::{Loaded, dot_config, minimal};
use crate::kconfig::testing::{config, dialects, random_edit, random_tree};

fn kept(wanted: &Config, bases: &[&[u8]], text: &[u8]) -> KeptFragment {
    let read = |text: &&[u8]| Listing::read(wanted.model(), text).unwrap();
    let listings: Vec<Listing> = bases.iter().chain([&text]).map(read).collect();
    keep(wanted, &Layers { listings: &listings, own: bases.len(), text, off_style: OffStyle::NotSet, ignored: &[] })
        .unwrap()
}

const TREE: &str = r#"config SIZE; int "s"; default 4
    menu "Net"; config NET; bool "n"; config VETH; tristate "v"; depends on NET; config TUN; bool "t"; depends on NET; endmenu
    menu "Disk"; config SATA; bool "s"; config NVME; bool "n"; default y; endmenu
    choice; prompt "c"; config SLOW; bool "s"; config FAST; bool "f"; config TOP; bool "t"; endchoice"#;

fn text_after(settings: &str, text: &str) -> String {
    kept(&config(TREE, settings), &[], text.as_bytes()).text.to_str().unwrap().to_owned()
}

#[test]
fn a_value_changes_in_its_line_and_a_new_line_goes_beside_its_relatives() {
    let old = "# Board\n\n# Disks\nCONFIG_SATA=y\n\n# Tunnels\nCONFIG_NET=y\n\nCONFIG_FAST=y\nCONFIG_SIZE=9\n";
    let new = "# Board\n\n# Disks\nCONFIG_SATA=y\n# CONFIG_NVME is not set\n\n# Tunnels\nCONFIG_NET=y\nCONFIG_TUN=y\n\n\
               CONFIG_TOP=y\nCONFIG_SIZE=7\n";
    assert_eq!(text_after("SATA=y NVME=n NET=y TUN=y TOP=y SIZE=7", old), new);
}

#[test]
fn a_new_line_does_not_come_between_a_comment_and_its_line() {
    let old = "CONFIG_SIZE=9\n# Slow here\n# CONFIG_NVME is not set\n";
    let new = "CONFIG_SIZE=9\nCONFIG_SATA=y\n# Slow here\n# CONFIG_NVME is not set\n";
    assert_eq!(text_after("SIZE=9 SATA=y NVME=n", old), new);
    let old = "CONFIG_SIZE=9\n\n# Disks\n# CONFIG_NVME is not set\n";
    assert_eq!(text_after("SIZE=9 SATA=y NVME=n", old), format!("{old}CONFIG_SATA=y\n"));
}

#[test]
fn line_ends_marks_and_trailing_comments_stay() {
    let old = "\u{feff}CONFIG_SIZE=9\r\nCONFIG_NET=y # always\nCONFIG_SATA=y # old\r\nCONFIG_FAST=y";
    let new = "\u{feff}CONFIG_SIZE=5\r\nCONFIG_NET=y # always\nCONFIG_TUN=y\r\n# old\r\n# CONFIG_SATA is not set\r\nCONFIG_TOP=y";
    assert_eq!(text_after("SIZE=5 NET=y TUN=y TOP=y", old), new);
}

#[test]
fn the_bases_and_the_file_give_the_config_again() {
    let mut edited = 0;
    let mut incomplete = Vec::new();
    for seed in 0..600 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let model = random_tree(&mut dice, dialects()[seed as usize % 4].clone(), 20);
        let load = |text: &[u8]| Loaded::new(model.clone(), &Listing::read(&model, text).unwrap()).config;
        let mut random_config = || {
            let mut config = Config::new(model.clone());
            for _ in 0..8 {
                config.apply(&[random_edit(&mut dice, &model)]);
            }
            load(&dot_config(&load(&dot_config(&config, None)), None))
        };
        let base = minimal(&random_config());
        let bases: &[&[u8]] = if seed % 3 == 0 { &[] } else { &[&base] };
        let lines = minimal(&random_config());
        let old: Vec<u8> = lines.lines().flat_map(|line| [&b"\n# Why\n"[..], line, b"\n"].concat()).collect();
        let wanted = random_config();

        let first = kept(&wanted, bases, &old);
        assert_eq!(first.text.find_iter("\n# Why\n").count(), lines.lines().count(), "seed {seed}");
        assert_eq!(kept(&wanted, bases, &first.text).text.as_bstr(), first.text.as_bstr(), "seed {seed}");
        if !first.missed.is_empty() {
            incomplete.push(seed);
            continue;
        }
        let texts = bases.iter().copied().chain([&first.text[..]]);
        let fragments: Vec<_> =
            texts.map(|text| merge::Fragment { name: String::new(), text: text.to_vec() }).collect();
        let again = merge::merge(&model, Listing::default(), &fragments, false).check.config;
        assert_eq!(dot_config(&again, None).as_bstr(), dot_config(&wanted, None).as_bstr(), "seed {seed}");
        edited += usize::from(first.text != old);
    }
    // Some configs of the older dialects cannot be had from any file. Those are reported.
    assert!(edited > 300 && incomplete.len() < 12, "{edited} edited; incomplete: {incomplete:?}");
}
