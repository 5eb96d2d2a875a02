//! Running commands, and the cache of their answers.

pub mod cache;
mod process;
pub(super) mod python;
mod shell;

pub(super) use process::Output;
pub use process::Watch;
pub(super) use shell::{Pool, Shell};
