use std::time::Duration;

use super::many::Unreached;
use super::problem::Problem;
use super::*;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::files::{Listing, Loaded};
use crate::kconfig::host::MemoryHost;
use crate::kconfig::syntax::parse;
use crate::kconfig::testing::{config, demo, dialects, model_in, random_edit, random_tree, symbol};
use crate::reason::why::Hints;
use crate::report;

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
        Outcome::Impossible(goals) => {
            let sentences = report::fix::impossible(&Impossible::explain(config, &goals).unwrap(), &Hints::default());
            vec![report::why::report(&sentences).to_string()]
        }
        Outcome::GaveUp => vec![report::fix::GAVE_UP.into()],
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
    let all =
        [&dialects()[..], &[Dialect::openwrt(), Dialect::coreboot(), Dialect::zephyr(), Dialect::buildroot()]].concat();
    for seed in 0..320 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let model = random_tree(&mut dice, all[seed as usize % all.len()].clone(), 14);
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
                    match plan.edits.get(skipped) {
                        // An edit that the goals do not need must keep an option from going off.
                        Some(edit) if problem.is_solved_by(&trial) => {
                            assert!(trial.tri(edit.symbol) < base.tri(edit.symbol), "seed {seed}");
                        }
                        Some(_) => {}
                        None => assert!(problem.is_solved_by(&trial), "seed {seed}"),
                    }
                }
                solved += 1;
            }
        }
    }
    assert!(asked > 150 && solved >= 2 * asked);
}

fn loaded_in(dialect: Dialect, tree: &str, file: &str) -> Config {
    let model = model_in(dialect, &tree.replace(';', "\n"));
    Loaded::new(model.clone(), &Listing::read(&model, file.as_bytes()).unwrap()).config
}

/// Whether the solver, without the search, finds a plan.
fn is_satisfiable(config: &Config, wanted: &str) -> bool {
    let (goals, budget) = (goals(config, wanted), Budget::new(TIME_LIMIT));
    matches!(sat::solve(&Problem::new(config, &goals, &budget)), Outcome::Plans(_))
}

#[test]
fn where_a_select_needs_its_dependencies_plans_know_that() {
    let tree = r#"config HIDDEN; bool; depends on ABSENT; config USER; bool "u"; select HIDDEN;
        config BUS; bool "b"; default y; config LIB; bool; depends on BUS; config ALWAYS; def_bool y; select LIB"#;
    let openwrt = loaded_in(Dialect::openwrt(), tree, "");
    assert_eq!([plans(&openwrt, "USER=y"), plans(&openwrt, "LIB=n")], [["USER=y"], ["BUS=n"]]);
    assert!(is_satisfiable(&openwrt, "USER=y LIB=n") && !is_satisfiable(&openwrt, "HIDDEN=y"));
    assert!(!is_satisfiable(&config(tree, ""), "USER=y") && !is_satisfiable(&config(tree, ""), "LIB=n"));
}

#[test]
fn a_kept_default_can_be_changed_by_a_plan() {
    let tree =
        r#"config SIZE; int "z"; default 1; config FLAG; bool "f"; config X; bool "x"; depends on SIZE = 1 && !FLAG"#;
    let file = "# default:\nCONFIG_SIZE=8\n# default:\nCONFIG_FLAG=y\n";
    assert_eq!(plans(&loaded_in(Dialect::newest_esp_idf(), tree, file), "X=y"), ["SIZE=1 FLAG=n X=y"]);
}

