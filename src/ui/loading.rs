//! What is shown while a tree is being read.

use ratatui::Frame;

use super::pen::{Canvas, padded};
use crate::app::settings::theme::{Part, Theme};
use crate::report::page::cut;

/// `finished` of `expected` probes have ended, and `command` is the one that has run longest.
pub fn loading(theme: &Theme, finished: usize, expected: usize, command: Option<&str>, frame: &mut Frame) {
    let area = frame.area();
    let canvas = &mut Canvas { buffer: frame.buffer_mut(), theme };
    canvas.clear(area);
    let area = padded(area);
    canvas.row(area, 0).put("Reading the Kconfig tree", Part::Title);
    if expected > 0 {
        let mut pen = canvas.row(area, 2);
        let width = pen.room().saturating_sub(24).min(40);
        let done = (width * finished.min(expected)).div_ceil(expected);
        pen.put(&"━".repeat(done), Part::Enabled).put(&"─".repeat(width - done), Part::Rule);
        pen.put(&format!("  probe {finished} of {expected}"), Part::Text);
    }
    if let Some(command) = command {
        let mut pen = canvas.row(area, 3);
        pen.put(&cut(&format!("Waiting for {command}"), pen.room()), Part::Faint);
    }
    canvas.row(area, usize::from(area.height).saturating_sub(1)).put("Ctrl-C", Part::Key).put(" stop", Part::Faint);
}
