//! Finding options, and finding out about them.

mod explain;
mod fix;
mod search;
