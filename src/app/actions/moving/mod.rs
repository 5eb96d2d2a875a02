//! Moving about.

mod back;
mod open;
mod step;
