//! Saving under another name, exporting, and keeping the edits in the project's own fragment.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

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
    answers.extend(offer_to_keep(cx, false));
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

/// The config is saved too, so that the build folder agrees with the fragment.
fn keeping_saves(then_quit: bool) -> Vec<PendingSave> {
    let request = SaveRequest { format: Format::Kept, ..SaveRequest::default() };
    vec![PendingSave::default(), PendingSave { request, then_quit, ..PendingSave::default() }]
}

pub fn keep(cx: &mut Context) {
    if cx.document.file.persistent_fragment.is_none() {
        return cx.warn("No build makes this config from fragments, so saving is all it takes to keep edits");
    }
    for save in keeping_saves(false) {
        enqueue(cx, save);
    }
}

/// One more answer to a question about saving, where a build makes the config anew from fragments.
pub fn offer_to_keep(cx: &Context, then_quit: bool) -> Option<Answer> {
    let name = cx.document.file.persistent_fragment?;
    let label = if then_quit {
        format!("Save, keep the edits in {name}, and quit")
    } else {
        format!("Save, and keep the edits in {name}")
    };
    Some(Answer::new("p", label, Command::ResumeSaves(keeping_saves(then_quit))))
}
