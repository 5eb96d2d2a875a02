//! Applying a fragment.

use crate::app::replay::unmet_lines;
use crate::app::request::{Fragment, Request, merge_edits};
use crate::app::views::dialog::Purpose;
use crate::app::views::prose::Paragraph;
use crate::app::views::topics::fix::Wanted;
use crate::app::{Action, App};
use crate::kconfig::text::counted;

impl App {
    pub(in crate::app) fn ask_fragment_path(&mut self) {
        let text = vec![Paragraph::new("A path, or the name of one of the tree's own fragments.")];
        self.ask_text("Merge a fragment", text, Purpose::FragmentPath, b"");
    }

    /// Applies the lines of these files as one step that can be undone.
    pub(in crate::app) fn merge(&mut self, fragments: Result<Vec<Fragment>, String>) {
        let fragments = match fragments {
            Ok(fragments) => fragments,
            Err(reason) => return self.refuse_input(reason),
        };
        self.dialog = None;
        let edits = merge_edits(self.config(), &fragments);
        self.commit_request(Request::Merge(fragments.clone()), edits);
        if self.is_provisional() {
            return self.say("Merged. Its lines will be checked when the compiler probes end", "");
        }

        let misses = unmet_lines(self.config(), &fragments);
        let Some(first) = misses.reasons.first() else { return };
        let mut hint = self.hint(Action::Notices, "to list");
        if !misses.goals.is_empty() {
            self.refused = Some(Wanted::Lines(misses.goals));
            hint = format!("{hint}, {}", self.hint(Action::Fix, "to fix"));
        }
        self.warn(format!("{} did not hold. {first}", counted(misses.reasons.len(), "line")), hint);
        self.notices.extend(misses.reasons);
    }
}
