//! The fewest bytes that turn the last frame into the next, for the sake of slow links.
//!
//! Unlike ratatui's own output it scrolls rows that have only moved, erases instead of writing blanks, and sends
//! nothing at all for a frame that has not changed.

use std::hash::{Hash, Hasher};
use std::io::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::style::{Color, Modifier};
use unicode_width::UnicodeWidthStr;

use super::capabilities::{Capabilities, Level};
use crate::app::settings::theme::COLOURS;
use crate::kconfig::text::is_unsafe;

type Attributes = (Color, Color, Modifier);
const PLAIN: Attributes = (Color::Reset, Color::Reset, Modifier::empty());

fn attributes(cell: &Cell) -> Attributes {
    (cell.fg, cell.bg, cell.modifier)
}

fn is_blank(cell: &Cell) -> bool {
    cell.symbol() == " "
        && cell.bg == Color::Reset
        && !cell.modifier.intersects(Modifier::REVERSED | Modifier::UNDERLINED)
}

fn look_alike(a: &Cell, b: &Cell) -> bool {
    a == b || (is_blank(a) && is_blank(b))
}

fn width(cell: &Cell) -> usize {
    if cell.symbol().len() == 1 { 1 } else { cell.symbol().width().max(1) }
}

/// The ASCII fallback for a character that the menu draws with.
fn stand_in(symbol: &str) -> Option<&'static str> {
    Some(match symbol {
        "─" | "·" => "-",
        "━" => "=",
        "│" => "|",
        "┃" => "#",
        "●" => "@",
        "├" => "|",
        "└" => "`",
        "▎" => "*",
        "┌" | "┐" | "┘" | "╭" | "╮" | "╰" | "╯" | "┤" | "┬" | "┴" | "┼" | "✓" => "+",
        "›" | "→" | "▸" => ">",
        "▾" => "v",
        "✗" => "x",
        "…" => "~",
        _ => return None,
    })
}

/// Moves the rows from `top` to `bottom` up by `by`, or down if that is negative.
#[derive(Debug, Clone, Copy)]
struct Scroll {
    top: usize,
    bottom: usize,
    by: isize,
}

impl Scroll {
    fn apply<T: Default>(self, rows: &mut [T]) {
        let region = &mut rows[self.top..=self.bottom];
        let count = self.by.unsigned_abs();
        let fresh = if self.by > 0 {
            region.rotate_left(count);
            region.len() - count..region.len()
        } else {
            region.rotate_right(count);
            0..count
        };
        for row in region[fresh].iter_mut() {
            *row = T::default();
        }
    }

    /// With the sequences of a VT100, which every terminal has.
    fn write(self, output: &mut Vec<u8>) {
        let (edge, step) = if self.by > 0 { (self.bottom, "\n") } else { (self.top, "\x1bM") };
        _ = write!(
            output,
            "\x1b[{};{}r\x1b[{}H{}\x1b[r",
            self.top + 1,
            self.bottom + 1,
            edge + 1,
            step.repeat(self.by.unsigned_abs())
        );
    }
}

/// A hash of the start of a row's text, without the cursor's mark. A pane further right does not move with it.
fn signature(row: &[Cell]) -> u64 {
    let mut hasher = rustc_hash::FxHasher::default();
    for cell in row.iter().take(48).skip(3).filter(|cell| cell.symbol() != " ") {
        cell.symbol().hash(&mut hasher);
    }
    hasher.finish()
}

/// The scroll that puts the most rows in their place.
fn best_scroll(old: &[u64], new: &[u64]) -> Option<Scroll> {
    let height = old.len() as isize;
    let blank = signature(&[]);
    let mut best: Option<(usize, Scroll)> = None;
    for by in (1..height.min(64)).flat_map(|by| [by, -by]) {
        let mut start = 0.max(-by);
        let mut gain = 0;
        for row in 0.max(-by)..height.min(height - by) {
            if new[row as usize] != old[(row + by) as usize] {
                (start, gain) = (row + 1, 0);
                continue;
            }
            gain += usize::from(new[row as usize] != old[row as usize] && new[row as usize] != blank);
            if gain > best.map_or(0, |(gain, _)| gain) {
                best = Some((
                    gain,
                    Scroll { top: start.min(start + by) as usize, bottom: row.max(row + by) as usize, by },
                ));
            }
        }
    }
    best.map(|(_, scroll)| scroll)
}

pub struct Painter {
    /// What the terminal shows, if that is known.
    shown: Option<Buffer>,
    capabilities: Capabilities,
}

impl Painter {
    pub fn new(capabilities: Capabilities) -> Self {
        Self { shown: None, capabilities }
    }

    pub fn forget(&mut self) {
        self.shown = None;
    }

