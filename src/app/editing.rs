//! Changing values, and saying what came of it.

use super::action::Action;
use super::dialog::Purpose;
use super::prose::Paragraph;
use super::theme::Part;
use super::topics::Topic;
use super::{App, Effect, View};
use crate::kconfig::eval::{Change, Edit, Value};
use crate::kconfig::model::{Role, SymbolId, Tri};
use crate::kconfig::reason::fix::{Goal, Want};
use crate::kconfig::reason::{self, current, link, links};
use crate::kconfig::text::{counted, printable};

impl App {
    /// The symbol under the cursor, if it has a type.
    fn editable(&self) -> Option<SymbolId> {
        self.subject_symbol().filter(|&symbol| self.model()[symbol].kind != crate::kconfig::model::Kind::Unknown)
    }

    pub(super) fn cycle(&mut self) {
        let Some(node) = self.subject() else { return };
        let (config, model) = (self.config(), self.model());
        let is_choice = |symbol: SymbolId| matches!(model[symbol].role, Role::Choice(_));
        match self.editable().filter(|&symbol| !is_choice(symbol) || config.is_changeable(symbol)) {
            Some(symbol) if model[symbol].kind.is_text() => self.edit_text(symbol),
            Some(symbol) => {
                let (now, allowed) = (config.tri(symbol), config.allowed(symbol));
                let next = allowed.iter().find(|&&value| value > now).or(allowed.first()).copied();
                self.set(symbol, next.unwrap_or((!now.is_on()).into()));
            }
            None if model[node].is_page() => self.open_page(node),
            None => {}
        }
    }

    pub(super) fn set_level(&mut self, level: Tri) {
        match (&self.view, self.editable()) {
            (View::Reader(reader), _) if matches!(reader.topic, Topic::Fix(_)) => self.retarget_fix(level),
            (_, Some(symbol)) if self.model()[symbol].kind.is_text() => {
                self.say(format!("{} takes text", link(self.model(), symbol)), self.hint(Action::Open, "to edit"));
            }
            (_, Some(symbol)) => self.set(symbol, level),
            (_, None) => {}
        }
    }

    fn set(&mut self, symbol: SymbolId, level: Tri) {
        let config = self.config();
        if config.tri(symbol) == level && !config.is_new(symbol) {
            self.say(format!("{} is already {level}", link(self.model(), symbol)), "");
        } else if config.allowed(symbol).contains(&level) {
            self.commit(vec![Edit::tri(symbol, level)]);
        } else if config.tri(symbol) != level {
            self.refuse(symbol, Value::Tri(level));
        }
    }

    fn refuse(&mut self, symbol: SymbolId, wanted: Value) {
        self.warn(reason::refusal(self.config(), symbol, &wanted), self.why_and_fix());
        self.refused = Some(Goal { symbol, want: Want::Is(wanted) });
    }

    fn why_and_fix(&self) -> String {
        format!("{}, {}", self.hint(Action::Why, "why"), self.hint(Action::Fix, "to fix"))
    }

    fn edit_text(&mut self, symbol: SymbolId) {
        if self.config().is_changeable(symbol) {
            self.ask_value(symbol, Purpose::Value(symbol));
        } else {
            self.warn(reason::lock(self.config(), symbol), self.why_and_fix());
        }
    }

    pub(super) fn ask_value(&mut self, symbol: SymbolId, purpose: Purpose) {
        let (config, model) = (self.config(), self.model());
        let range = config.range_text(symbol).map(|range| format!(", from {range}")).unwrap_or_default();
        let prompt = config.shown_node(symbol).map(|node| model.title(node)).unwrap_or_default();
        let text = vec![
            Paragraph::new(prompt),
            Paragraph::styled(format!("{}{range}", model[symbol].kind.as_str()), Part::Faint),
        ];
        let lead = if matches!(purpose, Purpose::Goal(_)) { "Wanted value of " } else { "" };
        let (title, initial) = (format!("{lead}{}", model.name(symbol)), printable(config.text(symbol)).into_owned());
        self.ask_text(&title, text, purpose, &initial);
    }

