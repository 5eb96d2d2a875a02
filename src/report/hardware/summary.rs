//! A machine's drivers and the changes for them, in as much detail as a screen holds.

use std::collections::BTreeMap;

use super::devices::{device_row, drop_duplicates, option, table};
use crate::drivers::hardware::{Finding, Kind, Status};
use crate::kconfig::eval::Config;
use crate::kconfig::text::counted;
use crate::reason::effects::Effects;
use crate::report::changes::{self, Requests};
use crate::report::page::{Report, Row, Style, Text};

/// A longer table of devices gives way to lists of options by kind, and a longer one of changes to a count.
const MAX_ROWS: usize = 10;

/// `before` is the config before anything was enabled.
pub fn summary(before: &Config, after: &Config, findings: &[Finding], lists_all: bool) -> Report {
    let mut findings: Vec<&Finding> = findings.iter().filter(|it| lists_all || !it.taken.is_empty()).collect();
    findings.sort_by_cached_key(|it| (it.kind(), it.status(after)));
    drop_duplicates(after.model(), &mut findings);
    // After a plan, what was on all along is no news.
    let is_raised = |finding: &&Finding| finding.status(after) != finding.status(before);
    let is_off = |finding: &&Finding| finding.status(after) == Status::Off;
    if !lists_all && findings.iter().any(is_raised) {
        findings.retain(|finding| is_raised(finding) || is_off(finding));
    }
    let mut report = Report::default();
    if lists_all {
        report = table(before, after, findings);
    } else if findings.len() <= MAX_ROWS {
        report.add_rows(findings.iter().map(|finding| device_row(before, after, finding)));
    } else {
        report.add("Off", by_kind(after, findings.iter().copied().filter(is_off)));
        report.add("Turned on", by_kind(after, findings.iter().copied().filter(is_raised)));
        if report.is_empty() {
            report.add("On", by_kind(after, findings.iter().copied()));
        }
    }
    report
}

/// A row for each kind, with the options of its drivers. A module has `=m`.
fn by_kind<'a>(config: &Config, findings: impl Iterator<Item = &'a Finding>) -> Vec<Row> {
    let mut kinds: BTreeMap<Kind, Vec<Text>> = BTreeMap::new();
    for found in findings.flat_map(|finding| &finding.taken).filter(|found| found.driver.owner.is_some()) {
        let mut name = option(config.model(), found);
        if Status::of(config, &found.driver) == Status::Module {
            name.push(Text::span("=m", Style::Faint));
        }
        let names = kinds.entry(Kind::of(&found.driver)).or_default();
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let row = |(kind, names): (Kind, Vec<Text>)| Row::cells([kind.name.into(), Text::join(names, " ")]);
    kinds.into_iter().map(row).collect()
}

/// The table of changes. Unless it `lists_all`, a long one keeps only the settings that go off or down.
pub fn changes(config: &Config, mut effects: Effects, requests: &Requests, lists_all: bool) -> Report {
    let model = config.model();
    let count = |effects: &Effects| effects.asked.len() + effects.needed.len() + effects.side_effects.len();
    let total = count(&effects);
    if !lists_all && total > MAX_ROWS {
        effects.side_effects.retain(|effect| effect.change.is_lowering() && model.is_switch(effect.change.symbol));
    }
    if !lists_all && count(&effects) > MAX_ROWS {
        effects.asked.clear();
        effects.needed.retain(|needed| needed.change.is_lowering());
    }
    let mut report = changes::table(config, &effects, requests);
    if count(&effects) < total {
        report.add_rows([Row::new(format!("{} in all. --all lists them.", counted(total, "change")))]);
    }
    report
}
