//! Making the project's usual command open tconf.

use crate::app::command::{Command, HookStep};
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::app::message::HookReport;
use crate::report::Row;

pub fn reported(cx: &mut Context, report: Result<HookReport, String>) {
    let report = match report {
        Ok(report) if report.step == HookStep::Describe => report,
        Ok(report) => return cx.say(report.state),
        Err(reason) => return cx.warn(reason),
    };
    let can_install = !report.is_installed && !report.files.is_empty();
    let mut text = vec![Row::new(report.state)];
    if !report.files.is_empty() {
        text.push(Row::new(if can_install { "To open tconf instead, a hook goes in:" } else { "The hook is in:" }));
        text.extend(report.files.into_iter().map(Row::bullet));
    }
    text.extend(report.remarks.into_iter().map(Row::new));
    text.push(Row::new(crate::report::MCONF_KEYS));
    let mut answers = Vec::new();
    if can_install {
        answers.push(Answer::new("iy", "Install the hook", Command::Hook(HookStep::Install)));
    }
    if report.has_traces {
        answers.push(Answer::new("r", "Remove the hook", Command::Hook(HookStep::Remove)));
    }
    answers.push(Answer::new("n", "Leave it as it is", Command::Nothing));
    cx.ask("The usual command", text, answers);
}
