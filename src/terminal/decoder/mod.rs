//! Turns the bytes that a terminal sends into keys, clicks and pastes. It reads no clock and does no I/O.
//!
//! A link can split a sequence anywhere, and stall for any time. Where bytes could be either keys or the rest of a
//! sequence, they are taken for the rest: a lost key is pressed again, but an invented one changes an option.

mod paste;
mod sequence;
#[cfg(test)]
mod tests;

use std::time::Duration;

use self::paste::Paste;
use self::sequence::{Introducer, Meaning, Sequence};
use crate::app::input::key::Key;

const ESC: u8 = 0x1b;
/// Bytes that arrive closer together than this were not typed by hand.
const BURST_GAP: Duration = Duration::from_millis(50);
/// The longest normal gap between the bytes of one key.
const MAX_KEY_GAP: Duration = Duration::from_millis(500);
/// The longest expected stall of a connection.
const MAX_STALL: Duration = Duration::from_secs(3);

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Input {
    Key(Key),
    Paste(String),
    /// Zero-based coordinates.
    Click {
        column: u16,
        row: u16,
    },
    Wheel {
        is_down: bool,
        column: u16,
        row: u16,
    },
}

/// What has been read of an unfinished input.
#[derive(Default)]
enum State {
    #[default]
    Idle,
    /// Serial consoles send CR LF for Enter.
    AfterReturn,
    Character {
        bytes: Vec<u8>,
        has_alt: bool,
    },
    Escape,
    /// An ESC that is too old to be the Alt of the next key, but may still start a sequence.
    OldEscape,
    /// An ESC was emitted as a key, but may have been the start of a sequence.
    AfterEscapeKey,
    Sequence(Sequence),
    /// The opening of a reply such as OSC or DCS, or else a key with Alt.
    ReplyStart,
    /// The same after an ESC that was already emitted, or else the key `]`.
    LateReplyStart,
    Reply,
    /// An ESC in a reply, which `\` follows to end it.
    ReplyEnd,
    Paste(Paste),
}

pub struct Decoder {
    state: State,
    escape_delay: Duration,
    decoded: Vec<Input>,
}

impl Decoder {
    /// `escape_delay` is how long a lone ESC waits for the rest of a sequence.
    pub fn new(escape_delay: Option<Duration>) -> Self {
        Self { state: State::Idle, escape_delay: escape_delay.unwrap_or(BURST_GAP), decoded: Vec::new() }
    }

    pub fn feed(&mut self, bytes: &[u8]) -> Vec<Input> {
        for &byte in bytes {
            self.step(byte);
        }
        std::mem::take(&mut self.decoded)
    }

    /// How long to wait for input before calling [`Self::time_out`], if at all.
    pub fn timeout(&self) -> Option<Duration> {
        match &self.state {
            State::Idle | State::Character { .. } => None,
            State::AfterReturn | State::ReplyStart | State::LateReplyStart => Some(MAX_KEY_GAP),
            State::Escape => Some(self.escape_delay.min(BURST_GAP)),
            State::OldEscape => Some(self.escape_delay - BURST_GAP),
            State::AfterEscapeKey | State::Reply | State::ReplyEnd => Some(MAX_STALL),
            State::Sequence(sequence) => sequence.may_be_typed().then_some(MAX_KEY_GAP.max(self.escape_delay)),
            State::Paste(paste) => paste.timeout(),
        }
    }

    pub fn time_out(&mut self) -> Vec<Input> {
        match std::mem::take(&mut self.state) {
            State::Escape if self.escape_delay > BURST_GAP => self.state = State::OldEscape,
            State::Escape | State::OldEscape => {
                self.press(Key::Esc);
                self.state = State::AfterEscapeKey;
            }
            State::Sequence(sequence) if sequence.is_late => self.press_typed(&sequence),
            State::LateReplyStart => self.press(Key::Char(']')),
            State::Sequence(sequence) => self.state = State::Sequence(Sequence { has_stalled: true, ..sequence }),
            State::Paste(paste) => {
                let silence = paste.time_out();
                self.paste(&silence.pasted);
                self.state = silence.rest.map_or(State::Idle, State::Paste);
                for &byte in &silence.typed {
                    self.step(byte);
                }
            }
            _ => {}
        }
        std::mem::take(&mut self.decoded)
    }

    fn press(&mut self, key: Key) {
        self.decoded.push(Input::Key(key));
    }

