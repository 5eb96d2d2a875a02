//! Taking in another file, another reading of the tree, or the edits of another run.

use std::sync::Arc;

use super::action::Action;
use super::dialog::{Answer, Body, Purpose, Reply};
use super::document::{Document, File};
use super::prose::{Links, Paragraph};
use super::topics::Topic;
use super::{App, Checked, Effect, Freshness, View};
use crate::kconfig::eval::{Config, Edit, NamedEdit};
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::kconfig::reason::{current, link, shown};
use crate::kconfig::text::{counted, listed};

impl App {
    /// Sums up in the status line what there is to know about the file that has been opened.
    pub(super) fn greet(&mut self, mut parts: Vec<String>, messages: usize) {
        let (document, file) = (&self.document, &self.document.file);
        let (unheld, new) = (document.losses().count(), document.new_symbols().len());
        parts.extend(document.mismatch());
        parts.extend(file.bytes.is_none().then(|| match &file.defaults {
            Some((name, _)) => format!("No {} yet: using defaults found in {name}", file.name),
            None => format!("Starting from the defaults; saving creates {}", file.name),
        }));
        parts.extend((unheld > 0).then(|| format!("{} did not hold", counted(unheld, "setting"))));
        parts.extend((new > 0).then(|| counted(new, "new symbol")));
        parts.extend((messages > 0).then(|| counted(messages, "message")));
        let hint = if document.findings.len() + new + messages > 0 {
            self.hint(Action::Notices, "to list")
        } else {
            String::new()
        };
        match (parts.is_empty(), document.mismatch().is_some() || (unheld > 0 && file.bytes.is_some())) {
            (true, _) => {}
            (false, true) => self.warn(parts.join("; "), hint),
            (false, false) => self.say(parts.join("; "), hint),
        }
    }

    pub(super) fn open_another(&mut self) {
        if self.document.changes.is_empty() {
            return self.ask_open_path();
        }
        let text = format!("Opening another config drops {}.", counted(self.document.changes.len(), "unsaved change"));
        let answers = vec![
            Answer::new("nc", "Keep them", Reply::Nothing),
            Answer::new("yo", "Drop them and open", Reply::AskFileToOpen),
        ];
        self.ask("Open", vec![Paragraph::new(text)], answers);
    }

    pub(super) fn ask_open_path(&mut self) {
        self.ask_text("Open a config", Vec::new(), Purpose::OpenPath, "");
    }

    pub(super) fn opened(&mut self, file: Result<File, String>) {
        let open = |file: File| {
            let name = file.name.clone();
            Document::open(self.config().shared_model(), file).map_err(|error| format!("cannot use {name}: {error}"))
        };
        match file.and_then(open) {
            Ok(document) => {
                (self.document, self.dialog, self.pending_save) = (document, None, None);
                self.after_change();
                self.greet(vec![format!("Opened {}", self.document.file.name)], 0);
            }
            Err(reason) => self.refuse_input(reason),
        }
    }

    pub(super) fn offer_recovery(&mut self, named: &[NamedEdit]) {
        let (config, model) = (self.config(), self.model());
        let edits: Vec<Edit> = named.iter().filter_map(|edit| edit.resolve(config)).collect();
        if edits.is_empty() {
            // They may be for another architecture, and are kept for a start with that one.
            return;
        }
        if config.clone().apply(&edits).changes.is_empty() && edits.iter().all(|edit| config.is_changeable(edit.symbol))
        {
            return self.effects.push(Effect::ForgetAbandoned);
        }
        let lead =
            format!("An earlier run did not save {} to {}:", counted(named.len(), "edit"), self.document.file.name);
        let lines = edits.iter().map(|Edit { symbol, value }| {
            let value = value.as_ref().map_or("its default".into(), |value| shown(model, *symbol, Some(value)));
            Paragraph::labelled("- ", format!("{} = {value}", link(model, *symbol))).with_links(Links::None)
        });
        let gone = (edits.len() < named.len())
            .then(|| Paragraph::new(format!("{} of them name no symbol here.", named.len() - edits.len())));
        let text = [Paragraph::new(lead)].into_iter().chain(lines).chain(gone).collect();
        let answers = vec![
            Answer::new("y", "Restore them", Reply::Recover(edits)),
            Answer::new("n", "Discard them", Reply::ForgetAbandoned),
        ];
        self.ask("Recover unsaved edits?", text, answers);
    }

    pub(super) fn recover(&mut self, edits: Vec<Edit>) {
        let count = edits.len();
        self.commit(edits);
        self.say(format!("Restored {}", counted(count, "edit")), self.hint(Action::Review, "to review"));
        self.effects.push(Effect::ForgetAbandoned);
    }

