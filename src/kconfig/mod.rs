//! The Kconfig language. Nothing here touches the terminal, the file system or the process environment.

pub mod demo;
pub mod diagnostic;
pub mod dialect;
pub mod eval;
pub mod files;
pub mod host;
pub mod limits;
mod link;
pub mod model;
pub mod syntax;
#[cfg(test)]
pub mod testing;
pub mod text;
