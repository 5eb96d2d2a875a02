//! Lists of what a program needs of a config: reading them, checking them, and meeting them.

mod list;
mod meet;
mod status;
#[cfg(test)]
mod tests;

pub use list::{Entry, List, Setting};
pub use meet::{Obstruction, Unmet, meet};
pub use status::{Breach, Standing, Values, breaches, held_goals, successors, tally};
