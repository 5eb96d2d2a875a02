use super::vocabulary::Vocabulary;
use super::*;
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::{NodeId, Tri};
use crate::kconfig::testing::{config, demo, dialects, random_edit, random_tree, symbol};
use crate::reason::availability::available_symbols;
use crate::reason::defconfigs::DefconfigCounts;

const TERMS: &str = "# A comment: not an entry
zoo, animal park: GONE ZEBRA \"Big cats\"
safari trip: LION
";

fn index(config: &Config) -> Index {
    let model = config.model();
    Index::with_vocabulary(
        model,
        Vocabulary::from_files(model, &[&["zoo: OTHER"], &[TERMS]], "stripy = striped | banded"),
    )
}

fn results(config: &Config, typed: &str) -> Results {
    index(config).search(config, None, &Query::new(config.model(), typed))
}

fn names(config: &Config, results: &Results) -> Vec<String> {
    let model = config.model();
    let name = |node: NodeId| model[node].symbol().map_or(model.title(node), |symbol| model.name(symbol)).into_owned();
    results.hits.iter().map(|hit| name(hit.node)).collect()
}

fn hits(config: &Config, typed: &str) -> Vec<String> {
    names(config, &results(config, typed))
}

fn zoo(settings: &str) -> Config {
    let tree = r#"config MODULES; bool "Modules"; modules; default y; config OTHER; bool "Other"
        config ZEBRA; tristate "Banded horse"; config ZEBRA_FOAL; bool "Foals"; depends on ZEBRA
        menu "Big cats"; config LION; tristate "Lion"; config CAT_FS; bool "Sleeping places"; endmenu
        config LIBTIGER2; bool "Wi-Fi collar"; config SEATS; int "Seats"; default 12"#;
    config(tree, settings)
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
    let tree = "config A; bool \"a\"; help;  Mentions a zebra.;config B; bool \"Zebra\"; depends on A; config HAS_ZEBRA; def_bool y";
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
    let marks = |typed, text| Query::new(config.model(), typed).highlights(text);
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

#[test]
fn a_word_is_found_in_another_form_spacing_or_length() {
    let config = zoo("");
    for (typed, first) in [
        ("foal", "ZEBRA_FOAL"),
        ("sleeps", "CAT_FS"),
        ("catfs", "CAT_FS"),
        ("wifi", "LIBTIGER2"),
        ("libtiger", "LIBTIGER2"),
        ("tiger", "LIBTIGER2"),
        ("lion0", "LION"),
        ("zbrfoal", "ZEBRA_FOAL"),
        ("stripy", "ZEBRA"),
        ("how do I enable the lion", "LION"),
        ("cats sleeping", "CAT_FS"),
    ] {
        assert_eq!(hits(&config, typed).first().map(String::as_str), Some(first), "{typed}");
    }
}

#[test]
fn letters_from_the_middle_of_several_words_are_no_hit() {
    let config = config(r#"config BIG_LOAD_CHECKER; bool "Build a relocatable kernel""#, "");
    assert_eq!(hits(&config, "docker"), [""; 0]);
    assert_eq!(hits(&config, "igdker"), [""; 0]);
    assert_eq!(hits(&config, "bigldchk"), ["BIG_LOAD_CHECKER"]);
}

#[test]
fn a_term_leads_to_the_targets_that_the_tree_has_and_is_named() {
    let config = zoo("");
    for typed in ["zoo", "animal park", "parks for animals", "animalpark", "animal parrk"] {
        assert_eq!(hits(&config, typed), ["ZEBRA", "Big cats"], "{typed}");
    }
    assert_eq!(results(&config, "park animal").hits[0].reason, Some(Reason::Term("animal park")));
    assert_eq!(hits(&config, "safari"), ["LION"]);
    assert_eq!(results(&config, "lion").hits[0].reason, None);
}

#[test]
fn the_shipped_vocabulary_fits_itself_to_the_tree() {
    let config =
        config(r#"config DM_CRYPT; bool "Crypt target"; config TUN; bool "TUN"; config OTHER; bool "Other""#, "");
    let results = Index::new(config.model()).search(&config, None, &Query::new(config.model(), "luks"));
    assert_eq!(names(&config, &results), ["DM_CRYPT"]);
}

#[test]
fn a_word_may_be_left_out_and_is_named() {
    let config = zoo("");
    let query = Query::new(config.model(), "banded horse saddle");
    let results = index(&config).search(&config, None, &query);
    assert_eq!(names(&config, &results)[0], "ZEBRA");
    assert_eq!(query.spell(results.hits[0].left_out), ["saddle"]);
    assert_eq!(results.note, Some(Note::LeftOut(vec!["saddle".into()])));
    assert_eq!(self::results(&config, "bandde").note, Some(Note::Guessed(vec!["bandde".into()])));
    assert_eq!(self::results(&config, "band").note, None);
    assert_eq!(hits(&config, "00:1f.6 Horse controller: Acme Inc. Lion 9000 (rev 12)"), ["LION"]);
    // The parts of a name or a path stay together.
    assert_eq!(hits(&config, "LION_SADDLE"), [""; 0]);
    assert_eq!(hits(&config, "lion/saddle.c"), [""; 0]);
}

#[test]
fn a_rare_word_outweighs_a_common_one() {
    let common: String = (0..20).map(|n| format!("config C{n}; bool \"Card {n}\"; ")).collect();
    assert_eq!(hits(&config(&format!("{common}config R; bool \"Raven\""), ""), "card raven")[0], "R");
}

#[test]
fn what_defconfigs_set_comes_first_and_test_code_last() {
    let tree = r#"config NET_TEST; bool "Net"; config NET_A; bool "Net"; config NET_B; bool "Net""#;
    let config = config(tree, "");
    let mut counts = DefconfigCounts::default();
    counts.add_file(config.model(), b"CONFIG_NET_B=y\n# CONFIG_NET_A is not set\nCONFIG_GONE=y\n");
    let mut index = index(&config);
    index.add_defconfigs(&counts);
    let search = |typed| names(&config, &index.search(&config, None, &Query::new(config.model(), typed)));
    assert_eq!(search("net"), ["NET_B", "NET_A", "NET_TEST"]);
    assert_eq!(search("net test")[0], "NET_TEST");
}

#[test]
fn what_no_real_config_can_have_comes_last_unless_it_is_named() {
    let tree = r#"config COMPILE_TEST; bool "Test"; config HERE; def_bool y; config GATE; bool "Gate"
        config SPI; bool "SPI"; depends on ELSEWHERE || COMPILE_TEST
        config NOT_HERE_SPI; bool "SPI"; depends on !HERE
        config SLOW_OLD_SPI; bool "A slow and old SPI bus"; depends on GATE"#;
    let found = results(&config(tree, ""), "spi =n");
    assert_eq!(names(&config(tree, ""), &found), ["SPI", "SLOW_OLD_SPI", "NOT_HERE_SPI"]);
    assert_eq!(found.hits.iter().map(|hit| hit.is_available).collect::<Vec<_>>(), [false, true, false]);
    assert_eq!(hits(&config(tree, ""), "spi bus")[0], "SLOW_OLD_SPI");
    assert_eq!(hits(&config(tree, ""), "not here spi"), ["NOT_HERE_SPI"]);
    assert!(results(&config(tree, "COMPILE_TEST=y SPI=y"), "SPI").hits[0].is_available);
}

#[test]
fn no_edit_turns_on_an_option_that_is_called_unavailable() {
    let mut unavailable = 0;
    for seed in 0..200 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let model = random_tree(&mut dice, dialects()[seed as usize % 4].clone(), 25);
        let available = available_symbols(&model);
        let options: Vec<_> = model.options().filter(|&it| model[it].kind.is_logic() && !available.has(it)).collect();
        unavailable += options.len();
        let mut config = Config::new(model.clone());
        for _ in 0..60 {
            config.apply(&[random_edit(&mut dice, &model)]);
            for &option in &options {
                assert!(!config.tri(option).is_on(), "seed {seed}: {}", model.name(option));
            }
        }
    }
    assert!(unavailable > 100, "{unavailable}");
}

#[test]
fn a_pattern_matches_names_and_one_that_does_not_parse_is_words() {
    let config = zoo("");
    assert_eq!(hits(&config, "^zebra"), ["ZEBRA", "ZEBRA_FOAL"]);
    assert_eq!(hits(&config, "^CONFIG_ZEBRA$"), ["ZEBRA"]);
    assert_eq!(hits(&config, "FOAL$ | lion"), ["LION", "ZEBRA_FOAL"]);
    assert_eq!(hits(&config, "TIGER[0-9]"), ["LIBTIGER2"]);
    assert_eq!(hits(&config, "^Z.*L foals"), ["ZEBRA_FOAL"]);
    assert_eq!(hits(&config, "^horse"), [""; 0]);
    assert_eq!(hits(&config, "(lion|")[0], "LION");
    assert_eq!(results(&config, "((a{99}){99}){99}$").note, Some(Note::Refused(Refusal::CostlyPattern)));
}

#[test]
fn filters_work_alone_and_with_words_and_patterns() {
    let saved = zoo("ZEBRA=m");
    assert_eq!(hits(&saved, "=m"), ["ZEBRA"]);
    assert_eq!(hits(&saved, "=on"), ["MODULES", "ZEBRA"]);
    assert_eq!(hits(&saved, "=12"), ["SEATS"]);
    assert_eq!(hits(&saved, "ZEBRA =n"), ["ZEBRA_FOAL"]);
    assert_eq!(hits(&saved, "is:nondefault"), ["ZEBRA"]);
    assert_eq!(hits(&saved, "^L in:cats"), ["LION"]);
    assert_eq!(hits(&zoo(""), "is:hid"), ["ZEBRA_FOAL"]);
    assert_eq!(results(&saved, "is:odd").note, Some(Note::Refused(Refusal::UnknownFilter("is:odd".into()))));

    let mut config = saved.clone();
    config.apply(&[Edit::tri(symbol(&saved, "LION"), Tri::Yes), Edit::tri(symbol(&saved, "OTHER"), Tri::Yes)]);
    let model = config.model();
    let scope = Scope { saved: &saved, open_menu: model[model.home(symbol(&saved, "LION")).unwrap()].page };
    let search = |typed| names(&config, &index(&config).search_in(scope, &config, None, &Query::new(model, typed)));
    assert_eq!(search("is:changed"), ["OTHER", "LION"]);
    assert_eq!(search("in:here"), ["LION", "CAT_FS"]);
}

#[test]
fn a_pasted_line_finds_the_options_that_it_names() {
    let config = zoo("");
    for line in [
        "- CONFIG_LION: missing",
        "- \x1b[37mCONFIG_LION\x1b[m: \x1b[1;31mmissing\x1b[m",
        "- [37mCONFIG_LION[0m: [1;31mmissing[0m",
        "LION: missing",
        "+CONFIG_LION=m",
        " *   CONFIG_LION:\t is not set when it should be.",
        "[FAIL] CONFIG_LION is not set",
        "#if IS_ENABLED(CONFIG_LION)",
    ] {
        assert_eq!(hits(&config, line).first().map(String::as_str), Some("LION"), "{line}");
    }
    let both = results(&config, "needs CONFIG_SEATS, CONFIG_GONE and CONFIG_LION");
    assert_eq!(names(&config, &both), ["SEATS", "LION"]);
    assert_eq!(both.note, Some(Note::UnknownNames(vec!["GONE".into()])));
}

#[test]
fn any_text_is_answered() {
    let config = demo("");
    let index = Index::new(config.model());
    let parts =
        ["usb", "é", "\u{301}", " ", "_", "CONFIG_", "=", "is:", "[", "]", "^", "|", "\x1b[", "m", "+", "7", ":", "İ"];
    let mut dice = fastrand::Rng::with_seed(1);
    let mut answered = 0;
    for _ in 0..1500 {
        let typed: String = (0..dice.usize(..14)).map(|_| parts[dice.usize(..parts.len())]).collect();
        let query = Query::new(config.model(), &typed);
        assert!(query.highlights_in_name("USB_é7").iter().all(|&position| position < 6), "{typed:?}");
        answered += usize::from(!index.search(&config, None, &query).hits.is_empty());
    }
    assert!(answered > 50);
    assert!(!index.search(&config, None, &Query::new(config.model(), &"usb ".repeat(100_000))).hits.is_empty());
}
