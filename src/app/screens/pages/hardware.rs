//! A machine's devices, each with its driver.

use std::path::PathBuf;
use std::sync::Arc;

use super::page::Page;
use crate::app::action::Action;
use crate::app::command::{Command, MachineTask, Route};
use crate::app::context::Context;
use crate::app::job::{Outcome, Work};
use crate::app::message::Indexing;
use crate::app::tasks::{history, machine};
use crate::drivers::hardware::{self, EnableRequest, Enabling, Failure, Finding, Offer, OpenQuestion, Rules, Status};
use crate::drivers::machine::{Machine, input_name};
use crate::kconfig::eval::Config;
use crate::kconfig::text::counted;
use crate::report::hardware::Overview;
use crate::report::{self, Report, Row, Selection, Style, Target, Text, text};

/// What the buttons of the page do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Button {
    Enable,
    Boot,
    BuildIn,
    /// Shows or hides the devices that have no driver.
    Undriven,
}

/// By the number in [`Target::Button`].
const BUTTONS: [Button; 4] = [Button::Enable, Button::Boot, Button::BuildIn, Button::Undriven];

/// Until the probes have ended it holds names and no symbols, so it outlasts a new reading of the tree.
#[derive(Default)]
pub struct Hardware {
    /// `None` for the running machine.
    file: Option<PathBuf>,
    machine: Option<Arc<Machine>>,
    rules: &'static Rules,
    /// They keep their order while values change, so that none moves from under the cursor.
    findings: Option<Vec<Finding>>,
    /// What is being enabled.
    request: Option<EnableRequest>,
    /// From the last plan.
    failures: Vec<Failure>,
    offers: Vec<Offer>,
    open_questions: Vec<OpenQuestion>,
    shows_undriven: bool,
}

impl Hardware {
    pub fn new(file: Option<PathBuf>) -> Self {
        Self { file, ..Self::default() }
    }

    fn apply(&mut self, enabling: Enabling, cx: &mut Context) {
        let Enabling { edits, findings, goals, offers, failures, open_questions } = enabling;
        if edits.is_empty() {
            cx.say("Nothing changes")
        } else {
            history::commit_plan(cx, edits, &goals)
        }
        match &failures[..] {
            [] => {}
            [only] => {
                let (subject, cause) = report::hardware::failure(&findings, only);
                cx.warn(text![&cx.status.text, ". ", subject, ": ", cause]);
            }
            _ => {
                let count = counted(failures.len(), "driver");
                cx.warn(text![&cx.status.text, ". ", count, " could not be enabled; the page says why"]);
            }
        }
        self.findings = Some(findings);
        self.failures = failures;
        self.offers = offers;
        self.open_questions = open_questions;
        self.request = None;
    }

    fn devices(&self, config: &Config, findings: &[Finding]) -> Report {
        let (driven, undriven): (Vec<&Finding>, Vec<&Finding>) = findings.iter().partition(|it| !it.taken.is_empty());
        let mut page = report::hardware::table(config, config, driven);
        if !undriven.is_empty() {
            let sign = if self.shows_undriven { "▾" } else { "▸" };
            let label = format!("{sign} {} without a driver. Many need none", counted(undriven.len(), "device"));
            page.add_rows([button_row(Button::Undriven, label)]);
        }
        if self.shows_undriven {
            page.append(report::hardware::table(config, config, undriven));
        }
        page
    }

    fn request_for(&self, action: Action, target: Target, config: &Config) -> Option<EnableRequest> {
        match (action, target) {
            (Action::Open | Action::Cycle, Target::Button(button)) => Some(EnableRequest {
                devices: None,
                builds_in: BUTTONS[button] == Button::BuildIn,
                rules: self.rules,
                boots: BUTTONS[button] == Button::Boot,
            }),
            (Action::Cycle | Action::Module | Action::Yes, Target::Symbol(symbol)) => {
                let builds_in = action == Action::Yes;
                let enough = if builds_in { Status::BuiltIn } else { Status::Module };
                let lacking = self.findings.iter().flatten().enumerate().filter(|(_, finding)| {
                    finding.status(config) < enough && finding.options(config.model()).contains(&symbol)
                });
                let devices: Vec<usize> = lacking.map(|(position, _)| position).collect();
                (!devices.is_empty()).then_some(EnableRequest {
                    devices: Some(devices),
                    builds_in,
                    ..Default::default()
                })
            }
            _ => None,
        }
    }
}

impl Page for Hardware {
    fn route(&self) -> Route {
        Route::Hardware(self.file.clone())
    }

    fn title(&self, _cx: &Context) -> String {
        format!("Hardware: {}", input_name(self.file.as_deref()))
    }

