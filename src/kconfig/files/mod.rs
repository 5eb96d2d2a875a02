//! `.config`, defconfigs, fragments, and the files generated for the build.

pub mod decode;
pub mod generated;
mod lines;
mod load;
mod write;

pub use lines::{Line, Listing, NotAConfig, Problem, ProblemKind, unquote};
pub use load::Loaded;
pub use write::{assignment, close_raw_string, dot_config, fragment, minimal, same_contents};
