//! Reads Kconfig trees and edits their configurations, with the results that each tree's own tool gives.
//!
//! This is the library behind the `tconf` program. [`Options`] opens a [`Session`], which does everything else.
//!
//! ```
//! # fn main() -> Result<(), Box<dyn std::error::Error>> {
//! # let folder = tempfile::tempdir()?;
//! # let tree = folder.path();
//! std::fs::write(tree.join("Kconfig"), r#"
//! config NET
//!     bool "Networking"
//! config WIFI
//!     bool "Wi-Fi"
//!     depends on NET
//! "#)?;
//! std::fs::write(tree.join(".config"), "CONFIG_WIFI=y\n")?;
//!
//! let mut session = tconf::Options::new(tree).open()?;
//! assert!(session.warnings()[0].ends_with(".config:1: WIFI=y: it depends on NET (n)"));
//! assert_eq!(session.get("WIFI")?.as_deref(), Some("n"));
//!
//! assert!(matches!(session.set("WIFI", "y"), Err(tconf::Error::Refused(_))));
//!
//! let changes = session.resolve("WIFI", "y")?;
//! assert_eq!(changes[0].symbol, "NET");
//!
//! session.save()?;
//! assert!(std::fs::read_to_string(tree.join(".config"))?.ends_with("CONFIG_NET=y\nCONFIG_WIFI=y\n"));
//! # Ok(())
//! # }
//! ```

mod api;
mod app;
mod cli;
mod drivers;
#[cfg(fuzzing)]
#[path = "../tests/fuzz/targets.rs"]
pub mod fuzz;
mod kconfig;
mod project;
mod reason;
mod report;
mod search;
mod terminal;
mod ui;

pub use api::{
    Change, Checked, Entry, EntryKind, Error, FailedLine, Hit, LostSetting, Merged, Options, Plan, Problem,
    RenamedSetting, Requirement, Session, Symbol, Type, Upgraded,
};

/// Runs the examples in the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;

/// Runs the `tconf` program with these arguments, the first of which is its name.
pub fn run(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> std::process::ExitCode {
    cli::run(arguments)
}
