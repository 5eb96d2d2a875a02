//! Why a symbol has its value, and what to change to get another.

mod audit;
mod bound;
mod build_problems;
mod compare;
pub mod conventions;
pub mod fix;
mod follow_ups;
mod input_paths;
pub mod merge;
mod phrase;
mod unknown;
pub mod upgrade;
mod why;
mod words;

pub use audit::{Finding, audit, losses};
pub use build_problems::{BuildProblem, build_problems};
pub use compare::split_chosen;
pub use follow_ups::{FollowUps, follow_ups};
pub use phrase::{Phrase, Sentence, current, link, links, plain_text, set_command, settings, shown, written};
pub use unknown::{UnknownNames, unknown};
pub use why::{
    Cause, Elsewhere, FailedScript, Hints, Origin, ScriptMessages, Source, access, active_forces, explain,
    explain_refusal, failed_scripts, lock, owners, quote_default, refusal, skipped_commands, undefined,
};
