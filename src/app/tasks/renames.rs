//! Offering to carry renamed options before a config of another release is saved.

use super::history::commit;
use crate::app::action::Action;
use crate::app::command::{Command, PendingSave};
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::kconfig::model::SymbolId;
use crate::reason::upgrade::Rename;
use crate::report::{self, Row, names, text};

/// The sure renames whose value the new option lacks, and that the user has not overruled.
fn pending(cx: &Context) -> Vec<&Rename> {
    let config = cx.config();
    let is_pending = |rename: &&Rename| {
        config.value(rename.symbol) != rename.value && !cx.document.source.is_edited(config, rename.symbol)
    };
    cx.document.audit.iter().flat_map(|audit| &audit.renamed).filter(is_pending).collect()
}

/// The text and the answers of a question about `save`. `None` if there is nothing to carry.
pub fn question(cx: &Context, save: &PendingSave) -> Option<(Vec<Row>, Vec<Answer>)> {
    let renames = pending(cx);
    if renames.is_empty() {
        return None;
    }
    let model = cx.model();
    let name = cx.document.file.source_name();
    let mut text = vec![Row::new(format!("{name} has settings under old names, which a plain save drops:"))];
    for rename in renames {
        let mut line = report::audit::pair(model, rename);
        let lowered: Vec<SymbolId> = rename.lowers.iter().map(|change| change.symbol).collect();
        if !lowered.is_empty() {
            line.push(text![", which turns off or down ", names::symbols(model, &lowered, 5)]);
        }
        text.push(Row::bullet(line));
    }
    let ending = if save.then_quit { " and quit" } else { "" };
    let save = PendingSave { has_offered_renames: true, ..save.clone() };
    let answers = vec![
        Answer::new(
            "a",
            format!("Carry them to the new names, then save{ending}"),
            Command::CarryRenames(vec![save.clone()]),
        ),
        Answer::new("ys", format!("Save without them{ending}"), Command::ResumeSaves(vec![save])),
        Answer::new("u", "Open the upgrade report", Command::Act(Action::Upgrade)),
    ];
    Some((text, answers))
}

pub fn carry(cx: &mut Context, saves: Vec<PendingSave>) {
    let edits = pending(cx).into_iter().flat_map(Rename::edits).collect();
    commit(cx, edits);
    for save in saves.into_iter().rev() {
        cx.saves.queue.push_front(save);
    }
}
