//! The configuration being edited: its file, what that held, and the history of edits.

use std::sync::Arc;

use super::preview::Preview;
use super::views::topics::upgrade::Report;
use crate::kconfig::eval::{Change, Config, Edit, NamedEdit, Transaction};
use crate::kconfig::files;
use crate::kconfig::model::{SymbolId, Tri};
use crate::kconfig::reason::upgrade::OtherRelease;
use crate::kconfig::reason::{self, Finding, FollowUps, Phrase, Source};
use crate::kconfig::stored::{FileState, Opened, unheld_edits};

struct Step {
    edits: Vec<Edit>,
    /// Reverting it undoes the step or, once that is done, redoes it.
    transaction: Transaction,
}

pub struct Document {
    pub file: FileState,
    pub config: Config,
    /// The configuration as of the last load or save.
    pub saved: Config,
    /// What was loaded, and the bytes of the file if it existed. A save changes neither.
    pub source: Source,
    pub opened_bytes: Option<Arc<[u8]>>,
    pub other_release: Option<OtherRelease>,
    /// Made when its page is opened.
    pub upgrade: Option<Box<Report>>,
    /// Of all the edits since the load.
    pub follow_ups: FollowUps,
    /// The lines of the file that did not hold.
    pub findings: Vec<Finding>,
    /// How `config` differs from `saved`, in menu order.
    pub changes: Vec<Change>,
    /// For `config` as it is now. Every change clears it.
    pub preview: Option<Preview>,
    undo: Vec<Step>,
    redo: Vec<Step>,
}

