//! The app driven by keys, with the screen that it draws.

mod changing;
mod choice_reset;
mod explaining;
mod finding;
mod hardware;
mod harness;
mod hook;
mod keeping;
mod previews;
mod provisional;
mod random;
mod saving;
mod screens;
mod upgrading;
