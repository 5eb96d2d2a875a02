//! A machine's devices and their drivers, and what `localmodconfig` did.

use super::page::{Report, Row, Style, Text, text};
use super::{fix, names};
use crate::drivers::hardware::{self, Failure, Finding, Offer, OpenQuestion, Preference, Remark, Status};
use crate::drivers::index::{Driver, Match};
use crate::drivers::local_modules::{NotBuilt, Trimmed};
use crate::drivers::machine::Machine;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, Tri};
use crate::kconfig::text::{counted, listed};
use crate::reason::fix::Unreached;
use crate::reason::why::Hints;

pub fn status(status: Status) -> &'static str {
    match status {
        Status::Off => "off",
        Status::Module => "module",
        Status::BuiltIn => "built in",
        Status::Unknown => "unknown",
    }
}

/// `37 devices: 3 built in, 29 off, 5 unknown`.
pub fn tally(config: &Config, findings: &[Finding]) -> String {
    let mut counts = Vec::new();
    for kind in [Status::BuiltIn, Status::Module, Status::Off, Status::Unknown] {
        match findings.iter().filter(|finding| finding.status(config) == kind).count() {
            0 => {}
            count if kind == Status::Module => counts.push(counted(count, "module")),
            count => counts.push(format!("{count} {}", status(kind))),
        }
    }
    format!("{}: {}", counted(findings.len(), "device"), counts.join(", "))
}

fn owner(driver: &Driver) -> &str {
    driver.owner.as_deref().unwrap_or("(always built)")
}

/// A row for each device, with a remark under it. `before` is the config before anything was enabled.
pub fn devices<'a>(before: &Config, after: &Config, findings: impl IntoIterator<Item = &'a Finding>) -> Vec<Row> {
    let model = after.model();
    let mut rows = Vec::new();
    for finding in findings {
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
        let option = |found: &Match| match found.driver.option(model) {
            Some(symbol) => names::symbol(model, symbol),
            None => owner(&found.driver).into(),
        };
        let options = Text::join(finding.taken.iter().map(option), ", ");
        rows.push(Row::cells([state, options, finding.device.label().into(), finding.device.description().into()]));
        rows.extend(remark(model, finding).map(|remark| Row::new(Text::span(remark, Style::Faint)).indented(4)));
    }
    rows
}

/// "took A over B: why" if there was a choice, or why there is no driver.
pub fn remark(model: &Model, finding: &Finding) -> Option<String> {
    let reason = reason(model, finding.remark.as_ref()?);
    let names = |matches: &[Match]| listed(matches.iter().map(|found| owner(&found.driver)), 4);
    if finding.taken.is_empty() {
        return Some(reason);
    }
    let over = if finding.others.is_empty() { String::new() } else { format!(" over {}", names(&finding.others)) };
    Some(format!("took {}{over}: {reason}", names(&finding.taken)))
}

pub fn reason(model: &Model, remark: &Remark) -> String {
    match remark {
        Remark::Preferred(it) => preference(*it).into(),
        Remark::Refused(unreached) => refusal(unreached),
        Remark::KindUnknown => "the input does not say which kind of device it is; its modalias would".into(),
        Remark::Probed => "only probing the port tells what is plugged into it".into(),
        Remark::Unavailable(driver) => format!("{} {}", driver.path, driver.without_option(model)),
        Remark::MayUseClassDriver => "it may use a class driver, which only its modalias can show".into(),
        Remark::Avoided(driver, reason) => format!("{} is not taken: {reason}", owner(driver)),
        Remark::OnlyMentioned(driver) => {
            let option = driver.owner.as_ref().map(|owner| format!(" ({owner})")).unwrap_or_default();
            format!("no driver binds to it, but {}{option} looks for it", driver.path)
        }
    }
}

fn preference(preference: Preference) -> &'static str {
    match preference {
        Preference::InUse => "the machine uses it now",
        Preference::Listed => "the machine's kernel lists its module for the device",
        Preference::MoreSpecificId => "it claims a more specific id of the device",
        Preference::NamesDevice => "it names this very device, not a class",
        Preference::Certain => "the other needs a detail that the input does not give",
        Preference::MatchesMore => "it matches more of the device's id",
        Preference::Exported => "it is the one that the kernel loads for this id",
        Preference::HasOption => "it has an option of its own",
        Preference::AlreadyOn => "it is already on",
        Preference::Closer => "it matches the device's id more closely",
        Preference::Mainline => "the other is a staging driver, or one board's own",
        Preference::NamedAfterDevice => "it is named after the device",
        Preference::HasPrompt => "it can be chosen in the menu",
        Preference::NeedsLess => "it needs less turned on",
        Preference::First => "they fit equally, and it comes first in the tree",
    }
}

