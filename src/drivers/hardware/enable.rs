//! One plan that turns on the drivers that are missing.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::boot::{Offer, OpenQuestion, offers, open_questions};
use super::finding::{Finding, Remark, Status};
use super::rules::Rules;
use crate::drivers::condition::{Clause, Term};
use crate::drivers::index::{Driver, Match};
use crate::drivers::machine::Machine;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{SymbolId, Tri};
use crate::reason::conventions::{build_test_switches, expert_switch};
use crate::reason::fix::{self, Budget, Goal, RootCause, Unreached, Want, keep_settings, solve_many};
use crate::reason::why::Root;

/// For a whole machine, which may have a hundred devices.
pub const TIME_LIMIT: Duration = Duration::from_secs(60);
/// How many drivers are tried for one device.
const MAX_TRIES: usize = 4;

/// What to enable.
#[derive(Debug, Clone, Default)]
pub struct EnableRequest {
    /// Positions among the findings, or `None` for all. The others' drivers only stay as they are.
    pub devices: Option<Vec<usize>>,
    /// Build the drivers in, also where they could be modules or are now.
    pub builds_in: bool,
    /// What these ask for is turned on as well.
    pub boot_rules: &'static Rules,
}

impl EnableRequest {
    fn includes(&self, device: usize) -> bool {
        self.devices.as_ref().is_none_or(|devices| devices.contains(&device))
    }
}

#[derive(Debug, Clone, Default)]
pub struct Enabling {
    /// To be applied in order.
    pub edits: Vec<Edit>,
    /// The findings that were given. Where the best driver could not be enabled, the next has been taken.
    pub findings: Vec<Finding>,
    /// What the edits are for.
    pub goals: Vec<Goal>,
    pub failures: Vec<Failure>,
    pub open_questions: Vec<OpenQuestion>,
}

