//! Moving to a new reading of the tree when the probes have ended, without moving the cursor or losing an edit.

use super::views::dialog::{Body, Purpose, Reply};
use super::views::topics::Topic;
use super::{Action, App, Checked, Freshness, Progress, View};
use crate::kconfig::eval::{Config, NamedEdit};
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::kconfig::reason::{Phrase, current};
use crate::kconfig::stored::Opened;
use crate::kconfig::text::{counted, listed};

impl App {
    pub(super) fn progressed(&mut self, progress: Progress) {
        if let Some(command) = progress.slow_command.as_ref().filter(|_| !self.saves.queue.is_empty()) {
            self.say(format!("Saving once this probe has ended: {command}"), "Esc cancels");
        }
        if let Freshness::Provisional(provisional) = &mut self.freshness {
            provisional.progress = progress;
        }
    }

    pub(super) fn checked(&mut self, checked: Checked) {
        let was_provisional = self.is_provisional();
        self.freshness = Freshness::Fresh;
        match checked {
            Checked::Same => {}
            Checked::Changed { opened, messages } => self.settle(*opened, &messages, was_provisional),
            Checked::Failed(reason) => {
                self.notices.extend(reason.lines().map(Into::into));
                self.warn("The compiler probes could not be run again", self.hint(Action::Notices, "for the reason"));
                self.freshness = Freshness::Unknown(reason);
            }
        }
        if !self.saves.queue.is_empty() {
            self.saves.earlier_status = Some(self.status.clone()).filter(|status| status.is_warning);
        }
    }

    fn settle(&mut self, opened: Opened, messages: &[String], was_provisional: bool) {
        let (old, unheld) = self.reload(opened);
        let messages: Vec<Phrase> = messages.iter().map(Phrase::from).filter(|it| !self.notices.contains(it)).collect();
        let (count, hint) = (messages.len(), self.hint(Action::Notices, "to list"));
        self.notices.extend(messages.into_iter().chain(unheld.iter().cloned()));
        if was_provisional {
            self.summarise_file(Vec::new(), count);
        } else {
            let differences = differences(&old, self.config());
            let names = listed(differences.iter().map(|(symbol, _)| self.model().name(*symbol)), 3);
            match differences.len() {
                0 => self.warn("A compiler probe gave a new answer, so the tree was reloaded; no value changed", &hint),
                _ => self.warn(format!("A compiler probe gave a new answer, which changed {names}"), &hint),
            }
            self.notices.extend(differences.into_iter().map(|(_, text)| text.into()));
        }
        if let Some(first) = unheld.first() {
            self.warn(
                format!("With the probes' answers, {} did not hold: {first}", counted(unheld.len(), "edit")),
                hint,
            );
        }
        self.confirm_despite("With the probes' answers, some edits do not hold", unheld);
    }

    /// Moves the edits, the history and the views over. Returns the old configuration, and why each edit that was in
    /// effect there is not now.
    fn reload(&mut self, opened: Opened) -> (Config, Vec<Phrase>) {
        let (document, unheld) = self.document.replayed_on(opened);
        let wanted = self.wanted_fix();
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
        self.script_messages = None;
        self.after_change();
        if let Some(wanted) = wanted.and_then(|wanted| wanted.translated(symbol)) {
            self.start_fix(wanted);
        }
        (old, unheld)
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