#[test]
fn what_one_edit_gives_in_a_dependency_loop_is_not_impossible() {
    let mut in_loops = 0;
    for seed in 0..150 {
        let mut dice = fastrand::Rng::with_seed(seed);
        let mut entry = |index| {
            let [needed, selected] = [(); 2].map(|()| (index + dice.usize(1..4)) % 4);
            let attribute = [
                format!("depends on !S{needed}"),
                format!("default S{needed}"),
                format!("depends on S{needed} || FREE"),
            ];
            let select = if dice.bool() { format!("select S{selected}") } else { String::new() };
            format!("config S{index}; bool \"s\"; {}; {select};", attribute[dice.usize(..3)])
        };
        let tree = format!("config FREE; bool \"f\"; default y; {}", (0..4).map(&mut entry).collect::<String>());
        let base = loaded_in(Dialect::openwrt(), &tree, "");
        for edited in base.model().options().filter(|&it| base.is_changeable(it)) {
            let mut witness = base.clone();
            let changes = witness.apply(&[Edit::tri(edited, !base.tri(edited))]).changes;
            let goals: Vec<Goal> = changes.iter().map(|it| Goal::tri(it.symbol, witness.tri(it.symbol))).collect();
            let is_valid =
                |config: &Config| config.unmet().next().is_none() && goals.iter().all(|goal| goal.holds(config));
            let lasts = is_valid(&witness) && super::plan::saved_and_read(&witness).is_some_and(|it| is_valid(&it));
            if witness.state(edited).visible.is_on() && lasts && !goals.is_empty() {
                let outcome = sat::solve(&Problem::new(&base, &goals, &Budget::new(TIME_LIMIT)));
                assert!(!matches!(outcome, Outcome::Impossible(_)), "seed {seed}: {tree}");
                in_loops += usize::from(!base.model().loops.is_empty());
            }
        }
    }
    assert!(in_loops > 100);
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
    let cause = |it: &Unreached| format!("{} {}", it.index, report::fix::unreached(it, &Hints::default()));
    assert_eq!(
        partial.unreached.iter().map(cause).collect::<Vec<_>>(),
        [
            "1 it is only available with TEST",
            "2 OTHER_ARCH is not defined",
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
            "ISA is not defined",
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
    let legacy = r#"config BR2_LEGACY; bool; config A; bool "a"; config B; bool "b"; config HAS_X; bool;
        config X; bool "x"; depends on A && B; select HAS_X; config X_OLD; bool "removed"; select BR2_LEGACY; select HAS_X"#;
    assert_eq!(plans(&config(legacy, ""), "HAS_X=y"), ["A=y B=y X=y"]);
    let drivers: String = (0..60).map(|index| format!(r#"config D{index}; bool "d"; default !AUTO;"#)).collect();
    let flood = format!(
        r#"config EXPERT; bool "e"; config AUTO; bool "a"; default y; {drivers} config X; bool "x" if EXPERT || !AUTO"#
    );
    assert_eq!(plans(&config(&flood, ""), "X=y")[0], "EXPERT=y X=y");
}

fn choice(members: &[&str]) -> String {
    format!(
        "choice; prompt \"c\"; {} endchoice;",
        members.iter().map(|name| format!("config {name}; bool \"m\";")).collect::<String>()
    )
}

/// With `X`, which depends on `needs`.
fn platform(cpu: &str, toolchain: &str, needs: &str) -> Config {
    let top = format!(r#"source "arch/Kconfig"; source "toolchain/Kconfig"; config X; bool "x"; depends on {needs};"#);
    let texts = [("Kconfig", &*top), ("arch/Kconfig", cpu), ("toolchain/Kconfig", toolchain)]
        .map(|(name, text)| (name, text.replace(';', "\n")));
    let mut host =
        MemoryHost { files: texts.iter().map(|(name, text)| (*name, text.as_bytes())).collect(), messages: Vec::new() };
    Config::new(parse(b"Kconfig", Dialect::generic(), &mut host).unwrap().into())
}

#[test]
fn changes_the_c_library_before_the_cpu_and_that_before_the_whole_toolchain() {
    let cpu = choice(&["SMALL", "BIG"]);
    let toolchain = format!("{} if OWN; {} endif;", choice(&["OWN", "FOREIGN"]), choice(&["TINY_LIBC", "FULL_LIBC"]));
    assert_eq!(plans(&platform(&cpu, &toolchain, "FOREIGN || BIG"), "X=y"), ["BIG=y X=y"]);
    let base = platform(&cpu, &toolchain, "BIG || FULL_LIBC");
    assert_eq!(plans(&base, "X=y"), ["FULL_LIBC=y X=y"]);
    let Outcome::Plans(found) = solve(&base, &goals(&base, "X=y"), &Budget::new(TIME_LIMIT)) else { panic!() };
    assert_eq!(
        report::fix::caution(base.model(), &found[0].cautions[0]).to_string(),
        "It changes the toolchain: TINY_LIBC goes off."
    );
}

#[test]
fn keeps_the_architecture_although_many_others_would_do() {
    let others: Vec<String> = (0..20).map(|index| format!("ARCH{index}")).collect();
    let names: Vec<&str> = ["OURS"].into_iter().chain(others.iter().map(String::as_str)).collect();
    let readers: String = (0..400).map(|index| format!("config R{index}; def_bool OURS;")).collect();
    let parts: String = (0..5).map(|index| choice(&[&format!("OLD{index}"), &format!("NEW{index}")])).collect();
    let all_read = (0..400).map(|index| format!("R{index}")).collect::<Vec<_>>().join(" && ");
    let needs = format!("!OURS || (NEW0 && NEW1 && NEW2 && NEW3 && NEW4 && {all_read})");
    let base = platform(&format!("{} {readers} if OURS; {parts} endif;", choice(&names)), "", &needs);
    assert_eq!(plans(&base, "X=y"), ["NEW0=y NEW1=y NEW2=y NEW3=y NEW4=y X=y"]);
}
