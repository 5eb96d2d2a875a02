use std::time::Duration;

use super::impossible::explain_impossible;
use super::problem::Problem;
use super::*;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::host::MemoryHost;
use crate::kconfig::reason::{Hints, plain_text};
use crate::kconfig::syntax::parse;
use crate::kconfig::testing::{config, demo, dialects, random_edit, random_tree, symbol};

const MODULES: &str = r#"config MODULES; bool "m"; modules; "#;

fn goals(config: &Config, wanted: &str) -> Vec<Goal> {
    let pairs = wanted.split(' ').map(|pair| pair.split_once('=').unwrap());
    pairs.map(|(name, value)| Goal::parse(config, symbol(config, name), value.as_bytes()).unwrap()).collect()
}

/// Each plan as its edits, or the reason that there is none.
fn plans(config: &Config, wanted: &str) -> Vec<String> {
    let edit = |edit: &Edit| format!("{}={}", config.model().name(edit.symbol), edit.value.as_ref().unwrap());
    match solve(config, &goals(config, wanted), &Budget::new(TIME_LIMIT)) {
        Outcome::Plans(plans) => {
            plans.iter().map(|plan| plan.edits.iter().map(edit).collect::<Vec<_>>().join(" ")).collect()
        }
        Outcome::Impossible(goals) => vec![plain_text(&explain_impossible(config, &goals, &Hints::default()))],
        Outcome::GaveUp => vec![GAVE_UP.into()],
    }
}

#[test]
fn follows_chains_and_negative_dependencies() {
    let tree = r#"config A; bool "a"; config N; bool "n"; config B; bool "b"; depends on A && !N; config C; bool "c"; depends on B"#;
    assert_eq!(plans(&config(tree, "N=y"), "C=y"), ["A=y N=n B=y C=y"]);
}

