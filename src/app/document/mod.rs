//! The configuration being edited: its file, what that held, and the history of edits.

pub mod comparison;
pub mod preview;
mod replay;
pub mod request;
pub mod translation;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::preview::Preview;
use self::request::{Request, is_reverted_with};
use crate::kconfig::eval::{Change, Config, Edit, NamedEdit, Transaction};
use crate::kconfig::files;
use crate::kconfig::model::SymbolId;
use crate::project::config_file::state::{FileState, Opened};
use crate::reason::fix::Goal;
use crate::reason::follow_ups::{FollowUp, follow_ups};
use crate::reason::requirements::held_goals;
use crate::reason::upgrade::{Audit, OtherRelease};
use crate::reason::why::Source;

struct Step {
    request: Request,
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
    /// Of all the edits since the load.
    pub follow_ups: Vec<FollowUp>,
    /// What became of the lines of the file, until a save replaces it.
    pub audit: Option<Arc<Audit>>,
    /// How `config` differs from `saved`, in menu order.
    pub changes: Vec<Change>,
    /// For `config` as it is now. Every change clears it.
    pub preview: Option<Preview>,
    /// False while the probes run. Values may still change then, so only the requests say what the user wants.
    pub is_final: bool,
    undo: Vec<Step>,
    redo: Vec<Step>,
}

