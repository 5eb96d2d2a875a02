//! `tconf set`.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::time::Instant;

use bstr::ByteSlice;
use rustc_hash::FxHashSet;
use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, How};
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output, report};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Kind, Model, SymbolId};
use crate::kconfig::reason::fix::{self, Budget, Goal, Outcome, Plan};
use crate::kconfig::reason::{self, Sentence};
use crate::kconfig::text::excerpt;

enum Verdict {
    Achieved(Vec<Plan>),
    /// By its name in the JSON.
    Failed(&'static str, Vec<Sentence>),
}

pub fn run(arguments: &Arguments, values: &[OsString], how: &How) -> Done {
    let pairs = values.iter().map(|word| {
        let usage =
            || Failure::Usage(format!("`{0}` has no value: write {0}=y, or another value", excerpt(word.as_bytes())));
        word.as_bytes().split_once_str("=").filter(|(name, _)| !name.is_empty()).ok_or_else(usage)
    });
    let pairs: Vec<(&[u8], &[u8])> = pairs.collect::<Result<_, _>>()?;
    let mut context = Context::for_editing(arguments, how.dry_run)?;
    refuse_ambiguous_words(&context)?;
    let base = context.open()?.loaded.config;
    let mut goals: Vec<Goal> = Vec::new();
    for (name, typed) in pairs {
        let goal = Goal::parse(&base, context.option(name)?, typed).map_err(Failure::because)?;
        remark_on_literal_word(base.model(), goal.symbol, typed);
        goals.push(goal);
    }
    // The last value for a symbol counts.
    let mut named = FxHashSet::default();
    goals.reverse();
    goals.retain(|goal| named.insert(goal.symbol));
    goals.reverse();

    let started = Instant::now();
    let verdict = if how.resolve { resolve(&context, &base, &goals) } else { directly(&context, &base, &goals) };
    let mut document = json!({ "dry_run": how.dry_run, "solve_ms": started.elapsed().as_secs_f64() * 1000.0 });
    let model = base.model();
    let (plans, written) = match verdict {
        Verdict::Achieved(plans) => {
            let mut result = base.clone();
            result.apply(plans.first().map_or(&[], |plan| &plan.edits));
            context.warn_of_unmet(&result, Some(&base));
            (document["status"], document["explanation"]) = ("done".into(), json!([]));
            (plans, context.save_unless_dry(&result, how.dry_run)?)
        }
        Verdict::Failed(status, sentences) => {
            (document["status"], document["explanation"]) = (status.into(), json::sentences(model, &sentences));
            if !arguments.common.json {
                let hint = if how.resolve { "" } else { " --resolve looks for the edits that it takes." };
                output::error(&format!("{}\nNothing was written.{hint}", reason::plain_text(&sentences)));
            }
            (Vec::new(), false)
        }
    };

    if arguments.common.json {
        let best = describe(&base, &plans.first().cloned().unwrap_or_default());
        (document["ok"], document["written"]) = ((!plans.is_empty()).into(), written.into());
        (document["edits"], document["side_effects"]) = (best["edits"].clone(), best["side_effects"].clone());
        document["alternatives"] = plans.iter().skip(1).map(|plan| describe(&base, plan)).collect();
        json::print(&document);
    } else if let Some((best, others)) = plans.split_first() {
        print_plan(&base, best);
        for other in others.iter().filter(|_| how.dry_run) {
            output::line("\nOr else:");
            print_plan(&base, other);
        }
        context.announce_outcome(how.dry_run, written);
    }
    if plans.is_empty() { Err(Failure::NotAchieved) } else { Ok(()) }
}

/// After `set`, a word such as `LLVM=y` is a make variable. If it is a symbol too, only the user knows which is meant.
fn refuse_ambiguous_words(context: &Context) -> Done {
    let model = context.model();
    let is_symbol =
        |name: &&String| model.find_option(name.as_bytes()).is_some_and(|it| model.prompt_node(it).is_some());
    context.arguments.make.ambiguous.iter().find(is_symbol).map_or(Ok(()), |name| {
        Err(Failure::Usage(format!(
            "{name} is both a symbol and a make variable: for the symbol write CONFIG_{name}=VALUE, and for the variable \
             put {name}=VALUE before `set`"
        )))
    })
}

/// People who set a string to `off` mean the empty string.
fn remark_on_literal_word(model: &Model, symbol: SymbolId, typed: &[u8]) {
    let is_off = [&b"off"[..], b"n", b"no", b"false", b"unset"].iter().any(|word| typed.eq_ignore_ascii_case(word));
    if is_off && model[symbol].kind == Kind::String {
        let (name, word) = (model.name(symbol), excerpt(typed));
        output::error(&format!(
            "tconf: warning: {name} is a string, and gets the word \"{word}\"; {name}= makes it empty"
        ));
    }
}

fn directly(context: &Context, base: &Config, goals: &[Goal]) -> Verdict {
    match Plan::direct(base, goals) {
        Ok(plan) => Verdict::Achieved(vec![plan]),
        Err(attempt) => {
            let elsewhere = context.defined_elsewhere();
            let failed = goals.iter().filter(|goal| !goal.holds(&attempt));
            let sentences = failed
                .flat_map(|goal| reason::explain_refusal(&attempt, goal.symbol, &goal.value(&attempt), &elsewhere));
            Verdict::Failed("blocked", sentences.collect())
        }
    }
}

fn resolve(context: &Context, base: &Config, goals: &[Goal]) -> Verdict {
    match fix::solve(base, goals, &Budget::new(fix::TIME_LIMIT)) {
        Outcome::Plans(plans) => Verdict::Achieved(plans),
        Outcome::Impossible(goals) => {
            Verdict::Failed("impossible", fix::explain_impossible(base, &goals, &context.defined_elsewhere()))
        }
        Outcome::GaveUp => Verdict::Failed("gave-up", vec![Sentence { depth: 0, phrase: fix::GAVE_UP.into() }]),
    }
}

fn describe(base: &Config, plan: &Plan) -> Json {
    let model: &Model = base.model();
    json!({ "edits": json::changes(model, &base.as_changes(&plan.edits)), "side_effects": json::changes(model, &plan.side_effects) })
}

fn print_plan(base: &Config, plan: &Plan) {
    report::print_changes(base.model(), "Edits", &base.as_changes(&plan.edits));
    report::print_changes(base.model(), "Side effects", &plan.side_effects);
}
