//! `tconf set`.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::time::Instant;

use bstr::ByteSlice;
use serde_json::{Value as Json, json};

use super::args::{Arguments, How};
use super::session::Session;
use super::{Done, Failure, json, output, report};
use crate::kconfig::eval::Config;
use crate::kconfig::model::Model;
use crate::kconfig::reason::fix::{self, Budget, Goal, Outcome, Plan};
use crate::kconfig::reason::{self, Sentence};
use crate::kconfig::text::excerpt;
use crate::project::{Task, shown, store};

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
    let session = Session::for_writing(arguments, Task::Edit)?;
    let _turn = store::take_turn(&session.project.config_path);
    let base = session.start()?.0.config;
    let mut goals: Vec<Goal> = Vec::new();
    for (name, typed) in pairs {
        let goal = Goal::parse(&base, session.option(name)?, typed).map_err(Failure::because)?;
        goals.retain(|earlier| earlier.symbol != goal.symbol);
        goals.push(goal);
    }

    let started = Instant::now();
    let verdict = if how.resolve { resolve(&session, &base, &goals) } else { directly(&session, &base, &goals) };
    let mut document = json!({ "dry_run": how.dry_run, "solve_ms": started.elapsed().as_secs_f64() * 1000.0 });
    let model = session.model();
    let (plans, written) = match verdict {
        Verdict::Achieved(plans) => {
            let mut result = base.clone();
            result.apply(plans.first().map_or(&[], |plan| &plan.edits));
            session.warn_of_unmet(&result, Some(&base));
            (document["status"], document["explanation"]) = ("done".into(), json!([]));
            (plans, !how.dry_run && session.save(&result)?)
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
        announce_outcome(&session, how, written);
    }
    if plans.is_empty() { Err(Failure::NotAchieved) } else { Ok(()) }
}

pub fn announce_outcome(session: &Session, how: &How, written: bool) {
    let name = shown(&session.project.config_path);
    session.announce(&match written {
        _ if how.dry_run => format!("dry run: {name} was not written"),
        true => format!("configuration written to {name}"),
        false => format!("no change to {name}"),
    });
}

fn directly(session: &Session, base: &Config, goals: &[Goal]) -> Verdict {
    match Plan::direct(base, goals) {
        Ok(plan) => Verdict::Achieved(vec![plan]),
        Err(attempt) => {
            let elsewhere = session.project.defined_elsewhere(&session.tree);
            let failed = goals.iter().filter(|goal| !goal.holds(&attempt));
            let sentences = failed
                .flat_map(|goal| reason::explain_refusal(&attempt, goal.symbol, &goal.value(&attempt), &elsewhere));
            Verdict::Failed("blocked", sentences.collect())
        }
    }
}

fn resolve(session: &Session, base: &Config, goals: &[Goal]) -> Verdict {
    match fix::solve(base, goals, &Budget::new(fix::TIME_LIMIT)) {
        Outcome::Plans(plans) => Verdict::Achieved(plans),
        Outcome::Impossible(goals) => Verdict::Failed(
            "impossible",
            fix::explain_impossible(base, &goals, &session.project.defined_elsewhere(&session.tree)),
        ),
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
