//! Where an escape sequence ends, and what it means.

use super::{ESC, Input};
use crate::app::input::key::Key;

/// Longer than any known sequence. Further bytes are read and discarded.
const MAX_BYTES: usize = 32;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Introducer {
    /// `ESC [`
    Csi,
    /// `ESC O`
    Ss3,
}

impl Introducer {
    pub fn of(byte: u8) -> Self {
        if byte == b'[' { Self::Csi } else { Self::Ss3 }
    }

    /// The key that sends the same byte.
    pub fn key(self) -> Key {
        Key::Char(if self == Self::Csi { '[' } else { 'O' })
    }
}

/// The result of adding one byte to a sequence.
pub enum Meaning {
    Unfinished,
    Input(Input),
    PasteStart,
    /// Complete, but irrelevant to the menu.
    Nothing,
    /// The byte cannot be part of a sequence, so it starts a new input.
    Broken,
    /// Not a sequence: the introducer and this byte were typed.
    Typed,
}

pub struct Sequence {
    pub introducer: Introducer,
    /// What has followed the introducer.
    pub body: Vec<u8>,
    /// Its ESC has already been emitted as a key.
    pub is_late: bool,
    /// A timeout followed the introducer, so it may have been a key with Alt.
    pub has_stalled: bool,
}

impl Sequence {
    pub fn new(introducer: Introducer) -> Self {
        Self { introducer, body: Vec::new(), is_late: false, has_stalled: false }
    }

    /// Whether a timeout now would suggest that it was typed. Otherwise it waits indefinitely for its final byte.
    pub fn may_be_typed(&self) -> bool {
        if self.is_late { matches!(self.body[..], [] | [b'[']) } else { self.body.is_empty() && !self.has_stalled }
    }

    pub fn push(&mut self, byte: u8) -> Meaning {
        let is_doubtful = if self.is_late { self.may_be_typed() } else { self.has_stalled && self.body.is_empty() };
        match self.meaning_with(byte) {
            Meaning::Unfinished => {
                if self.body.len() < MAX_BYTES {
                    self.body.push(byte);
                }
                Meaning::Unfinished
            }
            // Short sequences end with a capital letter, except for rxvt's arrows.
            Meaning::Nothing if is_doubtful && !byte.is_ascii_uppercase() => Meaning::Typed,
            Meaning::Broken if is_doubtful => Meaning::Typed,
            meaning => meaning,
        }
    }

    fn meaning_with(&self, byte: u8) -> Meaning {
        let is_csi = self.introducer == Introducer::Csi;
        let input = match (&self.body[..], byte) {
            // An X10 mouse report has three bytes, each offset by 32. Zero means that the coordinate is out of range.
            ([b'M', ..], 0x01..=ESC) => return Meaning::Broken,
            (&[b'M', button, column], row) => {
                let [button, column, row] = [button, column, row].map(|it| u16::from(it.saturating_sub(32)));
                mouse(button, column, row)
            }
            ([b'M', ..], _) => return Meaning::Unfinished,
            ([], b'M' | b'[') if is_csi => return Meaning::Unfinished,
            (_, ..b' ' | 0x7f..) => return Meaning::Broken,
            // The Linux console.
            ([b'['], b'A'..=b'E') => Some(Input::Key(Key::Function(byte - b'A' + 1))),
            // rxvt ends a key with Shift in `$`, which elsewhere is not an end.
            ([b'0'..=b'9'] | [b'0'..=b'9', b'0'..=b'9'], b'$') => self.key(byte).map(Input::Key),
            ([], b' '..=b'/') if self.is_late || self.has_stalled => None,
            (_, b' '..=b'?') => return Meaning::Unfinished,
            (b"200", b'~') if is_csi => return Meaning::PasteStart,
            ([b'<', report @ ..], b'M') => match numbers(report).as_deref() {
                Some(&[button, column, row]) => mouse(button, column, row),
                _ => None,
            },
            _ => self.key(byte).map(Input::Key),
        };
        input.map_or(Meaning::Nothing, Meaning::Input)
    }

    fn key(&self, last: u8) -> Option<Key> {
        const ALT_OR_META: u16 = 0b1010;
        let is_ss3 = self.introducer == Introducer::Ss3;
        let (number, modifiers) = match numbers(&self.body)?[..] {
            [] => (1, 1),
            [modifiers] if is_ss3 => (1, modifiers),
            [number] => (number, 1),
            [number, modifiers] => (number, modifiers),
            _ => return None,
        };
        if modifiers.saturating_sub(1) & ALT_OR_META != 0 {
            return None;
        }
        Some(match last {
            b'~' | b'$' | b'^' | b'@' if !is_ss3 && !self.body.is_empty() => numbered_key(number)?,
            _ if number != 1 => return None,
            b'A' => Key::Up,
            b'B' => Key::Down,
            b'C' => Key::Right,
            b'D' => Key::Left,
            // rxvt's arrows with Shift or Ctrl.
            b'a'..=b'd' if self.body.is_empty() => return self.key(last.to_ascii_uppercase()),
            b'H' => Key::Home,
            b'F' => Key::End,
            b'Z' => Key::BackTab,
            b'w' if is_ss3 => Key::End,
            b'M' if is_ss3 => Key::Enter,
            // A cursor position report looks the same as F3 with a modifier.
            b'R' if !is_ss3 => return None,
            b'P'..=b'S' => Key::Function(last - b'P' + 1),
            _ => return None,
        })
    }
}

fn numbers(body: &[u8]) -> Option<Vec<u16>> {
    if body.len() >= MAX_BYTES - 1 {
        return None;
    }
    std::str::from_utf8(body).ok()?.split_terminator(';').map(|number| number.parse().ok()).collect()
}

fn numbered_key(number: u16) -> Option<Key> {
    Some(match u8::try_from(number).ok()? {
        1 | 7 => Key::Home,
        3 => Key::Delete,
        4 | 8 => Key::End,
        5 => Key::PageUp,
        6 => Key::PageDown,
        number @ 11..=15 => Key::Function(number - 10),
        number @ 17..=21 => Key::Function(number - 11),
        number @ 23..=24 => Key::Function(number - 12),
        // The Help key of a VT220, which handles F1 locally.
        28 => Key::Function(1),
        _ => return None,
    })
}

/// The coordinates are one-based.
fn mouse(button: u16, column: u16, row: u16) -> Option<Input> {
    const MODIFIERS: u16 = 0b1_1100;
    match button & !MODIFIERS {
        0 => Some(Input::Click { column: column.checked_sub(1)?, row: row.checked_sub(1)? }),
        wheel @ (64 | 65) => {
            Some(Input::Wheel { is_down: wheel == 65, column: column.saturating_sub(1), row: row.saturating_sub(1) })
        }
        _ => None,
    }
}
