//! The one table of changes: what was asked for, what that needs and why, and what goes off with it.

use super::names;
use super::page::{Medium, Report, Row, Selection, Style, Target, Text, text};
use crate::kconfig::eval::{Change, Config, Edit};
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::text::counted;
use crate::reason::effects::{Effects, Needed, Purpose, SideEffect};
use crate::reason::fix::Goal;
use crate::reason::follow_ups::{Because, FollowUp};

/// More changes than this that take nothing away are listed by name only.
const MAX_ROWS: usize = 30;

/// `n -> y`.
pub fn arrow(model: &Model, change: &Change) -> Text {
    let old = names::value(model, change.symbol, change.old.as_ref());
    if change.old == change.new {
        return text!["stays ", old];
    }
    text![old, " -> ", names::value(model, change.symbol, change.new.as_ref())]
}

/// `FOO  n -> y  note`.
pub fn row_with(model: &Model, change: &Change, note: Text) -> Row {
    let cells = [names::symbol(model, change.symbol), arrow(model, change), note];
    Row::cells(cells).selecting(Selection::Whole(Target::Symbol(change.symbol)))
}

/// `FOO  n -> y  Its prompt`.
pub fn row(config: &Config, change: &Change) -> Row {
    row_with(config.model(), change, names::prompt(config, change.symbol))
}

/// A row for each option with a prompt, up to `max_rows`, and a list of the others.
pub fn rows<'a>(config: &Config, changes: impl IntoIterator<Item = &'a Change>, max_rows: usize) -> Vec<Row> {
    let model = config.model();
    let (prompted, internal): (Vec<&Change>, Vec<&Change>) =
        changes.into_iter().partition(|change| model.prompt_node(change.symbol).is_some());
    let settings = |changes: Vec<&Change>| {
        let settings = changes.into_iter().map(|change| names::setting(model, change.symbol, change.new.as_ref()));
        settings.collect::<Vec<_>>()
    };
    let mut rows = if prompted.len() <= max_rows {
        prompted.into_iter().map(|change| row(config, change)).collect()
    } else {
        vec![Row::list(settings(prompted))]
    };
    if !internal.is_empty() {
        let label = Text::span("Without a prompt:", Style::Faint);
        rows.push(Row::list([vec![label], settings(internal)].concat()));
    }
    rows
}

/// What is said of the requests, by their position among the goals.
pub struct Requests {
    /// `FOO=y`.
    pub settings: Vec<Text>,
    /// `file:line`, for the lines of fragments. Otherwise empty.
    pub places: Vec<Text>,
}

impl Requests {
    pub fn of_goals(model: &Model, goals: &[Goal]) -> Self {
        Self { settings: goals.iter().map(|goal| names::goal(model, goal)).collect(), places: Vec::new() }
    }

    fn is_about(&self, request: usize, symbol: SymbolId) -> bool {
        self.settings[request].symbols().any(|named| named == symbol)
    }

    /// `FOO=y (file:line)`.
    pub fn label(&self, request: usize) -> Text {
        match self.places.get(request) {
            Some(place) => text![&self.settings[request], " (", place, ")"],
            None => self.settings[request].clone(),
        }
    }
}

/// `config` is the result.
pub fn table(config: &Config, effects: &Effects, requests: &Requests) -> Report {
    let model = config.model();
    let mut report = Report::default();
    let asked = effects.asked.iter().map(|asked| {
        let mut note = names::prompt(config, asked.change.symbol);
        if let Some(place) = requests.places.get(asked.request) {
            note = text![place, "  ", note];
        }
        row_with(model, &asked.change, note)
    });
    report.add("Asked for", asked);
    report.add("Needed for that", effects.needed.iter().map(|needed| needed_row(config, needed, requests)));

    let (mut lowered, others): (Vec<&SideEffect>, Vec<&SideEffect>) =
        effects.side_effects.iter().partition(|effect| effect.change.is_lowering());
    lowered.sort_by_key(|effect| (effect.request, effect.edit.as_ref().map(|edit| edit.symbol)));
    for run in lowered.chunk_by(|one, other| one.edit == other.edit) {
        let heading = text![Text::span(lowering(run), Style::Warning), cause(model, run[0], effects, requests)];
        report.add(heading, rows(config, run.iter().map(|effect| &effect.change), usize::MAX));
    }
    report.add("Also changed", rows(config, others.iter().map(|effect| &effect.change), MAX_ROWS));
    report
}

fn lowering(run: &[&SideEffect]) -> &'static str {
    let stays_on = |effect: &&SideEffect| effect.change.new.as_ref().is_some_and(|value| value.tri().is_on());
    if run.iter().any(stays_on) { "Turned off or down" } else { "Turned off" }
}

