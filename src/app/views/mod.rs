//! The state of each screen. `ui` draws them.

pub mod cursor;
pub mod dialog;
pub mod menu;
pub mod prose;
pub mod reader;
pub mod search;
pub mod topics;
