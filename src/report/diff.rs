//! How two configs differ.

use super::page::{Report, Row, Style, Text, text};
use super::{changes, names};
use crate::kconfig::eval::Config;
use crate::kconfig::files::SettingChange;
use crate::kconfig::text::{counted, excerpt, printable};
use crate::reason::Difference;

/// `config` is the new one.
pub fn report(config: &Config, difference: &Difference) -> Report {
    let model = config.model();
    let mut report = Report::default();
    for (&page, changes) in &difference.menus {
        let rows = changes.iter().map(|change| {
            let is_chosen = difference.chosen.contains(&change.symbol);
            let kind =
                if is_chosen { Text::span("chosen", Style::Changed) } else { Text::span("followed", Style::Faint) };
            let mut row = changes::row(config, change);
            row.cells.insert(0, kind);
            row
        });
        report.add(names::menu(model, page), rows);
    }
    let ignored = difference.without_effect.iter().map(|(name, values)| {
        let [old, new] = values.each_ref().map(|value| value.as_deref().unwrap_or("unset"));
        Row::cells([name.into(), text![old, " -> ", new]])
    });
    report.add("Lines that differ, and are not applied in this tree", ignored);

    let changes = difference.menus.values().flatten();
    let total = changes.clone().count();
    let chosen = changes.filter(|change| difference.chosen.contains(&change.symbol)).count();
    let summary = if report.is_empty() {
        "No differences".into()
    } else {
        format!("{}: {chosen} chosen, {} followed", counted(total, "change"), total - chosen)
    };
    report.add_rows([Row::new(summary)]);
    report
}

/// The same with no tree, which cannot tell what was chosen.
pub fn without_tree(changes: &[SettingChange]) -> Report {
    let value = |value: &Option<Vec<u8>>| value.as_deref().map_or("unset".into(), excerpt);
    let row =
        |it: &SettingChange| Row::cells([excerpt(&it.name).into(), text![value(&it.old), " -> ", value(&it.new)]]);
    let mut report = Report::of(changes.iter().map(row));
    report.add_rows([Row::new(if changes.is_empty() {
        "No differences".into()
    } else {
        counted(changes.len(), "change")
    })]);
    report
}

/// A unified diff of one file, before and after. Empty if it stays the same.
pub fn of_texts(name: &str, texts: &[Vec<u8>; 2]) -> Report {
    let [old, new] = texts.each_ref().map(|text| String::from_utf8_lossy(text));
    let diff =
        similar::TextDiff::from_lines(&*old, &*new).unified_diff().context_radius(2).header(name, name).to_string();
    let row = |(number, line): (usize, &str)| {
        let style = match line.as_bytes().first() {
            _ if number < 2 => Style::Heading,
            Some(b'+') => Style::Good,
            Some(b'-') => Style::Warning,
            Some(b'@') => Style::Faint,
            _ => Style::Plain,
        };
        Row::new(Text::span(printable(line.as_bytes()), style))
    };
    Report::of(diff.lines().enumerate().map(row))
}
