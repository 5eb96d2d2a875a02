//! Applying a fragment.

use crate::app::views::dialog::Purpose;
use crate::app::views::prose::Paragraph;
use crate::app::views::topics::fix::Wanted;
use crate::app::{Action, App};
use crate::kconfig::files::{Line, Listing, ProblemKind};
use crate::kconfig::merge::{self, Request};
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
        let requests = merge::requests(self.model(), fragments.iter().map(|(_, listing)| listing));
        let edits = fragments.iter().flat_map(|(_, listing)| merge::as_edits(self.config(), listing)).collect();
        self.dialog = None;
        self.commit(edits);

        let unheld = requests.iter().filter(|request| !request.goal().holds(self.config()));
        let mut misses: Vec<Phrase> = unheld
            .map(|Request { fragment, line: Line { number, symbol, value } }| {
                let cause = reason::refusal(self.config(), *symbol, value);
                format!("{}:{number}: {}", fragments[*fragment].0, cause.markup()).into()
            })
            .collect();
        let mut hint = self.hint(Action::Notices, "to list");
        if !misses.is_empty() {
            self.refused = Some(Wanted::Lines(requests.iter().map(Request::goal).collect()));
            hint = format!("{hint}, {}", self.hint(Action::Fix, "to fix"));
        }
        for (name, listing) in &fragments {
            let is_miss = |kind: &ProblemKind| {
                !matches!(kind, ProblemKind::Repeated)
                    && !matches!(kind, ProblemKind::Unknown { value, .. } if value == b"n")
            };
            let problems = listing.problems.iter().filter(|problem| is_miss(&problem.kind));
            misses.extend(problems.map(|problem| format!("{name}:{}: {}", problem.line, problem.message).into()));
        }
        if let Some(first) = misses.first() {
            self.warn(format!("{} did not hold. {first}", counted(misses.len(), "line")), hint);
            self.notices.extend(misses);
        }
    }
}