    fn report(&self, cx: &mut Context) -> Report {
        let Some((machine, findings)) = self.machine.as_ref().zip(self.findings.as_ref()) else {
            return Report::saying("Looking for each device's driver...");
        };
        let config = cx.config();
        let missing = hardware::offers(config, machine, findings, self.rules);
        let mut rows = vec![Row::new(report::hardware::tally(config, findings))];
        rows.extend(buttons(config, findings, missing.len()));
        if !machine.unread.is_empty() {
            let warning =
                format!("{} could not be read: see the end of this page.", counted(machine.unread.len(), "line"));
            rows.push(Row::new(Text::span(warning, Style::Warning)));
        }
        let mut page = Report::of(rows);

        let firmware = cx
            .drivers
            .ready()
            .map(|index| hardware::firmware(config, index, findings, &self.offers))
            .unwrap_or_default();
        // An undo takes them back.
        let offers: Vec<Offer> = self.offers.iter().filter(|it| config.tri(it.symbol).is_on()).copied().collect();
        let Self { rules, failures, open_questions, .. } = self;
        let overview = Overview {
            config,
            machine,
            findings,
            rules,
            firmware: &firmware,
            offers: &offers,
            failures,
            open_questions,
        };
        page.append(overview.attention());
        page.append(self.devices(config, findings));
        page.append(report::hardware::offers(config.model(), &missing));
        page.add(
            "Could not be read",
            machine.unread_lines(&input_name(self.file.as_deref())).into_iter().map(Row::new),
        );
        page
    }

    fn act(&mut self, action: Action, target: Option<Target>, cx: &mut Context) -> bool {
        if let (Action::Open | Action::Cycle, Some(Target::Button(button))) = (action, target)
            && BUTTONS[button] == Button::Undriven
        {
            self.shows_undriven = !self.shows_undriven;
            cx.is_dirty = true;
            return true;
        }
        let Some(request) = target.and_then(|target| self.request_for(action, target, cx.config())) else {
            return false;
        };
        if self.request.is_some() {
            cx.warn("The last plan is still being made");
        } else {
            self.request = Some(request);
            cx.say(if cx.freshness.is_waiting() {
                "Enabling once the compiler probes have ended"
            } else {
                "Enabling..."
            });
            cx.offer(Action::Back, "cancels");
        }
        true
    }

    fn folds(&self) -> bool {
        false
    }

    fn key_hints(&self, target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        let mut hints = match target? {
            Target::Button(button) if BUTTONS[button] == Button::Undriven => vec![(Action::Open, "open or close")],
            Target::Button(_) => vec![(Action::Open, "do it"), (Action::Down, "next")],
            _ => vec![
                (Action::Cycle, "enable"),
                (Action::Yes, "build in"),
                (Action::Open, "go to"),
                (Action::Why, "why"),
            ],
        };
        hints.extend([(Action::Undo, "undo"), (Action::Save, "save")]);
        Some(hints)
    }

    fn next_work(&mut self, cx: &mut Context) -> Option<Work> {
        if !has_drivers(cx) {
            return None;
        }
        match (&self.machine, &self.findings, &self.request) {
            (None, ..) => Some(Work::ReadDevices(self.file.clone())),
            (Some(machine), None, _) => Some(Work::Survey(cx.drivers.ready()?.clone(), machine.clone())),
            // No plan is made from values that may change.
            (Some(machine), Some(findings), Some(request)) if !cx.freshness.is_waiting() => {
                Some(Work::Enable(machine.clone(), findings.clone(), request.clone()))
            }
            _ => None,
        }
    }

    fn receive(&mut self, outcome: Outcome, cx: &mut Context) {
        match outcome {
            Outcome::Devices(machine, rules) => {
                self.machine = Some(Arc::new(machine));
                self.rules = rules;
            }
            Outcome::Findings(mut findings) => {
                findings.sort_by_cached_key(|finding| finding.status(cx.config()));
                self.findings = Some(findings);
            }
            Outcome::Enabling(enabling) => self.apply(enabling, cx),
            Outcome::Failed(reason) if self.file.is_some() => {
                machine::ask_again(cx, MachineTask::ListedDevices, reason)
            }
            Outcome::Failed(reason) => machine::ask_again(cx, MachineTask::OwnDevices, reason),
            _ => {}
        }
    }

    fn edits_in_background(&self) -> bool {
        true
    }
}

/// Asks for the driver index. False until the tree is known to have drivers; if it has none, the page is closed.
pub(super) fn has_drivers(cx: &mut Context) -> bool {
    cx.load_drivers(true);
    if let Indexing::Absent(reason) = cx.drivers.clone() {
        cx.run(Command::Close);
        cx.warn(reason);
    }
    matches!(cx.drivers, Indexing::Loading(_) | Indexing::Ready(_))
}

/// Those that would do something.
fn buttons(config: &Config, findings: &[Finding], offers: usize) -> Vec<Row> {
    let has = |status| findings.iter().any(|finding| finding.status(config) == status);
    let label = |button| match button {
        Button::Enable => has(Status::Off).then(|| "Enable every driver that is off".to_owned()),
        Button::Boot => (offers > 0).then(|| {
            let drivers = if has(Status::Off) { "them, and " } else { "" };
            format!("Enable {drivers}what a system needs besides ({})", counted(offers, "option"))
        }),
        Button::BuildIn => has(Status::Module).then(|| "Build every driver in".to_owned()),
        Button::Undriven => None,
    };
    let row = |button| Some(button_row(button, format!("[ {} ]", label(button)?)));
    BUTTONS.into_iter().filter_map(row).collect()
}

fn button_row(button: Button, label: String) -> Row {
    Row::new(Text::span(label, Style::Key)).selecting(Selection::Whole(Target::Button(button as usize)))
}
