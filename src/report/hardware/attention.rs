//! What needs a person: what may stop the boot, what stays off, what was guessed, and firmware.

use super::devices::{described, option};
use super::reasons::failure;
use crate::drivers::hardware::{self, Failure, Finding, Firmware, Offer, OpenQuestion, Remark, Role, Rules};
use crate::drivers::index::Match;
use crate::drivers::machine::Machine;
use crate::kconfig::eval::Config;
use crate::kconfig::model::Model;
use crate::kconfig::text::listed;
use crate::report::names;
use crate::report::page::{Report, Row, Style, Text, text};

const LIST_DEVICES: &str = "find /sys/devices -name modalias -exec grep -h . /proc/mounts {} +";
const MAX_DEVICES: usize = 4;
const MAX_FIRMWARE_FILES: usize = 2;

/// A machine under a config, after the last plan if there was one.
pub struct Overview<'a> {
    pub config: &'a Config,
    pub machine: &'a Machine,
    pub findings: &'a [Finding],
    pub rules: &'static Rules,
    pub firmware: &'a [Firmware],
    /// What the plan turned on besides drivers.
    pub offers: &'a [Offer],
    pub failures: &'a [Failure],
    pub open_questions: &'a [OpenQuestion],
}

impl Overview<'_> {
    pub fn attention(&self) -> Report {
        let mut report = Report::default();
        let mut warnings: Vec<Row> = self.boot_warnings().into_iter().map(Row::bullet).collect();
        if let Some(sentence) = self.unseen_devices() {
            warnings.push(Row::bullet(sentence));
            warnings.push(Row::new(Text::span(LIST_DEVICES, Style::Key)).indented(2));
        }
        report.add(Text::span("Check before you boot", Style::Warning), warnings);
        report.add(Text::span("Not enabled", Style::Warning), self.failures.iter().map(|it| self.failure_row(it)));
        report.add("Without a driver", self.undriven());
        report.add("Guessed", self.guesses());
        report.add("Firmware that built-in drivers may need, in an initramfs or EXTRA_FIRMWARE", self.firmware_rows());
        report
    }

    /// The first section, as sentences.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.boot_warnings();
        warnings.extend(self.unseen_devices().map(|sentence| format!("{sentence} {LIST_DEVICES}")));
        warnings
    }

    fn unseen_devices(&self) -> Option<&str> {
        if self.open_questions.contains(&OpenQuestion::ProbedDevices) {
            return Some("A device tree shows nothing that is on PCI, USB or SDIO. On the board, this lists the rest:");
        }
        let is_open = self.open_questions.contains(&OpenQuestion::FirmwareDevices);
        is_open.then_some("The input shows no touchpad, codec or platform device. This lists all:")
    }

    fn boot_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        let is_foreign = |finding: &&Finding| matches!(finding.remark, Some(Remark::Unavailable(_)));
        let foreign = self.findings.iter().filter(|finding| finding.needs_attention()).filter(is_foreign).count();
        if foreign > MAX_DEVICES {
            warnings.push(format!("This architecture cannot have the drivers of {foreign} devices. Is ARCH right?"));
        }
        for finding in self.findings.iter().filter(|it| it.device.holds_root && it.device.is_file_system()) {
            if finding.taken.is_empty() {
                warnings.push(format!("No driver was found in this tree for the root {}.", finding.device.label()));
            }
        }
        let modules = hardware::modules_for_root(self.config, self.findings);
        if !modules.is_empty() {
            let names = listed(modules.iter(), usize::MAX);
            let verb = if modules.len() == 1 { "is a module" } else { "are modules" };
            warnings.push(format!(
                "The root file system needs {names}, which {verb}: this kernel needs an initramfs to boot."
            ));
        }
        let disks = hardware::modules_for_any_disk(self.config, self.machine, self.findings, self.rules);
        if !disks.is_empty() {
            let names = listed(disks.iter(), 6);
            warnings.push(format!(
                "If the root disk needs a driver that is a module ({names}), this kernel needs an initramfs to boot."
            ));
        }
        warnings.extend(self.open_questions.iter().filter_map(|question| match question {
            OpenQuestion::WordSize(name) => {
                Some(format!("{name} is off. The input does not say whether the machine's programs need it."))
            }
            OpenQuestion::RootFileSystem => {
                Some("The input names no file system: check that the one for the root disk is on.".into())
            }
            OpenQuestion::StackedRoot => {
                Some("The root disk is on LVM, RAID or encryption, which nearly always needs an initramfs.".into())
            }
            OpenQuestion::FirmwareDevices | OpenQuestion::ProbedDevices | OpenQuestion::Unwanted(..) => None,
        }));
        let unwanted = self.open_questions.iter().filter_map(|question| match question {
            OpenQuestion::Unwanted(name, reason) => Some((*name, *reason)),
            _ => None,
        });
        for run in unwanted.collect::<Vec<_>>().chunk_by(|one, other| one.1 == other.1) {
            warnings.push(format!("Left on, {}: {}.", run[0].1, listed(run.iter().map(|it| it.0), usize::MAX)));
        }
        warnings
    }

    fn failure_row(&self, it: &Failure) -> Row {
        let (subject, cause) = failure(self.findings, it);
        Row::bullet(format!("{subject}: {cause}"))
    }

    /// The devices that people expect to work, by why they have no driver.
    fn undriven(&self) -> Vec<Row> {
        let cause = |finding: &Finding| match finding.remark {
            Some(Remark::Unavailable(_)) => "The driver is not available on this architecture",
            Some(Remark::MayUseClassDriver) => "A class driver may fit, which only `lsusb -v` or a modalias shows",
            _ => "No driver's table in this tree has",
        };
        let mut findings: Vec<&Finding> = self.findings.iter().filter(|it| it.needs_attention()).collect();
        findings.sort_by_key(|finding| cause(finding));
        let row = |run: &[&Finding]| {
            let devices = listed(run.iter().map(|finding| described(finding)), MAX_DEVICES);
            Row::bullet(format!("{}: {devices}", cause(run[0])))
        };
        findings.chunk_by(|one, other| cause(one) == cause(other)).map(row).collect()
    }

    fn guesses(&self) -> Vec<Row> {
        let model = self.config.model();
        let list = |matches: &[Match], max| Text::list(matches.iter().map(|found| option(model, found)), max);
        let mut seen = Vec::new();
        let mut rows = Vec::new();
        for finding in self.findings.iter().filter(|finding| finding.is_guess(self.config)) {
            if seen.contains(&finding.options(model)) {
                continue;
            }
            seen.push(finding.options(model));
            let mut line = text![list(&finding.taken, usize::MAX), " for ", finding.device.label()];
            line.push(match finding.remark {
                Some(Remark::KindUnknown) => ": the input does not give its kind".into(),
                _ => text!["; ", list(&finding.others, 2), " may fit instead"],
            });
            rows.push(Row::bullet(line));
        }
        let offers: Vec<Offer> = self.offers.iter().filter(|offer| offer.role == Role::Guess).copied().collect();
        for run in offers.chunk_by(|one, other| one.purpose == other.purpose) {
            let options = Text::list(run.iter().map(|offer| names::symbol(model, offer.symbol)), 2);
            rows.push(Row::bullet(text![options, " for ", run[0].purpose]));
        }
        rows
    }

    fn firmware_rows(&self) -> Vec<Row> {
        let row = |it: &Firmware| {
            let files = listed(it.files.iter(), MAX_FIRMWARE_FILES);
            Row::cells([names::symbol(self.config.model(), it.driver), files.into()])
        };
        self.firmware.iter().map(row).collect()
    }
}

/// The options that a system needs besides its drivers, by purpose.
pub fn offers(model: &Model, offers: &[Offer]) -> Report {
    let row = |group: &[Offer]| {
        let names = Text::join(group.iter().map(|offer| names::symbol(model, offer.symbol)), ", ");
        Row::bullet(text!["For ", group[0].purpose, ": ", names])
    };
    let mut report = Report::default();
    let groups = offers.chunk_by(|one, other| one.purpose == other.purpose);
    report.add("Off, and often needed besides the drivers", groups.map(row));
    report
}
