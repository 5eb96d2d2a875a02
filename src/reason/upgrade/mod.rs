//! Carrying a config file to another release of its tree: what was renamed, what is lost and why, and what is new.

mod computed;
mod declared;
mod losses;
mod names;
mod old_file;
mod old_tree;
mod pairing;
mod release;
mod rename;
mod report;
#[cfg(test)]
mod tests;

pub use losses::{Loss, LossGroup};
pub use old_tree::OldTree;
pub use release::OtherRelease;
pub use rename::Rename;
pub use report::Upgrade;
