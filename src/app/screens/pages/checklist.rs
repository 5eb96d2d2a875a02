//! One list of requirements, whose entries can be met one by one or all at once.

use super::page::Page;
use crate::app::action::Action;
use crate::app::command::{Route, Wanted};
use crate::app::context::Context;
use crate::app::message::Effect;
use crate::kconfig::text::counted;
use crate::project::config_file::state::ListSource;
use crate::reason::requirements::{Entry, List, Standing, Values};
use crate::report::{self, Medium, Report, Row, Selection, Style, Target, Text};

/// The numbers in [`Target::Button`].
const MEET_ALL: usize = 0;
const REMEMBER: usize = 1;

pub struct Checklist(pub ListSource);

impl Checklist {
    fn list<'a>(&self, cx: &'a Context) -> Option<&'a List> {
        cx.lists.iter().flatten().find(|(source, _)| *source == self.0).map(|(_, list)| list)
    }

    fn is_remembered(&self, cx: &Context) -> bool {
        cx.document.file.remembered.sources.contains(&self.0)
    }
}

impl Page for Checklist {
    fn route(&self) -> Route {
        Route::Checklist(self.0.clone())
    }

    fn title(&self, cx: &Context) -> String {
        format!("Requirements: {}", self.list(cx).map_or("", |list| &list.name))
    }

    fn report(&self, cx: &mut Context) -> Report {
        cx.load_lists();
        let Some(list) = self.list(cx) else { return Report::saying("This list is no longer there.") };
        let values = Values::Tree(cx.config());
        let button = |label: &str, number| {
            Row::new(Text::span(format!("[ {label} ]"), Style::Key)).selecting(Selection::Whole(Target::Button(number)))
        };
        let mut rows = vec![Row::new(report::requirements::count(list, values))];
        let unmet = list.required().filter(|entry| entry.standing(values) == Standing::Unmet).count();
        if unmet > 0 {
            rows.push(button(&format!("Plan for the {} not met", counted(unmet, "requirement")), MEET_ALL));
        }
        let label =
            if self.is_remembered(cx) { "Forget this list" } else { "Remember this list, and warn when it breaks" };
        rows.push(button(label, REMEMBER));
        let mut page = Report::of(rows);
        page.append(report::requirements::checklist(list, values, Medium::Menu));
        page
    }

    fn folds(&self) -> bool {
        false
    }

    fn waits_for_probes(&self) -> bool {
        true
    }

    fn act(&mut self, action: Action, target: Option<Target>, cx: &mut Context) -> bool {
        let Some(list) = self.list(cx) else { return false };
        let config = cx.config();
        let is_unmet = |entry: &&Entry| entry.standing(Values::Tree(config)) == Standing::Unmet;
        let entries: Vec<Entry> = match (action, target) {
            (Action::Open | Action::Cycle, Some(Target::Button(REMEMBER))) => {
                cx.effects.push(Effect::RememberList { source: self.0.clone(), forgets: self.is_remembered(cx) });
                return true;
            }
            (Action::Open | Action::Cycle, Some(Target::Button(MEET_ALL))) | (Action::Fix, _) => {
                list.required().cloned().collect()
            }
            (Action::Cycle, Some(Target::Symbol(option))) => {
                let is_about = |entry: &&Entry| entry.options(config).any(|it| it == option);
                let Some(chosen) = list.entries.iter().filter(is_unmet).find(is_about) else {
                    cx.say("That is met already");
                    return true;
                };
                // The entries that are met come along, so that the plan leaves them so.
                list.required().filter(|entry| !is_unmet(entry)).chain([chosen]).cloned().collect()
            }
            _ => return false,
        };
        cx.open(Route::Fix(Wanted::Entries(entries)));
        true
    }

    fn key_hints(&self, target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        let mut hints = match target? {
            Target::Button(_) => vec![(Action::Open, "do it"), (Action::Down, "next")],
            _ => {
                vec![(Action::Cycle, "meet"), (Action::Fix, "meet all"), (Action::Open, "go to"), (Action::Why, "why")]
            }
        };
        hints.extend([(Action::Undo, "undo"), (Action::Save, "save")]);
        Some(hints)
    }
}
