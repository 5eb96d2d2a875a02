//! `tconf set`.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::time::Instant;

use bstr::ByteSlice;
use rustc_hash::FxHashSet;
use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, How};
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output};
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::{Kind, Model, SymbolId};
use crate::kconfig::text::excerpt;
use crate::reason::effects;
use crate::reason::fix::{self, Budget, Goal, Impossible, Outcome, Plan};
use crate::reason::follow_ups::{FollowUp, follow_ups};
use crate::reason::why::{Hints, RootFinder, Source, explain_refusal};
use crate::report::changes::{Following, Requests};
use crate::report::why::Sentence;
use crate::report::{self, Medium, Report};

/// Why nothing was written.
struct Refused {
    /// Its name in the JSON.
    status: &'static str,
    sentences: Vec<Sentence>,
    /// Other edits may give the values.
    may_be_resolved: bool,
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
    let base = &opened.loaded.config;
    let model = base.model();
    let goals = read_goals(&context, base, &pairs)?;

    let started = Instant::now();
    let find_plans = if how.resolve { resolve } else { directly };
    let found = find_plans(&context, opened.source(), base, &goals)?;
    let mut document = json!({
        "ok": found.is_ok(), "dry_run": how.dry_run, "solve_ms": started.elapsed().as_secs_f64() * 1000.0,
        "status": "done", "written": false, "explanation": [],
        "edits": [], "side_effects": [], "cautions": [], "follow_ups": [], "alternatives": [],
    });
    let plans = match found {
        Ok(plans) => plans,
        Err(refused) if arguments.common.json => {
            document["status"] = refused.status.into();
            document["explanation"] = json::sentences(model, &refused.sentences);
            json::print(&document);
            return Err(Failure::NotAchieved);
        }
        Err(refused) => {
            output::error_report(&report::why::report(&refused.sentences));
            let hint = if refused.may_be_resolved { " --resolve looks for the edits that it takes." } else { "" };
            output::error(&format!("Nothing was written.{hint}"));
            return Err(Failure::NotAchieved);
        }
    };

    let best = plans.first().cloned().unwrap_or_default();
    let mut result = base.clone();
    result.apply(&best.edits);
    let follow_ups = find_follow_ups(base, &result, &goals, &best, &context.spared(&result));
    let mut edits = best.edits.clone();
    if follows {
        edits.extend(follow_ups.iter().map(FollowUp::edit));
        result.apply(&edits[best.edits.len()..]);
    }
    context.warn_of_unmet(&result, Some(base));
    let written = context.save_unless_dry(&result, how.dry_run)?;

    if arguments.common.json {
        let mut side_effects = best.side_effects.clone();
        if edits.len() > best.edits.len() {
            let edited: FxHashSet<SymbolId> = edits.iter().map(|edit| edit.symbol).collect();
            side_effects = result.changes_since(base);
            side_effects.retain(|change| !edited.contains(&change.symbol));
        }
        document["written"] = written.into();
        document["edits"] = json::changes(model, &base.as_changes(&best.edits));
        document["side_effects"] = json::changes(model, &side_effects);
        document["cautions"] = json::cautions(model, &best.cautions);
        document["follow_ups"] = json::follow_ups(model, &follow_ups);
        document["alternatives"] = plans.iter().skip(1).map(|plan| alternative(base, plan)).collect();
        json::print(&document);
        return Ok(());
    }
    let following = match (follows, how.dry_run) {
        (true, _) => Following::Applied,
        (false, true) => Following::DryRun,
        (false, false) => Following::Left(Medium::Command),
    };
    let mut page = plan_report(base, &goals, &best);
    page.append(report::changes::follow_ups(&result, &follow_ups, following));
    if how.dry_run {
        for other in plans.iter().skip(1) {
            page.add("Or else", plan_report(base, &goals, other).into_rows());
        }
    }
    output::report(&page);
    context.announce_outcome(how.dry_run, written);
    Ok(())
}