    pub fn paint(&mut self, frame: &Buffer) -> Vec<u8> {
        const MAX_SCROLLS: usize = 4;
        let columns = usize::from(frame.area.width).max(1);
        let new: Vec<&[Cell]> = frame.content.chunks(columns).collect();
        let (mut old, mut prelude): (Vec<&[Cell]>, _) =
            match self.shown.as_ref().filter(|shown| shown.area == frame.area) {
                Some(shown) => (shown.content.chunks(columns).collect(), Vec::new()),
                None => (vec![&[]; new.len()], b"\x1b[m\x1b[2J".to_vec()),
            };
        let mut best = [prelude.clone(), self.difference(&old, &new)].concat();
        let wanted: Vec<u64> = new.iter().map(|row| signature(row)).collect();
        let mut present: Vec<u64> = old.iter().map(|row| signature(row)).collect();
        for _ in 0..MAX_SCROLLS {
            let Some(scroll) = best_scroll(&present, &wanted) else { break };
            scroll.apply(&mut old);
            scroll.apply(&mut present);
            scroll.write(&mut prelude);
            best = std::cmp::min_by_key(best, [prelude.clone(), self.difference(&old, &new)].concat(), Vec::len);
        }
        if !best.is_empty() {
            self.shown = Some(frame.clone());
            // A cursor that cannot be hidden is kept out of the way.
            if self.capabilities.level < Level::Vt220 {
                _ = write!(best, "\x1b[{};{}H", new.len(), columns);
            }
        }
        best
    }

    /// An old row without cells is blank.
    fn difference(&self, old: &[&[Cell]], new: &[&[Cell]]) -> Vec<u8> {
        let mut encoder = Encoder { output: Vec::new(), at: None, attributes: PLAIN, capabilities: self.capabilities };
        for (y, (old, new)) in old.iter().zip(new).enumerate().filter(|(_, (old, new))| old != new) {
            encoder.row(y, old, new);
        }
        encoder.set_attributes(PLAIN);
        encoder.output
    }
}

struct Encoder {
    output: Vec<u8>,
    /// The terminal's cursor, as column and row, if that is known.
    at: Option<(usize, usize)>,
    attributes: Attributes,
    capabilities: Capabilities,
}

impl Encoder {
    fn row(&mut self, y: usize, mut old: &[Cell], new: &[Cell]) {
        const MIN_ERASE_CELLS: usize = 8;
        // Terminals differ on what is left when half a wide character is overwritten.
        if old.iter().any(|cell| width(cell) > 1) {
            self.move_to(0, y, new);
            self.erase("K");
            old = &[];
        }
        let differs = |x: usize| old.get(x).map_or(!is_blank(&new[x]), |old| !look_alike(old, &new[x]));
        let mut x = 0;
        while x < new.len() {
            if differs(x) {
                self.move_to(x, y, new);
                let blanks = new[x..].iter().take_while(|cell| is_blank(cell)).count();
                let stale = (x..x + blanks).rev().find(|&x| differs(x)).map_or(0, |last| last + 1 - x);
                if x + blanks == new.len() && stale > 2 {
                    return self.erase("K");
                } else if stale >= MIN_ERASE_CELLS && self.capabilities.level >= Level::Vt220 {
                    self.erase(&format!("{stale}X"));
                    x += stale;
                    continue;
                }
                self.cell(&new[x]);
            }
            x += width(&new[x]);
        }
    }

    fn erase(&mut self, command: &str) {
        // Some terminals erase with the current background or inversion.
        if self.attributes.1 != Color::Reset || self.attributes.2.intersects(Modifier::REVERSED | Modifier::UNDERLINED)
        {
            self.set_attributes(PLAIN);
        }
        _ = write!(self.output, "\x1b[{command}");
    }

    fn keeps_attributes(&self, cell: &Cell) -> bool {
        let shows_on_blanks = self.attributes.1 != Color::Reset
            || self.attributes.2.intersects(Modifier::REVERSED | Modifier::UNDERLINED);
        attributes(cell) == self.attributes || (is_blank(cell) && !shows_on_blanks)
    }

    fn move_to(&mut self, x: usize, y: usize, row: &[Cell]) {
        match self.at.filter(|&(column, line)| line == y && column <= x).map(|(column, _)| &row[column..x]) {
            // Writing a few cells again is shorter than a move.
            Some(gap)
                if gap.len() <= 4 && gap.iter().all(|cell| cell.symbol().len() == 1 && self.keeps_attributes(cell)) =>
            {
                for cell in gap {
                    self.cell(cell);
                }
            }
            Some(gap) => _ = write!(self.output, "\x1b[{}C", gap.len()),
            None => _ = write!(self.output, "\x1b[{};{}H", y + 1, x + 1),
        }
        self.at = Some((x, y));
    }