#[test]
fn promotes_modules_only_as_far_as_needed() {
    let tree = format!(r#"{MODULES} config A; tristate "a"; config B; tristate "b"; depends on A"#);
    assert_eq!(plans(&config(&tree, "MODULES=y A=m"), "B=y"), ["A=y B=y"]);
    assert_eq!(plans(&config(&tree, "MODULES=y"), "B=on"), ["A=m B=m"]);
    assert_eq!(plans(&config(&tree, ""), "B=m"), ["MODULES=y A=m B=m"]);
}

#[test]
fn removes_every_selector_and_prefers_to_turn_off_least() {
    let tree = r#"config IF; bool "if"; config A; bool "a"; select T if IF; config B; bool "b"; select T; config T; bool "t";
        config A1; bool "1"; depends on A; default y"#;
    assert_eq!(plans(&config(tree, "IF=y A=y B=y T=y"), "T=n"), ["IF=n B=n T=n", "A=n B=n T=n"]);
}

#[test]
fn reaches_symbols_without_prompts_but_never_past_their_dependencies() {
    let tree =
        r#"config NEED; bool "need"; config HIDDEN; bool; depends on NEED; config USER; bool "u"; select HIDDEN"#;
    assert_eq!(plans(&config(tree, ""), "HIDDEN=y"), ["NEED=y USER=y"]);
    assert_eq!(plans(&config(tree, ""), "USER=y"), ["NEED=y USER=y"]);
    let broken = tree.replace("depends on NEED", "depends on ABSENT");
    assert!(
        plans(&config(&broken, ""), "USER=y")[0].contains("It would select HIDDEN, whose dependencies cannot be met")
    );
}

#[test]
fn picks_choice_members_and_satisfies_comparisons() {
    assert_eq!(plans(&demo(""), "ETHERNET=y"), ["NET=y CPU_M7=y ETHERNET=y"]);
    assert_eq!(plans(&demo("RAM_KIB=32"), "TLS=m"), ["NET=y RAM_KIB=64 TLS=m"]);
    assert_eq!(plans(&demo(""), "TICK_RATE=250"), ["EXPERT=y TICK_RATE=250"]);
    assert_eq!(plans(&demo("CPU_M0=y"), "RAM_KIB=256")[0], "CPU_M4=y RAM_KIB=256");
    assert_eq!(plans(&demo(""), "WIFI_NETWORK=home"), ["NET=y SPI=m WIFI=m WIFI_NETWORK=home"]);
}

#[test]
fn offers_alternatives_with_the_least_disturbing_first() {
    assert_eq!(plans(&demo("NET=y SPI=y"), "MQTT=m"), ["WIFI=m MQTT=m", "CPU_M7=y ETHERNET=m MQTT=m"]);
}

#[test]
fn says_impossible_only_with_the_reason() {
    let conflict = &plans(&demo(""), "DEBUG=y LOW_POWER=y USB_CONSOLE=y")[0];
    assert!(conflict.starts_with("Impossible: LOW_POWER=y and USB_CONSOLE=y exclude each other."), "{conflict}");
    assert!(conflict.contains("it needs USB_CONSOLE off"), "{conflict}");
    let tree = r#"config FREE; bool "f"; config FIXED; bool; config X; bool "x"; depends on FREE && FIXED"#;
    let reason = &plans(&config(tree, ""), "X=y")[0];
    assert!(reason.contains("it needs FIXED") && !reason.contains("FREE"), "{reason}");
    assert!(plans(&demo(""), "LOG_LEVEL=9")[0].contains("its range is 0 to 4"));
}

#[test]
fn gives_up_when_the_time_is_over() {
    let config = demo("");
    assert!(matches!(solve(&config, &goals(&config, "WIFI=y"), &Budget::new(Duration::ZERO)), Outcome::GaveUp));
}

/// The values of a configuration that edits have led to are reachable, so they are never called impossible.
#[test]
fn reachable_values_get_plans_from_which_no_edit_can_go() {
    let (mut asked, mut solved) = (0, 0);
    for seed in 0..240 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let model = random_tree(&mut dice, dialects()[seed as usize % 4].clone(), 14);
        let (base, mut witness) = (Config::new(model.clone()), Config::new(model.clone()));
        for _ in 0..40 {
            let edit = random_edit(&mut dice, &model);
            if edit
                .value
                .as_ref()
                .is_some_and(|value| matches!(value, Value::Tri(tri) if witness.allowed(edit.symbol).contains(tri)))
            {
                witness.apply(&[edit]);
            }
        }
        let mut changes = witness.changes_since(&base);
        dice.shuffle(&mut changes);
        let wanted = changes.iter().filter(|it| model[it.symbol].kind.is_logic()).take(3);
        let goals: Vec<Goal> =
            wanted.map(|it| Goal { symbol: it.symbol, want: Want::Is(witness.value(it.symbol)) }).collect();
        let budget = Budget::new(TIME_LIMIT);
        let problem = Problem::new(&base, &goals, &budget);
        if !problem.is_solved_by(&witness) {
            continue;
        }
        asked += 1;
        // The solver alone must agree with the evaluator too.
        for outcome in [solve(&base, &goals, problem.budget), sat::solve(&problem)] {
            let Outcome::Plans(plans) = outcome else { panic!("seed {seed}: {outcome:?}") };
            for plan in plans {
                for skipped in 0..=plan.edits.len() {
                    let mut trial = base.clone();
                    let edits = plan.edits.iter().enumerate().filter(|&(position, _)| position != skipped);
                    trial.apply(&edits.map(|(_, edit)| edit.clone()).collect::<Vec<_>>());
                    assert_eq!(problem.is_solved_by(&trial), skipped == plan.edits.len(), "seed {seed}");
                }
                solved += 1;
            }
        }
    }
    assert!(asked > 150 && solved >= 2 * asked);
}

#[test]
fn many_goals_get_one_plan_and_a_cause_for_each_that_is_out_of_reach() {
    let tree = r#"config TEST; bool "t"; config BUS; bool "bus"; config A; bool "a"; depends on BUS;
        config FOREIGN; bool "f"; depends on OTHER_ARCH || TEST; config GONE; bool "g"; depends on BUS && OTHER_ARCH;
        config RIVAL; bool "r"; depends on !A; config SNEAKY; bool "s"; select TEST; config B; bool "b"; depends on BUS"#;
    let base = config(tree, "");
    let wanted = goals(&base, "A=on FOREIGN=on GONE=on RIVAL=on SNEAKY=on B=on");
    let partial = solve_many(&base, &wanted, &[symbol(&base, "TEST")], &Budget::new(TIME_LIMIT));
    let edited: Vec<_> = partial.plan.edits.iter().map(|edit| base.model().name(edit.symbol)).collect();
    assert_eq!(edited, ["BUS", "A", "B"]);
    let cause = |it: &Unreached| format!("{} {}", it.index, it.cause(&partial.result, &Hints::default()));
    assert_eq!(
        partial.unreached.iter().map(cause).collect::<Vec<_>>(),
        [
            "1 it is only available with TEST",
            "2 OTHER_ARCH is not defined anywhere in this tree",
            "3 it conflicts with A on",
            "4 it is only available with TEST"
        ]
    );
}

