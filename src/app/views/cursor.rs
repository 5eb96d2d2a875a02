//! A place in a list that scrolls.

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

    /// Scrolls no more than it takes to show the position and a little beyond.
    pub fn follow(&mut self, length: usize, height: usize) {
        let margin = (height / 4).min(2);
        self.step(0, length);
        self.top = self.top.max((self.position + margin + 1).saturating_sub(height));
        self.top = self.top.min(self.position.saturating_sub(margin)).min(length.saturating_sub(height));
    }
}
