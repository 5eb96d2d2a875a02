//! The configuration being edited: its file, what that held, and the history of edits.

use std::path::PathBuf;
use std::sync::Arc;

use crate::kconfig::eval::{Change, Config, Edit, NamedEdit, Transaction};
use crate::kconfig::files::{self, Listing, Loaded, NotAConfig};
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::reason::{self, Finding};

/// A config file as it was found.
#[derive(Debug, Clone, Default)]
pub struct File {
    pub path: PathBuf,
    /// The path as it is shown.
    pub name: String,
    /// `None` if it does not exist.
    pub bytes: Option<Arc<[u8]>>,
    /// What stands in for it if it does not, and the name of that.
    pub defaults: Option<(String, Arc<[u8]>)>,
    /// How its architecture or compiler differs from the present ones, and whether that is certain.
    pub mismatch: Option<(String, bool)>,
    /// Nothing needs it, so quitting without edits need not offer to create it.
    pub is_optional: bool,
}

impl File {
    /// There is nothing to be new against, and nothing to bring up to date.
    pub fn is_blank_slate(&self) -> bool {
        self.is_optional && self.bytes.is_none()
    }
}

struct Step {
    edits: Vec<Edit>,
    /// Reverting it undoes the step or, once that is done, redoes it.
    transaction: Transaction,
}

pub struct Document {
    pub file: File,
    pub config: Config,
    /// The configuration as of the last load or save.
    pub saved: Config,
    /// The lines of the file that did not hold.
    pub findings: Vec<Finding>,
    /// How `config` differs from `saved`, in menu order.
    pub changes: Vec<Change>,
    undo: Vec<Step>,
    redo: Vec<Step>,
}

impl Document {
    pub fn open(model: Arc<Model>, file: File) -> Result<Self, NotAConfig> {
        let (config, findings) = match file.bytes.as_ref().or(file.defaults.as_ref().map(|(_, bytes)| bytes)) {
            Some(bytes) => {
                let listing = Listing::read(&model, bytes)?;
                let config = Loaded::new(model, &listing).config;
                let findings = reason::audit(&config, &listing);
                (config, findings)
            }
            None => (Config::new(model), Vec::new()),
        };
        Ok(Self {
            file,
            saved: config.clone(),
            config,
            findings,
            changes: Vec::new(),
            undo: Vec::new(),
            redo: Vec::new(),
        })
    }

    /// The same file and history on another reading of the tree.
    pub fn reopened(&self, model: Arc<Model>, file: File) -> Result<Self, NotAConfig> {
        let mut document = Self::open(model, file)?;
        for step in self.undo.iter().chain(self.redo.iter().rev()) {
            let named = step.edits.iter().map(|edit| NamedEdit::new(self.config.model(), edit));
            let edits = named.filter_map(|edit| edit.resolve(&document.config)).collect();
            document.apply(edits);
        }
        self.redo.iter().for_each(|_| _ = document.undo());
        Ok(document)
    }

    /// Makes the edits as one step of the history, and returns what changed.
    pub fn apply(&mut self, edits: Vec<Edit>) -> Vec<Change> {
        let transaction = self.config.apply(&edits);
        let changes = transaction.changes.clone();
        self.undo.push(Step { edits, transaction });
        self.redo.clear();
        self.changes = self.config.changes_since(&self.saved);
        changes
    }

    /// Returns the edits of the step, and what changed.
    pub fn undo(&mut self) -> Option<(Vec<Edit>, Vec<Change>)> {
        self.travel(true)
    }

    pub fn redo(&mut self) -> Option<(Vec<Edit>, Vec<Change>)> {
        self.travel(false)
    }

    fn travel(&mut self, backwards: bool) -> Option<(Vec<Edit>, Vec<Change>)> {
        let (from, to) = if backwards { (&mut self.undo, &mut self.redo) } else { (&mut self.redo, &mut self.undo) };
        let Step { edits, transaction } = from.pop()?;
        let transaction = self.config.revert(&transaction);
        let result = (edits.clone(), transaction.changes.clone());
        to.push(Step { edits, transaction });
        self.changes = self.config.changes_since(&self.saved);
        Some(result)
    }

    /// What the user has said since the last load or save, but for what only restates how things were.
    pub fn edits(&self) -> Vec<Edit> {
        let (config, saved) = (&self.config, &self.saved);
        let all = config.edits_since(saved);
        let mut edits = all.clone();
        edits.retain(|edit| {
            let is_option = config.model().is_option(edit.symbol);
            self.is_changed(edit.symbol)
                || (edit.value.is_none() && !is_option && !self.changes.is_empty())
                || edit.value.as_ref().is_some_and(|value| *value != config.value(edit.symbol))
                || (is_option
                    && !self.changes.is_empty()
                    && config.value(edit.symbol) != config.default_value(edit.symbol))
        });
        // In a choice, an answer that seems to say nothing may be what decides another member.
        let suffices = |edits: &[Edit]| {
            let mut replayed = saved.clone();
            replayed.apply(edits);
            replayed.changes_since(config).is_empty()
        };
        if edits.len() == all.len() || suffices(&edits) { edits } else { all }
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

    pub fn mark_saved(&mut self, file: File) {
        (self.file, self.saved) = (file, self.config.clone());
        self.changes.clear();
        self.findings.clear();
    }

    pub fn losses(&self) -> impl Iterator<Item = &Finding> {
        reason::losses(self.config.model(), &self.findings).into_iter()
    }

    /// How the file's origin differs, if that is worth saying.
    pub fn mismatch(&self) -> Option<String> {
        let (message, is_certain) = self.file.mismatch.as_ref()?;
        (*is_certain || self.losses().next().is_some()).then(|| format!("{} {message}", self.file.name))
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
