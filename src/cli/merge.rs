//! `tconf merge`.

use std::path::PathBuf;

use rustc_hash::FxHashSet;
use serde_json::json;

use super::args::{Arguments, How};
use super::session::Session;
use super::set::announce_outcome;
use super::{Done, Failure, json, output, report};
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::files::{Line, Listing, Loaded, ProblemKind};
use crate::kconfig::model::{Model, Tri};
use crate::kconfig::reason::fix::{self, Budget, Goal, Outcome, Want};
use crate::kconfig::reason::{self, Elsewhere};
use crate::kconfig::text::{counted, printable};
use crate::project::{Error, Task, shown, store};

/// A line that a fragment asks for, and which fragment that is.
struct Request {
    fragment: usize,
    line: Line,
}

impl Request {
    fn goal(&self) -> Goal {
        Goal { symbol: self.line.symbol, want: Want::Is(self.line.value.clone()) }
    }
}

struct Miss {
    fragment: usize,
    line: usize,
    symbol: Option<String>,
    cause: String,
}

pub fn run(arguments: &Arguments, fragments: &[PathBuf], how: &How) -> Done {
    let session = Session::for_writing(arguments, Task::Edit)?;
    let _turn = store::take_turn(&session.project.config_path);
    let ((base, mut merged), model) = (session.start()?, session.model());
    let (mut names, mut requests, mut misses) = (Vec::new(), Vec::new(), Vec::new());
    let mut elsewhere: Option<Elsewhere> = None;
    for (fragment, path) in fragments.iter().enumerate() {
        let file = session.project.find_file(&session.tree, path)?;
        let file = file.ok_or_else(|| Error::file("read", path, "there is no such file"))?;
        let listing = file.listing(model)?;
        names.push(shown(&file.path));
        for problem in &listing.problems {
            let (symbol, cause) = match &problem.kind {
                ProblemKind::Repeated => continue,
                // What does not exist is not set, as the line asks.
                ProblemKind::Unknown { value, .. } if value == b"n" => {
                    output::error(&format!("{}:{}: warning: {}", names[fragment], problem.line, problem.message));
                    continue;
                }
                ProblemKind::Unknown { name, .. } => {
                    let elsewhere = elsewhere.get_or_insert_with(|| session.project.defined_elsewhere(&session.tree));
                    (Some(printable(name).into_owned()), reason::unknown(model, name, elsewhere))
                }
                ProblemKind::Malformed => (None, problem.message.clone()),
            };
            misses.push(Miss { fragment, line: problem.line, symbol, cause });
        }
        overlay(model, &mut merged, &listing);
        requests.extend(listing.final_lines(model).into_iter().map(|line| Request { fragment, line: line.clone() }));
    }
    let requests = still_wanted(model, requests);

    let loaded = Loaded::new(session.tree.model.clone(), &merged);
    let (mut config, mut added) = (if how.resolve { loaded.config } else { loaded.into_unedited() }, Vec::new());
    let (mut verdicts, unreadable) = (vec![""; requests.len()], misses.len());
    if how.resolve {
        let edits = prerequisites(&config, &requests, &mut verdicts);
        added = config.as_changes(&edits);
        config.apply(&edits);
    }
    for (request, verdict) in requests.iter().zip(verdicts).filter(|(request, _)| !request.goal().holds(&config)) {
        let Line { number, symbol, value } = &request.line;
        let cause = format!("{}{verdict}", reason::refusal(&config, *symbol, value));
        misses.push(Miss {
            fragment: request.fragment,
            line: *number,
            symbol: Some(model.name(*symbol).into()),
            cause,
        });
    }
    misses.sort_by_key(|miss| (miss.fragment, miss.line));
    session.warn_of_unmet(&config, Some(&base.config));
    let written = !how.dry_run && session.save(&config)?;

    let changes = config.changes_since(&base.config);
    if arguments.common.json {
        let miss = |miss: &Miss| json!({ "file": names[miss.fragment], "line": miss.line, "symbol": miss.symbol, "cause": miss.cause });
        json::print(&json!({
            "ok": misses.is_empty(),
            "dry_run": how.dry_run,
            "written": written,
            "added": json::changes(model, &added),
            "changes": json::changes(model, &changes),
            "failures": misses.iter().map(miss).collect::<Vec<_>>(),
        }));
    } else {
        report::print_changes(model, "Prerequisites added", &added);
        report::print_changes(model, "Changes", if how.dry_run { &changes } else { &[] });
        announce_outcome(&session, how, written);
        misses
            .iter()
            .for_each(|miss| output::error(&format!("{}:{}: {}", names[miss.fragment], miss.line, miss.cause)));
        if !misses.is_empty() {
            let hint =
                if how.resolve || misses.len() == unreadable { "" } else { "; --resolve adds missing prerequisites" };
            output::error(&format!("tconf: {} did not hold{hint}", counted(misses.len(), "line")));
        }
    }
    if misses.is_empty() { Ok(()) } else { Err(Failure::NotAchieved) }
}

