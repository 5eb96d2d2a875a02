//! One file per command.

pub mod diff;
pub mod manual;
pub mod menu;
pub mod merge;
pub mod search;
pub mod set;
pub mod why;
