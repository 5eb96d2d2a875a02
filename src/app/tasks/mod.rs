//! What works the same from every screen: editing, saving, opening, quitting.

pub mod bulk;
pub mod compare;
pub mod edit;
pub mod history;
pub mod hook;
pub mod keep;
pub mod lists;
pub mod machine;
pub mod merge;
pub mod open;
pub mod probes;
pub mod quit;
pub mod recover;
pub mod renames;
pub mod save;
pub mod save_as;