/// As `merge_config.sh` does it: the fragment's lines go last, and earlier lines for the same symbols go.
fn overlay(model: &Model, merged: &mut Listing, fragment: &Listing) {
    let mut replaced: FxHashSet<_> =
        fragment.lines.iter().map(|line| line.symbol).chain(fragment.cleared.iter().copied()).collect();
    if model.dialect.first_assignment_wins {
        let picks = fragment.lines.iter().filter(|line| line.value.tri() == Tri::Yes);
        replaced.extend(picks.filter_map(|line| model.choice_of(line.symbol)).flat_map(|choice| &choice.members));
    }
    merged.lines.retain(|line| !replaced.contains(&line.symbol));
    merged.lines.extend(fragment.lines.iter().cloned());
}

/// Without those that a later line overrides, or outvotes in a choice.
fn still_wanted(model: &Model, mut requests: Vec<Request>) -> Vec<Request> {
    let (mut named, mut decided) = (FxHashSet::default(), FxHashSet::default());
    requests.reverse();
    requests.retain(|Request { line, .. }| {
        let choice = model[line.symbol].member_of.filter(|_| line.value.tri() == Tri::Yes);
        named.insert(line.symbol) && choice.is_none_or(|choice| decided.insert(choice))
    });
    requests.reverse();
    requests
}

/// The edits that make as many requests hold as can. Says in `verdicts` why each of the others was given up.
fn prerequisites(config: &Config, requests: &[Request], verdicts: &mut [&'static str]) -> Vec<Edit> {
    let budget = Budget::new(3 * fix::TIME_LIMIT);
    loop {
        let is_pursued = |(_, verdict): &(&Request, &&str)| verdict.is_empty();
        let goals: Vec<Goal> =
            requests.iter().zip(verdicts.iter()).filter(is_pursued).map(|(request, _)| request.goal()).collect();
        match fix::solve(config, &goals, &budget) {
            Outcome::Plans(plans) => return plans.into_iter().next().unwrap_or_default().edits,
            Outcome::Impossible(conflict) => {
                // Of lines that exclude each other, keep what holds already, and otherwise the later.
                let loser = conflict.iter().find(|goal| !goal.holds(config)).or(conflict.first());
                let Some(position) = requests.iter().position(|request| Some(&request.goal()) == loser) else {
                    return Vec::new();
                };
                verdicts[position] = if conflict.len() > 1 {
                    " (impossible together with other lines)"
                } else {
                    " (impossible by any edits)"
                };
            }
            Outcome::GaveUp => {
                verdicts
                    .iter_mut()
                    .filter(|verdict| verdict.is_empty())
                    .for_each(|verdict| *verdict = " (gave up at the time limit)");
                return Vec::new();
            }
        }
    }
}
