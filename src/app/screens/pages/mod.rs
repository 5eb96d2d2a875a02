//! Pages of text with links. Each file here is one page.

pub mod checklist;
pub mod fix;
pub mod hardware;
pub mod help;
pub mod keys;
pub mod lists;
pub mod local_modules;
pub mod notices;
mod page;
mod reader;
pub mod review;
pub mod upgrade;
pub mod why;

use rustc_hash::FxHashSet;

pub use self::page::Page;
use self::reader::Reader;
use super::behaviour::{Behaviour, KeyHint, distance};
use crate::app::action::Action;
use crate::app::command::{Command, Route};
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::app::job::{JobId, Outcome, Running};
use crate::app::layout::Layout;
use crate::app::settings::KeySet;
use crate::kconfig::model::{NodeId, SymbolId};
use crate::report::page::Fold;
use crate::report::{Report, Target};

/// Longer lines are hard to read.
const MAX_WIDTH: u16 = 130;

pub struct PageScreen {
    pub page: Box<dyn Page>,
    pub reader: Reader,
    open_folds: FxHashSet<Fold>,
    job: Option<Running>,
}

impl PageScreen {
    pub fn new(page: Box<dyn Page>) -> Self {
        Self { page, reader: Reader::default(), open_folds: FxHashSet::default(), job: None }
    }

    fn is_waiting(&self, cx: &Context) -> bool {
        self.page.waits_for_probes() && cx.freshness.is_provisional()
    }
}

impl Behaviour for PageScreen {
    fn act(&mut self, action: Action, cx: &mut Context) -> bool {
        if let (Action::Open | Action::Forward | Action::Cycle, Some(Target::Fold(fold))) =
            (action, self.reader.target())
        {
            if !self.open_folds.remove(&fold) {
                self.open_folds.insert(fold);
            }
            cx.is_dirty = true;
            return true;
        }
        if self.page.act(action, self.reader.target(), cx) {
            return true;
        }
        let height = self.height(cx);
        match (action, distance(action, height)) {
            (Action::Up | Action::Down, Some(direction)) => self.reader.step(direction, height),
            (Action::NextLink | Action::PreviousLink, Some(direction)) => self.reader.step_link(direction, height),
            (_, Some(lines)) => {
                self.reader.scroll(lines, height);
                self.reader.selected = if lines < 0 { 0 } else { self.reader.text.targets.len().saturating_sub(1) };
            }
            (Action::Open | Action::Forward, None) => match (self.entry(cx), self.symbol(cx)) {
                (Some(node), _) => cx.open(Route::Entry(node)),
                (None, Some(symbol)) => cx.open(Route::Why(symbol)),
                (None, None) if action == Action::Open && self.reader.target().is_none() => cx.run(Command::Close),
                (None, None) => {}
            },
            (_, None) => return false,
        }
        true
    }

    fn key_hints(&self, cx: &Context) -> Vec<KeyHint> {
        let target = self.reader.target();
        let has_more = self.reader.top + self.height(cx) < self.reader.text.lines.len();
        let closes_on_enter = cx.settings.key_set == KeySet::Mconf && matches!(self.page.route(), Route::Help(_));
        let mut hints = match (target, self.page.key_hints(target)) {
            (Some(_), _) if closes_on_enter => vec![(Action::NextLink, "next link"), (Action::Forward, "go to")],
            (Some(Target::Fold(_)), _) => vec![(Action::Open, "open or close"), (Action::NextLink, "next")],
            (_, Some(hints)) => hints,
            (Some(_), None) => vec![(Action::NextLink, "next link"), (Action::Open, "go to"), (Action::Why, "why")],
            (None, None) if has_more => vec![(Action::PageDown, "more")],
            (None, None) => Vec::new(),
        };
        hints.push((Action::Back, if self.job.is_some() { "cancel" } else { "back" }));
        hints.into_iter().map(|(action, word)| KeyHint::Bound(action, word)).collect()
    }

    fn click(&mut self, column: usize, row: usize, cx: &mut Context) {
        if let Some(target) = self.reader.target_at(column.saturating_sub(1), row) {
            self.reader.selected = target;
            cx.run(Command::Act(Action::Open));
        }
    }

    fn wheel(&mut self, lines: isize, cx: &mut Context) {
        self.reader.scroll(lines, self.height(cx));
    }

    fn tick(&mut self, cx: &mut Context) {
        // A result is never applied to another config than the one that it was made for, nor under a dialog.
        let is_held_up = self.is_waiting(cx) || (self.page.edits_in_background() && cx.dialog.is_some());
        self.job.take_if(|job| is_held_up || job.revision != cx.revision);
        if !is_held_up && self.job.is_none() {
            self.job = self.page.next_work(cx).map(|work| cx.start(work));
        }
        self.reader.scroll(0, self.height(cx));
    }

    fn refresh(&mut self, cx: &mut Context) {
        let report = if self.is_waiting(cx) {
            Report::saying("Waiting for the compiler probes. This page fills in when they have ended.")
        } else {
            self.page.report(cx)
        };
        let width = Layout::new(cx, self.shape()).list.width.saturating_sub(2).min(MAX_WIDTH);
        let report = if self.page.folds() { report.folded(cx.config(), &self.open_folds) } else { report };
        self.reader.set_text(&report, width.into());
    }

    fn translate(&mut self, translation: &Translation, cx: &Context) {
        self.reader.text = Default::default();
        self.job = None;
        self.page.translate(translation, cx);
    }

    fn entry(&self, cx: &Context) -> Option<NodeId> {
        cx.config().shown_node(self.reader.selected_symbol()?)
    }

    fn symbol(&self, _cx: &Context) -> Option<SymbolId> {
        self.reader.selected_symbol()
    }

    fn route(&self) -> Option<Route> {
        Some(self.page.route())
    }

    fn is_stale(&self, cx: &Context) -> bool {
        self.page.is_stale(cx)
    }

    fn awaits(&self, job: JobId) -> bool {
        self.job.as_ref().is_some_and(|running| running.id == job)
    }

    fn receive(&mut self, outcome: Outcome, cx: &mut Context) {
        self.job = None;
        self.page.receive(outcome, cx);
        cx.is_dirty = true;
    }

    fn cover(&mut self) {
        if self.page.edits_in_background() {
            self.job = None;
        }
    }
}
