//! The state of a menu that has opened before the probes have ended.

use super::{App, Freshness, Status};
use crate::kconfig::model::{Model, SymbolId};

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
    pub fn status(&self) -> Status {
        let text = match &self.progress {
            Progress { slow_command: Some(command), .. } => format!("Waiting for {command}"),
            Progress { expected: 0, .. } => "Checking the toolchain".into(),
            Progress { finished, expected, .. } => format!("Checking the toolchain: probe {finished} of {expected}"),
        };
        Status { text: text.into(), hint: "values marked ~ may change".into(), is_warning: false }
    }
}

impl App {
    pub fn is_provisional(&self) -> bool {
        matches!(self.freshness, Freshness::Provisional(_))
    }

    /// Whether the probes' answers may still change the symbol's value.
    pub fn may_change(&self, symbol: SymbolId) -> bool {
        matches!(&self.freshness, Freshness::Provisional(provisional) if provisional.may_change[symbol.index()])
    }
}
