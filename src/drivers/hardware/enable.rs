//! One plan that turns on the drivers that are missing.

use std::time::Duration;

use super::boot::{BootOption, Offer, offers};
use super::{Finding, Status};
use crate::drivers::condition::Term;
use crate::drivers::index::Driver;
use crate::drivers::machine::Machine;
use crate::kconfig::conventions::build_test_switches;
use crate::kconfig::eval::{Change, Config, Edit, Value};
use crate::kconfig::model::{SymbolId, Tri};
use crate::kconfig::reason::Hints;
use crate::kconfig::reason::fix::{Budget, Goal, Want, solve_many};

/// For a whole machine, which may have a hundred devices.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);
/// How many times a device may move on to its next driver.
const MOST_ROUNDS: usize = 4;

pub struct Request<'a> {
    pub machine: &'a Machine,
    /// To be turned on as well.
    pub boot_options: &'a [BootOption],
    /// Build the drivers in, also where they could be modules or are now.
    pub builds_in: bool,
}

#[derive(Debug, Clone, Default)]
pub struct Enabling {
    /// To be applied in order.
    pub edits: Vec<Edit>,
    /// The findings that were given. Where the best driver could not be enabled, the next has been taken.
    pub findings: Vec<Finding>,
    /// Each device or boot option that stays off, with the cause. Printable.
    pub failures: Vec<(String, String)>,
}

impl Enabling {
    /// The changes that the edits make themselves, and those that follow from them.
    pub fn changes(&self, before: &Config, after: &Config) -> (Vec<Change>, Vec<Change>) {
        let is_edited = |change: &Change| self.edits.iter().any(|edit| edit.symbol == change.symbol);
        after.changes_since(before).into_iter().partition(is_edited)
    }
}

/// The config so far, and the goals that it must go on meeting.
#[derive(Clone)]
struct Planner<'a> {
    config: Config,
    edits: Vec<Edit>,
    reached: Vec<Goal>,
    keep_off: &'a [SymbolId],
    budget: &'a Budget,
}

pub fn enable(base: &Config, findings: &[Finding], request: &Request, budget: &Budget) -> Enabling {
    let keep_off = build_test_switches(base.model());
    let mut start =
        Planner { config: base.clone(), edits: Vec::new(), reached: Vec::new(), keep_off: &keep_off, budget };
    // Where such a switch is on already, the plan is made as if it were off, so that no driver leans on it.
    start.config.apply(
        &keep_off.iter().filter(|&&it| base.tri(it).is_on()).map(|&it| Edit::tri(it, Tri::No)).collect::<Vec<_>>(),
    );
    let (mut tried, mut boot_failures) = (Vec::new(), Vec::new());
    // These come first, because some decide which drivers there are. Those that complete a driver follow below.
    start.add_boot_options(request, &mut tried, &mut boot_failures);

    let mut findings = findings.to_vec();
    let mut round = 0;
    let (mut planner, causes) = loop {
        // Each round starts afresh, so that a driver that failed leaves none of its prerequisites on.
        let mut planner = start.clone();
        let causes = planner.add_drivers(base, &findings, request.builds_in);
        round += 1;
        let mut moved_on = false;
        for (finding, cause) in findings.iter_mut().zip(&causes).filter(|_| round < MOST_ROUNDS) {
            if let Some(cause) = cause.as_ref().filter(|_| finding.taken.len() == 1 && !finding.others.is_empty()) {
                finding.taken = vec![finding.others.remove(0)];
                finding.reason = Some(cause.clone());
                moved_on = true;
            }
        }
        if !moved_on {
            break (planner, causes);
        }
    };
    if causes.iter().any(Option::is_some) {
        let possible: Vec<Finding> = findings
            .iter()
            .zip(&causes)
            .filter(|(it, cause)| cause.is_none() || it.taken.len() > 1)
            .map(|it| it.0.clone())
            .collect();
        planner = start;
        planner.add_drivers(base, &possible, request.builds_in);
    }
    planner.add_boot_options(request, &mut tried, &mut boot_failures);

    let mut result = base.clone();
    result.apply(&planner.edits);
    let failure = |(finding, cause): (&Finding, Option<String>)| {
        let left_off = || {
            (finding.status(&result) == Status::Off)
                .then(|| format!("no plan was found for {}", finding.option_names()))
        };
        Some((finding.device.label(), cause.or_else(left_off)?))
    };
    let failures = findings.iter().zip(causes).filter_map(failure).chain(boot_failures).collect();
    Enabling { edits: planner.edits, findings, failures }
}

