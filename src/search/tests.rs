use super::*;
use crate::kconfig::testing::{config, demo};

fn hits(config: &Config, typed: &str) -> Vec<String> {
    let model = config.model();
    let name = |node: NodeId| model[node].symbol().map_or(model.title(node), |symbol| model.name(symbol)).into_owned();
    Index::new(model).search(config, &Query::new(model, typed)).into_iter().map(name).collect()
}

#[test]
fn queries_as_people_type_them_find_the_option_first() {
    let config = demo("");
    for (typed, first) in [
        ("usb", "USB"),
        ("CONFIG_usb_disk", "USB_DISK"),
        ("CONFIG_SD_CARD=y", "SD_CARD"),
        ("# CONFIG_RTC is not set", "RTC"),
        ("pressure air", "BAROMETER"),
        ("module signature", "MODULE_SIGNATURES"),
        ("thermom", "THERMOMETER"),
        ("thrmometer", "THERMOMETER"),
        ("baromteer", "BAROMETER"),
        ("memory tuning", "Memory tuning"),
        ("crypto sha", "CRYPTO_SHA256"),
    ] {
        assert_eq!(hits(&config, typed).first().map(String::as_str), Some(first), "{typed}");
    }
    assert_eq!(hits(&config, "qqqq"), [""; 0]);
}

#[test]
fn help_ranks_below_prompts_and_hidden_symbols_are_found() {
    let tree =
        "config A; bool \"a\"; help;  Mentions a zebra.;config B; bool \"Zebra\"; depends on n; config HAS_ZEBRA; bool";
    let found = hits(&config(tree, ""), "zebra");
    assert_eq!((found.len(), &found[2][..]), (3, "A"));
}

#[test]
fn a_feature_ranks_above_its_sub_options() {
    let tree = r#"config FOO_DEBUG; bool "Foo debugging"; depends on FOO_FS; config FOO_FS; bool "The Foo file system";
        config FOO_FS_ACL; bool "Foo access lists"; depends on FOO_FS; config FOOT; bool "Foot""#;
    assert_eq!(hits(&config(tree, ""), "foo")[0], "FOO_FS");
}

#[test]
fn matched_letters_are_found_for_highlighting() {
    let config = demo("");
    let marks = |typed, text| Query::new(config.model(), typed).highlights(text, &mut Query::matcher());
    assert_eq!(marks("bus", "é SPI Bus"), [6, 7, 8]);
    assert_eq!(marks("wifi", "Wi-Fi"), [0, 1, 3, 4]);
}

#[test]
fn an_option_is_found_by_its_value_after_those_that_have_the_word_in_a_prompt() {
    let tree = r#"config KEY; string "Key file"; default "certs/Signing.pem"; config SIGN; bool "Signing"
        config NOTE; bool "Note"; help;  About signing.;config ARGUMENTS; string "Arguments"; default "quiet console=ttyS0""#;
    let config = config(tree, "");
    assert_eq!(hits(&config, "certs/signing.pem"), ["KEY"]);
    assert_eq!(hits(&config, "signing"), ["SIGN", "KEY", "NOTE"]);
    assert_eq!(hits(&config, "console=ttyS0"), ["ARGUMENTS"]);
}
