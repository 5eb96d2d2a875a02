//! Saving, opening and quitting.

mod keep;
mod merge;
mod open_file;
mod quit;
mod recover;
pub mod save;
mod save_as;
mod upgrade;
