//! Writing into rows of the screen, never past their ends.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use unicode_width::UnicodeWidthStr;

use crate::app::input::field::Field;
use crate::app::settings::theme::{Part, Theme};
use crate::report::page::layout::Line;
use crate::report::page::{cut, cut_start};

pub struct Canvas<'a> {
    pub buffer: &'a mut Buffer,
    pub theme: &'a Theme,
}

/// Writes from left to right on one row.
pub struct Pen<'a> {
    buffer: &'a mut Buffer,
    theme: &'a Theme,
    /// What is left of the row. It has no width if the row is off the screen.
    rest: Rect,
    start: u16,
    /// The style of the bar that the rest of the row lies on.
    bar: Option<Style>,
}

impl Canvas<'_> {
    pub fn clear(&mut self, area: Rect) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].reset();
        }
        self.buffer.set_style(area, self.theme.style(Part::Text));
    }

    /// Makes what has been drawn recede.
    pub fn dim(&mut self, area: Rect) {
        let style = self.theme.style(Part::Text).patch(self.theme.style(Part::Faint));
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].set_style(Style::reset()).set_style(style);
        }
    }

    pub fn row(&mut self, area: Rect, row: usize) -> Pen<'_> {
        let area = area.intersection(self.buffer.area);
        let rest =
            if row < area.height.into() { Rect { y: area.y + row as u16, height: 1, ..area } } else { Rect::ZERO };
        Pen { buffer: self.buffer, theme: self.theme, rest, start: rest.x, bar: None }
    }

    pub fn lines(&mut self, area: Rect, lines: &[Line]) {
        for (row, line) in lines.iter().take(area.height.into()).enumerate() {
            self.row(area, row).line(line, None);
        }
    }
}

/// The area without its first and last column.
pub fn padded(area: Rect) -> Rect {
    Rect { x: area.x + 1, width: area.width.saturating_sub(2), ..area }
}

impl Pen<'_> {
    pub fn room(&self) -> usize {
        self.rest.width.into()
    }

    /// The columns to the left of the pen.
    pub fn used(&self) -> usize {
        (self.rest.x - self.start).into()
    }

    /// Lays a bar under the rest of the row. Text on it has the bar's colours, which others may not be readable on.
    pub fn bar(&mut self, part: Part) -> &mut Self {
        let style = self.theme.style(part);
        self.buffer.set_style(self.rest, style);
        self.bar = Some(style);
        self
    }

    fn style(&self, part: Part) -> Style {
        match self.bar {
            Some(bar) if matches!(part, Part::Title | Part::Key) => bar.add_modifier(Modifier::BOLD),
            Some(bar) => bar,
            // Text may cover a frame, whose style it must not keep.
            None => Style::reset().patch(self.theme.style(Part::Text)).patch(self.theme.style(part)),
        }
    }

    /// A line of wrapped text, with one of its targets selected.
    pub fn line(&mut self, line: &Line, selected: Option<usize>) -> &mut Self {
        for piece in line {
            let is_selected = piece.target.is_some() && piece.target == selected;
            let part = Part::of(piece.style, piece.target.is_some());
            self.put(&piece.text, if is_selected && self.bar.is_none() { Part::Cursor } else { part });
        }
        self
    }

    fn write(&mut self, text: &str, style: Style) -> &mut Self {
        if self.rest.width > 0 {
            let (end, _) = self.buffer.set_stringn(self.rest.x, self.rest.y, text, self.room(), style);
            self.skip((end - self.rest.x).into());
        }
        self
    }

    pub fn put(&mut self, text: &str, part: Part) -> &mut Self {
        self.write(text, self.style(part))
    }

    /// As [`Self::put`], with the characters at these positions marked as matches.
    pub fn put_matched(&mut self, text: &str, part: Part, matches: &[usize]) -> &mut Self {
        let style = self.style(part);
        let characters: Vec<(bool, char)> =
            text.chars().enumerate().map(|(at, c)| (matches.contains(&at), c)).collect();
        for run in characters.chunk_by(|a, b| a.0 == b.0) {
            let style = if run[0].0 { style.patch(self.theme.style(Part::Match)) } else { style };
            self.write(&run.iter().map(|&(_, c)| c).collect::<String>(), style);
        }
        self
    }

    pub fn skip(&mut self, columns: usize) -> &mut Self {
        let columns = columns.min(self.room()) as u16;
        self.rest.x += columns;
        self.rest.width -= columns;
        self
    }

    pub fn skip_right(&mut self, columns: usize) -> &mut Self {
        self.rest.width -= columns.min(self.room()) as u16;
        self
    }

    /// Writes at the end of the row, which then ends before it.
    pub fn put_right(&mut self, text: &str, part: Part) -> &mut Self {
        let width = text.width().min(self.room()) as u16;
        if width > 0 {
            self.rest.width -= width;
            self.buffer.set_stringn(self.rest.right(), self.rest.y, text, width.into(), self.style(part));
        }
        self
    }

    /// A text field, scrolled so that its cursor shows.
    pub fn field(&mut self, field: &Field, has_focus: bool) {
        let [before, under, rest] = field.around_cursor();
        // A combining mark with no letter before it has no cell of its own.
        let under = if under.width() == 0 { format!(" {under}") } else { under };
        let before = cut_start(&before, self.room().saturating_sub(under.width()));
        self.put(&before, Part::Text).put(&under, if has_focus { Part::Cursor } else { Part::Text });
        self.put(&cut(&rest, self.room()), Part::Text);
    }

    /// The bar of the row that the cursor is on, and a sign that shows without colour too.
    pub fn cursor(&mut self, is_selected: bool) -> &mut Self {
        if is_selected { self.bar(Part::Cursor).put("> ", Part::Text) } else { self.skip(2) }
    }
}
