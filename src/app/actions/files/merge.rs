//! Applying a fragment.

use crate::app::views::dialog::Purpose;
use crate::app::views::prose::Paragraph;
use crate::app::{Action, App};
use crate::kconfig::files::{Line, Listing, ProblemKind};
use crate::kconfig::merge;
use crate::kconfig::reason::{self, Phrase};
use crate::kconfig::text::counted;

impl App {
    pub(in crate::app) fn ask_fragment_path(&mut self) {
        let text = vec![Paragraph::new("A path, or the name of one of the tree's own fragments.")];
        self.ask_text("Merge a fragment", text, Purpose::FragmentPath, b"");
    }

    /// Makes the lines of these files, each with its name, as one step that can be undone.
    pub(in crate::app) fn merge(&mut self, fragments: Result<Vec<(String, Listing)>, String>) {
        let fragments = match fragments {
            Ok(fragments) => fragments,
            Err(reason) => return self.refuse_input(reason),
        };
        let model = self.config().shared_model();
        let lines: Vec<(&String, &Line)> = fragments
            .iter()
            .flat_map(|(name, listing)| listing.final_lines(&model).into_iter().map(move |line| (name, line)))
            .collect();
        let edits = fragments.iter().flat_map(|(_, listing)| merge::as_edits(self.config(), listing)).collect();
        self.dialog = None;
        self.commit(edits);

        let unheld = lines.iter().filter(|(_, line)| self.config().value(line.symbol) != line.value);
        let mut misses: Vec<Phrase> = unheld
            .map(|(name, line)| {
                format!("{name}:{}: {}", line.number, reason::refusal(self.config(), line.symbol, &line.value).markup())
                    .into()
            })
            .collect();
        for (name, listing) in &fragments {
            let is_miss = |kind: &ProblemKind| {
                !matches!(kind, ProblemKind::Repeated)
                    && !matches!(kind, ProblemKind::Unknown { value, .. } if value == b"n")
            };
            let problems = listing.problems.iter().filter(|problem| is_miss(&problem.kind));
            misses.extend(problems.map(|problem| format!("{name}:{}: {}", problem.line, problem.message).into()));
        }
        if let Some(first) = misses.first() {
            self.warn(
                format!("{} did not hold. {first}", counted(misses.len(), "line")),
                self.hint(Action::Notices, "to list"),
            );
            self.notices.extend(misses);
        }
    }
}
