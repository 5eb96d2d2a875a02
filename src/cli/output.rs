//! Writing to standard output and error without panicking on a closed pipe.

use std::io::{ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

static FAILED: AtomicBool = AtomicBool::new(false);

pub fn bytes(bytes: &[u8]) {
    let mut stdout = std::io::stdout().lock();
    let written = stdout.write_all(bytes).and_then(|()| stdout.flush());
    // Ignore EPIPE. Any other error means that output was lost.
    if written.is_err_and(|error| error.kind() != ErrorKind::BrokenPipe) {
        FAILED.store(true, Ordering::Relaxed);
    }
}

pub fn line(text: &str) {
    bytes(format!("{text}\n").as_bytes());
}

pub fn error(text: &str) {
    _ = std::io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn has_failed() -> bool {
    FAILED.load(Ordering::Relaxed)
}