/// A device or boot option that stays as it was.
#[derive(Debug, Clone)]
pub enum Failure {
    /// The finding at this position.
    Device(usize, Unreached),
    /// The driver of the finding at this position is off, though every goal for it was reached.
    NoPlan(usize),
    BootOption(Offer, Unreached),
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

/// A driver that could not be enabled for the finding at this position, and why.
struct Refusal {
    device: usize,
    driver: Driver,
    cause: Unreached,
}

pub fn enable(
    base: &Config,
    machine: &Machine,
    findings: &[Finding],
    request: &EnableRequest,
    budget: &Budget,
) -> Enabling {
    let mut keep_off = build_test_switches(base.model());
    // Where such a switch is on already, the plan is made as if it were off, so that no driver leans on it.
    let mut strict = base.clone();
    for &switch in keep_off.iter().filter(|&&switch| base.tri(switch).is_on()) {
        strict.apply(&[Edit::tri(switch, Tri::No)]);
    }
    // These change the whole config, which is too much for one driver.
    keep_off.extend(base.model().modules.into_iter().chain(expert_switch(base.model())));
    let mut start =
        Planner { config: strict.clone(), edits: Vec::new(), reached: Vec::new(), keep_off: &keep_off, budget };
    let mut tried = Vec::new();
    let mut boot_failures = Vec::new();
    // These come first, because some decide which drivers there are. Those that complete a driver follow below.
    start.add_boot_options(machine, request, &mut tried, &mut boot_failures);

    let mut left = findings.to_vec();
    let mut refusals = Vec::new();
    let mut planner = loop {
        // Each round starts afresh, so that a driver that failed leaves none of its prerequisites on.
        let mut planner = start.clone();
        let refused = planner.add_drivers(base, &left, request);
        if refused.is_empty() {
            break planner;
        }
        for refusal in refused {
            move_on(base, &mut left, &mut refusals, refusal);
        }
    };
    planner.add_boot_options(machine, request, &mut tried, &mut boot_failures);
    let goals: Vec<Goal> = planner.reached.iter().filter(|goal| !goal.holds(base)).cloned().collect();
    let reached = planner.reached.clone();
    let mut edits = planner.needed_edits(&strict);
    edits.extend(keep_settings(base, &reached, &edits));

    let mut result = base.clone();
    result.apply(&edits);
    let resets = stale_numbers(base, &result);
    result.apply(&resets);
    edits.extend(resets);
    let mut failures = Vec::new();
    for (position, finding) in left.iter_mut().enumerate() {
        let first_refusal = refusals.iter().find(|it| it.device == position);
        if !request.includes(position) {
            *finding = findings[position].clone();
        } else if let Some(refusal) = first_refusal
            && finding.taken.is_empty()
        {
            if is_for_other_systems(&refusal.cause) && !finding.device.holds_root {
                continue;
            }
            *finding = findings[position].clone();
            failures.push(Failure::Device(position, refusal.cause.clone()));
        } else if finding.status(&result) == Status::Off {
            failures.push(Failure::NoPlan(position));
        }
    }
    failures.extend(boot_failures);
    let open_questions = open_questions(&result, machine, request.boot_rules);
    Enabling { edits, findings: left, goals, failures, open_questions }
}

/// A number that had no prompt was nobody's choice. With the 1 that a kernel for one core has, `NR_CPUS` would be 2.
fn stale_numbers(base: &Config, result: &Config) -> Vec<Edit> {
    let model = base.model();
    let is_stale = |&symbol: &SymbolId| {
        let is_newly_shown = !base.state(symbol).visible.is_on() && result.state(symbol).visible.is_on();
        let was_computed = base.setting(symbol).is_some() && base.user_value(symbol) == base.setting(symbol);
        model[symbol].kind.is_number() && is_newly_shown && was_computed
    };
    model.text_symbols.iter().copied().filter(is_stale).map(|symbol| Edit { symbol, value: None }).collect()
}

/// Whether no config of this architecture has the driver. A failed compiler probe does not count.
fn is_for_other_systems(cause: &Unreached) -> bool {
    let is_fixed = |root| matches!(root, RootCause::Root(Root::Fixed(_) | Root::Undefined(_)));
    cause.failure == fix::Failure::Impossible
        && !cause.config.tri(cause.goal.symbol).is_on()
        && is_fixed(cause.root_cause())
}

/// Drops the refused driver from its finding. If that leaves none, takes the next best.
fn move_on(base: &Config, findings: &mut [Finding], refusals: &mut Vec<Refusal>, refusal: Refusal) {
    let finding = &mut findings[refusal.device];
    finding.taken.retain(|found| found.driver != refusal.driver);
    let tries = 1 + refusals.iter().filter(|it| it.device == refusal.device).count();
    // A module that cannot be built in still drives its device, and a second driver would only compete with it.
    let is_driven = refusal.driver.when.holds(base);
    if finding.taken.is_empty() && !finding.others.is_empty() && tries < MAX_TRIES && !is_driven {
        finding.taken.push(finding.others.remove(0));
    }
    finding.remark = Some(Remark::Refused(refusal.cause.clone()));
    refusals.push(refusal);
}

impl Planner<'_> {
    /// For each goal, why it was not reached.
    fn reach(&mut self, goals: &[Goal]) -> Vec<Option<Unreached>> {
        let mut causes = vec![None; goals.len()];
        if goals.iter().all(|goal| goal.holds(&self.config)) {
            self.reached.extend_from_slice(goals);
            return causes;
        }
        let earlier = self.reached.len();
        let partial = solve_many(&self.config, &[&self.reached[..], goals].concat(), self.keep_off, self.budget);
        for unreached in partial.unreached.into_iter().filter(|it| it.index >= earlier) {
            let position = unreached.index - earlier;
            causes[position] = Some(unreached);
        }
        self.reached.extend(goals.iter().zip(&causes).filter(|(_, cause)| cause.is_none()).map(|it| it.0.clone()));
        self.edits.extend(partial.plan.edits);
        self.config = partial.result;
        causes
    }

    /// As [`Self::reach`], but no option that is on in `base` goes off or down for the goals.
    fn reach_harmlessly(&mut self, base: &Config, goals: &[Goal]) -> Vec<Option<Unreached>> {
        let model = base.model();
        loop {
            let mut trial = self.clone();
            let causes = trial.reach(goals);
            let mut pins = Vec::new();
            for symbol in trial.config.changes_since(&self.config).into_iter().map(|change| change.symbol) {
                let least = base.tri(symbol).min(self.config.tri(symbol));
                let pin = Goal::at_least(symbol, least);
                let is_setting = model[symbol].kind.is_logic() && model.prompt_node(symbol).is_some();
                if is_setting && trial.config.tri(symbol) < least && !self.reached.contains(&pin) {
                    pins.push(pin);
                }
            }
            if pins.is_empty() {
                *self = trial;
                return causes;
            }
            self.reached.extend(pins);
        }
    }

    fn add_boot_options(
        &mut self,
        machine: &Machine,
        request: &EnableRequest,
        tried: &mut Vec<Offer>,
        failures: &mut Vec<Failure>,
    ) {
        // One can show the prompt of another.
        loop {
            let mut new = offers(&self.config, machine, request.boot_rules);
            new.retain(|offer| !tried.contains(offer));
            if new.is_empty() {
                return;
            }
            let goals: Vec<Goal> = new.iter().map(|offer| Goal::tri(offer.symbol, offer.value)).collect();
            let causes = new.iter().zip(self.reach(&goals));
            failures.extend(causes.filter_map(|(offer, cause)| Some(Failure::BootOption(*offer, cause?))));
            tried.extend(new);
        }
    }

