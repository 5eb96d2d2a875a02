//! Editing a string or a number.

use crate::app::App;
use crate::app::settings::theme::Part;
use crate::app::views::dialog::Purpose;
use crate::app::views::prose::Paragraph;
use crate::kconfig::eval::Edit;
use crate::kconfig::model::SymbolId;
use crate::reason;

impl App {
    pub(in crate::app) fn edit_text(&mut self, symbol: SymbolId) {
        if self.config().is_changeable(symbol) || self.may_change(symbol) {
            self.ask_value(symbol, Purpose::Value(symbol));
        } else {
            self.warn(reason::lock(self.config(), symbol), self.why_and_fix());
        }
    }

    pub(in crate::app) fn ask_value(&mut self, symbol: SymbolId, purpose: Purpose) {
        let (config, model) = (self.config(), self.model());
        let range = config.range_text(symbol).map(|range| format!(", from {range}")).unwrap_or_default();
        let prompt = config.shown_node(symbol).map(|node| model.title(node)).unwrap_or_default();
        let text = vec![
            Paragraph::new(prompt),
            Paragraph::styled(format!("{}{range}", model[symbol].kind.as_str()), Part::Faint),
        ];
        let lead = if matches!(purpose, Purpose::Goal(_)) { "Wanted value of " } else { "" };
        let (title, initial) = (format!("{lead}{}", model.name(symbol)), config.text(symbol).to_vec());
        self.ask_text(&title, text, purpose, &initial);
    }

    /// `is_edited` is false if the field still holds the value that it was opened with.
    pub(in crate::app) fn set_text(&mut self, symbol: SymbolId, typed: &[u8], is_edited: bool) -> Result<(), String> {
        let config = self.config();
        // That value may not be the real one, and the user did not ask for it.
        if !is_edited && !self.document.is_final {
            return Ok(());
        }
        let checked =
            if self.may_change(symbol) { config.parse_text(symbol, typed) } else { config.check_text(symbol, typed) };
        let value = match checked {
            // A string from a file may be one that could not be typed. Leaving it as it is does no harm.
            Err(_) if config.text(symbol) == typed && !self.model()[symbol].kind.is_number() => return Ok(()),
            checked => checked?,
        };
        self.request_value(Edit { symbol, value: Some(value) });
        Ok(())
    }
}
