//! `tconf hardware`.

use serde_json::{Value as Json, json};
use unicode_width::UnicodeWidthStr;

use crate::cli::args::{Arguments, HardwareOptions};
use crate::cli::context::Context;
use crate::cli::progress::while_indexing;
use crate::cli::{Done, Failure, json, output, report};
use crate::drivers::hardware::{self, Enabling, Finding, Offer, Status, Wish};
use crate::drivers::index::Match;
use crate::drivers::machine::{Machine, input_name};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::Model;
use crate::kconfig::text::counted;
use crate::project::Task;
use crate::reason::fix::Budget;

/// All that the command has to say.
struct Report<'a> {
    machine: &'a Machine,
    findings: &'a [Finding],
    before: &'a Config,
    after: &'a Config,
    edits: Vec<Change>,
    side_effects: Vec<Change>,
    failures: &'a [(String, String)],
    offers: Vec<Offer>,
    warnings: Vec<String>,
}

pub fn run(arguments: &Arguments, options: &HardwareOptions) -> Done {
    let enables = options.enable || options.boot || options.built_in;
    let mut context = if enables {
        Context::for_editing(arguments, options.dry_run)
    } else {
        Context::for_reading(arguments, Task::Edit)
    }?;
    let (source, machine) = (context.project().require_driver_index()?, read_machine(&context, options)?);
    let before = context.open()?.loaded.config;
    let index = while_indexing(arguments, |progress| source.load(progress));
    let findings = hardware::survey(&before, &index, &machine);

    let all_boot_options = context.project().boot_options();
    let boot_options = if options.boot { all_boot_options } else { &[] };
    let wish = Wish { devices: None, builds_in: options.built_in, boot_options };
    let enabling = match enables {
        true => hardware::enable(&before, &machine, &findings, &wish, &Budget::new(hardware::TIME_LIMIT)),
        false => Enabling { findings, ..Enabling::default() },
    };
    let mut after = before.clone();
    after.apply(&enabling.edits);
    let (edits, side_effects) = enabling.changes(&before, &after);
    let offers = hardware::offers(&after, &machine, all_boot_options);
    let report = Report {
        machine: &machine,
        findings: &enabling.findings,
        before: &before,
        after: &after,
        edits,
        side_effects,
        failures: &enabling.failures,
        offers,
        warnings: [hardware::warnings(&after, &machine, &enabling.findings), enabling.cautions.clone()].concat(),
    };
    context.warn_of_unmet(&after, Some(&before));
    let written = enables && context.save_unless_dry(&after, options.dry_run)?;

    let is_ok = enabling.failures.is_empty();
    if arguments.common.json {
        let mut document = report.json();
        (document["ok"], document["dry_run"], document["written"]) =
            (is_ok.into(), options.dry_run.into(), written.into());
        json::print(&document);
    } else {
        report.print(enables);
        if enables {
            context.announce_outcome(options.dry_run, written);
        }
    }
    if is_ok { Ok(()) } else { Err(Failure::NotAchieved) }
}

fn read_machine(context: &Context, options: &HardwareOptions) -> Result<Machine, Failure> {
    let machine = context.project().machine(options.file.as_deref())?;
    let input = input_name(options.file.as_deref());
    machine.unread_lines(&input).iter().for_each(|line| output::error(line));
    if machine.devices.is_empty() {
        return Err(Failure::because(format!("there is no device in {input}")));
    }
    Ok(machine)
}

