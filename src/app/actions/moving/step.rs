//! Moving the cursor.

use crate::app::views::search::LINES_PER_HIT;
use crate::app::{App, View};

impl App {
    pub(in crate::app) fn step(&mut self, distance: isize) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            View::Menu(menu) => menu.cursor.step(distance, menu.rows.len()),
            View::Search(search) => search.cursor.step(distance, search.hits.len()),
            View::Palette(palette) => palette.cursor.step(distance, palette.actions.len()),
            View::Reader(reader) => reader.step(distance, height),
        }
    }

    pub(in crate::app) fn step_pages(&mut self, pages: isize) {
        self.step_far(pages * self.layout().list.height.saturating_sub(1).max(1) as isize);
    }

    pub(in crate::app) fn step_far(&mut self, lines: isize) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            View::Reader(reader) => {
                reader.scroll(lines, height);
                reader.selected = if lines < 0 { 0 } else { reader.text.targets.len().saturating_sub(1) };
            }
            View::Search(_) => self.step(lines / LINES_PER_HIT as isize),
            View::Menu(_) | View::Palette(_) => self.step(lines),
        }
    }

    pub(in crate::app) fn step_link(&mut self, direction: isize) {
        let height = self.layout().list.height.into();
        match &mut self.view {
            View::Reader(reader) => reader.step_link(direction, height),
            _ => self.step(direction),
        }
    }
}
