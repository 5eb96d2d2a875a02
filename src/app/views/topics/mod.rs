//! What a reader can show. The text is computed again whenever the configuration changes.

pub mod built;
pub mod facts;
pub mod fix;
pub mod hardware;
mod keys;
pub mod local_modules;
mod notices;
mod review;
pub mod upgrade;

use super::prose::Paragraph;
use crate::app::App;
use crate::app::settings::theme::Part;
use crate::kconfig::model::{NodeId, SymbolId};
use crate::reason;

pub enum Topic {
    Help(NodeId),
    Why(SymbolId),
    Fix(fix::Fix),
    Review,
    Notices,
    Upgrade,
    Hardware(Box<hardware::Hardware>),
    LocalModules(Box<local_modules::LocalModules>),
    Keys,
}

impl Topic {
    pub fn title(&self, app: &App) -> String {
        match self {
            Self::Help(node) => format!("Help: {}", app.model().title(*node)),
            Self::Why(symbol) => format!("Why: {}", app.model().name(*symbol)),
            Self::Fix(fix) => format!("Fix: {}", reason::Phrase::from(fix.wanted.describe(app.model()))),
            Self::Review => format!("Changes against {}", app.document.file.name),
            Self::Notices => "On loading".into(),
            Self::Upgrade => "Upgrade report".into(),
            Self::Hardware(page) => page.title(),
            Self::LocalModules(page) => page.title(),
            Self::Keys => "Keys".into(),
        }
    }

    pub fn paragraphs(&self, app: &App) -> Vec<Paragraph> {
        match self {
            Self::Why(_) | Self::Fix(_) | Self::Upgrade | Self::Notices if app.is_provisional() => {
                vec![Paragraph::new("Waiting for the compiler probes. This page fills in when they have ended.")]
            }
            Self::Help(node) => [facts::full_help(&app.document, *node), built::in_full(app, *node, 200)].concat(),
            Self::Why(symbol) => {
                let sentences = reason::explain(app.config(), *symbol, &app.hints()).into_iter().enumerate();
                let spaced = |(position, sentence): (usize, reason::Sentence)| {
                    let gap = (position > 0 && sentence.depth == 0).then(Paragraph::default);
                    gap.into_iter().chain([sentence.into()])
                };
                sentences.flat_map(spaced).collect()
            }
            Self::Fix(fix) => fix.paragraphs(app.config()),
            Self::Review => review::paragraphs(&app.document),
            Self::Notices => notices::paragraphs(&app.document, &app.notices),
            Self::Upgrade => {
                app.document.upgrade.iter().flat_map(|report| report.paragraphs(app.config(), &app.hints())).collect()
            }
            Self::Hardware(page) => page.paragraphs(app.config()),
            Self::LocalModules(page) => page.paragraphs(),
            Self::Keys => keys::paragraphs(&app.settings.keymap),
        }
    }
}

/// A heading and what is under it, after a blank line. Nothing, if there is nothing under it.
fn section(paragraphs: &mut Vec<Paragraph>, heading: &str, body: impl Iterator<Item = Paragraph>) {
    let mut body = body.peekable();
    if body.peek().is_some() {
        paragraphs.extend((!paragraphs.is_empty()).then(Paragraph::default));
        paragraphs.push(Paragraph::styled(heading, Part::Title));
        paragraphs.extend(body.map(|paragraph| paragraph.indented(2)));
    }
}
