//! Whether the probes have ended, and which values may still change until they have.

use crate::kconfig::model::{Model, SymbolId};

/// Whether the probes' answers that the tree was read with can be trusted.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Freshness {
    Fresh,
    /// The answers are from the cache, and the probes are running again.
    Checking,
    /// There are no answers yet, and the probes are running.
    Provisional(Provisional),
    /// The answers are from the cache, and the probes failed for this reason.
    Unknown(String),
}

/// How far the probes are.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Progress {
    pub finished: usize,
    pub expected: usize,
    /// One that has been running for long.
    pub slow_command: Option<String>,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Provisional {
    pub progress: Progress,
    /// By symbol: whether it reads a probe's answer, directly or through other symbols.
    may_change: Vec<bool>,
}

impl Provisional {
    pub fn new(model: &Model) -> Self {
        let mut may_change = vec![false; model.symbols.len()];
        for &symbol in &model.order {
            let mut reads_probe = false;
            model.for_each_read(symbol, |read, _, term| {
                reads_probe |= may_change[read.index()] || term.is_some_and(|term| model.exprs.probe(term).is_some());
            });
            may_change[symbol.index()] = reads_probe;
        }
        Self { progress: Progress::default(), may_change }
    }

    /// What the status line says when there is nothing else to say.
    pub fn status(&self) -> String {
        match &self.progress {
            Progress { slow_command: Some(command), .. } => format!("Waiting for {command}"),
            Progress { expected: 0, .. } => "Checking the toolchain".into(),
            Progress { finished, expected, .. } => format!("Checking the toolchain: probe {finished} of {expected}"),
        }
    }
}

impl Freshness {
    pub fn is_waiting(&self) -> bool {
        matches!(self, Self::Checking | Self::Provisional(_))
    }

    pub fn is_provisional(&self) -> bool {
        matches!(self, Self::Provisional(_))
    }

    /// Whether the probes' answers may still change the symbol's value.
    pub fn may_change(&self, symbol: SymbolId) -> bool {
        matches!(self, Self::Provisional(provisional) if provisional.may_change[symbol.index()])
    }
}
