//! Keys, what they are bound to, and the text field.

pub mod field;
pub mod key;
pub mod keymap;
