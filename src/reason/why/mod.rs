//! Why a symbol has its value, and what keeps it from another.

mod blockers;
mod brief;
mod cause;
mod conflict;
mod explain;
mod hints;
mod probe;
mod root;
mod terms;
#[cfg(test)]
mod tests;

pub use blockers::{Blockers, Obstacle};
pub use brief::{access, lock, obstacle, refusal, skipped_commands};
pub use cause::{Cause, active_forces, owners, quote_default, undefined};
pub use conflict::contradiction;
pub use explain::{explain, explain_refusal};
pub use hints::{Elsewhere, Hints, Origin, ScriptMessages, Source};
pub use probe::{FailedScript, failed_scripts};
pub use root::{Root, RootFinder};