    fn add_drivers(&mut self, base: &Config, findings: &[Finding], request: &EnableRequest) -> Vec<Refusal> {
        let all = findings.iter().enumerate().flat_map(|(at, finding)| finding.taken.iter().map(move |it| (at, it)));
        // One that is on only by a switch for build tests is left as it is.
        let is_in_plan = |&(at, found): &(usize, &Match)| {
            let condition = &found.driver.when;
            if condition.holds(base) { condition.holds(&self.config) } else { request.includes(at) }
        };
        let mut drivers: Vec<(usize, &Driver)> = all.filter(is_in_plan).map(|(at, it)| (at, &it.driver)).collect();
        // Where goals conflict the earlier wins: what works now must go on working, and the root disk comes next.
        drivers.sort_by_key(|&(at, driver)| (!driver.when.holds(base), !findings[at].device.holds_root));
        let mut causes = vec![None; drivers.len()];
        // A clause with alternatives is nearly always met by what the plain ones bring in, so it waits for them.
        for takes_alternatives in [false, true] {
            let mut goals = Vec::new();
            let mut askers = Vec::new();
            for (asker, &(at, driver)) in drivers.iter().enumerate().filter(|(asker, _)| causes[*asker].is_none()) {
                let is_new_for_root = findings[at].device.holds_root && !driver.when.holds(base);
                let builds_in = is_new_for_root || (request.builds_in && request.includes(at));
                let built_in = if builds_in { driver.owner.as_deref() } else { None };
                let clauses = driver.when.clauses().rev().filter(|it| (it.terms().count() > 1) == takes_alternatives);
                goals.extend(clauses.filter_map(|clause| goal(&self.config, clause, built_in)));
                askers.resize(goals.len(), asker);
            }
            for (asker, cause) in askers.into_iter().zip(self.reach_harmlessly(base, &goals)) {
                causes[asker] = causes[asker].take().or(cause);
            }
        }
        let refusal = |((device, driver), cause): ((usize, &Driver), Option<Unreached>)| {
            Some(Refusal { device, driver: driver.clone(), cause: cause? })
        };
        drivers.into_iter().zip(causes).filter_map(refusal).collect()
    }

    /// The edits, without those that later goals made needless. The first virtio driver needs something to select
    /// the core, for example, and the transport that comes later does that too.
    fn needed_edits(self, start: &Config) -> Vec<Edit> {
        let mut seen = FxHashSet::default();
        let mut edits: Vec<Edit> = self.edits.iter().rev().filter(|edit| seen.insert(edit.symbol)).cloned().collect();
        edits.reverse();
        let mut trial = start.clone();
        let mut steps: Vec<_> =
            edits.into_iter().map(|edit| (trial.apply(std::slice::from_ref(&edit)), edit)).collect();
        let will_do = |trial: &Config| {
            self.reached.iter().all(|goal| goal.holds(trial))
                && trial.unmet().all(|symbol| self.config.state(symbol).is_unmet())
                && self.keep_off.iter().all(|&symbol| trial.tri(symbol) <= self.config.tri(symbol))
        };
        // Leaving one out can make another needless.
        loop {
            let before = steps.len();
            for position in (0..before).rev() {
                let redo = trial.revert(&steps[position].0);
                if will_do(&trial) {
                    steps.remove(position);
                } else {
                    trial.revert(&redo);
                }
            }
            if steps.len() == before {
                break;
            }
        }
        let edits: Vec<Edit> = steps.into_iter().map(|(_, edit)| edit).collect();
        let mut replayed = start.clone();
        replayed.apply(&edits);
        // In a choice, reverting one edit can undo a part of another.
        if will_do(&replayed) { edits } else { self.edits }
    }
}

/// The goal that meets a clause. The option named `built_in` is to be y, where m would meet it too.
fn goal(config: &Config, clause: Clause, built_in: Option<&str>) -> Option<Goal> {
    let model = config.model();
    let is_defined = |term: &Term| term.option(model).is_some();
    let term = clause.terms().find(|term| term.holds(config)).or_else(|| clause.terms().find(is_defined))?;
    let symbol = term.option(model).filter(|&symbol| model[symbol].kind.is_logic())?;
    let passing: Vec<Tri> = Tri::ALL.into_iter().filter(|&value| term.accepts(value)).collect();
    let want = match passing[..] {
        [Tri::Module, Tri::Yes] if built_in == Some(term.symbol) => Want::Is(Value::Tri(Tri::Yes)),
        [Tri::Module, Tri::Yes] => Want::On,
        _ if term.holds(config) => Want::Is(config.value(symbol)),
        _ => Want::Is(Value::Tri(*passing.last()?)),
    };
    Some(Goal { symbol, want })
}
