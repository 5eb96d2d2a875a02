//! The line that shows how far the driver index has been built.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::args::Arguments;
use crate::drivers::index::Progress;

/// Runs `work`. If that builds the index, shows a temporary progress line on a terminal.
pub fn while_indexing<T>(arguments: &Arguments, work: impl FnOnce(&Progress) -> T) -> T {
    const WIDTH: usize = 40;
    if arguments.common.silent || !std::io::stderr().is_terminal() {
        return work(&Progress::default());
    }
    let write = |text: &str| _ = write!(std::io::stderr(), "\r{text:WIDTH$}\r");
    let is_shown = AtomicBool::new(false);
    let show = |percent| {
        is_shown.store(true, Ordering::Relaxed);
        write(&format!("tconf: indexing the tree's drivers: {percent}%"));
    };
    let result = Progress::shown_while(Duration::from_millis(100), show, work);
    if is_shown.into_inner() {
        write("");
    }
    result
}
