//! Judging the user's requests again once the probes have ended.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Document;
use super::request::{self, Request, Verdict};
use crate::kconfig::eval::{Config, Edit, NamedEdit};
use crate::kconfig::model::Tri;
use crate::reason::bulk::Bulk;
use crate::reason::merge::Check;

/// What was asked for and was not applied.
#[derive(Default)]
pub struct Misses {
    pub edits: Vec<NamedEdit>,
    /// Each merge, checked at its turn.
    pub merges: Vec<Check>,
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
        for (position, &request) in done.iter().enumerate() {
            if !hopeless.contains(&position) {
                self.repeat(request);
            }
            match request {
                Request::Merge(fragments) => misses.merges.push(Check::new(self.config.clone(), fragments, &[])),
                Request::Set(edit) if holds(&self.config, edit) => {}
                Request::Set(edit) => doubtful.push(edit),
                Request::Batch { edits, .. } | Request::Each(edits) => {
                    doubtful.extend(edits.iter().filter(|edit| !holds(&self.config, edit)))
                }
                Request::Revert(_) => {}
            }
        }
        // An edit that a later one hid needs no report, unless the user last saw it in effect.
        let doubtful: FxHashSet<&NamedEdit> = doubtful.into_iter().collect();
        let model = self.config.model();
        let reported: FxHashSet<String> =
            misses.merges.iter().flat_map(|check| &check.misses).filter_map(|miss| miss.name(model)).collect();
        // A marked row that went off with its parent has no line of its own, and is off all the same.
        let is_off_as_marked = |named: &NamedEdit| {
            let is_off = |edit: Edit| edit == Edit::tri(edit.symbol, Tri::No) && !self.config.tri(edit.symbol).is_on();
            let is_marked = done.iter().any(|request| matches!(request, Request::Each(edits) if edits.contains(named)));
            is_marked && named.resolve(&self.config).is_some_and(is_off)
        };
        for edit in earlier.requested_edits() {
            let was_seen = edit.value.is_some() && holds(&earlier.config, &edit);
            let is_missed = !holds(&self.config, &edit) && (was_seen || doubtful.contains(&edit));
            if is_missed && !is_off_as_marked(&edit) && !reported.contains(&*String::from_utf8_lossy(&edit.key)) {
                misses.edits.push(edit);
            }
        }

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
        Request::Batch { edits, .. } => edits.iter().filter_map(|edit| edit.resolve(config)).collect(),
        Request::Each(edits) => {
            let wanted: Vec<Edit> = edits.iter().filter_map(|edit| edit.resolve(config)).collect();
            Bulk::new(config, &wanted).edits
        }
        Request::Merge(fragments) => request::merge_edits(config, fragments),
    }
}

fn holds(config: &Config, edit: &NamedEdit) -> bool {
    let edit = edit.resolve(config);
    edit.is_some_and(|edit| edit.value.is_none_or(|value| config.setting(edit.symbol) == Some(value)))
}
