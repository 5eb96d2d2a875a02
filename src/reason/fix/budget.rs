//! The time limit of a search, and its cancellation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

pub const TIME_LIMIT: Duration = Duration::from_secs(10);

/// When to stop searching.
#[derive(Debug, Clone)]
pub struct Budget {
    deadline: Instant,
    cancelled: Arc<AtomicBool>,
}

impl Budget {
    pub fn new(time: Duration) -> Self {
        Self { deadline: Instant::now() + time, cancelled: Arc::default() }
    }

    /// Also ends the searches that hold a clone.
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// A budget that ends after `time`, or with this one.
    pub(super) fn at_most(&self, time: Duration) -> Self {
        Self { deadline: self.deadline.min(Instant::now() + time), cancelled: Arc::clone(&self.cancelled) }
    }

    pub(super) fn is_spent(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed) || Instant::now() >= self.deadline
    }
}