impl Report<'_> {
    fn print(&self, enables: bool) {
        let model = self.after.model();
        output::line(&self.table());
        let is_any_off = self.findings.iter().any(|finding| finding.status(self.after) == Status::Off);
        let hint = if !enables && is_any_off { " --enable turns on those that are off." } else { "" };
        output::line(&format!("\n{}{hint}", hardware::tally(self.after, self.findings)));
        report::print_changes(model, "\nEdits", &self.edits);
        self.print_side_effects();
        if !self.failures.is_empty() {
            let lines: Vec<String> =
                self.failures.iter().map(|(subject, cause)| format!("  {subject}: {cause}")).collect();
            output::line(&format!("\nNot enabled:\n{}", lines.join("\n")));
        }
        if !self.offers.is_empty() {
            let lines: Vec<String> =
                hardware::by_purpose(model, &self.offers).iter().map(|line| format!("  {line}")).collect();
            output::line(&format!(
                "\nNo device implies these, and they are off. --boot turns them on:\n{}",
                lines.join("\n")
            ));
        }
        self.warnings.iter().for_each(|warning| output::line(&format!("\n{warning}")));
    }

    /// From a small config there are hundreds. Of so many, only the settings that are lost are listed.
    fn print_side_effects(&self) {
        const MOST_LISTED: usize = 30;
        let model = self.after.model();
        if self.side_effects.len() <= MOST_LISTED {
            return report::print_changes(model, "Side effects", &self.side_effects);
        }
        let losses: Vec<Change> = self.side_effects.iter().filter(|change| change.is_loss(model)).cloned().collect();
        report::print_changes(model, "Turned off as a side effect", &losses);
        let rest = counted(self.side_effects.len() - losses.len(), "side effect");
        output::line(&format!("{rest} follow from selects and defaults; --json lists them."));
    }

    /// A row for each device, those without a driver last.
    fn table(&self) -> String {
        const WIDEST: usize = 36;
        let mut findings: Vec<&Finding> = self.findings.iter().collect();
        findings.sort_by_key(|finding| finding.taken.is_empty());
        let cells = |finding: &Finding| {
            let [before, after] = [self.before, self.after].map(|config| finding.status(config).as_str());
            let status = if before == after { after.to_owned() } else { format!("{before} -> {after}") };
            [status, finding.option_names(), finding.device.label(), finding.device.description().to_owned()]
        };
        let rows: Vec<[String; 4]> = findings.iter().map(|finding| cells(finding)).collect();
        let widths = [0, 1, 2]
            .map(|column| rows.iter().map(|row| row[column].width()).filter(|&it| it <= WIDEST).max().unwrap_or(0));
        let mut lines = Vec::new();
        for (finding, [status, options, id, name]) in findings.iter().zip(&rows) {
            lines.push(
                format!("{status:0$}  {options:1$}  {id:2$}  {name}", widths[0], widths[1], widths[2])
                    .trim_end()
                    .to_owned(),
            );
            lines.extend(finding.remark().map(|remark| format!("{:1$}  {remark}", "", widths[0])));
        }
        lines.join("\n")
    }

    fn json(&self) -> Json {
        let model = self.after.model();
        let unread =
            self.machine.unread.iter().map(|it| json!({ "file": it.file, "line": it.line, "reason": it.reason }));
        let offers =
            self.offers.iter().map(|it| json!({ "symbol": json::name(model, it.symbol), "purpose": it.purpose }));
        json!({
            "devices": self.findings.iter().map(|finding| self.device(finding)).collect::<Json>(),
            "unread": unread.collect::<Json>(),
            "edits": json::changes(model, &self.edits),
            "side_effects": json::changes(model, &self.side_effects),
            "not_enabled": self.failures.iter().map(|(subject, cause)| json!({ "subject": subject, "cause": cause })).collect::<Json>(),
            "boot_options": offers.collect::<Json>(),
            "needs_initramfs": hardware::modules_for_root(self.after, self.findings),
            "warnings": self.warnings,
        })
    }

    fn device(&self, finding: &Finding) -> Json {
        let (model, device) = (self.after.model(), &finding.device);
        let status = |config| finding.status(config).as_str().replace(' ', "-");
        json!({
            "id": device.full_label(),
            "bus": device.ids.first().map(|id| id.bus.as_str()),
            "name": device.name,
            "place": device.place,
            "holds_root": device.holds_root,
            "symbol": finding.taken.first().and_then(|found| found.driver.owner.as_ref()),
            "status": status(self.after),
            "status_before": status(self.before),
            "drivers": finding.taken.iter().map(|found| driver(model, found)).collect::<Json>(),
            "other_drivers": finding.others.iter().map(|found| driver(model, found)).collect::<Json>(),
            "reason": finding.reason,
        })
    }
}

fn driver(model: &Model, found: &Match) -> Json {
    let driver = &found.driver;
    json!({ "symbol": driver.owner, "module": driver.module(model), "file": driver.path, "matches": found.entry })
}
