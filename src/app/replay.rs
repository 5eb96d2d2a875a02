//! Judging the user's requests again once the probes have ended.

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::Document;
use super::request::{self, Fragment, Request, Verdict};
use crate::kconfig::eval::{Config, Edit, NamedEdit};
use crate::kconfig::files::ProblemKind;
use crate::kconfig::text::excerpt;
use crate::reason::fix::{Goal, Want};
use crate::reason::merge;
use crate::reason::{self, Phrase};

/// What was asked for and was not applied.
#[derive(Default)]
pub struct Misses {
    pub reasons: Vec<Phrase>,
    /// What a fix should reach.
    pub goals: Vec<Goal>,
}

impl Document {
    /// The history of `earlier`, made again on this document, which has none yet.
    ///
    /// A value that is refused at its turn gets a second chance: a later request may be its prerequisite, and the
    /// user had no way to know the order. If it does not hold in the end either, it is left out and reported.
    pub fn replay(&mut self, earlier: &Self) -> Misses {
        let (done, undone) = earlier.requests();
        let hopeless = self.hopeless_requests(&done);
        let mut misses = Misses::default();
        let mut doubtful: Vec<&NamedEdit> = Vec::new();
        let mut fragment_misses = Misses::default();
        for (position, &request) in done.iter().enumerate() {
            if !hopeless.contains(&position) {
                self.repeat(request);
            }
            match request {
                Request::Merge(fragments) => fragment_misses.extend(unmet_lines(&self.config, fragments)),
                Request::Set(edit) => doubtful.extend((!holds(&self.config, edit)).then_some(edit)),
                Request::Batch(edits) => doubtful.extend(edits.iter().filter(|edit| !holds(&self.config, edit))),
                Request::Revert(_) => {}
            }
        }
        // An edit that a later one hid needs no report, unless the user last saw it in effect.
        let doubtful: FxHashSet<&NamedEdit> = doubtful.into_iter().collect();
        for edit in earlier.requested_edits() {
            let was_seen = edit.value.is_some() && holds(&earlier.config, &edit);
            let is_named = |goal: &Goal| self.config.model().key(goal.symbol) == edit.key;
            let is_missed = !holds(&self.config, &edit) && (was_seen || doubtful.contains(&edit));
            if is_missed && !fragment_misses.goals.iter().any(is_named) {
                misses.add(&self.config, &edit);
            }
        }
        misses.extend(fragment_misses);

        let redoable = undone.iter().filter(|request| self.repeat(request)).count();
        for _ in 0..redoable {
            self.undo();
        }
        misses
    }

    /// The positions of the requests for one value that are refused at their turn, and do not hold in the end.
    fn hopeless_requests(&self, requests: &[&Request]) -> FxHashSet<usize> {
        let mut config = self.config.clone();
        let mut refused: FxHashMap<usize, &NamedEdit> = FxHashMap::default();
        for (position, request) in requests.iter().enumerate() {
            if let Request::Set(named) = request
                && named.resolve(&config).is_none_or(|edit| request::judge(&config, &edit) == Verdict::Refused)
            {
                refused.insert(position, named);
            }
            let edits = edits_of(request, &config, &self.saved);
            config.apply(&edits);
        }
        refused.into_iter().filter(|(_, edit)| !holds(&config, edit)).map(|(position, _)| position).collect()
    }

    /// False if the request has nothing to do here, and so makes no step.
    fn repeat(&mut self, request: &Request) -> bool {
        let edits = edits_of(request, &self.config, &self.saved);
        let makes_step = !edits.is_empty();
        if makes_step {
            self.apply(request.clone(), edits);
        }
        makes_step
    }
}

fn edits_of(request: &Request, config: &Config, saved: &Config) -> Vec<Edit> {
    match request {
        Request::Set(named) => {
            let Some(edit) = named.resolve(config) else { return Vec::new() };
            match request::judge(config, &edit) {
                Verdict::Unchanged => Vec::new(),
                Verdict::Refused => vec![edit],
                Verdict::Accepted(edits) => edits,
            }
        }
        Request::Revert(key) => request::edits_back_to(config, saved, config.model().find_key(key).as_slice()),
        Request::Batch(edits) => edits.iter().filter_map(|edit| edit.resolve(config)).collect(),
        Request::Merge(fragments) => request::merge_edits(config, fragments),
    }
}

fn holds(config: &Config, edit: &NamedEdit) -> bool {
    let edit = edit.resolve(config);
    edit.is_some_and(|edit| edit.value.is_none_or(|value| config.setting(edit.symbol) == Some(value)))
}

/// The lines of the fragments that were not applied in `config`.
pub fn unmet_lines(config: &Config, fragments: &[Fragment]) -> Misses {
    let model = config.model();
    let listings: Vec<_> = fragments.iter().map(|fragment| fragment.listing(model)).collect();
    let requests = merge::requests(model, &listings);
    let mut misses = Misses::default();
    for request in requests.iter().filter(|request| !request.goal().holds(config)) {
        let cause = reason::refusal(config, request.line.symbol, &request.line.value);
        let name = &fragments[request.fragment].name;
        misses.reasons.push(format!("{name}:{}: {}", request.line.number, cause.markup()).into());
    }
    if !misses.reasons.is_empty() {
        misses.goals = requests.iter().map(merge::Request::goal).collect();
    }
    for (fragment, listing) in fragments.iter().zip(&listings) {
        for problem in &listing.problems {
            let is_miss = match &problem.kind {
                ProblemKind::Repeated => false,
                ProblemKind::Unknown { value, .. } => value != b"n",
                ProblemKind::Malformed => true,
            };
            if is_miss {
                misses.reasons.push(format!("{}:{}: {}", fragment.name, problem.line, problem.message).into());
            }
        }
    }
    misses
}

impl Misses {
    fn add(&mut self, config: &Config, named: &NamedEdit) {
        match named.resolve(config) {
            Some(Edit { symbol, value: Some(value) }) => {
                self.reasons.push(reason::refusal(config, symbol, &value));
                self.goals.push(Goal { symbol, want: Want::Is(value) });
            }
            Some(Edit { value: None, .. }) => {}
            None if config.model().find_key(&named.key).is_some() => {
                self.reasons.push(format!("the value for {} does not suit its type", excerpt(&named.key)).into());
            }
            None => self.reasons.push(format!("{} is not in the tree", excerpt(&named.key)).into()),
        }
    }

    fn extend(&mut self, other: Self) {
        self.reasons.extend(other.reasons);
        self.goals.extend(other.goals);
    }
}
