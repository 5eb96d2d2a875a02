//! `tconf hardware`.

use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, HardwareOptions};
use crate::cli::context::Context;
use crate::cli::progress::while_indexing;
use crate::cli::{Done, Failure, json, output};
use crate::drivers::hardware::{self, EnableRequest, Enabling, Finding, Firmware, Offer, Rules, Status};
use crate::drivers::index::Match;
use crate::drivers::machine::{Machine, input_name};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::Model;
use crate::kconfig::text::listed;
use crate::project::Task;
use crate::reason::effects;
use crate::reason::fix::Budget;
use crate::report::changes::Requests;
use crate::report::hardware::Overview;
use crate::report::{self, Report, Row};

/// All that the command has to say.
struct Outcome {
    machine: Machine,
    rules: &'static Rules,
    enabling: Enabling,
    before: Config,
    after: Config,
    /// Those that are still off.
    offers: Vec<Offer>,
    firmware: Vec<Firmware>,
}

pub fn run(arguments: &Arguments, options: &HardwareOptions) -> Done {
    let enables = options.enable || options.boot || options.built_in;
    let mut context = if enables {
        Context::for_editing(arguments, options.dry_run)?
    } else {
        Context::for_reading(arguments, Task::Edit)?
    };
    let source = context.project().require_driver_index()?;
    let machine = read_machine(&context, options)?;
    let before = context.open()?.loaded.config;
    let index = while_indexing(arguments, |progress| source.load(progress));
    let knowledge = context.project().driver_knowledge(before.model());
    let findings = hardware::survey(&before, &index, &machine, &knowledge);

    let rules = knowledge.rules;
    let request = EnableRequest { devices: None, builds_in: options.built_in, rules, boots: options.boot };
    let enabling = if enables {
        hardware::enable(&before, &machine, &findings, &request, &Budget::new(hardware::TIME_LIMIT))
    } else {
        Enabling { findings, ..Enabling::default() }
    };
    let mut after = before.clone();
    after.apply(&enabling.edits);
    context.warn_of_unmet(&after, Some(&before));
    let written = enables && context.save_unless_dry(&after, options.dry_run)?;

    let is_ok = enabling.failures.is_empty();
    let offers = hardware::offers(&after, &machine, &enabling.findings, rules);
    let firmware = hardware::firmware(&after, &index, &enabling.findings, &enabling.offers);
    let outcome = Outcome { machine, rules, enabling, before, after, offers, firmware };
    if arguments.common.json {
        let mut document = outcome.json();
        document["ok"] = is_ok.into();
        document["dry_run"] = options.dry_run.into();
        document["written"] = written.into();
        json::print(&document);
    } else {
        output::wrapped_report(&outcome.report(enables, options));
        if enables {
            context.announce_outcome(options.dry_run, written);
        }
    }
    if is_ok { Ok(()) } else { Err(Failure::NotAchieved) }
}

fn read_machine(context: &Context, options: &HardwareOptions) -> Result<Machine, Failure> {
    let machine = context.project().machine(options.file.as_deref())?;
    let input = input_name(options.file.as_deref());
    for line in machine.unread_lines(&input) {
        output::error(&line);
    }
    if machine.devices.is_empty() {
        return Err(Failure::because(format!("there is no device in {input}")));
    }
    Ok(machine)
}

impl Outcome {
    fn overview(&self) -> Overview<'_> {
        let Enabling { findings, offers, failures, open_questions, .. } = &self.enabling;
        let Self { after: config, machine, rules, firmware, .. } = self;
        Overview { config, machine, findings, rules, firmware, offers, failures, open_questions }
    }

    fn report(&self, enables: bool, options: &HardwareOptions) -> Report {
        let Self { enabling, before, after, .. } = self;
        let model = after.model();
        let mut page = self.overview().attention();
        page.append(report::hardware::summary(before, after, &enabling.findings, options.all));
        if options.all {
            page.add("Firmware files", self.firmware.iter().map(|it| Row::list(it.files.iter().map(Into::into))));
            page.append(report::hardware::offers(model, &self.offers));
        }
        let effects = effects::trace(before, after, &enabling.goals, &enabling.edits);
        page.append(report::hardware::changes(
            after,
            effects,
            &Requests::of_goals(model, &enabling.goals),
            options.all,
        ));

        let mut last_lines = vec![format!("{}.", report::hardware::tally(after, &enabling.findings))];
        if !options.all {
            last_lines.push("--all lists each device, and why it has its driver or none. Many need none.".into());
        }
        if !enables && enabling.findings.iter().any(|finding| finding.status(after) == Status::Off) {
            last_lines.push("--enable turns on the drivers that are off.".into());
        }
        if !options.boot && !self.offers.is_empty() {
            let names = listed(self.offers.iter().map(|offer| model.name(offer.symbol)), 2);
            last_lines.push(format!("--boot also turns on what systems often need: {names}."));
        }
        page.add_rows(last_lines.into_iter().map(Row::new));
        page
    }

    fn json(&self) -> Json {
        let model = self.after.model();
        let Enabling { findings, edits, failures, .. } = &self.enabling;
        let is_edited = |change: &Change| edits.iter().any(|edit| edit.symbol == change.symbol);
        let (edits, side_effects): (Vec<Change>, Vec<Change>) =
            self.after.changes_since(&self.before).into_iter().partition(is_edited);
        let unread =
            self.machine.unread.iter().map(|it| json!({ "file": it.file, "line": it.line, "reason": it.reason }));
        let offers =
            self.offers.iter().map(|it| json!({ "symbol": json::name(model, it.symbol), "purpose": it.purpose }));
        let failures = failures.iter().map(|failure| report::hardware::failure(findings, failure));
        let firmware =
            self.firmware.iter().map(|it| json!({ "symbol": json::name(model, it.driver), "files": it.files }));
        json!({
            "firmware": firmware.collect::<Json>(),
            "devices": findings.iter().map(|finding| self.device(finding)).collect::<Json>(),
            "unread": unread.collect::<Json>(),
            "edits": json::changes(model, &edits),
            "side_effects": json::changes(model, &side_effects),
            "not_enabled": failures.map(|(subject, cause)| json!({ "subject": subject, "cause": cause })).collect::<Json>(),
            "boot_options": offers.collect::<Json>(),
            "needs_initramfs": hardware::modules_for_root(&self.after, findings),
            "warnings": self.overview().warnings(),
        })
    }

    fn device(&self, finding: &Finding) -> Json {
        let model = self.after.model();
        let device = &finding.device;
        let status = |config| match finding.status(config) {
            Status::Off => "off",
            Status::Module => "module",
            Status::BuiltIn => "built-in",
            Status::Unknown => "unknown",
        };
        json!({
            "id": device.full_label(),
            "bus": device.bus().map(|bus| bus.as_str()),
            "name": device.name,
            "place": device.place,
            "holds_root": device.holds_root,
            "symbol": finding.taken.first().and_then(|found| found.driver.owner.as_ref()),
            "status": status(&self.after),
            "status_before": status(&self.before),
            "drivers": finding.taken.iter().map(|found| driver(model, found)).collect::<Json>(),
            "other_drivers": finding.others.iter().map(|found| driver(model, found)).collect::<Json>(),
            "guessed": finding.is_guess(&self.after),
            "reason": finding.remark.as_ref().map(|remark| report::hardware::reason(model, remark)),
        })
    }
}

fn driver(model: &Model, found: &Match) -> Json {
    let driver = &found.driver;
    json!({ "symbol": driver.owner, "module": driver.module(model), "file": driver.path, "matches": found.entry })
}
