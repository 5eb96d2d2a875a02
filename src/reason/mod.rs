//! Questions about a config: why a symbol has its value, and what to change to get another.
//!
//! Every answer is typed data. `report` puts it into words.

pub mod availability;
mod bound;
mod build_problems;
pub mod bulk;
mod compare;
pub mod conventions;
pub mod defconfigs;
pub mod effects;
pub mod fix;
pub mod follow_ups;
mod input_paths;
pub mod keep;
pub mod merge;
pub mod requirements;
mod similar_names;
pub mod upgrade;
pub mod why;
mod words;

pub use bound::Bound;
pub use build_problems::{BuildProblem, ProblemCause, build_problems};
pub use compare::Difference;
pub use similar_names::SimilarNames;
