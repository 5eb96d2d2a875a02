//! Plans, and why there is none.

use super::changes::{self, Requests};
use super::page::{Report, Row, Style, Text, text};
use super::why::Sentence;
use super::{names, why};
use crate::kconfig::eval::Config;
use crate::kconfig::model::Model;
use crate::reason::effects::Effects;
use crate::reason::fix::{Caution, Failure, Goal, Impossible, RootCause, Unreached};
use crate::reason::why::{Contradiction, Hints, Link, Requirement};

pub const GAVE_UP: &str = "Gave up: the time limit passed before a plan was found or ruled out.";

/// The table of a plan's changes, and its cautions. `config` is its result.
pub fn plan(config: &Config, effects: &Effects, requests: &Requests, cautions: &[Caution]) -> Report {
    let mut report = changes::table(config, effects, requests);
    report.add_rows(cautions.iter().map(|it| Row::new(caution(config.model(), it).styled(Style::Warning))));
    report
}

pub fn caution(model: &Model, caution: &Caution) -> Text {
    let name = |symbol| names::symbol(model, symbol);
    match *caution {
        Caution::Legacy(symbol) => text!["It turns on ", name(symbol), ", and the build stops while that is on."],
        Caution::Architecture(symbol) => text!["It changes the architecture: ", name(symbol), " goes off."],
        Caution::Cpu(symbol) => text!["It changes the CPU or platform: ", name(symbol), " goes off."],
        Caution::ToolchainSource(symbol) | Caution::Toolchain(symbol) => {
            text!["It changes the toolchain: ", name(symbol), " goes off."]
        }
        Caution::BuildTest(symbol) => {
            text!["It turns on ", name(symbol), ", which is for build tests: the result may not work on this target."]
        }
        Caution::Expert(symbol) => {
            text!["It turns on ", name(symbol), ", which shows settings that are not meant to change in normal use."]
        }
        Caution::Unrelated { selector, target } => {
            text!["It turns on ", name(selector), " only because that selects ", name(target), "."]
        }
    }
}

fn goals(model: &Model, goals: &[Goal], max: usize) -> Text {
    Text::list(goals.iter().map(|goal| names::goal(model, goal)), max)
}

pub fn impossible(impossible: &Impossible, hints: &Hints) -> Vec<Sentence> {
    let model = impossible.trial.model();
    let wanted = goals(model, &impossible.goals, 8);
    let verdict = if impossible.goals.len() == 1 {
        text!["Impossible: no edits give ", wanted, "."]
    } else {
        text!["Impossible: ", wanted, " exclude each other."]
    };
    let mut lines =
        vec![verdict, text!["Root cause: ", root_cause(&impossible.trial, &impossible.root_cause, hints), "."]];
    // The steps are about a config that the user does not have.
    if !impossible.assumed.is_empty() && !impossible.steps.is_empty() {
        lines.push(text!["With ", goals(model, &impossible.assumed, 8), ":"]);
    }
    let mut sentences: Vec<Sentence> = lines.into_iter().map(Sentence::outermost).collect();
    sentences.extend(why::sentences(&impossible.attempt, &impossible.steps, hints));
    sentences
}

fn root_cause(config: &Config, cause: &RootCause, hints: &Hints) -> Text {
    let model = config.model();
    match cause {
        RootCause::Root(root) => why::root(config, *root, hints),
        RootCause::Contradiction(it) => contradiction(model, it),
        RootCause::WouldSelect(target, root) => {
            let target = names::symbol(model, *target);
            text!["it would select ", target, ", which is not available because ", why::root(config, *root, hints)]
        }
        RootCause::Refused(refusal) => why::refusal(config, refusal),
        RootCause::Entangled(root) => {
            text![why::root(config, *root, hints), ", and every way to change that breaks another condition"]
        }
    }
}

/// "X needs A, which selects C, but X needs C off".
pub(super) fn contradiction(model: &Model, contradiction: &Contradiction) -> Text {
    let [first, second] = contradiction.chains.each_ref().map(|requirements| chain(model, requirements));
    match contradiction.choice {
        Some(choice) => {
            text![
                first,
                ", and ",
                second,
                ", but only one can be picked in ",
                names::symbol(model, model[choice].symbol)
            ]
        }
        None => text![first, ", but ", second],
    }
}

fn chain(model: &Model, requirements: &[Requirement]) -> Text {
    const MAX_STEPS: usize = 8;
    let Some((first, steps)) = requirements.split_first() else { return Text::default() };
    let name = names::symbol(model, first.symbol);
    if steps.is_empty() {
        return text![name, " must be ", if first.on { "on" } else { "off" }];
    }
    let step = |it: &Requirement| {
        let verb = if it.link == Link::Selects { "selects " } else { "needs " };
        text![verb, names::symbol(model, it.symbol), if it.on { "" } else { " off" }]
    };
    let skipped = steps.len().saturating_sub(MAX_STEPS);
    let indirectly = if skipped > 0 { " indirectly " } else { " " };
    text![name, indirectly, Text::join(steps[skipped..].iter().map(step), ", which ")]
}

/// Why a goal among many was not reached, without the goal.
pub fn unreached(unreached: &Unreached, hints: &Hints) -> Text {
    let model = unreached.config.model();
    match &unreached.failure {
        Failure::Impossible => root_cause(&unreached.config, &unreached.root_cause(), hints),
        Failure::NeedsForbidden(symbols) => text!["it is only available with ", names::symbols(model, symbols, 3)],
        Failure::Conflicts(others) => text!["it conflicts with ", goals(model, others, 3)],
        Failure::GaveUp => "no plan was found within the time limit".into(),
    }
}
