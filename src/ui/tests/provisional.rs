//! Edits that are made while the probes still run.

use std::sync::Arc;

use fastrand::Rng;

use super::harness::Harness;
use crate::app::context::Status;
use crate::app::{Checked, Msg};
use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::Config;
use crate::kconfig::files::dot_config;
use crate::kconfig::model::{Kind, Model};
use crate::kconfig::testing::{config_text, model_in, random_edit, random_kconfig};
use crate::project::config_file::state::UnsavedEdits;
use crate::project::{Answers, Tree};

/// `PROBE` in the text is a command that has not run, or its answer.
fn reading(dialect: &Dialect, kconfig: &str, answer: Option<&str>) -> Arc<Model> {
    model_in(dialect.clone(), &kconfig.replace(';', "\n").replace("PROBE", answer.unwrap_or("$(shell,cc)")))
}

fn waiting(model: Arc<Model>, answers: Answers, config: Option<&[u8]>) -> Harness {
    let mut tree = Tree::in_memory(model);
    tree.answers = answers;
    Harness::on_tree(tree, config)
}

const TREE: &str = r#"config HAS;def_bool PROBE;config GUARD;bool "Guard";depends on HAS;config BUS;bool "Bus";
    config CARD;bool "Card";depends on BUS && HAS;config OLD;bool "Old";depends on !HAS;
    config STACK;int "Stack";range 1 9000 if HAS;range 1 2000;default 4096 if HAS;default 1024;"#;

fn cold_start(settings: &str) -> Harness {
    let config = config_text(settings);
    waiting(reading(&Dialect::generic(), TREE, None), Answers::Provisional, Some(config.as_bytes()))
}

fn real_tree() -> Arc<Model> {
    reading(&Dialect::generic(), TREE, Some("y"))
}

#[test]
fn n_on_an_option_that_only_looks_off_is_kept_journalled_and_asked_about() {
    let mut app = cold_start("GUARD=y");
    app.go_to("GUARD").keys("nq").shows("Save 1 edit");
    assert_eq!(app.journal().len(), 1);
    app.settle_on(real_tree()).has("GUARD=n").keys("y");
    assert!(app.has_quit && app.stored(".config").contains("# CONFIG_GUARD is not set"));

    cold_start("GUARD=y").go_to("GUARD").keys("no").shows("drops 1 unsaved");
    assert!(cold_start("GUARD=y").go_to("GUARD").keys("nrq").has_quit);
}

#[test]
fn a_value_that_the_probes_may_allow_is_judged_when_they_end() {
    let mut app = cold_start("");
    app.go_to("CARD").keys("y").shows("will be checked").go_to("BUS").keys("y");
    app.go_to("STACK").keys("<enter><ctrl-u>8192<enter>");
    app.settle_on(real_tree()).has("CARD=y STACK=8192");
    assert!(app.app.context.overruled.is_empty());

    let mut app = cold_start("STACK=5000");
    app.go_to("CARD").keys("y").go_to("STACK").keys("<enter><ctrl-u>9999<enter>q");
    app.settle_on(real_tree()).shows("CARD cannot be y").shows("STACK cannot be 9999").has("CARD=n STACK=5000");
}

#[test]
fn a_field_that_was_not_typed_in_never_saves_the_provisional_value() {
    let mut app = cold_start("");
    app.go_to("STACK").keys("<enter><left>").settle_on(real_tree()).shows("4096").keys("<enter>").has("STACK=4096");
    cold_start("").go_to("STACK").keys("<enter><enter>").settle_on(real_tree()).has("STACK=4096");

    let mut app = cold_start("");
    app.go_to("STACK").keys("<enter><ctrl-u>1024").settle_on(real_tree()).keys("<enter>").has("STACK=1024");
}

#[test]
fn recovered_edits_are_journalled_whatever_the_provisional_values_are() {
    let mut first = Harness::on(real_tree(), Some(b"CONFIG_GUARD=y\n"));
    first.go_to("GUARD").keys("n");
    let mut second = cold_start("GUARD=y");
    second.send(Msg::Unsaved(UnsavedEdits { edits: first.journal(), is_live: false })).keys("y");
    assert_eq!(second.journal(), first.journal());
    assert_eq!(second.settle_on(real_tree()).has("GUARD=n").journal(), first.journal());
}

#[test]
fn a_fragment_is_read_against_the_real_tree() {
    let mut app = cold_start("");
    std::fs::write(app.path("more"), config_text("GUARD=y LATE=y OLD=y")).unwrap();
    app.keys("+more<enter>").lacks("LATE");
    let with_late = format!("{TREE}config LATE;bool \"Late\";");
    app.settle_on(reading(&Dialect::generic(), &with_late, Some("y"))).has("GUARD=y LATE=y");
    assert!(app.app.context.overruled[0].to_string().contains("more:3: OLD cannot be y"));
}

/// A random tree in which some conditions read probes.
fn probed_kconfig(dice: &mut Rng, dialect: &Dialect) -> String {
    let mut text = String::from("config P0\n def_bool PROBE\nconfig P1\n def_bool !P0\n");
    for line in random_kconfig(dice, dialect, 14).lines() {
        text += line;
        if (line.starts_with(" depends on") || line.contains(" if ")) && dice.bool() {
            text += [" && P0", " || P0", " && P1", " || P1"][dice.usize(..4)];
        }
        text.push('\n');
    }
    text
}

