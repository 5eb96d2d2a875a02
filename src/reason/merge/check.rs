//! Which lines of fragments do not hold in a config, and why.

use rustc_hash::FxHashMap;

use super::requests::{self, Fragment, Override, Place, Request, Verdict};
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, ProblemKind};
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::text::printable;
use crate::reason::SimilarNames;
use crate::reason::fix::Goal;
use crate::reason::upgrade::likely_renames;
use crate::reason::why::{Contradiction, Lookups, Refusal, Root, RootFinder, contradiction};

#[derive(Debug, Clone)]
pub struct Check {
    /// The config that was checked.
    pub config: Config,
    /// Of the fragments.
    pub names: Vec<String>,
    pub requests: Vec<Request>,
    /// In the order of the fragments' lines.
    pub misses: Vec<Miss>,
    /// Lines that turn off a symbol which the tree lacks. They are no failure, but may be misspelt or out of date.
    pub remarks: Vec<Miss>,
    pub overrides: Vec<Override>,
}

#[derive(Debug, Clone)]
pub struct Miss {
    pub place: Place,
    pub cause: MissCause,
}

#[derive(Debug, Clone)]
pub enum MissCause {
    /// With the reader's message.
    Unreadable(String),
    Unknown {
        name: Vec<u8>,
        /// The option that it seems to have become.
        successor: Option<SymbolId>,
        similar: Vec<SymbolId>,
    },
    Blocked {
        refusal: Refusal,
        root: Root,
        /// The requests, by position, that are in its way.
        rivals: Vec<usize>,
        /// How it and those requests exclude each other, if plain dependencies and selects show that.
        contradiction: Option<Contradiction>,
        /// If prerequisites were looked for.
        verdict: Option<Verdict>,
    },
}

impl Miss {
    /// The name in its line, printable. `None` if the line could not be read.
    pub fn name(&self, model: &Model) -> Option<String> {
        match &self.cause {
            MissCause::Unreadable(_) => None,
            MissCause::Unknown { name, .. } => Some(printable(name).into_owned()),
            MissCause::Blocked { refusal, .. } => Some(model.name(refusal.symbol).into_owned()),
        }
    }
}

impl Check {
    /// `verdicts` are by request, or empty if no prerequisites were looked for.
    pub fn new(config: Config, fragments: &[Fragment], verdicts: &[Option<Verdict>]) -> Self {
        let listings: Vec<Listing> = fragments.iter().map(|fragment| fragment.listing(config.model())).collect();
        let (requests, overrides) = requests::read(config.model(), &listings);
        let (mut misses, remarks) = unusable_lines(&config, fragments, &listings);
        misses.extend(blocked_lines(&config, &requests, verdicts));
        misses.sort_by_key(|miss| miss.place);
        let names = fragments.iter().map(|fragment| fragment.name.clone()).collect();
        Self { config, names, requests, misses, remarks, overrides }
    }

    pub fn goals(&self) -> Vec<Goal> {
        self.requests.iter().map(Request::goal).collect()
    }

    /// Whether other edits might make a line hold that does not.
    pub fn may_be_resolved(&self) -> bool {
        self.misses.iter().any(|miss| match &miss.cause {
            MissCause::Blocked { root, verdict: None, .. } => root.may_be_resolved(&self.config),
            MissCause::Blocked { .. } | MissCause::Unreadable(_) | MissCause::Unknown { .. } => false,
        })
    }

    pub fn lookups(&self) -> Lookups {
        let lookups = |miss: &Miss| match &miss.cause {
            MissCause::Unreadable(_) => Lookups::default(),
            MissCause::Unknown { .. } => Lookups::for_undefined_name(),
            MissCause::Blocked { root, .. } => root.lookups(),
        };
        self.misses.iter().chain(&self.remarks).map(lookups).collect()
    }
}

/// The lines that name no option or cannot be read: those that are failures, and those that are not.
fn unusable_lines(config: &Config, fragments: &[Fragment], listings: &[Listing]) -> (Vec<Miss>, Vec<Miss>) {
    let similar_names = SimilarNames::new(config.model());
    let mut misses = Vec::new();
    let mut remarks = Vec::new();
    for (fragment, listing) in listings.iter().enumerate() {
        let renames = likely_renames(config, listing, &fragments[fragment].text);
        let successors: FxHashMap<usize, SymbolId> = renames.iter().map(|it| (it.line, it.symbol)).collect();
        for problem in &listing.problems {
            let place = Place { fragment, line: problem.line };
            match &problem.kind {
                ProblemKind::Repeated => {}
                ProblemKind::Malformed => {
                    misses.push(Miss { place, cause: MissCause::Unreadable(problem.message.clone()) });
                }
                ProblemKind::Unknown { name, value } => {
                    let successor = successors.get(&problem.line).copied();
                    let cause = MissCause::Unknown { name: name.clone(), successor, similar: similar_names.find(name) };
                    let list = if value == b"n" { &mut remarks } else { &mut misses };
                    list.push(Miss { place, cause });
                }
            }
        }
    }
    (misses, remarks)
}

fn blocked_lines(config: &Config, requests: &[Request], verdicts: &[Option<Verdict>]) -> Vec<Miss> {
    let held = requests.iter().enumerate().filter(|(_, request)| request.goal().holds(config));
    let held: FxHashMap<SymbolId, usize> = held.map(|(position, request)| (request.symbol, position)).collect();
    let wanted_on = requests.iter().filter(|request| request.value.tri().is_on()).map(|request| request.symbol);
    let mut roots = RootFinder::new(config, held.keys().copied()).expecting(wanted_on);
    let mut misses = Vec::new();
    for (position, request) in requests.iter().enumerate().filter(|(_, it)| !held.contains_key(&it.symbol)) {
        let root = roots.of_value(request.symbol, &request.value);
        let verdict = verdicts.get(position).cloned().flatten();
        let rivals = match (&verdict, root) {
            (Some(Verdict::ConflictsWith(rivals)), _) => rivals.clone(),
            (_, Root::Pinned(symbol)) => Vec::from_iter(held.get(&symbol).copied()),
            _ => Vec::new(),
        };
        let refusal = Refusal::new(config, request.symbol, &request.value);
        let involved = rivals.iter().map(|&rival| &requests[rival]).chain([request]);
        let involved = involved.filter(|it| config.model()[it.symbol].kind.is_logic());
        let contradiction = if rivals.is_empty() {
            None
        } else {
            contradiction(config.model(), involved.map(|it| (it.symbol, it.value.tri().is_on())))
        };
        let cause = MissCause::Blocked { refusal, root, rivals, contradiction, verdict };
        misses.push(Miss { place: request.place, cause });
    }
    misses
}
