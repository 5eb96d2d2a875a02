//! Opening another config, and saying what there is to know about a file.

use super::history::after_change;
use crate::app::action::Action;
use crate::app::command::{Command, Purpose};
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::app::document::Document;
use crate::kconfig::text::counted;
use crate::project::config_file::state::Opened;
use crate::report::{self, Row};

pub fn open_another(cx: &mut Context) {
    if !cx.saves.queue.is_empty() {
        return cx.warn("A save is still waiting for the compiler probes; Esc cancels it");
    }
    if !cx.document.has_unsaved_edits() {
        return ask_path(cx);
    }
    let count = cx.document.changes.len().max(cx.document.named_edits().len());
    let text = format!("Opening another config drops {}.", counted(count, "unsaved change"));
    let answers = vec![
        Answer::new("nc", "Keep them", Command::Nothing),
        Answer::new("yo", "Drop them and open", Command::AskFileToOpen),
    ];
    cx.ask("Open", vec![Row::new(text)], answers);
}

pub fn ask_path(cx: &mut Context) {
    cx.ask_text("Open a config", Vec::new(), Purpose::OpenPath, b"");
}

pub fn opened(cx: &mut Context, opened: Result<Box<Opened>, String>) {
    match opened {
        Ok(opened) => {
            cx.dialog = None;
            cx.merges.clear();
            cx.lists = None;
            cx.document = Document::new(*opened);
            cx.document.is_final = !cx.freshness.is_waiting();
            after_change(cx);
            summarise(cx, vec![format!("Opened {}", cx.document.file.name)], 0);
        }
        Err(reason) => cx.refuse_input(reason),
    }
}

/// Sums up in the status line what there is to know about the file that has been opened.
pub fn summarise(cx: &mut Context, mut parts: Vec<String>, messages: usize) {
    // What does not hold under provisional values means nothing.
    if cx.freshness.is_provisional() {
        return cx.say(parts.join("; "));
    }
    let document = &cx.document;
    let file = &document.file;
    if let Some(version) = document.other_release.as_ref().and_then(|release| release.version.as_ref()) {
        parts.push(format!("{} was made for {version}", file.name));
    }
    parts.extend(file.toolchain_warning.clone());
    match (&file.bytes, &file.defaults) {
        (Some(_), _) => {}
        (None, Some(name)) => parts.push(format!("No {} yet: using defaults found in {name}", file.name)),
        (None, None) => parts.push(format!("Starting from the defaults; saving creates {}", file.name)),
    }
    let counts = document.audit.as_deref().map(report::audit::counts).unwrap_or_default();
    let is_warning = file.toolchain_warning.is_some() || (!counts.is_empty() && file.bytes.is_some());
    parts.extend(counts);
    let renamed = document.audit.iter().flat_map(|audit| &audit.renamed);
    let is_renamed = |symbol| renamed.clone().any(|rename| rename.symbol == symbol);
    let new = document.new_symbols().iter().filter(|&&symbol| !is_renamed(symbol)).count();
    for (count, noun) in [(new, "new option"), (messages, "message")] {
        if count > 0 {
            parts.push(counted(count, noun));
        }
    }
    if parts.is_empty() {
        return;
    }
    let is_other_release = document.other_release.is_some();
    let has_notices = new + messages > 0 || document.audit.as_ref().is_some_and(|audit| !audit.is_empty());
    cx.say(parts.join("; "));
    cx.status.is_warning = is_warning;
    if is_other_release {
        cx.offer(Action::Upgrade, "for the upgrade report");
    }
    if has_notices {
        cx.offer(Action::Notices, "to list");
    }
}
