//! Asking for help, and why.

use crate::app::views::prose::Paragraph;
use crate::app::views::topics::Topic;
use crate::app::{App, Effect};
use crate::reason::{Hints, ScriptMessages};

impl App {
    pub(in crate::app) fn hints(&self) -> Hints {
        Hints {
            elsewhere: self.elsewhere.clone(),
            script_messages: self.script_messages.clone().unwrap_or_default(),
            source: Some(self.document.source.clone()),
        }
    }

    /// The tree's failed scripts are only run again once a page names one.
    pub(in crate::app) fn ask_scripts_named_in(&mut self, page: &[Paragraph]) {
        if self.script_messages.is_none() && page.iter().any(|it| Hints::wants_script_messages(it.text.markup())) {
            self.script_messages = Some(ScriptMessages::default());
            self.effects.push(Effect::AskFailedScripts);
        }
    }

    pub(in crate::app) fn scripts_answered(&mut self, messages: ScriptMessages) {
        self.script_messages = Some(messages);
        self.repeat_failed_fix();
        self.refresh();
    }

    pub(in crate::app) fn help(&mut self) {
        self.subject().into_iter().for_each(|node| self.read_once(Topic::Help(node)));
    }

    pub(in crate::app) fn why(&mut self) {
        match (self.subject_symbol(), self.subject()) {
            (Some(symbol), _) => self.read_once(Topic::Why(symbol)),
            // A menu or a comment has only its conditions to show.
            (None, Some(node)) => self.read_once(Topic::Help(node)),
            (None, None) => {}
        }
    }
}
