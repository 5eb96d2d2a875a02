//! What a config file loses in this tree, what was renamed, and what will break the build.

use super::page::{Report, Row, Selection, Style, Text, text};
use super::{names, why};
use crate::kconfig::eval::{Change, Config, Value};
use crate::kconfig::model::{Model, Tri};
use crate::kconfig::text::{counted, excerpt, listed};
use crate::reason::upgrade::{Audit, Evidence, Loss, LossCause, LossGroup, Rename, Shape};
use crate::reason::why::{Hints, Obstacle, Root, Unmet, obstacle, owners};
use crate::reason::{BuildProblem, ProblemCause};

/// How many options a message of one line names.
const MAX_NAMED: usize = 8;

/// The counts that are not zero: "3 settings not applied", "1 renamed".
pub fn counts(audit: &Audit) -> Vec<String> {
    let lost = audit.losses().count();
    let counts = [
        (lost, format!("{} not applied", counted(lost, "setting"))),
        (audit.renamed.len(), format!("{} renamed", audit.renamed.len())),
        (audit.suggested.len(), format!("{} perhaps renamed", audit.suggested.len())),
    ];
    counts.into_iter().filter(|&(count, _)| count > 0).map(|(_, text)| text).collect()
}

/// The name in a line, or else its number.
pub fn subject(loss: &Loss) -> String {
    loss.name.as_ref().map_or_else(|| format!("line {}", loss.line), |name| excerpt(name))
}

/// "A, B and 3 more".
pub fn subjects(losses: &[&Loss]) -> String {
    listed(losses.iter().map(|loss| subject(loss)), MAX_NAMED)
}

/// "2 settings in .config were not applied: A and B".
pub fn not_applied(file: &str, losses: &[&Loss]) -> String {
    let verb = if losses.len() == 1 { "was" } else { "were" };
    format!("{} in {file} {verb} not applied: {}", counted(losses.len(), "setting"), subjects(losses))
}

/// For renames that a save does not carry. `behind` more settings depend on them.
pub fn not_carried(model: &Model, file: &str, renames: &[&Rename], behind: usize) -> String {
    let (verb, pronoun) = if renames.len() == 1 { ("seems", "it") } else { ("seem", "them") };
    let pairs = Text::list(renames.iter().map(|it| pair(model, it)), MAX_NAMED);
    let behind =
        if behind > 0 { format!(", nor {} under {pronoun}", counted(behind, "setting")) } else { String::new() };
    format!("{} in {file} {verb} to be renamed, and not carried{behind}: {pairs}", counted(renames.len(), "option"))
}

/// `OLD -> NEW=y`.
pub fn pair(model: &Model, rename: &Rename) -> Text {
    text![excerpt(&rename.old_name), " -> ", names::setting(model, rename.symbol, Some(&rename.value))]
}

pub fn evidence(evidence: Evidence) -> &'static str {
    match evidence {
        Evidence::Transitional => "the old option is transitional",
        Evidence::Legacy => "the tree's legacy option passes its value on",
        Evidence::SamePrompt => "the same prompt",
        Evidence::SameHelp => "the same help",
        Evidence::SameObjects => "the same objects in the Makefile",
        Evidence::Name(Shape::Respelled) => "the same words",
        Evidence::Name(Shape::Extended) => "the old name with words added",
        Evidence::Name(Shape::Shortened) => "the old name with words dropped",
        Evidence::Name(Shape::Reprefixed) => "the old name with another prefix",
        Evidence::Name(Shape::Other) => "a similar name",
        Evidence::SamePlace => "the same place",
        Evidence::Pattern => "others were renamed the same way",
    }
}

/// Names every change that turns something off or down, if there is one.
pub fn lowered(model: &Model, changes: &[Change]) -> Option<Row> {
    let lowered = changes.iter().filter(|change| change.is_lowering());
    let settings: Vec<Text> = lowered.map(|it| names::setting(model, it.symbol, it.new.as_ref())).collect();
    let label = Text::span("With it:", Style::Warning);
    (!settings.is_empty()).then(|| Row::list([vec![label], settings].concat()))
}

/// A clause, which is true of each loss in its group.
fn group_cause(config: &Config, cause: &LossCause, hints: &Hints) -> Text {
    let model = config.model();
    match cause {
        LossCause::Tool(root) | LossCause::Dependency(root) => why::root(config, *root, hints),
        LossCause::NoPrompt(symbol) => {
            let mut clause = text![names::symbol(model, *symbol), " has no prompt, so it cannot be set"];
            let selectors = owners(&model.forced_by[*symbol]);
            if !selectors.is_empty() {
                clause.push(text!["; it is turned on by ", names::symbols(model, &selectors, 3)]);
            }
            clause
        }
        LossCause::Type(symbol) => {
            text!["the type of ", names::symbol(model, *symbol), " is ", model[*symbol].kind.as_str()]
        }
        LossCause::Unreadable(message) => message.into(),
        LossCause::Removed => "this tree has no such option".into(),
        LossCause::Selected(by) => text!["selected, directly or not, by ", names::symbols(model, by, 3)],
    }
}

