//! One file per command.

pub mod check;
pub mod diff;
pub mod hardware;
pub mod hook;
pub mod keep;
pub mod local_modules;
pub mod manual;
pub mod menu;
pub mod merge;
pub mod require;
pub mod search;
pub mod set;
pub mod upgrade;
pub mod why;
