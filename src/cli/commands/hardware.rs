//! `tconf hardware`.

use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, HardwareOptions};
use crate::cli::context::Context;
use crate::cli::progress::while_indexing;
use crate::cli::{Done, Failure, json, output};
use crate::drivers::hardware::{self, EnableRequest, Enabling, Finding, Offer, Status};
use crate::drivers::index::Match;
use crate::drivers::machine::{Machine, input_name};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::Model;
use crate::kconfig::text::counted;
use crate::project::Task;
use crate::reason::effects;
use crate::reason::fix::Budget;
use crate::report::changes::Requests;
use crate::report::{self, Report, Row};

/// With more, only those that take something away are listed.
const MAX_SIDE_EFFECTS: usize = 20;

/// All that the command has to say.
struct Outcome {
    machine: Machine,
    enabling: Enabling,
    before: Config,
    after: Config,
    offers: Vec<Offer>,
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
    let rules = context.project().machine_rules();
    let findings = hardware::survey(&before, &index, &machine, rules);

    let boot_rules = if options.boot { rules } else { Default::default() };
    let request = EnableRequest { devices: None, builds_in: options.built_in, boot_rules };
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
    let offers = hardware::offers(&after, &machine, rules);
    let outcome = Outcome { machine, enabling, before, after, offers };
    if arguments.common.json {
        let mut document = outcome.json();
        document["ok"] = is_ok.into();
        document["dry_run"] = options.dry_run.into();
        document["written"] = written.into();
        json::print(&document);
    } else {
        output::report(&outcome.report(enables, options.all));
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
    fn warnings(&self) -> Vec<String> {
        report::hardware::warnings(&self.after, &self.machine, &self.enabling.findings, &self.enabling.open_questions)
    }

    fn report(&self, enables: bool, lists_all: bool) -> Report {
        let Self { enabling, before, after, .. } = self;
        let model = after.model();
        let mut findings: Vec<&Finding> = enabling.findings.iter().collect();
        findings.retain(|finding| lists_all || !finding.taken.is_empty() || finding.needs_attention());
        findings.sort_by_key(|finding| (finding.status(after), finding.device.ids.first().map(|id| id.bus)));
        let folded = enabling.findings.len() - findings.len();

        // What needs a person comes first.
        let mut page = Report::of(self.warnings().into_iter().map(Row::new));
        page.append(report::hardware::failures(&enabling.findings, &enabling.failures));
        page.add_rows(report::hardware::devices(before, after, findings));

        let is_any_off = enabling.findings.iter().any(|finding| finding.status(after) == Status::Off);
        let hint = if !enables && is_any_off { " --enable turns on those that are off." } else { "" };
        let more = if folded > 0 { " --all lists the unknown ones, many of which need no driver." } else { "" };
        page.add_rows([Row::new(format!("{}.{hint}{more}", report::hardware::tally(after, &enabling.findings)))]);
        let mut effects = effects::trace(before, after, &enabling.goals, &enabling.edits);
        let count = effects.side_effects.len();
        if !lists_all && count > MAX_SIDE_EFFECTS {
            effects.side_effects.retain(|effect| effect.change.is_lowering());
        }
        page.append(report::changes::table(after, &effects, &Requests::of_goals(model, &enabling.goals)));
        if let more @ 1.. = count - effects.side_effects.len() {
            page.add_rows([Row::new(format!(
                "{} followed from these; --all lists them.",
                counted(more, "more change")
            ))]);
        }
        let mut offers = report::hardware::offers(model, &self.offers);
        if let Some(section) = offers.sections.first_mut() {
            section.rows.push(Row::new("--boot turns them on."));
        }
        page.append(offers);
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
        json!({
            "devices": findings.iter().map(|finding| self.device(finding)).collect::<Json>(),
            "unread": unread.collect::<Json>(),
            "edits": json::changes(model, &edits),
            "side_effects": json::changes(model, &side_effects),
            "not_enabled": failures.map(|(subject, cause)| json!({ "subject": subject, "cause": cause })).collect::<Json>(),
            "boot_options": offers.collect::<Json>(),
            "needs_initramfs": hardware::modules_for_root(&self.after, findings),
            "warnings": self.warnings(),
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
            "bus": device.ids.first().map(|id| id.bus.as_str()),
            "name": device.name,
            "place": device.place,
            "holds_root": device.holds_root,
            "symbol": finding.taken.first().and_then(|found| found.driver.owner.as_ref()),
            "status": status(&self.after),
            "status_before": status(&self.before),
            "drivers": finding.taken.iter().map(|found| driver(model, found)).collect::<Json>(),
            "other_drivers": finding.others.iter().map(|found| driver(model, found)).collect::<Json>(),
            "reason": finding.remark.as_ref().map(|remark| report::hardware::reason(model, remark)),
        })
    }
}

fn driver(model: &Model, found: &Match) -> Json {
    let driver = &found.driver;
    json!({ "symbol": driver.owner, "module": driver.module(model), "file": driver.path, "matches": found.entry })
}
