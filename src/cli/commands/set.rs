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
use crate::kconfig::text::excerpt;
use crate::reason::fix::{self, Budget, Goal, Outcome, Plan};
use crate::reason::{self, FollowUps, Hints, Sentence};

enum Verdict {
    Achieved(Vec<Plan>),
    /// By its name in the JSON.
    Failed(&'static str, Vec<Sentence>),
}

pub fn run(arguments: &Arguments, values: &[OsString], how: &How, follows: bool) -> Done {
    let pairs = values.iter().map(|word| {
        let usage =
            || Failure::Usage(format!("`{0}` has no value: write {0}=y, or another value", excerpt(word.as_bytes())));
        word.as_bytes().split_once_str("=").filter(|(name, _)| !name.is_empty()).ok_or_else(usage)
    });
    let pairs: Vec<(&[u8], &[u8])> = pairs.collect::<Result<_, _>>()?;
    let mut context = Context::for_editing(arguments, how.dry_run)?;
    refuse_ambiguous_words(&context)?;
    let opened = context.open()?;
    let (hints, base) = (Hints::from(&opened), opened.loaded.config);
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
    let verdict =
        if how.resolve { resolve(&context, hints, &base, &goals)? } else { directly(&context, hints, &base, &goals)? };
    let mut document = json!({ "dry_run": how.dry_run, "solve_ms": started.elapsed().as_secs_f64() * 1000.0 });
    let model = base.model();
    let mut follow_ups = FollowUps::default();
    let (plans, written) = match verdict {
        Verdict::Achieved(mut plans) => {
            let mut result = base.clone();
            if let Some(best) = plans.first_mut() {
                result.apply(&best.edits);
                named.extend(best.edits.iter().map(|edit| edit.symbol));
                follow_ups = reason::follow_ups(&base, &result, |symbol| named.contains(&symbol));
                if follows && !follow_ups.edits.is_empty() {
                    result.apply(&follow_ups.edits);
                    let edited: FxHashSet<_> =
                        best.edits.iter().chain(&follow_ups.edits).map(|edit| edit.symbol).collect();
                    best.side_effects = result.changes_since(&base);
                    best.side_effects.retain(|change| !edited.contains(&change.symbol));
                }
            }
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
        document["cautions"] = best["cautions"].clone();
        document["follow_ups"] = json::changes(model, &follow_ups.changes);
        document["alternatives"] = plans.iter().skip(1).map(|plan| describe(&base, plan)).collect();
        json::print(&document);
    } else if let Some((best, others)) = plans.split_first() {
        print_plan(&base, best);
        print_follow_ups(model, &follow_ups, follows, how.dry_run);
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

fn directly(context: &Context, hints: Hints, base: &Config, goals: &[Goal]) -> Result<Verdict, Failure> {
    let attempt = match Plan::direct(base, goals) {
        Ok(plan) => return Ok(Verdict::Achieved(vec![plan])),
        Err(attempt) => attempt,
    };
    let explain = |hints: &Hints| {
        let failed = goals.iter().filter(|goal| !goal.holds(&attempt));
        failed.flat_map(|goal| reason::explain_refusal(&attempt, goal.symbol, &goal.value(&attempt), hints)).collect()
    };
    Ok(Verdict::Failed("blocked", context.explained(hints, explain)?))
}

fn resolve(context: &Context, hints: Hints, base: &Config, goals: &[Goal]) -> Result<Verdict, Failure> {
    Ok(match fix::solve(base, goals, &Budget::new(fix::TIME_LIMIT)) {
        Outcome::Plans(plans) => Verdict::Achieved(plans),
        Outcome::Impossible(goals) => Verdict::Failed(
            "impossible",
            context.explained(hints, |hints| fix::explain_impossible(base, &goals, hints))?,
        ),
        Outcome::GaveUp => Verdict::Failed("gave-up", vec![Sentence { depth: 0, phrase: fix::GAVE_UP.into() }]),
    })
}

fn describe(base: &Config, plan: &Plan) -> Json {
    let model: &Model = base.model();
    json!({
        "edits": json::changes(model, &base.as_changes(&plan.edits)),
        "side_effects": json::changes(model, &plan.side_effects),
        "cautions": plan.cautions.iter().map(|caution| caution.describe(model).to_string()).collect::<Json>(),
    })
}

fn print_plan(base: &Config, plan: &Plan) {
    report::print_changes(base.model(), "Edits", &base.as_changes(&plan.edits));
    report::print_changes(base.model(), "Side effects", &plan.side_effects);
    plan.cautions.iter().for_each(|caution| output::line(&caution.describe(base.model()).to_string()));
}

fn print_follow_ups(model: &Model, follow_ups: &FollowUps, are_applied: bool, dry_run: bool) {
    if follow_ups.edits.is_empty() {
        return;
    }
    output::line(if are_applied { "Follow-ups:" } else { "Follow-ups, which --follow would apply:" });
    for (change, reason) in follow_ups.changes.iter().zip(&follow_ups.reasons) {
        output::line(&format!("  {}, since {reason}", report::change(model, change)));
    }
    // Once the edit is saved, running it again with --follow finds nothing to follow.
    if !are_applied && !dry_run {
        output::line(&format!("To apply them now: {}", reason::set_command(model, &follow_ups.edits)));
    }
}
