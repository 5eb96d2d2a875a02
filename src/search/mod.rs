//! Search in people's own words: over names, prompts, menu titles, values, help and a vocabulary.
//!
//! A [`Query`] is split into words. `readings` and `terms` find what each may stand for, `evidence` notes where each
//! entry has it, `rank` adds that up with the `prior`, and `hits` joins the result with that of the driver index.

mod evidence;
mod filter;
mod hits;
mod index;
mod lexicon;
mod pasted;
mod pattern;
mod prior;
mod query;
mod rank;
mod readings;
mod terms;
#[cfg(test)]
mod tests;
mod vocabulary;
mod words;

pub use filter::{STATES, Scope};
pub use hits::{Hit, Note, Reason, Results};
pub use index::Index;
pub use query::{Query, Refusal};
