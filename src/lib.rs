//! x
mod cli;
mod kconfig;
mod project;
pub use cli::run;
