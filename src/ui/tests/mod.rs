//! The app driven by keys, with the screen that it draws.

mod bulk;
mod changing;
mod choice_reset;
mod comparing;
mod explaining;
mod finding;
mod habits;
mod hardware;
mod harness;
mod hook;
mod keeping;
mod pane;
mod previews;
mod provisional;
mod random;
mod requirements;
mod saving;
mod screens;
mod upgrading;
