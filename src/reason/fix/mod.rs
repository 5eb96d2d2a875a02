//! Finding the edits that give options the wanted values.
//!
//! A goal-directed search proposes edits, and a SAT solver takes over where that fails. Neither is trusted:
//! every plan is trimmed and checked with the real evaluator.

mod budget;
mod caution;
mod cost;
mod goal;
mod impossible;
mod keep;
mod many;
mod plan;
mod problem;
mod route;
mod sat;
mod search;
mod solve;
mod sparing;
#[cfg(test)]
mod tests;

pub use budget::{Budget, TIME_LIMIT};
pub use caution::Caution;
pub use goal::{Goal, Want};
pub use impossible::{Impossible, RootCause};
pub use keep::keep_settings;
pub use many::{Failure, Unreached, solve_many};
pub use plan::{Outcome, Plan};
#[cfg(any(test, fuzzing))]
pub use solve::solve;
pub use sparing::solve_sparing;
