//! A machine's devices and their drivers.

mod attention;
mod devices;
mod reasons;
mod summary;

pub use self::attention::{Overview, offers};
pub use self::devices::{table, tally};
#[cfg(any(test, fuzzing))]
pub use self::reasons::remark;
pub use self::reasons::{failure, reason};
pub use self::summary::{changes, summary};
