//! The status line, and the keys that matter now.

use unicode_width::UnicodeWidthStr;

use super::pen::{Canvas, padded};
use crate::app::Action;
use crate::app::layout::Layout;
use crate::app::settings::theme::Part;
use crate::app::views::dialog::Body;
use crate::app::views::prose::Target;
use crate::app::views::search::Focus;
use crate::app::views::topics::Topic;
use crate::app::views::topics::fix::{Fix, Wanted};
use crate::app::{App, View};

const GAP: usize = 3;

pub fn draw(app: &App, layout: &Layout, canvas: &mut Canvas) {
    canvas.lines(padded(layout.status), &layout.status_lines, None);
    let mut pen = canvas.row(padded(layout.hints), 0);
    let mut hints = hints(app);
    // Drop hints until they fit, but keep the last: it is Back or Help.
    let width = |hints: &[(String, &str)]| {
        hints.iter().map(|(key, word)| key.width() + 1 + word.len() + GAP).sum::<usize>() - GAP
    };
    while hints.len() > 1 && width(&hints) > pen.room() {
        hints.remove(hints.len() - 2);
    }
    for (key, word) in hints {
        pen.put(&key, Part::Key).skip(1).put(word, Part::Faint).skip(GAP);
    }
}

fn hints(app: &App) -> Vec<(String, &'static str)> {
    use Action as A;
    let bound = |hints: &[(Action, &'static str)]| {
        hints.iter().map(|&(action, word)| (app.settings.keymap.label(action), word)).collect()
    };
    // While text is typed, these keys are fixed.
    let fixed = |hints: &[(&str, &'static str)]| hints.iter().map(|&(key, word)| (key.to_owned(), word)).collect();
    match (app.dialog.as_ref().map(|dialog| &dialog.body), &app.view) {
        (Some(Body::Input { .. }), _) => fixed(&[("Enter", "accept"), ("Ctrl-U", "clear"), ("Esc", "cancel")]),
        (Some(Body::Answers { .. }), _) => fixed(&[("Enter", "choose"), ("Esc", "cancel")]),
        (_, View::Menu(_)) => bound(&[
            (A::Cycle, "change"),
            (A::Search, "search"),
            (A::Why, "why"),
            (A::Undo, "undo"),
            (A::Save, "save"),
            (A::Quit, "quit"),
            (A::Fix, "fix"),
            (A::Help, "help"),
            (A::Review, "review"),
            (A::Keys, "keys"),
        ]),
        (_, View::Search(search)) => match search.focus {
            Focus::Typing => {
                fixed(&[("Enter", "go to"), ("Down", "select"), ("Tab", "act on results"), ("Esc", "back")])
            }
            Focus::Browsing => {
                fixed(&[("Enter", "go to"), ("Space", "change"), ("Tab", "act on results"), ("Esc", "back")])
            }
            Focus::Results => bound(&[
                (A::Open, "go to"),
                (A::Cycle, "change"),
                (A::Why, "why"),
                (A::Fix, "fix"),
                (A::Search, "new search"),
                (A::Back, "back"),
            ]),
        },
        (_, View::Palette(_)) => fixed(&[("Enter", "run"), ("Esc", "back")]),
        (_, View::Reader(reader)) => match (&reader.topic, reader.target()) {
            (Topic::Fix(fix), _) if fix.answer.is_none() => bound(&[(A::Back, "cancel")]),
            (Topic::Fix(Fix { wanted: Wanted::Lines(_), .. }), Some(Target::Plan(_))) => {
                bound(&[(A::Open, "apply"), (A::NextLink, "next plan"), (A::Back, "back")])
            }
            (Topic::Fix(_), Some(Target::Plan(_))) => bound(&[
                (A::Open, "apply"),
                (A::NextLink, "next plan"),
                (A::Yes, "want y"),
                (A::Module, "want m"),
                (A::No, "want n"),
                (A::Back, "back"),
            ]),
            (_, Some(Target::Item(..))) => bound(&[
                (A::Cycle, "accept or undo"),
                (A::NextLink, "next"),
                (A::Open, "go to"),
                (A::Why, "why"),
                (A::Save, "save"),
                (A::Back, "back"),
            ]),
            (Topic::Hardware(_), Some(Target::Plan(_))) => {
                bound(&[(A::Open, "do it"), (A::Down, "next"), (A::Undo, "undo"), (A::Save, "save"), (A::Back, "back")])
            }
            (Topic::Hardware(_), Some(_)) => bound(&[
                (A::Cycle, "enable"),
                (A::Yes, "build in"),
                (A::Open, "go to"),
                (A::Undo, "undo"),
                (A::Why, "why"),
                (A::Save, "save"),
                (A::Back, "back"),
            ]),
            (Topic::LocalModules(page), _) if page.report.is_some() => {
                bound(&[(A::Review, "review"), (A::Undo, "undo"), (A::Save, "save"), (A::Back, "back")])
            }
            (Topic::Review, Some(_)) => bound(&[
                (A::Revert, "revert"),
                (A::Open, "go to"),
                (A::Why, "why"),
                (A::Save, "save"),
                (A::Quit, "quit"),
                (A::Back, "back"),
            ]),
            (Topic::Why(_), _) => bound(&[
                (A::Fix, "fix"),
                (A::NextLink, "next link"),
                (A::Open, "go to"),
                (A::Why, "why that"),
                (A::Back, "back"),
            ]),
            (_, Some(_)) => {
                bound(&[(A::NextLink, "next link"), (A::Open, "go to"), (A::Why, "why"), (A::Back, "back")])
            }
            (_, None) => bound(&[(A::PageDown, "more"), (A::Back, "back")]),
        },
    }
}