fn refusal(unreached: &Unreached) -> String {
    let symbol = unreached.goal.symbol;
    let verb = if unreached.config.tri(symbol) == Tri::Module { "built in" } else { "enabled" };
    let name = unreached.config.model().name(symbol);
    format!("{name} cannot be {verb}: {}", fix::unreached(unreached, &Hints::default()))
}

/// What stays as it was, and why.
pub fn failure(findings: &[Finding], failure: &Failure) -> (String, String) {
    match failure {
        Failure::Device(position, unreached) => (findings[*position].device.label(), refusal(unreached)),
        Failure::NoPlan(position) => {
            let finding = &findings[*position];
            let options = listed(finding.taken.iter().map(|found| owner(&found.driver)), usize::MAX);
            (finding.device.label(), format!("no plan was found for {options}"))
        }
        Failure::BootOption(offer, unreached) => (format!("for {}", offer.purpose), refusal(unreached)),
    }
}

/// What may still keep the kernel from booting on the machine.
pub fn warnings(config: &Config, machine: &Machine, findings: &[Finding], questions: &[OpenQuestion]) -> Vec<String> {
    let mut warnings = Vec::new();
    let modules = hardware::modules_for_root(config, findings);
    if !modules.is_empty() {
        let names = listed(modules.iter(), usize::MAX);
        let verb = if modules.len() == 1 { "is a module" } else { "are modules" };
        warnings
            .push(format!("The root file system needs {names}, which {verb}: this kernel needs an initramfs to boot."));
    }
    let disks = hardware::modules_for_any_disk(config, machine, findings);
    if !disks.is_empty() {
        let names = listed(disks.iter(), 6);
        warnings.push(format!(
            "If the root disk needs a driver that is a module ({names}), this kernel needs an initramfs to boot."
        ));
    }
    warnings.extend(questions.iter().map(|question| match question {
        OpenQuestion::WordSize(name) => {
            format!("{name} is off. The input does not say whether the machine's programs need it.")
        }
        OpenQuestion::OtherBuses => {
            let command = "find /sys/devices -name modalias -exec grep -h . /proc/mounts {} +";
            format!("lspci and lsusb show no touchpad, codec or platform device. This lists all: {command}")
        }
        OpenQuestion::RootFileSystem => {
            "The input names no file system: check that the one for the root disk is on.".into()
        }
    }));
    warnings
}

/// What could not be enabled.
pub fn failures(findings: &[Finding], failures: &[Failure]) -> Report {
    let row = |it| {
        let (subject, cause) = failure(findings, it);
        Row::new(Text::span(format!("{subject}: {cause}"), Style::Warning))
    };
    let mut report = Report::default();
    report.add("Not enabled", failures.iter().map(row));
    report
}

/// The options that a system needs besides its drivers, by purpose.
pub fn offers(model: &Model, offers: &[Offer]) -> Report {
    let row = |group: &[Offer]| {
        let names = Text::join(group.iter().map(|offer| names::symbol(model, offer.symbol)), ", ");
        Row::new(text!["For ", group[0].purpose, ": ", names])
    };
    let mut report = Report::default();
    let groups = offers.chunk_by(|one, other| one.purpose == other.purpose);
    report.add("Off, and often needed besides the drivers", groups.map(row));
    report
}

pub fn trimmed_summary(trimmed: &Trimmed) -> String {
    let Trimmed { listed, modules_before, modules_after, .. } = trimmed;
    let built = listed - trimmed.not_built.len();
    format!(
        "{built} of {listed} listed modules are built; {modules_before} options were m, and {modules_after} are now"
    )
}

pub fn not_built(model: &Model, cause: &NotBuilt) -> String {
    match cause {
        NotBuilt::Unknown => "no option of this tree builds it".into(),
        NotBuilt::Unavailable(driver) => format!("it {}", driver.without_option(model)),
        NotBuilt::Excluded(option) => format!("the present value of {option} leaves it out"),
        NotBuilt::Off(options) => format!("it needs {}, which the config has off", options.join(" or ")),
    }
}

pub fn trimmed_warnings(model: &Model, trimmed: &Trimmed) -> Vec<String> {
    let mut warnings = trimmed.remarks.clone();
    for (module, cause) in &trimmed.not_built {
        warnings.push(format!("the module {module} is not built: {}", not_built(model, cause)));
    }
    if !trimmed.still_modules.is_empty() {
        warnings.push(format!("these can only be modules: {}", listed(trimmed.still_modules.iter(), usize::MAX)));
    }
    warnings
}
