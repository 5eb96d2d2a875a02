use super::*;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::testing::{config, dialects, model_in, random_edit, random_tree, symbol};

fn computed(config: &Config) -> impl PartialEq + std::fmt::Debug + use<> {
    (config.states.clone(), config.texts.clone(), config.picks.clone())
}

fn from_scratch(config: &Config) -> Config {
    let mut fresh = Config::new(config.shared_model());
    for symbol in config.model().symbol_ids() {
        fresh.store_assigned(symbol, config.assigned(symbol));
    }
    fresh.evaluate_all();
    fresh
}

fn check_random_edits(dice: &mut fastrand::Rng, model: &Arc<Model>, seed: u64) {
    let mut config = Config::new(Arc::clone(model));
    let mut history = Vec::new();
    for _ in 0..30 {
        let before = config.clone();
        let edits: Vec<Edit> = (0..dice.usize(1..3)).map(|_| random_edit(dice, model)).collect();
        let transaction = config.apply(&edits);
        assert_eq!(computed(&config), computed(&from_scratch(&config)), "seed {seed}");

        let mut reported = transaction.changes.clone();
        let mut real = config.changes_since(&before);
        for changes in [&mut reported, &mut real] {
            changes.sort_by_key(|change| change.symbol);
        }
        assert_eq!(reported, real, "seed {seed}");
        history.push((before, transaction));
    }
    for (before, transaction) in history.into_iter().rev() {
        config.revert(&transaction);
        assert_eq!(computed(&config), computed(&before), "seed {seed}");
    }
}

#[test]
fn any_sequence_of_edits_equals_evaluation_from_scratch_and_can_be_reverted() {
    for seed in 0..300 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let model = random_tree(&mut dice, dialects()[seed as usize % 4].clone(), 25);
        check_random_edits(&mut dice, &model, seed);
    }
}

#[test]
fn the_edits_since_a_state_lead_from_it_to_the_same_values() {
    for seed in 0..400 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let model = random_tree(&mut dice, dialects()[seed as usize % 4].clone(), 12);
        let mut states = Vec::new();
        let mut config = Config::new(Arc::clone(&model));
        for _ in 0..2 {
            for _ in 0..25 {
                let edit = random_edit(&mut dice, &model);
                let is_allowed = |value: &Value| {
                    matches!(value, Value::Text(_)) || config.allowed(edit.symbol).contains(&value.tri())
                };
                if edit.value.as_ref().is_none_or(is_allowed) {
                    config.apply(&[edit]);
                }
            }
            states.push(config.clone());
        }
        let mut replay = states[0].clone();
        replay.apply(&config.edits_since(&states[0]));

        assert_eq!(replay.changes_since(&config), [], "seed {seed}");
    }
}

#[test]
fn ranges_that_bound_each_other_are_evaluated_the_same_after_any_edits() {
    let mut config =
        config(r#"config LOW; int "l"; range 0 HIGH; default 3; config HIGH; int "h"; range LOW 9; default 7"#, "");
    let low = symbol(&config, "LOW");
    let high = symbol(&config, "HIGH");
    let step = config.apply(&[Edit { symbol: low, value: Some(Value::text(b"8")) }]);
    assert_eq!((config.text(low), config.text(high)), (&b"8"[..], &b"8"[..]));
    config.revert(&step);
    assert_eq!((config.text(low), config.text(high)), (&b"3"[..], &b"7"[..]));
}

/// Any symbol may read or select any other, and the modules symbol may depend on a tristate.
fn tree_with_loops(dice: &mut fastrand::Rng) -> Arc<Model> {
    let mut text = String::from("config MODULES\nbool \"m\"\noption modules\ndefault y\n");
    text += if dice.bool() { "depends on S0\n" } else { "" };
    text += "choice\nprompt \"c\"\nconfig S8\ntristate \"s\"\ndepends on S1\nconfig S9\ntristate \"s\"\nendchoice\n";
    for index in 0..8 {
        let other = dice.usize(..10);
        let number = dice.usize(..8);
        let link = ["depends on", "select", "imply", "default"][dice.usize(..4)];
        text += &format!("config S{index}\ntristate \"s\"\n{link} S{other}\ndefault y if N{number} > 3\n");
        text += &format!("config N{index}\nint \"n\"\nrange 1 N{}\ndefault 5 if S{other}\n", dice.usize(..8));
    }
    model_in(Dialect::linux(4, 17), &text)
}

#[test]
fn edits_in_a_tree_with_loops_equal_evaluation_from_scratch() {
    for seed in 0..200 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let model = tree_with_loops(&mut dice);
        assert!(!model.loops.is_empty(), "seed {seed}");
        check_random_edits(&mut dice, &model, seed);
    }
}

#[test]
fn a_loop_holds_only_the_symbols_that_depend_on_each_other() {
    let config = config(
        r#"config TOP; int "t"; default 9; config LOW; int "l"; range 0 HIGH; config HIGH; int "h"; range LOW TOP
           config COPY; int; default LOW; config SELF; int "s"; range 0 SELF"#,
        "",
    );
    let model = config.model();
    let names = |ranks: &std::ops::Range<usize>| model.order[ranks.clone()].iter().map(|&it| model.name(it)).collect();
    assert_eq!(model.loops.iter().map(names).collect::<Vec<Vec<_>>>(), [vec!["HIGH", "LOW"], vec!["SELF"]]);
}

#[test]
fn an_edit_does_not_evaluate_a_loop_that_it_does_not_reach() {
    let mut config = config(r#"config A; bool "a"; config L; int "l"; range 0 H; config H; int "h"; range L 9"#, "");
    let unrelated = symbol(&config, "A");
    let low = symbol(&config, "L");
    // Evaluating it would set this again.
    config.states[low.index()].written = false;
    config.apply(&[Edit::tri(unrelated, Tri::Yes)]);
    assert!(!config.state(low).written);
}

#[test]
fn typed_text_is_checked_and_a_hex_gets_its_prefix() {
    let config = config(r#"config H; hex "h"; range 0x10 0xff; config I; int "i"; config S; string "s""#, "");
    let check =
        |name, typed: &str| config.check_text(symbol(&config, name), typed.as_bytes()).map(|value| value.to_string());
    assert_eq!(check("H", " 1F "), Ok("0x1F".into()));
    assert_eq!(check("H", "100"), Err("0x100 is outside the range 0x10 to 0xff".into()));
    assert_eq!(check("H", "0xg"), Err("`0xg` is not a hexadecimal number".into()));
    assert_eq!(check("I", "010"), Err("`010` is not a decimal number without leading zeros".into()));
    assert_eq!(check("S", "a\nCONFIG_B=y"), Err("a value must fit on one line".into()));
}
