//! The status line, and the keys that matter now.

use unicode_width::UnicodeWidthStr;

use super::pen::{Canvas, padded};
use crate::app::App;
use crate::app::dialog::Body;
use crate::app::layout::Layout;
use crate::app::screens::behaviour::KeyHint::{Bound, Fixed};
use crate::app::settings::theme::Part;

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
    let cx = &app.context;
    let hints = match cx.dialog.as_ref().map(|dialog| &dialog.body) {
        Some(Body::Input { .. }) => vec![Fixed("Enter", "accept"), Fixed("Ctrl-U", "clear"), Fixed("Esc", "cancel")],
        Some(Body::Answers { .. }) => vec![Fixed("Enter", "choose"), Fixed("Esc", "cancel")],
        None => app.screen.behaviour().key_hints(),
    };
    let labelled = |hint| match hint {
        Bound(action, word) => (cx.settings.keymap.label(action), word),
        Fixed(key, word) => (key.to_owned(), word),
    };
    hints.into_iter().map(labelled).collect()
}
