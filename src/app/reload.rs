//! Moving to a new reading of the tree when the probes have ended, without moving the cursor or losing an edit.

use super::document::Document;
use super::replay::Misses;
use super::views::dialog::{Body, Purpose, Reply};
use super::views::prose::{Links, Paragraph};
use super::views::topics::Topic;
use super::views::topics::fix::Wanted;
use super::{Action, App, Checked, Freshness, Progress, View};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, NodeId, SymbolId};
use crate::kconfig::text::{counted, listed};
use crate::project::config_file::state::Opened;
use crate::reason::{Phrase, current};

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
            Checked::Same => self.confirm_values(),
            Checked::Changed { opened, messages } => self.settle(*opened, &messages, was_provisional),
            Checked::Failed(reason) => {
                self.confirm_values();
                self.notices.extend(reason.lines().map(Into::into));
                self.warn("The compiler probes could not be run again", self.hint(Action::Notices, "for the reason"));
                self.freshness = Freshness::Unknown(reason);
            }
        }
        if !self.saves.queue.is_empty() {
            self.saves.earlier_status = Some(self.status.clone()).filter(|status| status.is_warning);
        }
    }

    /// The values stand. Requests that only restated one of them can go from the history and the journal.
    fn confirm_values(&mut self) {
        if self.document.has_history() {
            let mut document = self.document.unedited();
            // Each miss was reported when it happened.
            document.replay(&self.document);
            document.upgrade = self.document.upgrade.take();
            self.document = document;
            self.document.find_follow_ups();
            self.effects.push(super::Effect::Journal(self.document.named_edits()));
            self.refresh();
        }
        self.document.is_final = true;
    }

    fn settle(&mut self, opened: Opened, messages: &[String], was_provisional: bool) {
        let (old, misses) = self.reload(opened);
        let unheld = misses.reasons;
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
        let Some(first) = unheld.first() else { return };
        let mut hint = hint;
        if !misses.goals.is_empty() {
            self.refused = Some(Wanted::Lines(misses.goals));
            hint = format!("{hint}, {}", self.hint(Action::Fix, "to fix"));
        }
        self.warn(format!("With the probes' answers, {} did not hold: {first}", counted(unheld.len(), "edit")), hint);
        self.overruled.extend(unheld.iter().cloned());
        self.add_to_quit_question(&unheld);
        self.confirm_despite("With the probes' answers, some edits do not hold", unheld);
    }

    /// The question stays open, since a key for it may be on its way.
    fn add_to_quit_question(&mut self, unheld: &[Phrase]) {
        let Some(dialog) = &mut self.dialog else { return };
        let Body::Answers { answers, .. } = &dialog.body else { return };
        if answers.iter().any(|answer| matches!(answer.reply, Reply::SaveAndQuit)) {
            dialog.text.push(Paragraph::new("With the probes' answers, these edits cannot be saved:"));
            dialog.text.extend(unheld.iter().map(|it| Paragraph::labelled("- ", it.clone()).with_links(Links::None)));
        }
    }

    /// Moves the requests and the views over. Returns the old configuration, and the requests that now fail.
    fn reload(&mut self, opened: Opened) -> (Config, Misses) {
        let mut document = Document::new(opened);
        let misses = document.replay(&self.document);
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
        self.translate_field(symbol);
        (self.index, self.refused) = (None, None);
        self.script_messages = None;
        self.after_change();
        if let Some(wanted) = wanted.and_then(|wanted| wanted.translated(symbol)) {
            self.start_fix(wanted);
        }
        (old, misses)
    }

    /// A field that has not been typed in shows the real value from now on.
    fn translate_field(&mut self, translate: impl Fn(SymbolId) -> Option<SymbolId>) {
        let Some(Body::Input { purpose, .. }) = self.dialog.as_ref().map(|dialog| &dialog.body) else { return };
        let (old, make_purpose): (SymbolId, fn(SymbolId) -> Purpose) = match *purpose {
            Purpose::Value(symbol) => (symbol, Purpose::Value),
            Purpose::Goal(symbol) => (symbol, Purpose::Goal),
            _ => return,
        };
        let earlier = self.dialog.take().map(|dialog| dialog.body);
        let Some(symbol) = translate(old).filter(|&symbol| self.model()[symbol].kind.is_text()) else {
            return self.notices.push("The option that was being edited is not in the tree".into());
        };
        self.ask_value(symbol, make_purpose(symbol));
        if let Some(Body::Input { field: typed, .. }) = earlier
            && let Some(Body::Input { field, .. }) = self.dialog.as_mut().map(|dialog| &mut dialog.body)
            && typed.is_edited()
        {
            *field = typed;
        }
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
