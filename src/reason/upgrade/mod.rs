//! Reading a config file of another release of its tree: what was renamed, what is lost and why, and what is new.

mod audit;
mod carry;
mod computed;
mod declared;
mod losses;
mod names;
mod old_file;
mod old_tree;
mod pairing;
mod release;
mod rename;
#[cfg(test)]
mod tests;

pub use audit::{Audit, likely_renames};
pub use carry::{Item, Proposal, Upgrade};
pub(super) use losses::differing_lines;
pub use losses::{Loss, LossCause, LossGroup};
pub use old_tree::OldTree;
pub use release::OtherRelease;
pub use rename::{Evidence, Rename, Shape};
