//! The pane about the entry under the cursor.

use ratatui::layout::Rect;

use super::pen::{Canvas, padded};
use crate::app::Action;
use crate::app::App;
use crate::app::settings::theme::Part;
use crate::app::views::prose::{Links, Paragraph, wrap};
use crate::app::views::topics::facts;

const MOST_NAMED: usize = 4;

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
    let (config, model, height) = (app.config(), app.model(), usize::from(inside.height));
    let lines = |paragraphs: Vec<Paragraph>| {
        let plain: Vec<Paragraph> = paragraphs.into_iter().map(|paragraph| paragraph.with_links(Links::None)).collect();
        wrap(&plain, inside.width.into()).lines
    };

    // With room to spare, the parts are set off by blank lines.
    let gap = usize::from(height >= 12);
    let place = (gap > 0).then(|| Paragraph::styled(model.place(model[node].at), Part::Faint));
    let mut text = lines([facts::heading(&app.document, node)].into_iter().chain(place).collect());
    let (mut help, mut relations) =
        (lines(facts::help(config, node, 2 * height)), lines(facts::relations(config, node, MOST_NAMED)));
    let room = height.saturating_sub(text.len() + 2 * gap);
    relations.truncate(room.saturating_sub(help.len()).max(room / 3));
    let room_for_help = room.saturating_sub(relations.len());
    if help.len() > room_for_help {
        help.truncate(room_for_help.saturating_sub(gap));
        let more = format!("{} for the rest", app.settings.keymap.label(Action::Help));
        help.extend(lines(vec![Paragraph::styled(more, Part::Faint); gap]));
    }
    for part in [help, relations].into_iter().filter(|part| !part.is_empty()) {
        text.extend(vec![Vec::new(); gap].into_iter().chain(part));
    }
    canvas.lines(inside, &text, None);
}
