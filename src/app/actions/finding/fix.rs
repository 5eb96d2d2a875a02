//! Asking for a fix, and applying one.

use crate::app::views::dialog::Purpose;
use crate::app::views::reader::Reader;
use crate::app::views::topics::Topic;
use crate::app::views::topics::fix::{Answer, Fix, Wanted};
use crate::app::{App, Effect, View};
use crate::kconfig::eval::Value;
use crate::kconfig::model::{Kind, SymbolId, Tri};
use crate::reason::fix::{Goal, Want};
use crate::reason::link;

fn fix_in(view: &View) -> Option<&Fix> {
    match view {
        View::Reader(Reader { topic: Topic::Fix(fix), .. }) => Some(fix),
        _ => None,
    }
}

impl App {
    /// Looks for what was just refused, or else for the value that the symbol is kept from.
    pub(in crate::app) fn fix(&mut self) {
        let refused = self.refused.take();
        let symbol = match (&self.view, &refused) {
            (View::Reader(Reader { topic: Topic::Fix(_), .. }), _) => return,
            (View::Reader(Reader { topic: Topic::Why(symbol), .. }), _) => Some(*symbol),
            (_, Some(lines @ Wanted::Lines(_))) => return self.start_fix(lines.clone()),
            _ => self.subject_symbol(),
        };
        let Some(symbol) = symbol else { return self.say("Only an option or a choice can be fixed", "") };
        let (config, model) = (self.config(), self.model());
        let want = match (refused, config.tri(symbol)) {
            (Some(Wanted::Value(goal)), _) if goal.symbol == symbol => goal.want,
            _ if model[symbol].kind == Kind::Unknown => {
                return self.warn(format!("{} is not defined in this tree", link(model, symbol)), "");
            }
            _ if model[symbol].kind.is_text() => return self.ask_value(symbol, Purpose::Goal(symbol)),
            (_, Tri::No) => Want::On,
            (_, Tri::Module) if config.allowed(symbol).contains(&Tri::No) => Want::Is(Value::Tri(Tri::Yes)),
            _ => Want::Is(Value::Tri(Tri::No)),
        };
        self.start_fix(Wanted::Value(Goal { symbol, want }));
    }

    pub(in crate::app) fn fix_text(&mut self, symbol: SymbolId, typed: &[u8]) -> Result<(), String> {
        let value = self.config().parse_text(symbol, typed)?;
        self.start_fix(Wanted::Value(Goal { symbol, want: Want::Is(value) }));
        Ok(())
    }

    /// In the fix view, y, m and n ask for that value instead.
    pub(in crate::app) fn retarget_fix(&mut self, level: Tri) {
        if let Some(Wanted::Value(Goal { symbol, .. })) = self.wanted_fix()
            && self.model()[symbol].kind.is_logic()
        {
            self.pop();
            self.start_fix(Wanted::Value(Goal::tri(symbol, level)));
        }
    }

    /// Searches again if the fix view in front has no plan, so that its explanation has the latest hints.
    pub(in crate::app) fn repeat_failed_fix(&mut self) {
        let failed = fix_in(&self.view).filter(|fix| fix.answer.as_ref().is_none_or(|answer| answer.plans.is_empty()));
        if let Some(wanted) = failed.map(|fix| fix.wanted.clone()) {
            self.pop();
            self.start_fix(wanted);
        }
    }

    /// What the fix view in front is for.
    pub(in crate::app) fn wanted_fix(&self) -> Option<Wanted> {
        fix_in(&self.view).map(|fix| fix.wanted.clone())
    }

    pub(in crate::app) fn start_fix(&mut self, wanted: Wanted) {
        self.last_search += 1;
        let (search, budget) = (self.last_search, wanted.budget());
        let (config, hints) = (Box::new(self.config().clone()), self.hints());
        // No plan is made from provisional values. The search starts when the tree has been reloaded.
        if !self.is_provisional() {
            self.effects.push(Effect::Solve { search, config, wanted: wanted.clone(), budget: budget.clone(), hints });
        }
        self.read(Topic::Fix(Fix { wanted, search, budget, answer: None }));
    }

    pub(in crate::app) fn solved(&mut self, search: u64, answer: Answer) {
        let fixes = std::iter::once(&mut self.view).chain(&mut self.behind).filter_map(|view| match view {
            View::Reader(Reader { topic: Topic::Fix(fix), .. }) if fix.search == search => Some(fix),
            _ => None,
        });
        if let Some(fix) = fixes.last() {
            fix.answer = Some(answer);
            self.refresh();
        }
    }

    pub(in crate::app) fn apply_plan(&mut self, position: usize) {
        if let Some(Fix { answer: Some(Answer { plans, .. }), .. }) = fix_in(&self.view) {
            let edits = plans[position].edits.clone();
            self.commit(edits);
        }
    }

    /// A plan only holds for the configuration that it was made for.
    pub(in crate::app) fn drop_stale_fixes(&mut self) {
        self.behind.retain(|view| fix_in(view).inspect(|fix| fix.budget.cancel()).is_none());
        if fix_in(&self.view).is_some() {
            self.pop();
        }
    }
}
