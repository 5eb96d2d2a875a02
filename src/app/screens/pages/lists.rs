//! The lists of requirements, each with its count.

use super::page::Page;
use crate::app::action::Action;
use crate::app::command::{Purpose, Route};
use crate::app::context::Context;
use crate::reason::requirements::Values;
use crate::report::{self, Report, Row, Selection, Style, Target, Text};

/// The other buttons are positions in `Context::lists`.
const FROM_FILE: usize = usize::MAX;

pub struct Lists;

impl Page for Lists {
    fn route(&self) -> Route {
        Route::Lists
    }

    fn title(&self, _cx: &Context) -> String {
        "Requirements".into()
    }

    fn report(&self, cx: &mut Context) -> Report {
        // With no button yet, the cursor starts on the first list when they arrive.
        if cx.lists.is_none() {
            cx.load_lists();
            return Report::saying("Looking for lists...");
        }
        let remembered = &cx.document.file.remembered;
        let mut own = Vec::new();
        let mut others = Vec::new();
        for (position, (source, list)) in cx.lists.iter().flatten().enumerate() {
            let count = report::requirements::count(list, Values::Tree(cx.config()));
            let is_remembered = remembered.sources.contains(source);
            // A list that nobody asked for is no cause for alarm.
            let count = if is_remembered { count } else { Text::span(count.to_string(), Style::Faint) };
            let row = Row::cells([Text::from(&list.name), count, Text::default()]);
            let rows = if is_remembered { &mut own } else { &mut others };
            rows.push(row.selecting(Selection::Whole(Target::Button(position))));
        }
        let from_file = Row::new(Text::span("[ Open a list from a file ]", Style::Key));
        let mut page = Report::of(remembered.problems.iter().map(|it| Row::new(Text::span(it, Style::Warning))));
        page.add("Remembered for this config", own);
        page.add("Lists", others);
        page.add_rows([from_file.selecting(Selection::Whole(Target::Button(FROM_FILE)))]);
        page
    }

    fn waits_for_probes(&self) -> bool {
        true
    }

    fn act(&mut self, action: Action, target: Option<Target>, cx: &mut Context) -> bool {
        let (Action::Open | Action::Forward, Some(Target::Button(position))) = (action, target) else { return false };
        match cx.lists.iter().flatten().nth(position) {
            Some((source, _)) => cx.open(Route::Checklist(source.clone())),
            None => {
                let text = vec![Row::new("A fragment, a list, or a file with a checker's output.")];
                cx.ask_text("Open a list", text, Purpose::ListPath, b"");
            }
        }
        true
    }

    fn key_hints(&self, _target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        Some(vec![(Action::Open, "open"), (Action::Down, "next")])
    }
}
