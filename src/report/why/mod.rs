//! Why a symbol has its value, and what keeps it from another.

mod cause;
mod obstacle;
mod steps;
mod toolchain;
mod tree;

pub use cause::{undefined, unknown_name};
pub use obstacle::{access, lock, obstacle, refusal, root, term_with_value};
pub use steps::{Sentence, report, sentences};
pub use toolchain::skipped_commands;
pub use tree::tree;
