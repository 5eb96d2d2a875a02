//! On small trees in memory.

mod choosing;
mod damaged;
mod machines;
mod makefiles;
mod pasted;
mod rules;
mod sources;
mod trimming;
