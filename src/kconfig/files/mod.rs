//! `.config`, defconfigs, fragments, and the files generated for the build.

mod compression;
pub mod decode;
pub mod generated;
mod keep;
mod kernel_image;
mod lines;
mod load;
mod lzop;
mod misspellings;
mod prefix;
mod sdkconfig;
mod write;

pub use compression::Compression;
pub use keep::keep;
pub use lines::{Line, Listing, Problem, ProblemKind, unquote};
pub use load::Loaded;
pub use prefix::other_prefix;
pub use write::{assignment, close_raw_string, dot_config, fragment, minimal, same_contents};
