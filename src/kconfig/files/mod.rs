//! `.config`, defconfigs, fragments, and the files generated for the build.

pub mod decode;
mod format;
pub mod generated;
mod lines;
mod load;
mod misspellings;
mod prefix;
mod sdkconfig;
mod settings;
mod write;

pub use decode::Compression;
pub use format::assignment;
pub use lines::{Line, Listing, NotAConfig, ProblemKind, unquote};
pub use load::Loaded;
pub use prefix::other_prefix;
pub use settings::{SettingChange, Settings, without_prefix};
pub use write::{dot_config, fragment, minimal, same_contents};
