//! How a config stands against lists of requirements.

use rustc_hash::FxHashMap;

use super::page::{Medium, Report, Row, Selection, Style, Target, Text, text};
use super::why::Sentence;
use super::{fix, names, why};
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::model::{Kind, SymbolId, Tri};
use crate::kconfig::text::excerpt;
use crate::reason::SimilarNames;
use crate::reason::fix::{Failure, Want};
use crate::reason::requirements::{self, Breach, Entry, List, Obstruction, Setting, Standing, Values, tally};
use crate::reason::why::{Hints, Refusal};

const MAX_NAMED: usize = 4;

fn name(setting: &Setting, values: Values) -> Text {
    if let Values::Tree(config) = values
        && let Some(option) = setting.option(config)
    {
        return names::symbol(config.model(), option);
    }
    excerpt(&setting.name).into()
}

/// `A=on or B=y`.
pub fn wanted(entry: &Entry, values: Values) -> Text {
    let settings = entry.alternatives.iter().map(|it| text![name(it, values), "=", excerpt(&it.value)]);
    Text::join(settings, " or ")
}

/// The value that the entry's main option has. `None` if it has none.
pub fn present(entry: &Entry, values: Values) -> Option<String> {
    let setting = entry.main_setting(values);
    match values {
        Values::Tree(config) => {
            let option = setting.option(config)?;
            let has_value = config.model()[option].kind.is_logic() || config.setting(option).is_some();
            has_value.then(|| config.value(option).to_string())
        }
        Values::File(settings) => settings.get(&setting.name).map(excerpt),
    }
}

/// What keeps an entry that is not met from being set at once. Empty if nothing does, or if there is no tree to ask.
pub fn cause(entry: &Entry, values: Values) -> Text {
    let Values::Tree(config) = values else { return Text::default() };
    let setting = entry.main_setting(values);
    let Some(goal) = setting.goal(config) else {
        let kind = setting.option(config).map(|option| config.model()[option].kind.as_str()).unwrap_or_default();
        return format!("its type is {kind}, which that value does not suit").into();
    };
    let model = config.model();
    let has_modules = model.modules.is_some_and(|modules| config.tri(modules).is_on());
    let will_module_do = goal.want == Want::On && has_modules && model[goal.symbol].kind == Kind::Tristate;
    let least = if will_module_do { Value::Tri(Tri::Module) } else { goal.value(config) };
    let refusal = Refusal::new(config, goal.symbol, &least);
    refusal.obstacle.map(|obstacle| why::obstacle(config, goal.symbol, &obstacle)).unwrap_or_default()
}

/// `21 of 33 met, and 10 of 40 optional`.
pub fn count(list: &List, values: Values) -> Text {
    let (met, total) = tally(list.required(), values);
    let (optional_met, optional) = tally(list.entries.iter().filter(|entry| entry.is_optional), values);
    if total + optional == 0 {
        return Text::span("this tree has none of its options", Style::Warning);
    }
    let mut count =
        Text::span(format!("{met} of {total} met"), if met == total { Style::Good } else { Style::Warning });
    if optional > 0 {
        count.push(format!(", and {optional_met} of {optional} optional"));
    }
    if let skipped @ 1.. = list.required().count() - total {
        count.push(format!("; {skipped} skipped"));
    }
    count
}

fn unmet_row(entry: &Entry, values: Values) -> Row {
    let setting = entry.main_setting(values);
    let now = present(entry, values).unwrap_or_else(|| "unset".into());
    let mut remarks = vec![Text::from(&entry.reason)];
    if entry.alternatives.len() > 1 {
        let others = entry.alternatives.iter().filter(|&other| other != setting);
        let others = others.map(|other| format!("{}={}", excerpt(&other.name), excerpt(&other.value)));
        remarks.push(Text::span(format!("({} would do too)", others.collect::<Vec<_>>().join(" or ")), Style::Faint));
    }
    let cause = cause(entry, values);
    if !cause.is_empty() {
        remarks.push(text!["(", cause, ")"].styled(Style::Faint));
    }
    remarks.retain(|remark| !remark.is_empty());
    let state = text![now, Text::span(", wants ", Style::Faint), excerpt(&setting.value)];
    selectable(Row::cells([name(setting, values), state, Text::join(remarks, " ")]))
}

fn selectable(row: Row) -> Row {
    let option = row.cells[0].symbols().next();
    row.selecting(option.map_or(Selection::Nothing, |option| Selection::Whole(Target::Symbol(option))))
}

fn met_row(entry: &Entry, values: Values) -> Row {
    let value = Text::span(present(entry, values).unwrap_or_else(|| "unset".into()), Style::Good);
    selectable(Row::cells([name(entry.main_setting(values), values), value, Text::from(&entry.reason)]))
}

