//! A place in a list that scrolls.

use crate::app::action::Action;

/// The columns of a row that hold its value.
const MARKER_COLUMNS: std::ops::Range<usize> = 3..6;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Cursor {
    pub position: usize,
    /// The first row on the screen.
    pub top: usize,
}

impl Cursor {
    pub fn step(&mut self, distance: isize, length: usize) {
        self.position = self.position.saturating_add_signed(distance).min(length.saturating_sub(1));
    }

    /// Moves to the row that was clicked. Returns what else the click means: on a marker it changes the value, and on
    /// the row that was selected already it opens.
    pub fn click(&mut self, column: usize, row: usize, length: usize) -> Option<Action> {
        let position = self.top + row;
        if position >= length {
            return None;
        }
        let was_selected = std::mem::replace(&mut self.position, position) == position;
        if MARKER_COLUMNS.contains(&column) { Some(Action::Cycle) } else { was_selected.then_some(Action::Select) }
    }

    /// Scrolls no more than it takes to show the position and a little beyond.
    pub fn follow(&mut self, length: usize, height: usize) {
        let margin = (height / 4).min(2);
        self.step(0, length);
        self.top = self.top.max((self.position + margin + 1).saturating_sub(height));
        self.top = self.top.min(self.position.saturating_sub(margin)).min(length.saturating_sub(height));
    }
}
