//! Keeping the edits in a defconfig or a fragment.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::PathBuf;

use super::save::enqueue;
use crate::app::command::{Command, PendingSave, Purpose};
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::project::config_file::state::{Format, SaveRequest};
use crate::report::Row;

/// The config is saved too, so that it agrees with the file. With no path, that is the one of last time.
fn saves(path: Option<PathBuf>, bases: Vec<PathBuf>, then_quit: bool) -> Vec<PendingSave> {
    let request = SaveRequest { format: Format::Kept, path, bases, ..SaveRequest::default() };
    vec![PendingSave::default(), PendingSave { request, then_quit, ..PendingSave::default() }]
}

pub fn keep(cx: &mut Context) {
    if cx.document.file.keeps_edits_in().is_none() {
        return ask_file(cx);
    }
    for save in saves(None, Vec::new(), false) {
        enqueue(cx, save);
    }
}

pub fn ask_file(cx: &mut Context) {
    let text = vec![Row::new("A defconfig or a fragment. Only the lines that have to change are touched.")];
    cx.ask_text("Keep the edits in", text, Purpose::KeepPath, b"");
}

pub fn ask_bases(cx: &mut Context, file: Vec<u8>) {
    let text = "The defconfig and the fragments that come before it, in order, with spaces between them. Leave this \
                empty if the file is a whole defconfig.";
    cx.ask_text("What is applied first?", vec![Row::new(text)], Purpose::KeepBases(file), b"");
}

pub fn keep_in(cx: &mut Context, file: Vec<u8>, bases: &[u8]) -> Result<(), String> {
    let path = |bytes: Vec<u8>| PathBuf::from(OsString::from_vec(bytes));
    let bases = shlex::bytes::split(bases).ok_or("a quote is not closed")?;
    for save in saves(Some(path(file)), bases.into_iter().map(path).collect(), false) {
        enqueue(cx, save);
    }
    Ok(())
}

/// One more answer to a question about saving, if there is a file for the edits.
pub fn offer(cx: &Context, then_quit: bool) -> Option<Answer> {
    let name = cx.document.file.keeps_edits_in()?;
    let label = if then_quit {
        format!("Save, keep the edits in {name}, and quit")
    } else {
        format!("Save, and keep the edits in {name}")
    };
    Some(Answer::new("p", label, Command::ResumeSaves(saves(None, Vec::new(), then_quit))))
}
