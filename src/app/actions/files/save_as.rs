//! Saving under another name, and exporting.

use std::ffi::OsString;
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use super::save::PendingSave;
use crate::app::App;
use crate::app::views::dialog::{Answer, Purpose, Reply};
use crate::kconfig::stored::{Format, SaveRequest};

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
        let (title, suggestion): (_, &[u8]) = match format {
            Format::Whole if self.document.file.path != self.build_config => {
                ("Save as", self.build_config.as_os_str().as_bytes())
            }
            Format::Whole => ("Save as", b""),
            Format::Minimal => ("Export a minimal defconfig to", b"defconfig"),
            Format::Fragment(_) | Format::Kept => ("Export the edits to", b"edits.config"),
        };
        let save = PendingSave { request: SaveRequest { format, ..SaveRequest::default() }, then_quit: false };
        let suggestion = suggestion.to_vec();
        self.ask_text(title, Vec::new(), Purpose::SavePath(save), &suggestion);
    }

    pub(in crate::app) fn save_to(&mut self, save: PendingSave, typed: Vec<u8>) {
        let request = SaveRequest { path: Some(OsString::from_vec(typed).into()), overwrites: false, ..save.request };
        self.queue_save(PendingSave { request, ..save });
    }
}