impl Planner<'_> {
    /// For each goal, why it was not reached.
    fn reach(&mut self, goals: &[Goal]) -> Vec<Option<String>> {
        let mut causes = vec![None; goals.len()];
        if goals.is_empty() {
            return causes;
        }
        let earlier = self.reached.len();
        let partial = solve_many(&self.config, &[&self.reached[..], goals].concat(), self.keep_off, self.budget);
        for unreached in partial.unreached.iter().filter(|it| it.index >= earlier) {
            let (name, cause) = (
                partial.result.model().name(unreached.goal.symbol),
                unreached.cause(&partial.result, &Hints::default()),
            );
            causes[unreached.index - earlier] = Some(format!("{name} cannot be enabled: {cause}"));
        }
        self.reached.extend(goals.iter().zip(&causes).filter(|(_, cause)| cause.is_none()).map(|it| it.0.clone()));
        self.edits.extend(partial.plan.edits);
        self.config = partial.result;
        causes
    }

    fn add_boot_options(&mut self, request: &Request, tried: &mut Vec<Offer>, failures: &mut Vec<(String, String)>) {
        // One can show the prompt of another.
        loop {
            let mut new = offers(&self.config, request.machine, request.boot_options);
            new.retain(|offer| !tried.contains(offer));
            if new.is_empty() {
                return;
            }
            let goals: Vec<Goal> = new.iter().map(|offer| Goal::tri(offer.symbol, Tri::Yes)).collect();
            let causes = new.iter().zip(self.reach(&goals));
            failures.extend(causes.filter_map(|(offer, cause)| Some((format!("for {}", offer.purpose), cause?))));
            tried.extend(new);
        }
    }

    /// For each finding, why its driver could not be enabled.
    fn add_drivers(&mut self, base: &Config, findings: &[Finding], builds_in: bool) -> Vec<Option<String>> {
        let mut drivers: Vec<(usize, &Driver)> = Vec::new();
        drivers.extend(
            (0..).zip(findings).flat_map(|(at, finding)| finding.taken.iter().map(move |found| (at, &found.driver))),
        );
        // Where goals conflict the earlier wins: what works now must go on working, and the root disk comes next.
        drivers.retain(|(_, driver)| !driver.when.holds(base) || driver.when.holds(&self.config));
        drivers.sort_by_key(|&(at, driver)| (!driver.when.holds(base), !findings[at].device.holds_root));
        let mut causes = vec![None; findings.len()];
        // A clause with alternatives is nearly always met by what the plain ones bring in, so it waits for them.
        for takes_alternatives in [false, true] {
            let (mut goals, mut askers) = (Vec::new(), Vec::new());
            for &(at, driver) in drivers.iter().filter(|(at, _)| causes[*at].is_none()) {
                let builds_in = builds_in || (findings[at].device.holds_root && !driver.when.holds(base));
                for clause in
                    driver.when.clauses().rev().filter(|clause| (clause.terms().count() > 1) == takes_alternatives)
                {
                    let is_own = |term: &Term| Some(term.symbol) == driver.owner.as_deref();
                    let met = clause.terms().find(|term| term.holds(&self.config));
                    let term = met.or_else(|| clause.terms().find(|term| term.option(base.model()).is_some()));
                    if let Some(goal) = term.and_then(|term| goal(&self.config, term, builds_in && is_own(&term))) {
                        goals.push(goal);
                        askers.push(at);
                    }
                }
            }
            for (at, cause) in askers.into_iter().zip(self.reach(&goals)) {
                causes[at] = causes[at].take().or(cause);
            }
        }
        causes
    }
}

fn goal(config: &Config, term: Term, builds_in: bool) -> Option<Goal> {
    let symbol = term.option(config.model()).filter(|&symbol| config.model()[symbol].kind.is_logic())?;
    let passing: Vec<Tri> = Tri::ALL.into_iter().filter(|&value| term.accepts(value)).collect();
    let want = match passing[..] {
        [Tri::Module, Tri::Yes] if builds_in => Want::Is(Value::Tri(Tri::Yes)),
        [Tri::Module, Tri::Yes] => Want::On,
        _ if term.holds(config) => Want::Is(config.value(symbol)),
        _ => Want::Is(Value::Tri(*passing.last()?)),
    };
    Some(Goal { symbol, want })
}