/// The last value for a symbol counts.
fn read_goals(context: &Context, base: &Config, pairs: &[(&[u8], &[u8])]) -> Result<Vec<Goal>, Failure> {
    let mut goals: Vec<Goal> = Vec::new();
    for (name, typed) in pairs {
        let goal = Goal::parse(base, context.option(name)?, typed).map_err(Failure::because)?;
        remark_on_literal_word(base.model(), goal.symbol, typed);
        goals.push(goal);
    }
    let mut named = FxHashSet::default();
    goals.reverse();
    goals.retain(|goal| named.insert(goal.symbol));
    goals.reverse();
    Ok(goals)
}

fn find_follow_ups(base: &Config, result: &Config, goals: &[Goal], plan: &Plan, spared: &[Goal]) -> Vec<FollowUp> {
    let mut chosen: FxHashSet<SymbolId> = goals.iter().map(|goal| goal.symbol).collect();
    let prerequisites: Vec<Edit> = plan.edits.iter().filter(|edit| !chosen.contains(&edit.symbol)).cloned().collect();
    chosen.extend(prerequisites.iter().map(|edit| edit.symbol));
    chosen.extend(spared.iter().map(|goal| goal.symbol));
    follow_ups(base, result, &prerequisites, |symbol| chosen.contains(&symbol))
}

fn plan_report(base: &Config, goals: &[Goal], plan: &Plan) -> Report {
    let mut result = base.clone();
    result.apply(&plan.edits);
    let effects = effects::trace(base, &result, goals, &plan.edits);
    report::fix::plan(&result, &effects, &Requests::of_goals(base.model(), goals), &plan.cautions)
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
        let name = model.name(symbol);
        let word = excerpt(typed);
        output::error(&format!(
            "tconf: warning: {name} is a string, and gets the word \"{word}\"; {name}= makes it empty"
        ));
    }
}

/// The plans, best first.
type Found = Result<Vec<Plan>, Refused>;

fn directly(context: &Context, source: Source, base: &Config, goals: &[Goal]) -> Result<Found, Failure> {
    let attempt = match Plan::direct(base, goals) {
        Ok(plan) => return Ok(Ok(vec![plan])),
        Err(attempt) => attempt,
    };
    let (held, failed): (Vec<&Goal>, Vec<&Goal>) = goals.iter().partition(|goal| goal.holds(&attempt));
    let mut roots = RootFinder::new(&attempt, held.iter().map(|goal| goal.symbol));
    let mut steps = Vec::new();
    let mut may_be_resolved = true;
    for goal in failed {
        let wanted = goal.value(&attempt);
        steps.extend(explain_refusal(&attempt, goal.symbol, &wanted));
        may_be_resolved &= roots.of_value(goal.symbol, &wanted).may_be_resolved(&attempt);
    }
    let lookups = steps.iter().map(|step| step.lookups(base.model())).collect();
    let hints = Hints { source: Some(source), ..context.look_up(&lookups)? };
    Ok(Err(Refused { status: "blocked", sentences: report::why::sentences(&attempt, &steps, &hints), may_be_resolved }))
}

fn resolve(context: &Context, source: Source, base: &Config, goals: &[Goal]) -> Result<Found, Failure> {
    let impossible = match fix::solve_sparing(base, goals, &context.spared(base), &Budget::new(fix::TIME_LIMIT)) {
        Outcome::Plans(plans) => return Ok(Ok(plans)),
        Outcome::Impossible(conflict) => Impossible::explain(base, &conflict),
        Outcome::GaveUp => None,
    };
    let (status, sentences) = match impossible {
        Some(impossible) => {
            let hints = Hints { source: Some(source), ..context.look_up(&impossible.lookups())? };
            ("impossible", report::fix::impossible(&impossible, &hints))
        }
        None => ("gave-up", vec![Sentence::outermost(report::fix::GAVE_UP.into())]),
    };
    Ok(Err(Refused { status, sentences, may_be_resolved: false }))
}

fn alternative(base: &Config, plan: &Plan) -> Json {
    let model = base.model();
    json!({
        "edits": json::changes(model, &base.as_changes(&plan.edits)),
        "side_effects": json::changes(model, &plan.side_effects),
        "cautions": json::cautions(model, &plan.cautions),
    })
}
