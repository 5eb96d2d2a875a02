//! Changing values.

mod commit;
mod edit_text;
mod reset;
mod set_value;
mod undo;
