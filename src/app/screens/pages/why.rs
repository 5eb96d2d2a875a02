//! Why a symbol has its value.

use super::page::Page;
use crate::app::action::Action;
use crate::app::command::Route;
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::app::tasks::edit;
use crate::kconfig::model::SymbolId;
use crate::reason::why::explain;
use crate::report::{self, Report, Target};

pub struct Why {
    symbol: SymbolId,
    /// A new reading of the tree does not have the symbol.
    is_gone: bool,
}

impl Why {
    pub fn new(symbol: SymbolId) -> Self {
        Self { symbol, is_gone: false }
    }
}

impl Page for Why {
    fn route(&self) -> Route {
        Route::Why(self.symbol)
    }

    fn title(&self, cx: &Context) -> String {
        format!("Why: {}", cx.model().name(self.symbol))
    }

    fn report(&self, cx: &mut Context) -> Report {
        let steps = explain(cx.config(), self.symbol, Some(&cx.document.source));
        let hints = cx.hints_for(steps.iter().map(|step| step.lookups(cx.model())).collect());
        let mut sentences = report::why::sentences(cx.config(), &steps, &hints);
        sentences.extend(report::requirements::needs_of(&cx.document.file.remembered.lists, cx.config(), self.symbol));
        report::why::tree(&sentences)
    }

    fn waits_for_probes(&self) -> bool {
        true
    }

    fn act(&mut self, action: Action, _target: Option<Target>, cx: &mut Context) -> bool {
        if action == Action::Fix {
            edit::fix(cx, self.symbol);
        }
        action == Action::Fix
    }

    fn key_hints(&self, _target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        Some(vec![
            (Action::Fix, "fix"),
            (Action::NextLink, "next link"),
            (Action::Open, "go to"),
            (Action::Why, "why that"),
        ])
    }

    fn translate(&mut self, translation: &Translation, _cx: &Context) {
        match translation.symbol(self.symbol) {
            Some(symbol) => self.symbol = symbol,
            None => self.is_gone = true,
        }
    }

    fn is_stale(&self, _cx: &Context) -> bool {
        self.is_gone
    }
}
