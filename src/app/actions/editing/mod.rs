//! Changing values.

mod commit;
mod edit_text;
mod follow_up;
mod reset;
mod set_value;
mod undo;