#[test]
fn impossible_always_names_its_root_cause() {
    for (tree, wanted, root) in [
        (
            r#"config OPEN; bool "o"; config LIB; bool; depends on OPEN; config A; bool "a"; depends on ISA; select LIB;
            config B; bool "b"; depends on ISA; select LIB; config C; bool "c"; depends on ISA; select LIB"#,
            "LIB=y",
            "ISA is not defined anywhere in this tree",
        ),
        (
            r#"config C; bool "c"; config A; bool "a"; select C; config B; bool "b"; depends on !C;
            config X; bool "x"; depends on A && B"#,
            "X=y",
            "X needs A, which selects C, but X needs B, which needs C off",
        ),
        (
            r#"choice; prompt "cpu"; config P; bool "p"; config Q; bool "q"; endchoice; config A; bool "a"; depends on P;
            config X; bool "x"; depends on A && Q"#,
            "X=y",
            "X needs Q, and X needs A, which needs P, but only one can be picked in the choice \"cpu\"",
        ),
        (r#"config F; def_bool y; select X; config X; bool "x""#, "X=n", "F is y, and has no prompt to change that"),
        (
            r#"config H; bool; depends on ABSENT; config X; bool "x"; select H"#,
            "X=y",
            "it would select H, which is not",
        ),
    ] {
        let said = &plans(&config(tree, ""), wanted)[0];
        assert!(said.contains(&format!("\nRoot cause: {root}")), "{said}");
    }
}

#[test]
fn avoids_what_an_expert_would_avoid() {
    let build_test = r#"config COMPILE_TEST; bool "c"; config OLD; bool "o"; config SOC; bool "s"; depends on !OLD;
        config X; bool "x"; depends on SOC || COMPILE_TEST"#;
    assert_eq!(plans(&config(build_test, "OLD=y"), "X=y"), ["OLD=n SOC=y X=y"]);
    let hidden = r#"config EXPERT; bool "e"; config LIB; bool "l" if EXPERT; config RADIO; bool "r"; select LIB;
        config X; bool "x"; depends on LIB;"#;
    assert_eq!(plans(&config(hidden, ""), "X=y"), ["EXPERT=y LIB=y X=y", "RADIO=y X=y"]);
    let with_switch = format!(
        r#"{hidden} config LIB_TOOLS; bool "t"; select LIB; select A; select B; config A; bool; config B; bool"#
    );
    assert_eq!(plans(&config(&with_switch, ""), "X=y")[0], "LIB_TOOLS=y X=y");
    let chosen =
        r#"config MINE; bool "m"; config STOCK; bool "s"; default y; config X; bool "x"; depends on !MINE || !STOCK"#;
    assert_eq!(plans(&config(chosen, "MINE=y"), "X=y")[0], "STOCK=n X=y");
}

#[test]
fn changes_the_toolchain_before_the_cpu_and_says_so() {
    let choice = |first: &str, second: &str| {
        format!("choice\nprompt \"c\"\nconfig {first}\nbool \"a\"\nconfig {second}\nbool \"b\"\nendchoice\n")
    };
    let (cpu, libc) = (choice("SMALL", "BIG"), choice("TINY_LIBC", "FULL_LIBC"));
    let top =
        "source \"arch/Kconfig\"\nsource \"toolchain/Kconfig\"\nconfig X\nbool \"x\"\ndepends on BIG || FULL_LIBC\n";
    let files = [("Kconfig", top), ("arch/Kconfig", &cpu), ("toolchain/Kconfig", &libc)];
    let mut host =
        MemoryHost { files: files.map(|(name, text)| (name, text.as_bytes())).to_vec(), messages: Vec::new() };
    let base = Config::new(parse(b"Kconfig", Dialect::generic(), &mut host).unwrap().into());
    assert_eq!(plans(&base, "X=y"), ["FULL_LIBC=y X=y"]);
    let Outcome::Plans(found) = solve(&base, &goals(&base, "X=y"), &Budget::new(TIME_LIMIT)) else { panic!() };
    assert_eq!(
        found[0].cautions[0].describe(base.model()).to_string(),
        "It changes the toolchain: TINY_LIBC goes off."
    );
}
