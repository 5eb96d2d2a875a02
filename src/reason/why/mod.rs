//! Why a symbol has its value, and what keeps it from another.

mod blockers;
mod cause;
mod conflict;
mod explain;
mod hints;
mod obstacle;
mod root;
mod source;
mod steps;
mod terms;
pub mod toolchain;

pub use blockers::{Blocker, Blockers};
pub use cause::{Cause, ForceKind, active_forces, owners, strongest_selectors};
pub use conflict::{Contradiction, Link, Requirement, contradiction};
pub use explain::{explain, explain_refusal};
pub use hints::{Hints, Lookups, MissingCrossCompiler, OtherArchSymbols, ScriptMessages};
pub use obstacle::{Access, Obstacle, Refusal, Unmet, access, lock, obstacle, unapplied_edits};
pub use root::{Root, RootFinder};
pub use source::{Origin, Source};
pub use steps::{Detail, Freedom, Mismatch, Need, Reason, Standing, Step};
pub use terms::is_literal;
