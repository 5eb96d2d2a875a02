//! Saving under another name, exporting, and keeping the edits in the project's own fragment.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

use super::keep;
use super::save::enqueue;
use crate::app::command::{Command, PendingSave, Purpose};
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::project::config_file::state::{Format, SaveRequest};

pub fn ask_format(cx: &mut Context) {
    let answer = |keys, label, format| Answer::new(keys, label, Command::AskPath(format));
    let mut answers = vec![
        answer("as", "The whole config, under another name", Format::Whole),
        answer("dm", "A minimal defconfig", Format::Minimal),
        answer("fe", "Only my edits, as a fragment", Format::Fragment(Vec::new())),
    ];
    answers.extend(keep::offer(cx, false));
    if cx.document.file.persistent_fragment.is_none() {
        answers.push(Answer::new("t", "Keep the edits in a defconfig or fragment that I name", Command::AskFileToKeep));
    }
    cx.ask("Save as or export", Vec::new(), answers);
}

pub fn ask_path(cx: &mut Context, format: Format) {
    let paths = &cx.paths;
    let (title, suggestion) = match format {
        Format::Whole if cx.document.file.path != paths.build_config => ("Save as", paths.build_config.clone()),
        Format::Whole => ("Save as", PathBuf::new()),
        Format::Minimal => ("Export a minimal defconfig to", paths.export_folder.join("defconfig")),
        Format::Fragment(_) | Format::Kept => ("Export the edits to", paths.export_folder.join("edits.config")),
    };
    let save = PendingSave { request: SaveRequest { format, ..SaveRequest::default() }, ..PendingSave::default() };
    cx.ask_text(title, Vec::new(), Purpose::SavePath(save), suggestion.as_os_str().as_bytes());
}

pub fn save_to(cx: &mut Context, save: PendingSave, typed: Vec<u8>) {
    let request = SaveRequest { path: Some(OsString::from_vec(typed).into()), overwrites: false, ..save.request };
    enqueue(cx, PendingSave { request, ..save });
}
