//! Offering to carry renamed options before a config of another release is saved.

use super::history::commit;
use crate::app::action::Action;
use crate::app::command::{Command, PendingSave};
use crate::app::context::Context;
use crate::app::dialog::Answer;
use crate::kconfig::model::SymbolId;
use crate::reason::upgrade::Rename;
use crate::report::{self, Row, names, text};

/// Those whose value the new option lacks, and that the user has not overruled.
fn pending<'a>(cx: &Context, renames: &'a [Rename]) -> Vec<&'a Rename> {
    let config = cx.config();
    let is_pending = |rename: &&Rename| {
        config.value(rename.symbol) != rename.value && !cx.document.source.is_edited(config, rename.symbol)
    };
    renames.iter().filter(is_pending).collect()
}

/// The text and the answers of a question about `save`. `None` if there is nothing to carry.
pub fn question(cx: &Context, save: &PendingSave) -> Option<(Vec<Row>, Vec<Answer>)> {
    let audit = cx.document.audit.as_ref()?;
    let sure = pending(cx, &audit.renamed);
    let guessed = pending(cx, &audit.suggested);
    if sure.is_empty() && guessed.is_empty() {
        return None;
    }
    let model = cx.model();
    let row = |rename: &Rename, remark: &str| {
        let mut line = text![report::audit::pair(model, rename), remark];
        let lowered: Vec<SymbolId> = rename.lowers.iter().map(|change| change.symbol).collect();
        if !lowered.is_empty() {
            line.push(text![", which turns off or down ", names::symbols(model, &lowered, 5)]);
        }
        Row::bullet(line)
    };
    let name = cx.document.file.source_name();
    let mut text = vec![Row::new(format!("{name} has settings under old names, which a plain save drops:"))];
    text.extend(sure.iter().map(|rename| row(rename, "")));
    text.extend(guessed.iter().map(|rename| row(rename, " (a guess)")));

    let ending = if save.then_quit { " and quit" } else { "" };
    let saves = vec![PendingSave { has_offered_renames: true, ..save.clone() }];
    let carry = |key, label: &str, with_guesses| {
        Answer::new(
            key,
            format!("{label}, then save{ending}"),
            Command::CarryRenames { saves: saves.clone(), with_guesses },
        )
    };
    let mut answers = Vec::new();
    if !sure.is_empty() {
        answers.push(carry("a", if guessed.is_empty() { "Carry them" } else { "Carry all but the guesses" }, false));
    }
    answers.push(Answer::new("ys", format!("Save without them{ending}"), Command::ResumeSaves(saves.clone())));
    if !guessed.is_empty() {
        answers.push(carry("g", "Carry them with the guesses", true));
    }
    answers.push(Answer::new("u", "Open the upgrade report", Command::Act(Action::Upgrade)));
    Some((text, answers))
}

pub fn carry(cx: &mut Context, saves: Vec<PendingSave>, with_guesses: bool) {
    let Some(audit) = cx.document.audit.clone() else { return };
    let mut renames = pending(cx, &audit.renamed);
    if with_guesses {
        renames.extend(pending(cx, &audit.suggested));
    }
    commit(cx, renames.into_iter().flat_map(Rename::edits).collect());
    for save in saves.into_iter().rev() {
        cx.saves.queue.push_front(save);
    }
}
