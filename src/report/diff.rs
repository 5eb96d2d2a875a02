//! How two configs differ.

use super::page::{Report, Row, Style, Text, text};
use super::{changes, names};
use crate::kconfig::eval::Config;
use crate::kconfig::text::counted;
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
