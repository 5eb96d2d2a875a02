//! All that saving would change.

use rustc_hash::FxHashSet;

use super::page::Page;
use crate::app::action::Action;
use crate::app::command::Route;
use crate::app::context::Context;
use crate::app::document::Document;
use crate::kconfig::eval::{Change, Edit};
use crate::kconfig::text::counted;
use crate::reason::effects;
use crate::reason::fix::{Goal, Want};
use crate::report::changes::{self, Following, Requests};
use crate::report::{self, Medium, Report, Row, Style, Target};

pub struct Review;

impl Page for Review {
    fn route(&self) -> Route {
        Route::Review
    }

    fn title(&self, cx: &Context) -> String {
        format!("Changes against {}", cx.document.file.name)
    }

    fn report(&self, cx: &mut Context) -> Report {
        let audit = if cx.document.file.bytes.is_some() { cx.document.audit.clone() } else { None };
        let mut page = edits(&cx.document);
        page.append(changes::follow_ups(cx.config(), &cx.document.follow_ups, Following::Left(Medium::Menu)));
        if let Some(audit) = audit {
            page.append(report::audit::lines(&audit, &cx.hints_for(audit.lookups())));
        }
        let document = &cx.document;
        let remark = match (&document.file.bytes, document.new_symbols().len()) {
            (None, _) => format!("{} does not exist yet, and saving creates it.", document.file.name),
            (_, count @ 1..) if !document.source.is_replaced => {
                format!("Saving also adds {}.", counted(count, "new option"))
            }
            _ if !page.is_empty() => return page,
            _ if document.saving_would_change_file() => {
                "No setting changes, but saving rewrites the file in the tree's own layout.".into()
            }
            _ => "There are no changes.".into(),
        };
        page.add_rows([Row::new(remark)]);
        page
    }

    fn key_hints(&self, target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        target?;
        Some(vec![
            (Action::Revert, "revert"),
            (Action::Open, "go to"),
            (Action::Why, "why"),
            (Action::Save, "save"),
            (Action::Quit, "quit"),
        ])
    }
}

/// The user's edits, and what followed from them.
fn edits(document: &Document) -> Report {
    let config = &document.config;
    let model = config.model();
    let edits = document.edits();
    let prerequisites: FxHashSet<Edit> = document.prerequisites().into_iter().collect();
    let asked: Vec<&Edit> = edits.iter().filter(|edit| !prerequisites.contains(edit)).collect();
    let goal = |edit: &&Edit| Goal { symbol: edit.symbol, want: Want::Is(config.value(edit.symbol)) };
    let goals: Vec<Goal> = asked.iter().map(goal).collect();
    let effects = effects::trace(&document.saved, config, &goals, &edits);
    let mut page = Report::default();
    if !document.changes.is_empty() {
        page.add_rows([Row::new(changes::summary(model, edits.len(), &effects).styled(Style::Heading))]);
    }
    page.append(changes::table(config, &effects, &Requests::of_goals(model, &goals)));

    let mut idle = Vec::new();
    for &Edit { symbol, ref value } in asked {
        let old = document.saved.setting(symbol);
        let is_in_effect = value.is_none() || *value == config.setting(symbol);
        let (new, note) = match value {
            _ if !is_in_effect => (value.clone(), "not in effect now"),
            _ if document.is_changed(symbol) && model.is_option(symbol) => continue,
            None => (config.setting(symbol), "now follows its default"),
            Some(_) => (value.clone(), "now set by you"),
        };
        idle.push(changes::row_with(model, &Change { symbol, old, new }, note.into()));
    }
    page.add("Other edits", idle);
    page
}
