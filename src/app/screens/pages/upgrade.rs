//! The upgrade report, whose items can be accepted and undone.

use std::sync::Arc;

use super::page::Page;
use crate::app::action::Action;
use crate::app::command::{Command, Route};
use crate::app::context::Context;
use crate::app::document::request::edits_back_to;
use crate::app::document::translation::Translation;
use crate::app::job::{Outcome, Work};
use crate::app::tasks::history;
use crate::kconfig::eval::Config;
use crate::reason::upgrade::{Item, Proposal};
use crate::reason::why::unapplied_edits;
use crate::report::upgrade::Offers;
use crate::report::{self, Report, Target, text};

pub struct Upgrade {
    /// Of the file that it is about, if that existed.
    bytes: Option<Arc<[u8]>>,
    /// With the config as it was when the proposal was made.
    proposal: Option<(Proposal, Config)>,
}

impl Upgrade {
    pub fn new(cx: &Context) -> Self {
        Self { bytes: cx.document.opened_bytes.clone(), proposal: None }
    }
}

impl Page for Upgrade {
    fn route(&self) -> Route {
        Route::Upgrade
    }

    fn title(&self, _cx: &Context) -> String {
        "Upgrade report".into()
    }

    fn report(&self, cx: &mut Context) -> Report {
        let Some((proposal, _)) = &self.proposal else { return Report::saying("Comparing the file with the tree...") };
        let hints = cx.hints_for(proposal.upgrade.iter().map(|upgrade| upgrade.audit.lookups()).collect());
        let mut page = Report::saying(report::upgrade::summary(proposal));
        page.append(report::upgrade::report(cx.model(), proposal, Offers::Checkboxes(cx.config()), &hints));
        page
    }

    fn waits_for_probes(&self) -> bool {
        true
    }

    fn act(&mut self, action: Action, target: Option<Target>, cx: &mut Context) -> bool {
        let (Some((proposal, earlier)), Some(Target::Item(item, symbol))) = (&self.proposal, target) else {
            return false;
        };
        let is_accepted = proposal.is_accepted(item, cx.config());
        let accepts = match action {
            Action::Cycle => !is_accepted,
            Action::Open if symbol.is_none() => !is_accepted,
            Action::Yes => true,
            Action::No | Action::Revert => false,
            _ => return false,
        };
        if accepts && is_accepted {
            cx.say("That has been accepted");
        } else if accepts {
            accept(proposal, item, cx);
        } else {
            take_back(proposal, item, earlier, cx);
        }
        true
    }

    fn key_hints(&self, target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        let Some(Target::Item(..)) = target else { return None };
        Some(vec![
            (Action::Cycle, "accept or undo"),
            (Action::NextLink, "next"),
            (Action::Open, "go to"),
            (Action::Why, "why"),
            (Action::Save, "save"),
        ])
    }

    fn next_work(&mut self, _cx: &mut Context) -> Option<Work> {
        self.proposal.is_none().then(|| Work::Upgrade(self.bytes.clone()))
    }

    fn receive(&mut self, outcome: Outcome, cx: &mut Context) {
        match outcome {
            Outcome::Proposal(proposal) => self.proposal = Some((proposal, cx.config().clone())),
            Outcome::Failed(reason) => {
                cx.run(Command::Close);
                cx.warn(reason);
            }
            _ => {}
        }
    }

    /// Another file has been opened since.
    fn is_stale(&self, cx: &Context) -> bool {
        self.bytes != cx.document.opened_bytes
    }

    fn translate(&mut self, _translation: &Translation, _cx: &Context) {
        self.proposal = None;
    }
}

fn accept(proposal: &Proposal, item: Item, cx: &mut Context) {
    let edits = proposal.edits(item);
    history::commit(cx, edits.clone());
    if let Some(refusal) = unapplied_edits(cx.config(), &edits).first() {
        cx.warn(text!["Accepted, but for now ", report::why::refusal(cx.config(), refusal)]);
        cx.offer(Action::Undo, "to undo");
    }
}

fn take_back(proposal: &Proposal, item: Item, earlier: &Config, cx: &mut Context) {
    let base = match item {
        // The path may have been typed since the file was read.
        Item::AllProblems | Item::Problem(_) => earlier,
        Item::AllRenames | Item::Renamed(_) | Item::Suggested(_) | Item::Restore(_) => cx.document.source.loaded(),
    };
    let symbols: Vec<_> = proposal.edits(item).iter().map(|edit| edit.symbol).collect();
    let edits = edits_back_to(cx.config(), base, &symbols);
    if edits.is_empty() { cx.say("There is nothing to undo in that") } else { history::commit(cx, edits) }
}
