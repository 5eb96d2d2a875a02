//! The line that shows how far the driver index has been built.

use std::io::{IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use super::args::Arguments;
use crate::drivers::index::Progress;

/// Does the work. If that builds the index, a terminal shows a line meanwhile, which is then erased.
pub fn while_indexing<T>(arguments: &Arguments, work: impl FnOnce(&Progress) -> T) -> T {
    const WIDTH: usize = 60;
    let progress = &Progress::default();
    if arguments.common.silent || !std::io::stderr().is_terminal() {
        return work(progress);
    }
    let (running, ended) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let show = |text: &str| _ = write!(std::io::stderr(), "\r{text:WIDTH$}\r");
            while ended.recv_timeout(Duration::from_millis(100)) == Err(RecvTimeoutError::Timeout) {
                progress
                    .percent()
                    .into_iter()
                    .for_each(|it| show(&format!("tconf: indexing the tree's drivers: {it}%")));
            }
            progress.percent().into_iter().for_each(|_| show(""));
        });
        let result = work(progress);
        drop(running);
        result
    })
}
