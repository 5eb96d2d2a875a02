//! Under the panels: the tour, the status band, and the keys that matter now.

use unicode_width::UnicodeWidthStr;

use super::pen::{Canvas, Pen, padded};
use crate::app::context::Context;
use crate::app::dialog::Body;
use crate::app::layout::{BADGE_WIDTH, Layout};
use crate::app::mconf::BUTTONS;
use crate::app::screens::Screen;
use crate::app::screens::behaviour::Behaviour;
use crate::app::screens::behaviour::KeyHint::{self, Bound, Fixed};
use crate::app::settings::KeySet;
use crate::app::settings::theme::Part;
use crate::app::{Action, App, Indexing};
use crate::kconfig::model::NodeId;
use crate::kconfig::text::counted;
use crate::report::page::{cut, cut_start};

const GAP: usize = 2;

pub fn draw(app: &App, layout: &Layout, canvas: &mut Canvas) {
    let cx = &app.context;
    canvas.lines(padded(layout.tour), &layout.tour_lines);
    band(app, layout, canvas);
    let mut pen = canvas.row(padded(layout.hints), 0);
    let has_buttons = cx.settings.key_set == KeySet::Mconf && cx.dialog.is_none();
    match &app.screen {
        Screen::Menu(menu) if has_buttons && !menu.is_typing() => {
            buttons(app.mconf.button, &mut pen);
            hints(
                cx,
                &[Bound(Action::Search, "search"), Bound(Action::Palette, "more"), Bound(Action::Keys, "keys")],
                &mut pen,
            );
        }
        _ => hints(cx, &key_hints(app), &mut pen),
    }
}

/// The last message, or else the tree's title, and at the right as much of the state as fits.
fn band(app: &App, layout: &Layout, canvas: &mut Canvas) {
    let cx = &app.context;
    for (row, line) in layout.status_lines.iter().enumerate() {
        let mut pen = canvas.row(layout.status, row);
        if cx.status.is_warning {
            let badge = if row == 0 { "!" } else { "" };
            pen.put(&format!("{badge:^0$}", usize::from(BADGE_WIDTH)), Part::Alert);
        }
        pen.bar(Part::Status).skip(1).skip_right(1).line(line, None);
        if row + 1 < layout.status_lines.len() {
            continue;
        }
        let title = if line.is_empty() { cx.model().title(NodeId::ROOT) } else { "".into() };
        let file = cut_start(&cx.document.file.name, usize::from(layout.status.width) / 3);
        let mut parts = [vec![file], state(app)].concat();
        while !parts.is_empty() && parts.join(" · ").width() + GAP > pen.room() {
            parts.remove(0);
        }
        pen.put_right(&parts.join(" · "), Part::Text).skip_right(GAP);
        pen.put(&cut(&title, pen.room()), Part::Title);
    }
}

/// The most important last.
fn state(app: &App) -> Vec<String> {
    let cx = &app.context;
    let mut parts = Vec::new();
    if let Some(other) = &cx.other {
        parts.push(format!("vs {}", cut_start(&other.name, 24)));
    }
    if cx.shows_hidden {
        parts.push("with hidden".into());
    }
    if let Indexing::Loading(Some(percent)) = &cx.drivers {
        parts.push(format!("indexing drivers: {percent}%"));
    }
    if cx.freshness.is_provisional() {
        parts.push("provisional".into());
    }
    if !cx.document.changes.is_empty() {
        parts.push(counted(cx.document.changes.len(), "change"));
    }
    match app.screen.behaviour().marked().len() {
        0 => {}
        count => parts.push(format!("{count} marked")),
    }
    parts
}

fn buttons(selected: usize, pen: &mut Pen) {
    for (position, (label, _)) in BUTTONS.iter().enumerate() {
        // The brackets show the selection without colour too.
        let (text, part) = if position == selected {
            (format!("<{label}>"), Part::Cursor)
        } else {
            (format!(" {label} "), Part::Text)
        };
        pen.put(&text, part).skip(1);
    }
    pen.skip(GAP);
}

fn key_hints(app: &App) -> Vec<KeyHint> {
    let cx = &app.context;
    match cx.dialog.as_ref().map(|dialog| &dialog.body) {
        Some(Body::Input { purpose, offers, .. }) => {
            let mut hints = vec![Fixed("Enter", "accept")];
            hints.extend(purpose.is_path().then_some(Fixed("Tab", "complete")));
            hints.extend((!offers.is_empty()).then_some(Fixed("Up Down", "choose")));
            [hints, vec![Fixed("Ctrl-U", "clear"), Fixed("Esc", "cancel")]].concat()
        }
        Some(Body::Answers { .. }) => vec![Fixed("Enter", "choose"), Fixed("Esc", "cancel")],
        None => app.screen.behaviour().key_hints(cx),
    }
}

fn hints(cx: &Context, hints: &[KeyHint], pen: &mut Pen) {
    let labelled = |hint: &KeyHint| match *hint {
        Bound(action, word) => {
            let label = cx.settings.keymap.label(action);
            // `:why` says it all.
            let word = if label.len() > 1 && label.starts_with(':') { "" } else { word };
            cx.applies(action).then_some((label, word))
        }
        Fixed(key, word) => Some((key.to_owned(), word)),
    };
    let mut hints: Vec<(String, &str)> = hints.iter().filter_map(labelled).collect();
    // Drop hints until they fit, but keep the last: it is Back or Help.
    let width =
        |hints: &[(String, &str)]| hints.iter().map(|(key, word)| key.width() + 1 + word.len() + GAP).sum::<usize>();
    while hints.len() > 1 && width(&hints) > pen.room() + GAP {
        hints.remove(hints.len() - 2);
    }
    for (key, word) in hints {
        pen.put(&key, Part::Key).skip(1).put(word, Part::Faint).skip(GAP);
    }
}
