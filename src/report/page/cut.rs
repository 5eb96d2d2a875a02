//! Cutting text to a width.

use unicode_width::UnicodeWidthChar;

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
