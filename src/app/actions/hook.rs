//! Making the project's usual command open tconf.

use crate::app::App;
use crate::app::views::dialog::{Answer, Reply};
use crate::app::views::prose::Paragraph;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum HookStep {
    Describe,
    Install,
    Remove,
}

/// How things stand after a step.
pub struct HookReport {
    pub step: HookStep,
    pub state: String,
    pub remarks: Vec<String>,
    /// The files that the hook is in, or would be in, as they are shown.
    pub files: Vec<String>,
    pub is_installed: bool,
    pub has_traces: bool,
}

impl App {
    pub(in crate::app) fn hook_reported(&mut self, report: Result<HookReport, String>) {
        let report = match report {
            Ok(report) if report.step == HookStep::Describe => report,
            Ok(report) => return self.say(report.state, ""),
            Err(reason) => return self.warn(reason, ""),
        };
        let can_install = !report.is_installed && !report.files.is_empty();
        let mut text = vec![Paragraph::new(report.state)];
        if !report.files.is_empty() {
            let lead = if can_install { "To open tconf instead, a hook goes in:" } else { "The hook is in:" };
            text.push(Paragraph::new(lead));
            text.extend(report.files.into_iter().map(|file| Paragraph::labelled("- ", file)));
        }
        text.extend(report.remarks.into_iter().map(Paragraph::new));
        let answers = [
            can_install.then(|| Answer::new("iy", "Install the hook", Reply::Hook(HookStep::Install))),
            report.has_traces.then(|| Answer::new("r", "Remove the hook", Reply::Hook(HookStep::Remove))),
            Some(Answer::new("n", "Leave it as it is", Reply::Nothing)),
        ];
        self.ask("The usual command", text, answers.into_iter().flatten().collect());
    }
}
