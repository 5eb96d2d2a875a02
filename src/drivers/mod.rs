//! Which option builds which module, source file and driver, and what a machine needs. No I/O: Makefile text, C text
//! and device lists come in.

mod condition;
pub mod hardware;
pub mod id;
pub mod index;
pub mod local_modules;
pub mod machine;
mod makefile;
pub mod module_list;
pub mod search;
mod source;
#[cfg(any(test, fuzzing))]
pub mod testing;
#[cfg(test)]
mod tests;
pub mod tree;