    fn press_typed(&mut self, sequence: &Sequence) {
        self.press(sequence.introducer.key());
        for &byte in &sequence.body {
            self.press(Key::Char(char::from(byte)));
        }
    }

    fn paste(&mut self, text: &[u8]) {
        if !text.is_empty() {
            self.decoded.push(Input::Paste(String::from_utf8_lossy(text).into_owned()));
        }
    }

    fn step(&mut self, byte: u8) {
        match (std::mem::take(&mut self.state), byte) {
            (State::AfterReturn, b'\n') => {}
            (State::Character { mut bytes, has_alt }, 0x80..=0xbf) => {
                bytes.push(byte);
                self.character(bytes, has_alt);
            }
            (State::Escape | State::OldEscape, b'[' | b'O') => {
                self.state = State::Sequence(Sequence::new(Introducer::of(byte)));
            }
            (State::AfterEscapeKey, b'[' | b'O') => {
                self.state = State::Sequence(Sequence { is_late: true, ..Sequence::new(Introducer::of(byte)) });
            }
            (State::Escape, b']' | b'P' | b'_') => self.state = State::ReplyStart,
            (State::OldEscape, b']') => {
                self.press(Key::Esc);
                self.state = State::LateReplyStart;
            }
            (State::AfterEscapeKey, b']') => self.state = State::LateReplyStart,
            (State::LateReplyStart, b'0'..=b'9') => self.state = State::Reply,
            (State::LateReplyStart, _) => {
                self.press(Key::Char(']'));
                self.begin(byte);
            }
            (State::Escape, ESC) | (State::OldEscape, _) => {
                self.press(Key::Esc);
                self.begin(byte);
            }
            // The Linux console's Shift-Tab.
            (State::Escape, b'\t') => self.press(Key::BackTab),
            // Keys with Alt are meant for the terminal or the window manager.
            (State::Escape, b'\r') => self.state = State::AfterReturn,
            (State::Escape, _) => self.character(vec![byte], true),
            (State::Sequence(sequence), _) => self.continue_sequence(sequence, byte),
            (State::ReplyStart, b'0'..=b'9' | b'>' | b'!' | b'$' | b'+' | b'=' | b'G' | b'L' | b'l') => {
                self.state = State::Reply;
            }
            (State::Reply, ESC) => self.state = State::ReplyEnd,
            (State::Reply, b' '..) => self.state = State::Reply,
            (State::Reply, 0x07) | (State::ReplyEnd, b'\\') => {}
            (State::ReplyEnd, _) => {
                self.state = State::Escape;
                self.step(byte);
            }
            (State::Paste(mut paste), _) => match paste.push(byte) {
                Some(text) => self.paste(&text),
                None => self.state = State::Paste(paste),
            },
            _ => self.begin(byte),
        }
    }

    /// Takes the first byte of an input.
    fn begin(&mut self, byte: u8) {
        match byte {
            ESC => self.state = State::Escape,
            b'\r' => {
                self.press(Key::Enter);
                self.state = State::AfterReturn;
            }
            b'\t' => self.press(Key::Tab),
            0x7f => self.press(Key::Backspace),
            0x01..=0x1a => self.press(Key::Ctrl(char::from(b'a' + byte - 1))),
            0x00 | 0x1c..=0x1f => {}
            // A VT220 can send eight-bit controls. No UTF-8 character starts with one.
            0x8f => self.state = State::Sequence(Sequence::new(Introducer::Ss3)),
            0x9b => self.state = State::Sequence(Sequence::new(Introducer::Csi)),
            _ => self.character(vec![byte], false),
        }
    }

    fn character(&mut self, bytes: Vec<u8>, has_alt: bool) {
        match std::str::from_utf8(&bytes) {
            Ok(text) if !has_alt => text.chars().filter(|it| !it.is_control()).for_each(|it| self.press(Key::Char(it))),
            Err(error) if error.error_len().is_none() => self.state = State::Character { bytes, has_alt },
            _ => {}
        }
    }

    fn continue_sequence(&mut self, mut sequence: Sequence, byte: u8) {
        match sequence.push(byte) {
            Meaning::Unfinished => self.state = State::Sequence(sequence),
            Meaning::PasteStart => self.state = State::Paste(Paste::default()),
            Meaning::Input(input) if !sequence.is_late => self.decoded.push(input),
            Meaning::Input(_) | Meaning::Nothing => {}
            Meaning::Broken => self.begin(byte),
            Meaning::Typed => {
                if sequence.is_late {
                    self.press_typed(&sequence);
                }
                self.begin(byte);
            }
        }
    }
}
