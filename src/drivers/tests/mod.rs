//! On small trees in memory.

mod choosing;
mod damaged;
mod machines;
mod makefiles;
mod sources;
mod trimming;
