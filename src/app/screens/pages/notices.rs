//! What there was to say on loading, and about each merge.

use super::page::Page;
use crate::app::command::Route;
use crate::app::context::Context;
use crate::report::{self, Report, Row, Style, Text, names};

pub struct Notices;

impl Page for Notices {
    fn route(&self) -> Route {
        Route::Notices
    }

    fn title(&self, _cx: &Context) -> String {
        "Messages".into()
    }

    fn report(&self, cx: &mut Context) -> Report {
        let audit = cx.document.audit.clone();
        let lookups = cx.merges.iter().map(|check| check.lookups()).chain(audit.iter().map(|audit| audit.lookups()));
        let hints = cx.hints_for(lookups.collect());
        let document = &cx.document;

        let warning = document.file.toolchain_warning.iter().map(|text| Row::new(Text::span(text, Style::Warning)));
        let mut page = Report::of(warning.chain(cx.notices.iter().map(Row::new)));
        page.add("At the time of the last change to marked rows", cx.not_applied.iter().map(Row::bullet));
        for check in cx.merges.iter().rev() {
            // Later edits may have made these lines hold.
            let heading = format!("At the time of merging {}", check.names.join(", "));
            page.add(heading, report::merge::problems(check, &hints).into_rows());
        }
        if let Some(audit) = audit {
            page.append(report::audit::lines(&audit, &hints));
        }
        let saved = &document.saved;
        let new = document.new_symbols().into_iter().map(|symbol| {
            Row::cells([
                names::symbol(saved.model(), symbol),
                names::current(saved, symbol),
                names::prompt(saved, symbol),
            ])
        });
        // A save writes them all to the file.
        if !document.source.is_replaced {
            page.add("New, and so at their defaults", new);
        }
        if page.is_empty() { Report::saying("Everything in the file was applied, and nothing is new.") } else { page }
    }

    fn waits_for_probes(&self) -> bool {
        true
    }
}
