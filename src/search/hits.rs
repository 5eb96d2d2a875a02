//! Joins the search by words with the search by module, file and device.

use rustc_hash::FxHashSet;

use super::{Index, Query};
use crate::drivers;
use crate::drivers::index::DriverIndex;
use crate::kconfig::eval::Config;
use crate::kconfig::model::NodeId;

/// What a hit matched, other than its name, prompt or help.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MatchedBy {
    Drivers(drivers::search::MatchedBy),
    Value,
}

impl MatchedBy {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Drivers(by) => by.as_str(),
            Self::Value => "value",
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hit {
    pub node: NodeId,
    /// With a printable phrase: "builds the module e1000e".
    pub why: Option<(MatchedBy, String)>,
}

#[derive(Debug, Default)]
pub struct Results {
    /// Best first.
    pub hits: Vec<Hit>,
    /// What was found that no option here stands for: a file that is always built, or another architecture's driver.
    pub note: Option<String>,
    /// The source files whose tables gave the answer. `None` for an id that was not found, which any file may have gained.
    pub sources: Option<Vec<String>>,
}

pub fn search(config: &Config, names: &Index, drivers: Option<&DriverIndex>, typed: &str) -> Results {
    let model = config.model();
    let query = Query::new(model, typed);
    let found = drivers.map(|index| drivers::search::find(config, index, typed)).unwrap_or_default();
    let as_hit = |hit: drivers::search::Hit| Hit { node: hit.node, why: Some((MatchedBy::Drivers(hit.by), hit.why)) };
    let from_drivers: Vec<Hit> = found.hits.into_iter().map(as_hit).collect();
    let leading = found.leading;
    let as_spelt = if found.is_conclusive { Vec::new() } else { names.search_as_spelt(config, &query) };
    let is_answered = !from_drivers.is_empty() || found.note.is_some() || !as_spelt.is_empty();
    let sources = (is_answered || !found.may_be_id).then_some(found.sources);
    let by_name = if is_answered { as_spelt } else { names.search(config, &query) };

    let with_why = |&node: &NodeId| {
        let known = from_drivers.iter().find(|hit| hit.node == node).cloned();
        let value =
            || query.matched_value(config, node).map(|value| (MatchedBy::Value, format!("its value is {value}")));
        known.unwrap_or_else(|| Hit { node, why: value() })
    };
    // An option of that very name comes before all else, unless it is a hidden helper and the word names a module or
    // a device.
    let is_exact = |&node: &NodeId| query.is_name_of(model, node) && (leading == 0 || model[node].prompt.is_some());
    let (exact, rest) = by_name.split_at(usize::from(by_name.first().is_some_and(is_exact)));
    let (best, rest) = rest.split_at(rest.len().min(3));
    let mut hits: Vec<Hit> = exact.iter().map(with_why).collect();
    hits.extend(from_drivers[..leading].iter().cloned().chain(best.iter().map(with_why)));
    hits.extend(from_drivers[leading..].iter().cloned().chain(rest.iter().map(with_why)));
    let mut seen = FxHashSet::default();
    hits.retain(|hit| seen.insert(hit.node));
    Results { hits, note: found.note, sources }
}
