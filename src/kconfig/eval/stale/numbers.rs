//! Out-of-range numbers, which the tools before Linux 6.8 drop after they have computed other values from them.

use crate::kconfig::eval::propagate::Ranges;
use crate::kconfig::eval::{Assigned, Config};
use crate::kconfig::model::{Role, SymbolId};

impl Config {
    /// Removes the user value of each number that is outside its range. Evaluates again only those numbers and the
    /// conditions of blocks, so other symbols keep stale values. Also returns the numbers. `None` if there are none.
    pub(super) fn without_out_of_range_numbers(&self) -> Option<(Config, Vec<SymbolId>)> {
        let model = &*self.model;
        let is_outside = |config: &Config, symbol: SymbolId| {
            config.user_value(symbol).is_some_and(|value| config.clamped(symbol, value.as_bytes()).is_some())
        };
        let mut numbers = model.text_symbols.clone();
        numbers.retain(|&symbol| model[symbol].kind.is_number() && model[symbol].member_of.is_none());
        numbers.iter().find(|&&symbol| is_outside(self, symbol))?;
        // The order matters: a number that is dropped may be the bound of one that is checked later.
        numbers.sort_by_cached_key(|&symbol| model.table_position(symbol));
        let mut stale = self.clone();
        numbers.retain(|&symbol| {
            let is_dropped = is_outside(&stale, symbol);
            if is_dropped {
                stale.store_assigned(symbol, Assigned::default());
                stale.refresh_with_gates(symbol);
            }
            is_dropped
        });
        for &symbol in &model.order {
            let is_dropped = model[symbol].kind.is_number() && stale.assigned(symbol) != self.assigned(symbol);
            if is_dropped || matches!(model[symbol].role, Role::Gate(_)) {
                stale.refresh(symbol, Ranges::Applied);
            }
        }
        Some((stale, numbers))
    }

    /// Evaluates the symbol again, and the conditions of blocks that read it.
    fn refresh_with_gates(&mut self, symbol: SymbolId) {
        let model = self.shared_model();
        let mut waiting = vec![symbol];
        while let Some(symbol) = waiting.pop() {
            if self.refresh(symbol, Ranges::Applied) {
                waiting.extend(model.dependants[symbol].iter().filter(|&&it| matches!(model[it].role, Role::Gate(_))));
            }
        }
    }
}
