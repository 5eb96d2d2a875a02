//! A bracketed paste, whose end mark may be late or lost.
//!
//! A silence ends it. The link may only have stalled, so the next burst of bytes is looked at as a whole: it is more of
//! the paste if it has the end mark or is too long to have been typed.

use std::time::Duration;

use super::BURST_GAP;

const END_MARK: &[u8] = b"\x1b[201~";
const CTRL_C: u8 = 0x03;
const PASTE_TIMEOUT: Duration = Duration::from_secs(1);
const MAX_TYPED_BYTES: usize = 16;
/// The rest of a longer paste is dropped.
const MAX_TEXT_BYTES: usize = 1 << 20;

#[derive(Default)]
pub struct Paste {
    /// The bytes since the start or the last timeout, without the partial end mark.
    text: Vec<u8>,
    /// How many bytes of the end mark have been matched.
    marked: usize,
    /// How many had been matched at the last timeout, if there was one.
    marked_at_silence: Option<usize>,
}

/// How the pending bytes are interpreted after a timeout.
pub struct TimeoutResult {
    pub pasted: Vec<u8>,
    pub typed: Vec<u8>,
    /// The state to continue with, if more of the paste may follow.
    pub rest: Option<Paste>,
}

impl Paste {
    /// Returns the text at the end mark.
    pub fn push(&mut self, byte: u8) -> Option<Vec<u8>> {
        if byte != END_MARK[self.marked] {
            self.unmark();
        }
        if byte == END_MARK[self.marked] {
            self.marked += 1;
        } else {
            self.keep(&[byte]);
        }
        (self.marked == END_MARK.len()).then(|| std::mem::take(&mut self.text))
    }

    /// Treats a partial end mark as text, except for any part from before the timeout.
    fn unmark(&mut self) {
        let from = self.marked_at_silence.unwrap_or(0);
        self.keep(&END_MARK[from..self.marked]);
        self.marked = 0;
        self.marked_at_silence = self.marked_at_silence.and(Some(0));
    }

    fn keep(&mut self, bytes: &[u8]) {
        if self.text.len() < MAX_TEXT_BYTES {
            self.text.extend(bytes);
        }
    }

    fn looks_typed(&self) -> bool {
        self.marked_at_silence.is_some() && self.text.len() <= MAX_TYPED_BYTES
    }

    fn is_interrupted(&self) -> bool {
        self.marked == 0 && self.text.last() == Some(&CTRL_C)
    }

    pub fn timeout(&self) -> Option<Duration> {
        if self.text.is_empty() && self.marked_at_silence == Some(self.marked) {
            None
        } else if self.looks_typed() || self.is_interrupted() {
            Some(BURST_GAP)
        } else {
            Some(PASTE_TIMEOUT)
        }
    }

    pub fn time_out(mut self) -> TimeoutResult {
        // A lone ESC may be the key, but a longer prefix of the end mark was not typed.
        if self.looks_typed() && self.marked <= 1 {
            self.unmark();
            TimeoutResult { pasted: Vec::new(), typed: self.text, rest: None }
        } else if self.is_interrupted() {
            self.text.pop();
            TimeoutResult { pasted: self.text, typed: vec![CTRL_C], rest: None }
        } else {
            let rest = Self { text: Vec::new(), marked: self.marked, marked_at_silence: Some(self.marked) };
            TimeoutResult { pasted: self.text, typed: Vec::new(), rest: Some(rest) }
        }
    }
}