    pub(super) fn set_text(&mut self, symbol: SymbolId, typed: &str) -> Result<(), String> {
        let config = self.config();
        // The field spells out bytes that cannot be shown. Left as it was, it stands for those bytes.
        let is_untouched = printable(config.text(symbol)) == typed;
        let value = match config.check_text(symbol, if is_untouched { config.text(symbol) } else { typed.as_bytes() }) {
            Err(_) if is_untouched && !self.model()[symbol].kind.is_number() => return Ok(()),
            checked => checked?,
        };
        if config.user_value(symbol).as_ref() != Some(&value) {
            self.commit(vec![Edit { symbol, value: Some(value) }]);
        }
        Ok(())
    }

    pub(super) fn reset(&mut self) {
        let Some(symbol) = self.editable() else { return };
        let edit = Edit { symbol, value: None };
        let mut trial = self.config().clone();
        trial.apply(std::slice::from_ref(&edit));
        if trial.edits_since(self.config()).is_empty() {
            self.say(format!("{} already follows its default", link(self.model(), symbol)), "");
        } else {
            self.commit(vec![edit]);
        }
    }

    /// Takes back the user's edit of the symbol, or of its choice, and leaves later edits as they are.
    pub(super) fn revert(&mut self) {
        let Some(symbol) = self.editable() else { return };
        let model = self.model();
        let group = |symbol: SymbolId| model.choice_of(symbol).map_or(symbol, |choice| choice.symbol);
        let mut edits = self.document.saved.edits_since(self.config());
        edits.retain(|edit| {
            edit.symbol == symbol
                || (group(edit.symbol) == group(symbol) && self.config().state(edit.symbol).visible != Tri::Module)
        });
        match edits.is_empty() {
            true if self.document.is_changed(symbol) => {
                self.say(
                    format!("{} only followed from another edit", link(model, symbol)),
                    self.hint(Action::Why, "why"),
                );
            }
            true => self.say(format!("{} has not been edited", link(model, symbol)), ""),
            false => self.commit(edits),
        }
    }

    /// Makes the edits as one step that can be undone.
    pub(super) fn commit(&mut self, edits: Vec<Edit>) {
        let unmet_before: Vec<SymbolId> = self.config().unmet().collect();
        let changes = self.document.apply(edits.clone());
        self.report("", &edits, &changes);
        let unmet: Vec<SymbolId> =
            self.config().unmet().filter(|symbol| unmet_before.binary_search(symbol).is_err()).collect();
        if !unmet.is_empty() {
            let text = format!(
                "{}. Warning: that selects {} past unmet dependencies",
                self.status.text,
                links(self.model(), &unmet, 2)
            );
            self.warn(text, self.hint(Action::Undo, "to undo"));
        }
    }

    pub(super) fn undo(&mut self) {
        match self.document.undo() {
            Some((edits, changes)) => self.report("Undone: ", &edits, &changes),
            None => self.say("There is nothing to undo", ""),
        }
    }

    pub(super) fn redo(&mut self) {
        match self.document.redo() {
            Some((edits, changes)) => self.report("Redone: ", &edits, &changes),
            None => self.say("There is nothing to redo", ""),
        }
    }

    /// Says what the edits and their consequences were, and brings the screen and the journal up to date.
    fn report(&mut self, lead: &str, edits: &[Edit], changes: &[Change]) {
        let (config, model) = (self.config(), self.model());
        let subject = match edits {
            [Edit { symbol, .. }] if model.is_option(*symbol) => {
                format!("{}={}", link(model, *symbol), current(config, *symbol))
            }
            [Edit { symbol, .. }] => format!("{}={}", link(model, *symbol), config.tri(*symbol)),
            _ => counted(edits.len(), "edit"),
        };
        let edited: rustc_hash::FxHashSet<SymbolId> = edits.iter().map(|edit| edit.symbol).collect();
        let effects = Change::by_kind(changes.iter().filter(|change| !edited.contains(&change.symbol)));
        let effects =
            ["turned off", "turned on", "changed"].into_iter().zip(effects).filter(|(_, symbols)| !symbols.is_empty());
        let effects: Vec<String> =
            effects.map(|(verb, symbols)| format!("{verb} {}", links(model, &symbols, 1))).collect();
        if effects.is_empty() {
            self.say(format!("{lead}{subject}"), "");
        } else {
            self.say(format!("{lead}{subject} also {}", effects.join(", ")), self.hint(Action::Review, "to review"));
        }
        self.after_change();
    }

    pub(super) fn after_change(&mut self) {
        self.drop_stale_fixes();
        self.effects.push(Effect::Journal(self.document.named_edits()));
        self.refresh();
    }
}