    pub(super) fn checked(&mut self, checked: Checked) {
        self.freshness = Freshness::Fresh;
        let outcome = match checked {
            Checked::Same => Ok(None),
            Checked::Changed(model, file) => self.reload(model, *file).map(Some),
            Checked::Failed(reason) => Err(reason),
        };
        match outcome {
            Ok(None) => {}
            Ok(Some(summary)) => self.warn(summary, self.hint(Action::Notices, "to list")),
            Err(reason) => {
                self.notices.extend(reason.lines().map(Into::into));
                self.warn("The compiler probes could not be run again", self.hint(Action::Notices, "for the reason"));
                self.freshness = Freshness::Unknown(reason);
            }
        }
        if let Some(request) = self.pending_save.take() {
            self.news = Some(self.status.clone()).filter(|status| status.is_warning);
            self.vet(request);
        }
    }

    /// Moves the edits, the history and the views over to a new reading of the tree. Returns what to say of it.
    fn reload(&mut self, model: Arc<Model>, file: File) -> Result<String, String> {
        let document = self.document.reopened(model, file).map_err(|error| error.to_string())?;
        self.drop_stale_fixes();
        let old = std::mem::replace(&mut self.document, document).config;
        let model = self.config().shared_model();
        let node = |node| same_node(old.model(), &model, node);
        let symbol = |symbol| model.find_key(&old.model().key(symbol));
        for view in std::iter::once(&mut self.view).chain(&mut self.behind) {
            match view {
                View::Menu(menu) => menu.translate(node),
                View::Search(search) => search.hits.iter_mut().for_each(|hit| *hit = node(*hit)),
                View::Reader(reader) => {
                    reader.text = Default::default();
                    match &mut reader.topic {
                        Topic::Help(subject) => *subject = node(*subject),
                        Topic::Why(subject) => reader.topic = symbol(*subject).map_or(Topic::Notices, Topic::Why),
                        _ => {}
                    }
                }
                View::Palette(_) => {}
            }
        }
        self.translate_dialog(old.model(), symbol);
        (self.index, self.refused) = (None, None);

        let differences = differences(&old, self.config());
        self.notices.extend(differences.iter().map(|(_, text)| text.into()));
        self.after_change();
        Ok(match differences.len() {
            0 => "A compiler probe gave a new answer, so the tree was reloaded; no value changed".into(),
            _ => format!(
                "A compiler probe gave a new answer, which changed {}",
                listed(differences.iter().map(|(it, _)| model.name(*it)), 3)
            ),
        })
    }

    fn translate_dialog(&mut self, old: &Model, symbol: impl Fn(SymbolId) -> Option<SymbolId>) {
        let config = &self.document.config;
        let is_kept = self.dialog.as_mut().is_some_and(|dialog| match &mut dialog.body {
            Body::Input { purpose: Purpose::Value(subject) | Purpose::Goal(subject), .. } => {
                symbol(*subject).filter(|&it| config.model()[it].kind.is_text()).map(|it| *subject = it).is_some()
            }
            Body::Input { .. } => true,
            Body::Answers { answers, .. } => {
                for answer in answers {
                    if let Reply::Recover(edits) = &mut answer.reply {
                        *edits = edits.iter().filter_map(|edit| NamedEdit::new(old, edit).resolve(config)).collect();
                    }
                }
                true
            }
        });
        self.dialog = self.dialog.take().filter(|_| is_kept);
    }
}

/// The entry that stands for `node` in another reading of the tree. The root, if it has gone.
fn same_node(old: &Model, new: &Model, node: NodeId) -> NodeId {
    let is_same = |other: &NodeId| {
        let name = |model: &'_ Model, node: NodeId| model[node].symbol().map(|symbol| model.key(symbol));
        other.index() < new.nodes.len()
            && new.raw_prompt(*other) == old.raw_prompt(node)
            && name(new, *other) == name(old, node)
    };
    let mut candidates = std::iter::once(node).chain(new.node_ids());
    candidates.find(is_same).unwrap_or(NodeId::ROOT)
}

/// The options of `new` whose value is not what it was in `old`, each with a line that says so.
fn differences(old: &Config, new: &Config) -> Vec<(SymbolId, String)> {
    let model = new.model();
    let difference = |symbol: SymbolId| {
        let before = old.model().find_option(model.raw_name(symbol))?;
        let text = || {
            format!(
                "A new probe answer changed {} from {} to {}",
                model.name(symbol),
                current(old, before),
                current(new, symbol)
            )
        };
        (old.setting(before) != new.setting(symbol)).then(|| (symbol, text()))
    };
    model.options().filter_map(difference).collect()
}
