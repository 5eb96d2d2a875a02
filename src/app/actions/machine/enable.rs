//! Enabling drivers from the hardware view.

use crate::app::views::prose::Target;
use crate::app::views::reader::Reader;
use crate::app::views::topics::Topic;
use crate::app::views::topics::hardware::{BUTTONS, Button};
use crate::app::{Action, App, View};
use crate::drivers::hardware::{Enabling, Status, Wish};
use crate::kconfig::text::counted;

impl App {
    /// Takes the actions that mean something else in the hardware view than on other pages. False for any other.
    pub(in crate::app) fn hardware_action(&mut self, action: Action) -> bool {
        let View::Reader(reader) = &mut self.view else { return false };
        let (target, config) = (reader.target(), &self.document.config);
        let Topic::Hardware(page) = &mut reader.topic else { return false };
        let wish = match (action, target) {
            (Action::Open | Action::Cycle, Some(Target::Plan(button))) => Wish {
                devices: None,
                builds_in: BUTTONS[button] == Button::BuildIn,
                boot_options: if BUTTONS[button] == Button::Boot { page.boot_options } else { &[] },
            },
            (Action::Cycle | Action::Module | Action::Yes, Some(Target::Symbol(symbol))) => {
                let builds_in = action == Action::Yes;
                let enough = if builds_in { Status::BuiltIn } else { Status::Module };
                let lacking = page.findings.iter().flatten().enumerate().filter(|(_, finding)| {
                    finding.status(config) < enough && finding.options(config.model()).contains(&symbol)
                });
                let devices: Vec<usize> = lacking.map(|(position, _)| position).collect();
                if devices.is_empty() {
                    return false;
                }
                Wish { devices: Some(devices), builds_in, boot_options: &[] }
            }
            _ => return false,
        };
        if page.wish.is_some() {
            self.warn("The last plan is still being made", "");
        } else {
            page.wish = Some(wish);
            let waits = self.freshness.is_waiting();
            self.say(
                if waits { "Enabling once the compiler probes have ended" } else { "Enabling..." },
                self.hint(Action::Back, "cancels"),
            );
        }
        true
    }

    pub(super) fn apply_enabling(&mut self, Enabling { edits, findings, failures, cautions }: Enabling) {
        let View::Reader(Reader { topic: Topic::Hardware(page), .. }) = &mut self.view else { return };
        let failed = failures.first().map(|(subject, cause)| match failures.len() {
            1 => format!("{subject}: {cause}"),
            count => format!("{} could not be enabled; the page says why", counted(count, "driver")),
        });
        (page.findings, page.failures, page.cautions, page.wish) = (Some(findings), failures, cautions, None);
        let lead = if edits.is_empty() {
            self.say("Nothing changes", "");
            String::new()
        } else {
            self.commit(edits);
            format!("{}. ", self.status.text)
        };
        failed.into_iter().for_each(|failed| self.warn(format!("{lead}{failed}"), ""));
    }
}
