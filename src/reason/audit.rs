//! What in a config file did not hold.

use super::phrase::Phrase;
use super::why::refusal;
use crate::kconfig::eval::{Config, Value};
use crate::kconfig::files::{Listing, Problem, ProblemKind};
use crate::kconfig::model::{Kind, Model, SymbolId};
use crate::kconfig::text::excerpt;

#[derive(Debug, Clone)]
pub struct Finding {
    pub line: usize,
    /// The option and the value that the line asks for, unless the line could not be read.
    pub asked: Option<(SymbolId, Value)>,
    /// Saving would take away something that the file has on, or has set.
    pub is_loss: bool,
    problem: Option<Problem>,
}

impl Finding {
    pub fn describe(&self, config: &Config) -> Phrase {
        match &self.asked {
            Some((symbol, value)) => refusal(config, *symbol, value),
            None => self.problem.as_ref().map_or("", |problem| &problem.message).into(),
        }
    }

    /// The name of its symbol, or else its line.
    pub fn subject(&self, model: &Model) -> String {
        match (&self.asked, self.problem.as_ref().map(|problem| &problem.kind)) {
            (Some((symbol, _)), _) => model.name(*symbol).into_owned(),
            (_, Some(ProblemKind::Unknown { name, .. })) => excerpt(name),
            _ => format!("line {}", self.line),
        }
    }
}

/// The findings that are losses. Those of options that a person can have chosen come first, as they matter most.
pub fn losses<'a>(model: &Model, findings: &'a [Finding]) -> Vec<&'a Finding> {
    let mut losses: Vec<&Finding> = findings.iter().filter(|finding| finding.is_loss).collect();
    losses.sort_by_key(|finding| finding.asked.as_ref().is_none_or(|&(symbol, _)| model.prompt_node(symbol).is_none()));
    losses
}

/// The lines of `listing` that `config`, loaded from it, does not agree with. In file order.
pub fn audit(config: &Config, listing: &Listing) -> Vec<Finding> {
    let model = config.model();
    let mut findings = Vec::new();
    for line in listing.final_lines(model) {
        let symbol = line.symbol;
        // Where every symbol is written, a hidden string or number has a placeholder value.
        let is_placeholder =
            model.dialect.output.writes_everything && model[symbol].kind.is_text() && !config.state(symbol).written;
        if config.setting(symbol).as_ref() == Some(&line.value) || is_placeholder {
            continue;
        }
        let is_loss = match model[symbol].kind {
            Kind::Bool | Kind::Tristate => line.value.tri() > config.tri(symbol),
            _ => model.prompt_node(symbol).is_some(),
        };
        findings.push(Finding { line: line.number, asked: Some((symbol, line.value.clone())), is_loss, problem: None });
    }
    for problem in &listing.problems {
        let is_loss = match &problem.kind {
            ProblemKind::Repeated => continue,
            ProblemKind::Unknown { value, .. } => value != b"n",
            ProblemKind::Malformed => true,
        };
        findings.push(Finding { line: problem.line, asked: None, is_loss, problem: Some(problem.clone()) });
    }
    findings.sort_by_key(|finding| finding.line);
    findings
}
