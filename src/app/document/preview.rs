//! What changing the entry under the cursor would do, worked out by the evaluator before any key is pressed.

use crate::kconfig::eval::{Config, Edit, Transaction};
use crate::kconfig::model::{SymbolId, Tri};

/// An edit, made on a copy of the configuration. If the user then makes it, this result is used.
pub struct Preview {
    pub edit: Edit,
    pub after: Config,
    pub transaction: Transaction,
    /// The options whose prompts appear, and those whose prompts disappear, in menu order.
    pub shown: Vec<SymbolId>,
    pub hidden: Vec<SymbolId>,
    /// For the same key once more, worked out while the user is idle.
    pub next: Option<Box<Preview>>,
}

impl Preview {
    pub fn new(before: &Config, edit: Edit) -> Self {
        let model = before.model();
        let mut after = before.clone();
        let transaction = after.apply(std::slice::from_ref(&edit));
        let is_visible = |config: &Config, symbol| config.state(symbol).visible.is_on();
        let mut flipped: Vec<SymbolId> = model
            .symbol_ids()
            .filter(|&it| is_visible(before, it) != is_visible(&after, it) && model.is_option(it))
            .collect();
        flipped.sort_by_cached_key(|&symbol| model.home(symbol));
        let (shown, hidden) = flipped.into_iter().partition(|&symbol| is_visible(&after, symbol));
        Self { edit, after, transaction, shown, hidden, next: None }
    }

    /// The edit that the same key would make next.
    pub fn following_edit(&self) -> Option<Edit> {
        let symbol = self.edit.symbol;
        let next = next_value(&self.after, symbol).filter(|&next| next != self.after.tri(symbol))?;
        Some(Edit::tri(symbol, next))
    }
}

/// The value that comes after the present one, wrapping round. `None` if the user has no say.
pub fn next_value(config: &Config, symbol: SymbolId) -> Option<Tri> {
    let allowed = config.allowed(symbol);
    allowed.iter().find(|&&value| value > config.tri(symbol)).or(allowed.first()).copied()
}