/// The cause of one loss, with what is particular to it.
pub fn cause(config: &Config, cause: &LossCause, loss: &Loss, hints: &Hints) -> Text {
    let shared = group_cause(config, cause, hints);
    let is_root = |unmet: &Unmet| match cause {
        LossCause::Dependency(Root::Setting(root)) => unmet.mentions(config.model(), *root),
        _ => false,
    };
    match (cause, &loss.name, &loss.goal) {
        (LossCause::Removed, Some(name), _) if hints.other_arch_symbols.is_some() => why::undefined(name, hints).into(),
        (LossCause::Dependency(Root::Range(_)), ..) => shared,
        // Of several prompts, the nearest need not be the one that the root cause hides.
        (LossCause::Dependency(_) | LossCause::Tool(_), _, Some(goal))
            if config.model().prompt_nodes(goal.symbol).count() == 1 =>
        {
            match obstacle(config, goal.symbol, &goal.value(config)) {
                Some(Obstacle::Dependencies(unmet)) if is_root(&unmet) => {
                    why::obstacle(config, goal.symbol, &Obstacle::Dependencies(unmet))
                }
                Some(nearest) => text![why::obstacle(config, goal.symbol, &nearest), ". Root cause: ", shared],
                None => shared,
            }
        }
        _ => shared,
    }
}

/// `FOO=y: cause`.
pub fn loss(config: &Config, loss_cause: &LossCause, loss: &Loss, hints: &Hints) -> Text {
    let cause = cause(config, loss_cause, loss, hints);
    if loss.name.is_some() { text![old_setting(config, loss), ": ", cause] } else { cause }
}

/// `NAME=old`, with the new value unless that is off.
fn old_setting(config: &Config, loss: &Loss) -> Text {
    let old = excerpt(&loss.old);
    match loss.symbol {
        None if loss.name.is_none() => subject(loss).into(),
        None => text![subject(loss), "=", old],
        Some(symbol) => {
            let setting = text![names::symbol(config.model(), symbol), "=", old];
            match config.setting(symbol) {
                None | Some(Value::Tri(Tri::No)) => setting,
                Some(_) => text![setting, " (now ", names::current(config, symbol), ")"],
            }
        }
    }
}

/// The cause of a group, and under it the settings.
pub fn group_rows(config: &Config, group: &LossGroup, hints: &Hints) -> Vec<Row> {
    let cause = group_cause(config, &group.cause, hints);
    let heading = match group.cause {
        LossCause::Dependency(_) => text!["Because ", cause],
        LossCause::Unreadable(_) => cause,
        _ => cause.capitalized(),
    };
    let settings = Row::list(group.losses.iter().map(|loss| old_setting(config, loss)));
    vec![Row::new(heading).selecting(Selection::Nothing), settings.indented(2)]
}

/// The heading of the settings that are lost, with their number.
pub fn lost_heading(audit: &Audit) -> String {
    format!("{} not applied", counted(audit.losses().count(), "setting"))
}

pub const RAISED_HEADING: &str = "Turned on, or from m to y, by a select";

/// Each line that does not hold, with its number and cause.
pub fn lines(audit: &Audit, hints: &Hints) -> Report {
    let config = &*audit.config;
    let numbered = |line: usize, text: Text| Row::cells([Text::span(format!("line {line}"), Style::Place), text]);
    let rows = |is_raise: bool| {
        let groups = audit.groups.iter().filter(|group| group.cause.is_raise() == is_raise);
        let mut losses: Vec<_> = groups.flat_map(|group| group.losses.iter().map(|it| (&group.cause, it))).collect();
        losses.sort_by_key(|(_, loss)| loss.line);
        losses.into_iter().map(|(cause, it)| numbered(it.line, loss(config, cause, it, hints))).collect::<Vec<_>>()
    };
    let renames =
        |renames: &[Rename]| renames.iter().map(|it| numbered(it.line, pair(config.model(), it))).collect::<Vec<_>>();
    let behind = audit
        .behind_renames
        .iter()
        .map(|it| numbered(it.number, names::setting(config.model(), it.symbol, Some(&it.value))));
    let mut report = Report::default();
    report.add("Renamed", renames(&audit.renamed));
    report.add("Applied only with those renames", behind);
    report.add("Perhaps renamed", renames(&audit.suggested));
    report.add(lost_heading(audit), rows(false));
    report.add(RAISED_HEADING, rows(true));
    report
}

/// A sentence without its full stop, which starts with the option.
pub fn build_problem(model: &Model, problem: &BuildProblem) -> Text {
    let name = names::symbol(model, problem.symbol);
    match &problem.cause {
        ProblemCause::Legacy => {
            let prompt = model.prompt_node(problem.symbol).map(|node| model.title(node)).unwrap_or_default();
            text![name, " is a legacy option (\"", prompt, "\"), and the build stops while it is set"]
        }
        ProblemCause::MissingFiles(paths) => {
            let verb = if paths.len() == 1 { "does" } else { "do" };
            text![name, " names ", listed(paths.iter().map(|path| excerpt(path)), 3), ", which ", verb, " not exist"]
        }
    }
}
