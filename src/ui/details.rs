//! The pane about the entry under the cursor: what it is, what changing it would do, and what is inside it.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::entry::{label, marker};
use super::pen::{Canvas, cut, padded};
use crate::app::settings::theme::Part;
use crate::app::views::menu::page_rows;
use crate::app::views::prose::{Fragment, Links, Paragraph, wrap};
use crate::app::views::topics::{built, facts};
use crate::app::{Action, App};
use crate::kconfig::model::NodeId;

type Lines = Vec<Vec<Fragment>>;

/// What the pane may still show. Characters are limited because each one is sent at every move of the cursor.
struct Room {
    width: usize,
    lines: usize,
    characters: usize,
}

impl Room {
    fn wrapped(&self, paragraphs: Vec<Paragraph>) -> Lines {
        let plain: Vec<Paragraph> = paragraphs.into_iter().map(|paragraph| paragraph.with_links(Links::None)).collect();
        wrap(&plain, self.width).lines
    }

    /// The first lines, as many as fit, but `at_least` while there are rows for them.
    fn take(&mut self, mut lines: Lines, at_least: usize) -> Lines {
        let mut count = 0;
        for line in lines.iter().take(self.lines) {
            let length: usize = line.iter().map(|fragment| fragment.text.trim().len()).sum();
            if length > self.characters && count >= at_least {
                break;
            }
            (self.characters, count) = (self.characters.saturating_sub(length), count + 1);
        }
        self.lines -= count;
        lines.truncate(count);
        lines
    }
}

fn fragment(text: impl Into<String>, part: Part) -> Fragment {
    Fragment { text: text.into(), part, target: None }
}

pub fn draw(app: &App, area: Rect, is_beside: bool, canvas: &mut Canvas) {
    let inside = if is_beside {
        canvas.fill(Rect { width: 1, ..area }, "│", Part::Rule);
        canvas.fill(Rect::new(area.x, area.y.saturating_sub(1), 1, 1), "┬", Part::Rule);
        padded(Rect { x: area.x + 1, width: area.width.saturating_sub(1), ..area })
    } else {
        canvas.fill(Rect { height: 1, ..area }, "─", Part::Rule);
        padded(Rect { y: area.y + 1, height: area.height.saturating_sub(1), ..area })
    };
    let Some(node) = app.subject() else { return };
    let (config, model, is_long) = (app.config(), app.model(), app.settings.long_details);
    let characters = if is_long { usize::MAX } else { app.settings.details_characters };
    let mut room = Room { width: inside.width.into(), lines: inside.height.into(), characters };
    // With rows to spare, the parts are set off by blank lines.
    let is_spacious = room.lines >= 16;
    room.lines -= if is_spacious { 5 } else { 0 };
    let most_named = if is_long { 8 } else { 2 };

    // The parts are given room in order of importance, and then shown in reading order.
    let place = (is_long && is_spacious).then(|| Paragraph::styled(model.place(model[node].at), Part::Faint));
    let heading = room.take(room.wrapped([facts::heading(&app.document, node)].into_iter().chain(place).collect()), 1);
    let key = app.settings.keymap.label(Action::Cycle);
    let ahead = match &app.document.preview {
        Some(preview) => facts::preview(preview, &key, most_named),
        None => facts::lock(config, node),
    };
    let ahead = room.take(room.wrapped(ahead), 6);
    let inside_page = contents(app, node, &mut room);
    let built =
        if is_long { built::in_full(app, node, most_named) } else { Vec::from_iter(built::in_brief(app, node)) };
    // One more part needs one more blank line.
    room.lines = room.lines.saturating_sub(usize::from(is_spacious && !built.is_empty()));
    let built = room.take(room.wrapped(built), 2);
    let all_help = room.wrapped(facts::help(config, node, 2 * room.lines + 2));
    let is_cut_short = |shown: &Lines| shown.len() < all_help.len();
    let mut help = room.take(all_help.clone(), usize::from(inside_page.is_empty()));
    if is_cut_short(&help) {
        while help.pop_if(|line| line.iter().all(|it| it.text.trim().is_empty())).is_some() {}
        let last = help.last_mut().and_then(|line| line.last_mut());
        last.into_iter().for_each(|it| it.text = cut(&format!("{}…", it.text.trim_end()), room.width));
    }
    let relations = match is_long || app.document.preview.is_none() {
        true => room.take(room.wrapped(facts::relations(config, node, most_named)), 0),
        false => Lines::new(),
    };

    let mut text = heading;
    for part in [ahead, inside_page, built, help, relations].into_iter().filter(|part| !part.is_empty()) {
        text.extend(is_spacious.then(Vec::new).into_iter().chain(part));
    }
    canvas.lines(inside, &text, None);
    if is_spacious && text.len() + 1 < inside.height.into() {
        let mut pen = canvas.row(inside, usize::from(inside.height) - 1);
        for (action, word) in
            [(Action::Help, "full help"), (Action::LongDetails, if is_long { "less" } else { "more" })]
        {
            pen.put(&format!("{} {word}", app.settings.keymap.label(action)), Part::Faint).skip(3);
        }
    }
}

/// The first rows of the entry's own menu, as they are now.
fn contents(app: &App, node: NodeId, room: &mut Room) -> Lines {
    let (config, model) = (app.config(), app.model());
    let mut rows = if model[node].is_page() { page_rows(&app.document, node) } else { Vec::new() };
    if !app.settings.long_details {
        rows.retain(|row| row.depth == 0);
    }
    let lines = rows.iter().take(room.lines).map(|row| {
        let ((sign, part), indent) = (marker(config, row.node, 10), " ".repeat(1 + 2 * row.depth.min(4)));
        let (arrow, title_part) = if model[row.node].is_page() { ("  --->", Part::Menu) } else { ("", Part::Text) };
        let title = cut(&label(config, row.node), room.width.saturating_sub(sign.width() + indent.len() + arrow.len()));
        vec![fragment(sign, part), fragment(format!("{indent}{title}"), title_part), fragment(arrow, Part::Faint)]
    });
    let mut lines = room.take(lines.collect(), 3);
    if lines.len() < rows.len() && (room.lines > 0 || lines.pop().is_some()) {
        room.lines = room.lines.saturating_sub(1);
        lines.push(vec![fragment(format!("    and {} more", rows.len() - lines.len()), Part::Faint)]);
    }
    lines
}
