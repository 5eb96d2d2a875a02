//! Saving under another name, and exporting.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::PathBuf;

use super::save::PendingSave;
use crate::app::App;
use crate::app::views::dialog::{Answer, Purpose, Reply};
use crate::project::config_file::state::{Format, SaveRequest};

impl App {
    pub(in crate::app) fn ask_format(&mut self) {
        let answer = |keys, label, format| Answer::new(keys, label, Reply::AskPath(format));
        let mut answers = vec![
            answer("as", "The whole config, under another name", Format::Whole),
            answer("dm", "A minimal defconfig", Format::Minimal),
            answer("fe", "Only my edits, as a fragment", Format::Fragment(Vec::new())),
        ];
        answers.extend(self.offer_to_keep(false));
        self.ask("Save as or export", Vec::new(), answers);
    }

    pub(in crate::app) fn ask_save_path(&mut self, format: Format) {
        let export = |name: &str| self.export_folder.join(name);
        let (title, suggestion) = match format {
            Format::Whole if self.document.file.path != self.build_config => ("Save as", self.build_config.clone()),
            Format::Whole => ("Save as", PathBuf::new()),
            Format::Minimal => ("Export a minimal defconfig to", export("defconfig")),
            Format::Fragment(_) | Format::Kept => ("Export the edits to", export("edits.config")),
        };
        let save = PendingSave { request: SaveRequest { format, ..SaveRequest::default() }, then_quit: false };
        self.ask_text(title, Vec::new(), Purpose::SavePath(save), suggestion.as_os_str().as_bytes());
    }

    pub(in crate::app) fn save_to(&mut self, save: PendingSave, typed: Vec<u8>) {
        let request = SaveRequest { path: Some(OsString::from_vec(typed).into()), overwrites: false, ..save.request };
        self.queue_save(PendingSave { request, ..save });
    }
}
