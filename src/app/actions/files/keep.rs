//! Keeping the edits of a build folder in the application's own fragment.

use super::save::PendingSave;
use crate::app::App;
use crate::app::views::dialog::{Answer, Reply};
use crate::project::config_file::state::{Format, SaveRequest};

/// The config is saved too, so that the build folder agrees with the fragment.
fn saves(then_quit: bool) -> Vec<PendingSave> {
    let request = SaveRequest { format: Format::Kept, ..SaveRequest::default() };
    vec![PendingSave::default(), PendingSave { request, then_quit }]
}

impl App {
    pub(in crate::app) fn keep(&mut self) {
        match self.document.file.lasting_file {
            Some(_) => saves(false).into_iter().for_each(|save| self.queue_save(save)),
            None => self.warn("Only the config in a Zephyr build folder has a prj.conf to keep edits in", ""),
        }
    }

    /// One more answer to a question about saving, in a build folder.
    pub(in crate::app) fn offer_to_keep(&self, then_quit: bool) -> Option<Answer> {
        let name = self.document.file.lasting_file?;
        let label = match then_quit {
            true => format!("Save, keep the edits in {name}, and quit"),
            false => format!("Save, and keep the edits in {name}"),
        };
        Some(Answer::new("p", label, Reply::ResumeSaves(saves(then_quit))))
    }
}