impl Document {
    pub fn new(opened: Opened) -> Self {
        let source = opened.source();
        let Opened { file, loaded, audit, listing, .. } = opened;
        let mut other_release = None;
        if !loaded.is_current
            && let Some(Ok(text)) = file.bytes.as_ref().map(|bytes| files::decode::config(bytes))
        {
            other_release = OtherRelease::of(loaded.config.model(), &text, &listing);
        }
        let config = loaded.config;
        let saved = config.clone();
        Self {
            opened_bytes: file.bytes.clone(),
            file,
            config,
            saved,
            source,
            other_release,
            follow_ups: Vec::new(),
            audit: Some(audit),
            changes: Vec::new(),
            preview: None,
            is_final: true,
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }

    /// The file as it was opened, with no history.
    pub fn unedited(&self) -> Self {
        Self {
            file: self.file.clone(),
            config: self.saved.clone(),
            saved: self.saved.clone(),
            source: self.source.clone(),
            opened_bytes: self.opened_bytes.clone(),
            other_release: self.other_release.clone(),
            follow_ups: Vec::new(),
            audit: self.audit.clone(),
            changes: Vec::new(),
            preview: None,
            is_final: true,
            undo: Vec::new(),
            redo: Vec::new(),
        }
    }

    /// The requests that are in force, and those that have been undone, each in the order to make them.
    pub fn requests(&self) -> (Vec<&Request>, Vec<&Request>) {
        let done = self.undo.iter().map(|step| &step.request);
        let undone = self.redo.iter().rev().map(|step| &step.request);
        (done.collect(), undone.collect())
    }

    pub fn has_history(&self) -> bool {
        !self.undo.is_empty() || !self.redo.is_empty()
    }

    /// The last value that was asked for each option, whatever came of it.
    pub fn requested_edits(&self) -> Vec<NamedEdit> {
        let model = self.config.model();
        let mut requested: Vec<NamedEdit> = Vec::new();
        for step in &self.undo {
            match &step.request {
                Request::Batch { edits, .. } | Request::Each(edits) => requested.extend(edits.iter().cloned()),
                Request::Set(_) | Request::Merge(_) => {
                    requested.extend(step.edits.iter().map(|edit| NamedEdit::new(model, edit)));
                }
                Request::Revert(key) => requested.retain(|edit| {
                    let symbols = model.find_key(&edit.key).zip(model.find_key(key));
                    !symbols.is_some_and(|(symbol, reverted)| is_reverted_with(&self.config, symbol, reverted))
                }),
            }
        }
        let mut seen = FxHashSet::default();
        requested.reverse();
        requested.retain(|edit| seen.insert(edit.key.clone()));
        requested.reverse();
        requested
    }

    /// Whether quitting now would lose anything.
    pub fn has_unsaved_edits(&self) -> bool {
        !self.changes.is_empty() || (!self.is_final && !self.requested_edits().is_empty())
    }

    /// Makes the edits that a request comes to as one step of the history, and returns what changed.
    pub fn apply(&mut self, request: Request, edits: Vec<Edit>) -> Vec<Change> {
        let transaction = match self.preview.take().filter(|preview| edits == std::slice::from_ref(&preview.edit)) {
            Some(Preview { after, transaction, next, .. }) => {
                self.preview = next.map(|next| *next);
                self.config = after;
                transaction
            }
            None => self.config.apply(&edits),
        };
        let changes = transaction.changes.clone();
        self.undo.push(Step { request, edits, transaction });
        self.redo.clear();
        self.changes = self.config.changes_since(&self.saved);
        changes
    }

    pub fn can_look_ahead(&self) -> bool {
        self.preview.as_ref().is_some_and(|preview| preview.next.is_none() && preview.following_edit().is_some())
    }

    /// Prepares the preview that follows the present one, so that a toggle has nothing left to evaluate.
    pub fn look_ahead(&mut self) {
        if let Some(preview) = self.preview.as_mut().filter(|preview| preview.next.is_none()) {
            preview.next = preview.following_edit().map(|edit| Box::new(Preview::new(&preview.after, edit)));
        }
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
        let Step { request, edits, transaction } = from.pop()?;
        self.preview = None;
        let transaction = self.config.revert(&transaction);
        let result = (edits.clone(), transaction.changes.clone());
        to.push(Step { request, edits, transaction });
        self.changes = self.config.changes_since(&self.saved);
        Some(result)
    }

    /// The user's edits since the last load or save, without those that restate a value.
    pub fn edits(&self) -> Vec<Edit> {
        if !self.is_final {
            return self.requested_edits().iter().filter_map(|edit| edit.resolve(&self.config)).collect();
        }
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

    /// The edits in force that plans made only to reach something else.
    pub fn prerequisites(&self) -> Vec<Edit> {
        let mut edits: Vec<Edit> = Vec::new();
        for step in &self.undo {
            match &step.request {
                Request::Batch { prerequisites, .. } => {
                    edits.extend(prerequisites.iter().filter_map(|edit| edit.resolve(&self.config)));
                }
                _ => edits.retain(|earlier| step.edits.iter().all(|edit| edit.symbol != earlier.symbol)),
            }
        }
        edits.retain(|edit| self.config.user_value(edit.symbol) == edit.value);
        edits
    }

    /// The settings that the remembered lists need.
    pub fn spared(&self) -> Vec<Goal> {
        held_goals(&self.file.remembered.lists, &self.config)
    }

    pub fn find_follow_ups(&mut self) {
        let spared: FxHashSet<SymbolId> = self.spared().iter().map(|goal| goal.symbol).collect();
        let is_edited =
            |symbol| self.config.user_value(symbol).is_some() && self.source.is_edited(&self.config, symbol);
        let is_chosen = |symbol| is_edited(symbol) || spared.contains(&symbol);
        self.follow_ups = follow_ups(self.source.loaded(), &self.config, &self.prerequisites(), is_chosen);
    }

    /// What the recovery journal holds.
    pub fn named_edits(&self) -> Vec<NamedEdit> {
        if !self.is_final {
            return self.requested_edits();
        }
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
        self.audit = None;
    }

    /// The options that an existing file does not mention.
    pub fn new_symbols(&self) -> Vec<SymbolId> {
        let has_file = self.file.bytes.is_some();
        let options = self.saved.model().options().filter(|&symbol| has_file && self.saved.is_new(symbol));
        // A choice's line in a minimal file answers for all its members.
        options
            .filter(|&symbol| {
                self.saved.model()[symbol].member_of.is_none_or(|it| self.saved.remembered_member(it).is_none())
            })
            .collect()
    }
}
