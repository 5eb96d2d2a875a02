//! The SAT solver: complete where the goal-directed search is not, and the only part that can prove "impossible".

mod circuit;
mod cone;
mod encoder;
mod logic;
mod solve;
mod text;

pub use solve::{is_small, solve};
