//! Progress of building the index.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

#[derive(Debug, Default)]
pub struct Progress {
    done: AtomicUsize,
    total: AtomicUsize,
}

impl Progress {
    /// Does the work. While that builds the index, another thread calls `show` with each new percentage.
    pub fn shown_while<T>(pause: Duration, show: impl Fn(usize) + Send, work: impl FnOnce(&Self) -> T) -> T {
        let progress = &Self::default();
        let (running, ended) = mpsc::channel::<()>();
        std::thread::scope(|scope| {
            _ = std::thread::Builder::new().spawn_scoped(scope, move || {
                let mut shown = None;
                while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                    let percent = progress.percent();
                    if percent != shown
                        && let Some(percent) = percent
                    {
                        show(percent);
                    }
                    shown = percent;
                }
            });
            let result = work(progress);
            drop(running);
            result
        })
    }

    /// Notes that a build has begun, before its size is known.
    pub fn begin(&self) {
        self.expect(usize::MAX);
    }

    pub(super) fn expect(&self, steps: usize) {
        self.total.store(steps, Ordering::Relaxed);
    }

    pub(super) fn advance(&self) {
        self.done.fetch_add(1, Ordering::Relaxed);
    }

    /// `None` until a build begins, which it never does if the cache is good.
    fn percent(&self) -> Option<usize> {
        (100 * self.done.load(Ordering::Relaxed)).checked_div(self.total.load(Ordering::Relaxed))
    }
}