/// An option's name, and keys that ask for a value without regard to the present one.
fn random_keys(dice: &mut Rng, model: &Model) -> (String, String) {
    let options: Vec<_> = model.options().filter(|&symbol| model.prompt_node(symbol).is_some()).collect();
    let symbol = options[dice.usize(..options.len())];
    let keys = match (dice.u8(..10), model[symbol].kind) {
        (0, _) => "d".into(),
        (1, _) => "r".into(),
        (2, _) => "+more<enter>".into(),
        (_, Kind::Int) => format!("<space><ctrl-u>{}<enter>", dice.u8(..9)),
        _ => ["y", "y", "m", "n"][dice.usize(..4)].into(),
    };
    (model.name(symbol).into_owned(), keys)
}

/// False if the menu said that the value cannot be had.
fn press(app: &mut Harness, (name, keys): &(String, String)) -> bool {
    app.go_to(name);
    if keys.starts_with("<space>") && app.keys("<space>").app.context.dialog.is_none() {
        return false;
    }
    app.keys(keys.trim_start_matches("<space>"));
    let is_refusal = |status: &Status| status.text.to_string().starts_with(&format!("{name} cannot"));
    let is_refused = app.app.context.dialog.is_some() || is_refusal(&app.app.context.status);
    app.app.context.dialog = None;
    !is_refused || keys.starts_with('+')
}

#[test]
fn slow_and_instant_probes_give_the_same_file_and_journal_or_the_user_is_told() {
    let (mut identical, mut told) = (0, 0);
    for seed in 0..300 {
        let mut dice = Rng::with_seed(seed);
        let dialect = [Dialect::linux(6, 12), Dialect::linux(6, 1), Dialect::generic()][dice.usize(..3)].clone();
        let kconfig = probed_kconfig(&mut dice, &dialect);
        let real = reading(&dialect, &kconfig, Some("y"));
        let mut random_file = |edits: usize| {
            let mut config = Config::new(real.clone());
            config.apply(&(0..edits).map(|_| random_edit(&mut dice, &real)).collect::<Vec<_>>());
            dot_config(&config, None)
        };
        let file = random_file(8);
        let fragment: String =
            String::from_utf8(random_file(8)).unwrap().lines().rev().take(2).collect::<Vec<_>>().join("\n");
        let file = (seed % 5 > 0).then_some(&file[..]);
        // With nothing cached, with a cache that is wrong, and with one that is right.
        let (first, answers) =
            [(None, Answers::Provisional), (Some("n"), Answers::Cached), (Some("y"), Answers::Cached)]
                [seed as usize % 3];
        let mut slow = waiting(reading(&dialect, &kconfig, first), answers, file);
        let mut instant = Harness::on(real.clone(), file);
        for app in [&slow, &instant] {
            std::fs::write(app.path("more"), &fragment).unwrap();
        }

        // What the slow menu took, in force and undone. What it refused, it said at once.
        let mut asked: Vec<(String, String)> = Vec::new();
        for _ in 0..dice.usize(1..7) {
            let steps = slow.app.context.document.requests().0.len();
            let keys = random_keys(&mut dice, &real);
            let is_taken = press(&mut slow, &keys);
            let is_recorded = slow.app.context.document.requests().0.len() > steps;
            assert!(is_recorded || !is_taken || keys.1 == "r", "seed {seed}: {keys:?} was dropped in silence");
            if is_recorded && dice.u8(..6) == 0 {
                slow.keys("u");
            } else if is_recorded {
                asked.push(keys);
            }
        }
        let early_journal = slow.journal();
        if first == Some("y") {
            slow.file.confirm_answers();
            slow.send(Msg::Checked(Checked::Same));
        } else {
            slow.settle_on(real.clone());
        }

        let refused: Vec<&(String, String)> = asked.iter().filter(|keys| !press(&mut instant, keys)).collect();
        if refused.is_empty() {
            assert_eq!(slow.journal(), instant.journal(), "seed {seed}: {asked:?}");
            assert_eq!(slow.keys("s").stored(".config"), instant.keys("s").stored(".config"), "seed {seed}: {asked:?}");
            identical += 1;
        }
        for (name, _) in refused {
            // Unless it was replaced or came true through a later request, the user hears of it.
            let last = early_journal.iter().find(|edit| edit.key == name.as_bytes());
            let Some(edit) = last.and_then(|edit| edit.resolve(slow.app.context.config())) else { continue };
            let is_last = asked.iter().rfind(|keys| keys.0 == *name || keys.1.starts_with('+'));
            let is_replaced =
                is_last.is_some_and(|keys| asked.iter().filter(|it| it.0 == *name).count() > 1 || keys.0 != *name);
            let holds = edit.value == slow.app.context.config().setting(edit.symbol);
            let is_told =
                slow.app.context.overruled.iter().any(|it| it.to_string().contains(&format!("{name} cannot")));
            assert!(holds || is_told || is_replaced, "seed {seed}: {name} in {asked:?}");
            told += usize::from(is_told);
        }
    }
    assert!(identical > 150 && told > 15, "{identical} identical, {told} told");
}