impl Document {
    pub fn new(opened: Opened) -> Self {
        let source = Source::new(&opened);
        let Opened { file, loaded, findings, listing } = opened;
        let text =
            file.bytes.as_ref().filter(|_| !loaded.is_current).and_then(|bytes| files::decode::config(bytes).ok());
        let other_release = text.and_then(|text| OtherRelease::of(loaded.config.model(), &text, &listing));
        let (saved, config) = (loaded.config.clone(), loaded.config);
        Self {
            opened_bytes: file.bytes.clone(),
            file,
            config,
            saved,
            source,
            other_release,
            upgrade: None,
            follow_ups: FollowUps::default(),
            findings,
            changes: Vec::new(),
            preview: None,
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }

    /// The same history on another reading of the tree, and why each edit that is in effect here is not there.
    pub fn replayed_on(&self, opened: Opened) -> (Self, Vec<Phrase>) {
        let (mut document, model) = (Self::new(opened), self.config.model());
        let translate = |edit: &Edit, config: &Config| NamedEdit::new(model, edit).resolve(config);
        for step in self.undo.iter().chain(self.redo.iter().rev()) {
            document.apply(step.edits.iter().filter_map(|edit| translate(edit, &document.config)).collect());
        }
        self.redo.iter().for_each(|_| _ = document.undo());
        let in_effect = self.config.edits_since(&self.saved).into_iter();
        let in_effect = in_effect.filter(|edit| edit.value == Some(self.config.value(edit.symbol)));
        let unheld = in_effect.flat_map(|edit| match translate(&edit, &document.config) {
            Some(edit) => unheld_edits(&document.config, &[edit]),
            None => vec![format!("{} is no longer in the tree", model.name(edit.symbol)).into()],
        });
        let unheld = unheld.collect();
        (document, unheld)
    }

    /// Makes the edits as one step of the history, and returns what changed.
    pub fn apply(&mut self, edits: Vec<Edit>) -> Vec<Change> {
        let transaction = match self.preview.take().filter(|preview| edits == std::slice::from_ref(&preview.edit)) {
            Some(Preview { after, transaction, .. }) => {
                self.config = after;
                transaction
            }
            None => self.config.apply(&edits),
        };
        let changes = transaction.changes.clone();
        self.undo.push(Step { edits, transaction });
        self.redo.clear();
        self.changes = self.config.changes_since(&self.saved);
        changes
    }

    /// Returns the edits of the step, and what changed.
    pub fn undo(&mut self) -> Option<(Vec<Edit>, Vec<Change>)> {
        self.move_in_history(true)
    }

    pub fn redo(&mut self) -> Option<(Vec<Edit>, Vec<Change>)> {
        self.move_in_history(false)
    }

    fn move_in_history(&mut self, backwards: bool) -> Option<(Vec<Edit>, Vec<Change>)> {
        let (from, to) = if backwards { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
        let Step { edits, transaction } = from.pop()?;
        self.preview = None;
        let transaction = self.config.revert(&transaction);
        let result = (edits.clone(), transaction.changes.clone());
        to.push(Step { edits, transaction });
        self.changes = self.config.changes_since(&self.saved);
        Some(result)
    }

    /// The user's edits since the last load or save, without those that restate a value.
    pub fn edits(&self) -> Vec<Edit> {
        self.edits_since(&self.saved, !self.changes.is_empty())
    }

    /// As [`Self::edits`], with those that have been saved.
    pub fn edits_since_opening(&self) -> Vec<Edit> {
        let base = self.source.loaded();
        self.edits_since(base, !self.config.changes_since(base).is_empty())
    }

    fn edits_since(&self, saved: &Config, has_changes: bool) -> Vec<Edit> {
        let config = &self.config;
        let all = config.edits_since(saved);
        let mut edits = all.clone();
        edits.retain(|edit| {
            let is_option = config.model().is_option(edit.symbol);
            config.setting(edit.symbol) != saved.setting(edit.symbol)
                || (edit.value.is_none() && !is_option && has_changes)
                || edit.value.as_ref().is_some_and(|value| *value != config.value(edit.symbol))
                || (is_option && has_changes && config.value(edit.symbol) != config.default_value(edit.symbol))
        });
        // In a choice, an answer that seems to say nothing may be what decides another member.
        let suffices = |edits: &[Edit]| {
            let mut replayed = saved.clone();
            replayed.apply(edits);
            replayed.changes_since(config).is_empty()
        };
        if edits.len() == all.len() || suffices(&edits) { edits } else { all }
    }

    /// The edits that give these symbols, and their choices, the user values that they have in `base`.
    pub fn edits_back_to(&self, base: &Config, symbols: &[SymbolId]) -> Vec<Edit> {
        let group = |symbol: SymbolId| base.model().choice_of(symbol).map_or(symbol, |choice| choice.symbol);
        let mut edits = base.edits_since(&self.config);
        edits.retain(|edit| {
            let is_module = self.config.state(edit.symbol).visible == Tri::Module;
            symbols.iter().any(|&symbol| edit.symbol == symbol || (group(edit.symbol) == group(symbol) && !is_module))
        });
        edits
    }

    pub fn find_follow_ups(&mut self) {
        let is_chosen =
            |symbol| self.config.user_value(symbol).is_some() && self.source.is_edited(&self.config, symbol);
        self.follow_ups = reason::follow_ups(self.source.loaded(), &self.config, is_chosen);
    }

    pub fn named_edits(&self) -> Vec<NamedEdit> {
        self.edits().iter().map(|edit| NamedEdit::new(self.config.model(), edit)).collect()
    }

    pub fn is_changed(&self, symbol: SymbolId) -> bool {
        self.config.setting(symbol) != self.saved.setting(symbol)
    }

    pub fn saving_would_change_file(&self) -> bool {
        let dialect = &self.config.model().dialect;
        self.file
            .bytes
            .as_ref()
            .is_none_or(|old| !files::same_contents(dialect, old, &files::dot_config(&self.config, None)))
    }

    pub fn mark_saved(&mut self, file: FileState) {
        self.file = file;
        self.saved = self.config.clone();
        self.source.is_replaced = true;
        self.changes.clear();
        self.findings.clear();
    }

    pub fn losses(&self) -> impl Iterator<Item = &Finding> {
        reason::losses(self.config.model(), &self.findings).into_iter()
    }

    /// The options that an existing file does not mention.
    pub fn new_symbols(&self) -> Vec<SymbolId> {
        let is_mentioned = self.file.bytes.is_some();
        let options = self.saved.model().options().filter(|&symbol| is_mentioned && self.saved.is_new(symbol));
        // A choice's line in a minimal file answers for all its members.
        options
            .filter(|&symbol| {
                self.saved.model()[symbol].member_of.is_none_or(|it| self.saved.remembered_member(it).is_none())
            })
            .collect()
    }
}
