//! Why a symbol has its value, and what to change to get another.

mod audit;
mod bound;
mod build_problems;
mod compare;
pub mod fix;
mod follow_ups;
mod phrase;
mod unknown;
pub mod upgrade;
mod why;
mod words;

pub use audit::{Finding, audit, losses};
pub use build_problems::{BuildProblem, build_problems};
pub use compare::split_chosen;
pub use follow_ups::{FollowUps, follow_ups};
pub use phrase::{Phrase, Sentence, current, link, links, plain_text, shown, written};
pub use unknown::UnknownNames;
pub use why::{
    Cause, Elsewhere, FailedScript, Hints, Origin, Source, SourceKind, access, active_forces, failed_scripts, lock,
    owners, quote_default, refusal, skipped_commands,
};

use super::eval::{Config, Value};
use super::model::{Model, SymbolId};

pub fn explain(config: &Config, symbol: SymbolId, elsewhere: &Elsewhere) -> Vec<Sentence> {
    why::explain(config, symbol, &elsewhere.clone().into())
}

pub fn explain_refusal(config: &Config, symbol: SymbolId, wanted: &Value, elsewhere: &Elsewhere) -> Vec<Sentence> {
    why::explain_refusal(config, symbol, wanted, &elsewhere.clone().into())
}

pub fn undefined(name: &[u8], elsewhere: &Elsewhere) -> String {
    why::undefined(name, &elsewhere.clone().into())
}

pub fn unknown(model: &Model, name: &[u8], elsewhere: &Elsewhere) -> String {
    UnknownNames::new(model).describe(name, &elsewhere.clone().into())
}
