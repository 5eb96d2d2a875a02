//! A page of text that scrolls, with links to select.

use unicode_width::UnicodeWidthStr;

use crate::kconfig::model::SymbolId;
use crate::report::page::layout::{Piece, Wrapped, wrap};
use crate::report::{Report, Target};

#[derive(Default)]
pub struct Reader {
    pub text: Wrapped,
    /// The first line on the screen.
    pub top: usize,
    /// Its place among the text's targets.
    pub selected: usize,
}

impl Reader {
    pub fn set_text(&mut self, report: &Report, width: usize) {
        let earlier = self.target();
        let text = wrap(report, width);
        let same = text.targets.iter().enumerate().filter(|(_, (target, _))| Some(*target) == earlier);
        let nearest = same.map(|(position, _)| position).min_by_key(|position| position.abs_diff(self.selected));
        self.selected = nearest.unwrap_or(self.selected.min(text.targets.len().saturating_sub(1)));
        self.text = text;
    }

    pub fn target(&self) -> Option<Target> {
        self.text.targets.get(self.selected).map(|&(target, _)| target)
    }

    pub fn selected_symbol(&self) -> Option<SymbolId> {
        match self.target()? {
            Target::Symbol(symbol) => Some(symbol),
            Target::Item(_, symbol) => symbol,
            Target::Button(_) | Target::Fold(_) => None,
        }
    }

    /// The selection stays on the screen, if any target is.
    pub fn scroll(&mut self, lines: isize, height: usize) {
        self.top = self.top.saturating_add_signed(lines).min(self.text.lines.len().saturating_sub(height));
        let first = self.text.targets.partition_point(|&(_, line)| line < self.top);
        let end = self.text.targets.partition_point(|&(_, line)| line < self.top + height);
        if first < end {
            self.selected = self.selected.clamp(first, end - 1);
        }
    }

    /// To the next target that way if it is in sight, and otherwise one line on.
    pub fn step(&mut self, direction: isize, height: usize) {
        let next = self.selected.checked_add_signed(direction).filter(|&next| next < self.text.targets.len());
        let is_in_sight =
            |reader: &Self, next: usize| (reader.top..reader.top + height).contains(&reader.text.targets[next].1);
        if !next.is_some_and(|next| is_in_sight(self, next)) {
            self.scroll(direction, height);
        }
        self.selected = next.filter(|&next| is_in_sight(self, next)).unwrap_or(self.selected);
    }

    /// To the next target that way, however far, wrapping at the end.
    pub fn step_link(&mut self, direction: isize, height: usize) {
        let count = self.text.targets.len();
        if count > 0 {
            self.selected = (self.selected + count).saturating_add_signed(direction) % count;
            let line = self.text.targets[self.selected].1;
            if !(self.top..self.top + height).contains(&line) {
                self.top = line.saturating_sub(height / 3);
            }
        }
    }

    /// The target at a column of a line on the screen.
    pub fn target_at(&self, column: usize, row: usize) -> Option<usize> {
        let mut end = 0;
        let reaches = |piece: &&Piece| {
            end += piece.text.width();
            end > column
        };
        self.text.lines.get(self.top + row)?.iter().find(reaches)?.target
    }
}
