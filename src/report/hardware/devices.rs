//! The table of devices.

use rustc_hash::FxHashSet;

use super::reasons::{owner, remark};
use crate::drivers::hardware::{Finding, Remark, Status};
use crate::drivers::index::Match;
use crate::kconfig::eval::Config;
use crate::kconfig::model::Model;
use crate::kconfig::text::counted;
use crate::report::names;
use crate::report::page::{Report, Row, Style, Text, text};

/// The names in `pci.ids` run to 100 columns. The end says more than the vendor at the start.
const MAX_NAME: usize = 42;

fn status(status: Status) -> &'static str {
    match status {
        Status::Off => "off",
        Status::Module => "module",
        Status::BuiltIn => "built in",
        Status::Unknown => "none",
    }
}

/// `37 devices: 3 built in, 29 off, 5 without a driver`.
pub fn tally(config: &Config, findings: &[Finding]) -> String {
    let mut counts = Vec::new();
    for kind in [Status::BuiltIn, Status::Module, Status::Off, Status::Unknown] {
        match findings.iter().filter(|finding| finding.status(config) == kind).count() {
            0 => {}
            count if kind == Status::Module => counts.push(counted(count, "module")),
            count if kind == Status::Unknown => counts.push(format!("{count} without a driver")),
            count => counts.push(format!("{count} {}", status(kind))),
        }
    }
    format!("{}: {}", counted(findings.len(), "device"), counts.join(", "))
}

/// Without as many of its first words as it takes.
fn shortened(name: &str) -> String {
    let mut rest = name;
    while rest.chars().count() > MAX_NAME
        && let Some((_, after)) = rest.split_once(' ')
    {
        rest = after;
    }
    if rest.len() == name.len() { name.into() } else { format!("… {rest}") }
}

pub(super) fn option(model: &Model, found: &Match) -> Text {
    match found.driver.option(model) {
        Some(symbol) => names::symbol(model, symbol),
        None => owner(&found.driver).into(),
    }
}

/// `PCI 8086:1533 (Intel Corporation I210)`, or with the option that cannot be had.
pub(super) fn described(finding: &Finding) -> String {
    let label = finding.device.label();
    let unavailable = match &finding.remark {
        Some(Remark::Unavailable(driver)) => driver.owner.as_ref(),
        _ => None,
    };
    match unavailable.or(finding.device.name.as_ref()) {
        Some(name) => format!("{label} ({})", shortened(name)),
        None => label,
    }
}

/// `before` is the config before anything was enabled.
pub(super) fn device_row(before: &Config, after: &Config, finding: &Finding) -> Row {
    let now = finding.status(after);
    let style = match now {
        Status::Off => Style::Warning,
        Status::Module | Status::BuiltIn => Style::Good,
        Status::Unknown => Style::Faint,
    };
    let mut state = Text::span(status(now), style);
    if finding.status(before) != now {
        state = text![status(finding.status(before)), " -> ", state];
    }
    let options = Text::list(finding.taken.iter().map(|found| option(after.model(), found)), 1);
    let description = Text::span(shortened(finding.device.description()), Style::Faint);
    let device = text![finding.device.label(), "  ", description];
    if finding.taken.is_empty() { Row::new(device) } else { Row::cells([options, state, device]) }
}

/// A section for each kind, with a row for each device and a remark under it. Within a kind the order is kept.
pub fn table(before: &Config, after: &Config, mut findings: Vec<&Finding>) -> Report {
    findings.sort_by_cached_key(|finding| (finding.taken.is_empty(), finding.kind()));
    drop_duplicates(after.model(), &mut findings);
    let with_remark = |finding: &&Finding| {
        let remark = remark(after.model(), finding).map(|it| Row::new(Text::span(it, Style::Faint)).indented(4));
        [device_row(before, after, finding)].into_iter().chain(remark)
    };
    let mut report = Report::default();
    for run in findings.chunk_by(|one, other| one.kind() == other.kind()) {
        report.add(run[0].kind().map_or("No driver", |kind| kind.name), run.iter().flat_map(with_remark));
    }
    report
}

/// The interfaces of a USB device often share a driver.
pub(super) fn drop_duplicates(model: &Model, findings: &mut Vec<&Finding>) {
    let mut seen = FxHashSet::default();
    findings.retain(|it| seen.insert((it.device.full_label(), it.options(model), it.taken.len())));
}