/// ` by GRAPHICS=n, for HELPER=n (harden:1)`.
fn cause(model: &Model, effect: &SideEffect, effects: &Effects, requests: &Requests) -> Text {
    let Some(edit) = &effect.edit else { return " with it".into() };
    let is_prerequisite = effects.needed.iter().any(|needed| needed.change.symbol == edit.symbol);
    let setting = match &edit.value {
        Some(value) => names::setting(model, edit.symbol, Some(value)),
        None => text!["the default of ", names::symbol(model, edit.symbol)],
    };
    match effect.request {
        Some(request) if is_prerequisite => text![" by ", setting, ", for ", requests.label(request)],
        Some(request) => text![" by ", requests.label(request)],
        None => text![" by ", setting],
    }
}

fn needed_row(config: &Config, needed: &Needed, requests: &Requests) -> Row {
    let model = config.model();
    let name = |symbol: SymbolId| names::symbol(model, symbol);
    let mut why = Vec::from_iter(needed.purpose.map(|purpose| match purpose {
        Purpose::Dependency(other) => text!["a dependency of ", name(other)],
        Purpose::Prompt(other) => text!["shows the prompt of ", name(other)],
        Purpose::Selects(other) => text!["turns on ", name(other)],
        Purpose::StopsSelecting(other) => text!["it selects ", name(other)],
    }));
    let is_obvious = requests.settings.len() == 1 && requests.places.is_empty();
    match needed.request {
        Some(request) if !is_obvious => {
            if needed.purpose.is_none_or(|purpose| !requests.is_about(request, purpose.option())) {
                why.push(text!["for ", &requests.settings[request]]);
            }
            why.extend(requests.places.get(request).cloned());
        }
        None if why.is_empty() && needed.change.old == needed.change.new => why.push("its default would change".into()),
        _ => {}
    }
    let mut note = names::prompt(config, needed.change.symbol);
    if !why.is_empty() {
        note.push(text![" (", Text::join(why, ", "), ")"].styled(Style::Faint));
    }
    row_with(model, &needed.change, note)
}

/// `2 edits, 14 other changes, turns off 3 options`.
pub fn summary(model: &Model, edits: usize, effects: &Effects) -> Text {
    let side_effects = effects.side_effects.iter().map(|effect| &effect.change);
    let others = side_effects.clone().filter(|change| !change.is_loss(model)).count();
    let needed = effects.needed.iter().map(|needed| &needed.change);
    let turned_off = side_effects.chain(needed).filter(|change| change.is_loss(model)).count();
    let mut parts = vec![counted(edits, "edit").into()];
    if others > 0 {
        parts.push(counted(others, "other change").into());
    }
    if turned_off > 0 {
        parts.push(Text::span(format!("turns off {}", counted(turned_off, "option")), Style::Warning));
    }
    Text::join(parts, ", ")
}

/// What has been done about the follow-ups.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Following {
    Applied,
    /// Nothing was written, so `--follow` would apply them.
    DryRun,
    /// The edits are made, and the follow-ups are not.
    Left(Medium),
}

pub fn follow_ups(config: &Config, follow_ups: &[FollowUp], following: Following) -> Report {
    let model = config.model();
    let mut rows = Vec::new();
    for follow_up in follow_ups {
        rows.push(row_with(model, &follow_up.change, because(model, &follow_up.because)));
        let lowered = follow_up.side_effects.iter().filter(|change| change.is_lowering());
        let lowered: Vec<Text> = lowered.map(|it| names::setting(model, it.symbol, it.new.as_ref())).collect();
        if !lowered.is_empty() {
            rows.push(Row::list([vec![Text::span("and with it", Style::Faint)], lowered].concat()).indented(2));
        }
    }
    // Once the edit is saved, running it again with --follow finds nothing to follow.
    if following == Following::Left(Medium::Command) && !follow_ups.is_empty() {
        let edits: Vec<Edit> = follow_ups.iter().map(FollowUp::edit).collect();
        rows.push(Row::new(text!["To apply them: ", names::set_command(model, &edits)]));
    }
    let heading = match following {
        Following::Applied => "Follow-ups",
        Following::DryRun => "Follow-ups, which --follow would apply",
        Following::Left(_) => "Follow-ups, not applied",
    };
    let mut report = Report::default();
    report.add(heading, rows);
    report
}

fn because(model: &Model, because: &Because) -> Text {
    match because {
        Because::DefaultMember => "it is now the default of its choice".into(),
        Because::WasSelected(by) => text!["it was selected by ", names::symbols(model, by, 3)],
        Because::WasImplied(by) => text!["it was implied by ", names::symbols(model, by, 3)],
        Because::IsImplied(by) => text!["it is now implied by ", names::symbols(model, by, 3)],
        Because::Default(default) => text!["it now has ", names::default(model, default)],
        Because::NoDefault => "none of its defaults applies any more".into(),
    }
}