/// The entries whose names the tree lacks, and the lines that could not be read.
pub fn left_out(list: &List, values: Values) -> Report {
    let mut report = Report::default();
    let skipped: Vec<&Entry> = list.entries.iter().filter(|it| it.standing(values) == Standing::Skipped).collect();
    if let Values::Tree(config) = values
        && !skipped.is_empty()
    {
        let successors = requirements::successors(list, config);
        let mut plain = Vec::new();
        let mut rows = Vec::new();
        let similar_names = SimilarNames::new(config.model());
        for entry in skipped {
            let first = &entry.alternatives[0];
            let symbol = |option| names::symbol(config.model(), option);
            if let Some(new) = successor(entry, &successors) {
                rows.push(Row::new(text![wanted(entry, values), " may now be called ", symbol(new)]));
            } else if !first.wants_off()
                && let Some(&near) = similar_names.find(&first.name).first()
            {
                rows.push(Row::new(text![wanted(entry, values), ": the nearest name is ", symbol(near)]));
            } else {
                plain.extend(entry.alternatives.iter().map(|setting| name(setting, values)));
            }
        }
        if !plain.is_empty() {
            rows.push(Row::list(plain));
        }
        report.add("Skipped, since this tree has no such option", rows);
    }
    report.add("Could not be read", unreadable(list).map(|line| Row::new(Text::span(line, Style::Warning))));
    report
}

pub fn unreadable(list: &List) -> impl Iterator<Item = String> {
    list.unreadable.iter().map(|(line, text)| {
        format!("{}:{line}: `{text}` is not like CONFIG_A=y, or optional CONFIG_A=on | CONFIG_B=m", list.name)
    })
}

pub fn successor(entry: &Entry, successors: &FxHashMap<Vec<u8>, SymbolId>) -> Option<SymbolId> {
    entry.alternatives.iter().find_map(|setting| successors.get(&setting.name)).copied()
}

/// Every entry of the list, those that need attention first. A command gives the rest by name only.
pub fn checklist(list: &List, values: Values, medium: Medium) -> Report {
    let with = |standing| list.entries.iter().filter(move |entry| entry.standing(values) == standing);
    let setting = |entry: &Entry| {
        let value = present(entry, values).unwrap_or_else(|| "n".into());
        text![name(entry.main_setting(values), values), "=", value]
    };
    let mut report = Report::default();
    report.add("Not met", with(Standing::Unmet).filter(|it| !it.is_optional).map(|entry| unmet_row(entry, values)));
    report.add("Optional, not met", with(Standing::Unmet).filter(|it| it.is_optional).map(|it| unmet_row(it, values)));
    if medium == Medium::Menu {
        report.add("Met", with(Standing::Met).map(|entry| met_row(entry, values)));
    } else if with(Standing::Met).next().is_some() {
        report.add("Met", [Row::list(with(Standing::Met).map(setting))]);
    }
    report.append(left_out(list, values));
    report
}

/// Why no plan meets an entry.
pub fn obstruction(config: &Config, entry: &Entry, obstruction: &Obstruction, hints: &Hints) -> Text {
    match obstruction {
        Obstruction::WrongType => cause(entry, Values::Tree(config)),
        Obstruction::WouldTurnOff(options) => {
            text!["it would turn off or down ", names::symbols(config.model(), options, MAX_NAMED)]
        }
        Obstruction::Unreached(unreached) => fix::unreached(unreached, hints),
    }
}

/// `, which the list docker needs`, if a conflict is with what one of `lists` needs.
pub fn rival_list(lists: &[List], config: &Config, obstruction: &Obstruction) -> Text {
    let Obstruction::Unreached(unreached) = obstruction else { return Text::default() };
    let Failure::Conflicts(rivals) = &unreached.failure else { return Text::default() };
    let needs = |list: &List, option| list.required().any(|entry| entry.options(config).any(|it| it == option));
    let list = lists.iter().find(|list| rivals.iter().all(|rival| needs(list, rival.symbol)));
    list.map(|list| text![", which the list ", &list.name, " needs"]).unwrap_or_default()
}

/// `the list docker, which needs VETH and BRIDGE`.
pub fn breach(breach: &Breach, config: &Config) -> Text {
    text!["the list ", &breach.list.name, ", which needs ", entry_needs(&breach.entries, config)]
}

/// `VETH=on, A=n and 2 more`.
pub fn entry_needs(entries: &[&Entry], config: &Config) -> Text {
    let values = Values::Tree(config);
    let need = |entry: &&Entry| {
        let setting = entry.main_setting(values);
        text![name(setting, values), "=", excerpt(&setting.value)]
    };
    Text::list(entries.iter().map(need), MAX_NAMED)
}

/// A row for each list that the change from `before` to `after` breaks.
pub fn breaches(lists: &[List], before: &Config, after: &Config) -> Vec<Row> {
    let row = |it: &Breach| Row::new(text![Text::span("breaks ", Style::Warning), breach(it, after)]);
    requirements::breaches(lists, before, after).iter().map(row).collect()
}

/// A sentence for each list that requires something of the option.
pub fn needs_of(lists: &[List], config: &Config, option: SymbolId) -> Vec<Sentence> {
    let mut sentences = Vec::new();
    for list in lists {
        if let Some(entry) = list.required().find(|entry| entry.options(config).any(|it| it == option)) {
            let reason = if entry.reason.is_empty() { String::new() } else { format!(" ({})", entry.reason) };
            let wanted = wanted(entry, Values::Tree(config));
            sentences.push(Sentence::outermost(text!["The list ", &list.name, " needs ", wanted, reason, "."]));
        }
    }
    sentences
}
