//! Writing into rows of the screen, never past their ends.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::Style;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::app::input::field::Field;
use crate::app::settings::theme::{Part, Theme};
use crate::report::page::layout::Line;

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
}

impl Canvas<'_> {
    pub fn clear(&mut self, area: Rect) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].reset();
        }
        self.buffer.set_style(area, self.theme.style(Part::Text));
    }

    pub fn fill(&mut self, area: Rect, symbol: &str, part: Part) {
        for position in area.intersection(self.buffer.area).positions() {
            self.buffer[position].set_symbol(symbol).set_style(self.theme.style(part));
        }
    }

    pub fn row(&mut self, area: Rect, row: usize) -> Pen<'_> {
        let area = area.intersection(self.buffer.area);
        let rest =
            if row < area.height.into() { Rect { y: area.y + row as u16, height: 1, ..area } } else { Rect::ZERO };
        Pen { buffer: self.buffer, theme: self.theme, rest }
    }

    /// Wrapped text, with one of its targets selected.
    pub fn lines(&mut self, area: Rect, lines: &[Line], selected: Option<usize>) {
        for (row, line) in lines.iter().take(area.height.into()).enumerate() {
            let mut pen = self.row(area, row);
            for piece in line {
                let is_selected = piece.target.is_some() && piece.target == selected;
                pen.put(
                    &piece.text,
                    if is_selected { Part::Cursor } else { Part::of(piece.style, piece.target.is_some()) },
                );
            }
        }
    }
}

/// The area without its first and last column.
pub fn padded(area: Rect) -> Rect {
    Rect { x: area.x + 1, width: area.width.saturating_sub(2), ..area }
}

/// `text`, ending in an ellipsis if it has to be cut to fit `width`.
pub fn cut(text: &str, width: usize) -> String {
    cut_characters(text.chars(), width).into_iter().collect()
}

/// As [`cut`], keeping the end.
pub fn cut_start(text: &str, width: usize) -> String {
    cut_characters(text.chars().rev(), width).into_iter().rev().collect()
}

fn cut_characters(characters: impl Iterator<Item = char>, width: usize) -> Vec<char> {
    let mut kept = Vec::new();
    let mut used = 0;
    for character in characters {
        used += character.width().unwrap_or(0);
        kept.push(character);
        if used > width {
            while used >= width
                && let Some(last) = kept.pop()
            {
                used -= last.width().unwrap_or(0);
            }
            if width > 0 {
                kept.push('…');
            }
            break;
        }
    }
    kept
}

impl Pen<'_> {
    pub fn room(&self) -> usize {
        self.rest.width.into()
    }

    fn write(&mut self, text: &str, style: Style) -> &mut Self {
        if self.rest.width > 0 {
            let (end, _) = self.buffer.set_stringn(self.rest.x, self.rest.y, text, self.room(), style);
            self.skip((end - self.rest.x).into());
        }
        self
    }

    pub fn put(&mut self, text: &str, part: Part) -> &mut Self {
        self.write(text, self.theme.style(part))
    }

    /// As [`Self::put`], with the characters at these positions marked as matches.
    pub fn put_matched(&mut self, text: &str, part: Part, matches: &[usize]) -> &mut Self {
        let style = self.theme.style(part);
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

    /// Writes at the end of the row, which then ends before it.
    pub fn put_right(&mut self, text: &str, part: Part) -> &mut Self {
        let width = text.width().min(self.room()) as u16;
        if width > 0 {
            self.rest.width -= width;
            self.buffer.set_stringn(self.rest.right(), self.rest.y, text, width.into(), self.theme.style(part));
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

    /// The mark before the row that the cursor is on. It shows without colour too.
    pub fn gutter(&mut self, is_selected: bool) -> &mut Self {
        self.skip(1).put(if is_selected { "> " } else { "  " }, Part::Text)
    }
}