    fn cell(&mut self, cell: &Cell) {
        if !self.keeps_attributes(cell) {
            self.set_attributes(attributes(cell));
        }
        let symbol = cell.symbol();
        let columns = width(cell);
        let stand_in = stand_in(symbol);
        let is_sent = (self.capabilities.has_unicode || symbol.is_ascii())
            && !symbol.is_empty()
            && !symbol.chars().any(is_unsafe);
        if is_sent {
            self.output.extend(symbol.as_bytes());
        } else {
            self.output.extend(stand_in.unwrap_or("?").repeat(columns).as_bytes());
        }
        // A terminal may give an unusual character another width, which must not shift the rest of the row.
        let is_trusted = !is_sent || symbol.is_ascii() || stand_in.is_some();
        self.at = if is_trusted { self.at.map(|(x, y)| (x + columns, y)) } else { None };
    }

    fn set_attributes(&mut self, attributes: Attributes) {
        if attributes == self.attributes {
            return;
        }
        let (foreground, background, modifier) = match self.capabilities.level {
            Level::Xterm => attributes,
            _ => (Color::Reset, Color::Reset, attributes.2 - Modifier::DIM - Modifier::ITALIC),
        };
        let flags = [
            (Modifier::BOLD, 1),
            (Modifier::DIM, 2),
            (Modifier::ITALIC, 3),
            (Modifier::UNDERLINED, 4),
            (Modifier::REVERSED, 7),
        ];
        let colour =
            |colour, base: usize| COLOURS.iter().position(|&it| it == colour).map(|it| base + it % 8 + 60 * (it / 8));
        let codes = (self.attributes != PLAIN && attributes != PLAIN).then_some(0).into_iter();
        let codes = codes.chain(flags.into_iter().filter(|&(flag, _)| modifier.contains(flag)).map(|(_, code)| code));
        let codes: Vec<String> =
            codes.chain(colour(foreground, 30)).chain(colour(background, 40)).map(|it| it.to_string()).collect();
        _ = write!(self.output, "\x1b[{}m", codes.join(";"));
        self.attributes = attributes;
    }
}

#[cfg(test)]
mod tests {
    use ratatui::layout::Rect;
    use ratatui::style::Style;

    use super::*;

    const XTERM: Capabilities = Capabilities { level: Level::Xterm, has_unicode: true };

    fn frame(lines: &[(String, bool)]) -> Buffer {
        let mut buffer = Buffer::empty(Rect::new(0, 0, 30, 12));
        for (y, (text, is_reversed)) in lines.iter().take(12).enumerate() {
            let style = if *is_reversed { Style::new().add_modifier(Modifier::REVERSED) } else { Style::new() };
            buffer.set_stringn(0, y as u16, text, 29, style);
        }
        buffer
    }

    #[test]
    fn a_terminal_ends_up_showing_each_frame() {
        let mut dice = fastrand::Rng::with_seed(7);
        let words = ["alpha", "   ", "            ", "beta gamma", "日本語", "─│", "é", "x"];
        let mut painter = Painter::new(XTERM);
        let mut terminal = vt100::Parser::new(12, 30, 0);
        let mut lines: Vec<(String, bool)> = Vec::new();
        for _ in 0..2000 {
            for _ in 0..dice.usize(1..4) {
                let line =
                    ((0..dice.usize(..5)).map(|_| words[dice.usize(..words.len())]).collect(), dice.u8(..6) == 0);
                if dice.bool() && lines.len() > 10 {
                    _ = lines.remove(dice.usize(..10))
                } else {
                    lines.insert(dice.usize(..=lines.len().min(11)), line)
                }
            }
            let buffer = frame(&lines);
            terminal.process(&painter.paint(&buffer));
            for (y, row) in buffer.content.chunks(30).enumerate() {
                for (x, cell) in row.iter().enumerate() {
                    let seen = terminal.screen().cell(y as u16, x as u16).unwrap();
                    if !seen.is_wide_continuation() {
                        assert_eq!(seen.contents().trim(), cell.symbol().trim(), "at {x},{y}");
                        assert_eq!(seen.inverse(), cell.modifier.contains(Modifier::REVERSED), "at {x},{y}");
                    }
                }
            }
            assert!(painter.paint(&buffer).is_empty());
        }
    }

    #[test]
    fn rows_that_only_moved_are_scrolled() {
        let lines: Vec<_> = ('a'..='z').map(|letter| (letter.to_string().repeat(25), false)).collect();
        let mut painter = Painter::new(XTERM);
        painter.paint(&frame(&lines));
        assert!(painter.paint(&frame(&lines[1..])).len() < 60);
    }

    #[test]
    fn only_ascii_is_sent_outside_utf8() {
        let mut painter = Painter::new(Capabilities { has_unicode: false, ..XTERM });
        let bytes = painter.paint(&frame(&[("┌─é日╭╮╰╯┃▎›✓✗·→▸▾├".into(), false)]));
        assert!(bytes.is_ascii() && String::from_utf8_lossy(&bytes).contains("+-???++++#*>+x->>v|"));
    }
}
