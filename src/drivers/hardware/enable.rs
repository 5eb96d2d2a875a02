//! One plan that turns on the drivers that are missing.

use std::time::Duration;

use super::finding::{Finding, Remark, Status};
use super::offers::{Offer, core_limits, offers};
use super::planner::Planner;
use super::questions::{OpenQuestion, open_questions};
use super::rules::{Role, Rules};
use crate::drivers::condition::{Clause, Term};
use crate::drivers::index::{Driver, Match};
use crate::drivers::machine::Machine;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{SymbolId, Tri};
use crate::reason::conventions::{build_test_switches, expert_switch};
use crate::reason::fix::{Budget, Goal, Unreached, Want, keep_settings};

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
    /// With all devices, what these ask for them is turned on as well.
    pub rules: &'static Rules,
    /// So is what they ask for a system.
    pub boots: bool,
}

impl EnableRequest {
    fn includes(&self, device: usize) -> bool {
        self.devices.as_ref().is_none_or(|devices| devices.contains(&device))
    }

    fn offers(&self, config: &Config, machine: &Machine, findings: &[Finding]) -> Vec<Offer> {
        let mut offers = offers(config, machine, findings, self.rules);
        offers.retain(|offer| self.devices.is_none() && (self.boots || offer.role == Role::Device));
        for offer in &mut offers {
            offer.builds_in |= self.builds_in && config.allowed(offer.symbol).contains(&Tri::Yes);
        }
        offers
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
    /// What was turned on besides the drivers.
    pub offers: Vec<Offer>,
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
    let mut start = Planner::new(strict.clone(), &keep_off, budget);
    let mut tried = Vec::new();
    // These come first, because some decide which drivers there are. Those that complete a driver follow below.
    add_offers(&mut start, base, |config| request.offers(config, machine, &[]), &mut tried);

    let mut left = findings.to_vec();
    let mut refusals = Vec::new();
    let mut planner = loop {
        // Each round starts afresh, so that a driver that failed leaves none of its prerequisites on.
        let mut planner = start.clone();
        let refused = add_drivers(&mut planner, base, &left, request);
        if refused.is_empty() {
            break planner;
        }
        for refusal in refused {
            move_on(base, &mut left, &mut refusals, refusal);
        }
    };
    add_offers(&mut planner, base, |config| request.offers(config, machine, &left), &mut tried);
    let goals: Vec<Goal> = planner.reached.iter().filter(|goal| !goal.holds(base)).cloned().collect();
    let reached = planner.reached.clone();
    let mut edits = planner.needed_edits(&strict);
    edits.extend(keep_settings(base, &reached, &edits));

    let mut result = base.clone();
    result.apply(&edits);
    let resets = stale_numbers(base, &result);
    result.apply(&resets);
    edits.extend(resets);
    if request.boots {
        let limits = core_limits(&result, machine, request.rules);
        result.apply(&limits);
        edits.extend(limits);
    }
    let mut failures = Vec::new();
    for (position, finding) in left.iter_mut().enumerate() {
        let first_refusal = refusals.iter().find(|it| it.device == position);
        if !request.includes(position) {
            *finding = findings[position].clone();
        } else if let Some(refusal) = first_refusal
            && finding.taken.is_empty()
        {
            if finding.device.is_presumed {
                continue;
            }
            *finding = findings[position].clone();
            failures.push(Failure::Device(position, refusal.cause.clone()));
        } else if finding.status(&result) == Status::Off {
            failures.push(Failure::NoPlan(position));
        }
    }
    let mut offers = Vec::new();
    for (offer, cause) in tried {
        match cause {
            Some(_) if offer.role == Role::Guess => {}
            Some(cause) => failures.push(Failure::BootOption(offer, cause)),
            None => offers.push(offer),
        }
    }
    let open_questions = if request.boots { open_questions(&result, machine, request.rules) } else { Vec::new() };
    Enabling { edits, findings: left, goals, offers, failures, open_questions }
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

/// Turns on what the rules ask for now. `tried` has each offer so far, and why it was not met.
fn add_offers(
    planner: &mut Planner,
    base: &Config,
    offers_for: impl Fn(&Config) -> Vec<Offer>,
    tried: &mut Vec<(Offer, Option<Unreached>)>,
) {
    let goal = |offer: &Offer| {
        let want = if offer.builds_in { Want::Is(Value::Tri(Tri::Yes)) } else { Want::On };
        Goal { symbol: offer.symbol, want }
    };
    // One can show the prompt of another.
    loop {
        let mut new = offers_for(&planner.config);
        new.retain(|offer| tried.iter().all(|(known, _)| known != offer));
        if new.is_empty() {
            return;
        }
        // The word size cannot change without taking the other one's options away.
        let (word_size, others): (Vec<Offer>, _) = new.into_iter().partition(|offer| offer.sets_word_size);
        let goals: Vec<Goal> = word_size.iter().map(goal).collect();
        tried.extend(word_size.into_iter().zip(planner.reach(&goals)));
        let goals: Vec<Goal> = others.iter().map(goal).collect();
        tried.extend(others.into_iter().zip(planner.reach_harmlessly(base, &goals)));
    }
}

fn add_drivers(planner: &mut Planner, base: &Config, findings: &[Finding], request: &EnableRequest) -> Vec<Refusal> {
    let all = findings.iter().enumerate().flat_map(|(at, finding)| finding.taken.iter().map(move |it| (at, it)));
    // One that is on only by a switch for build tests is left as it is.
    let is_in_plan = |&(at, found): &(usize, &Match)| {
        let condition = &found.driver.when;
        if condition.holds(base) { condition.holds(&planner.config) } else { request.includes(at) }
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
            let is_for_root = findings[at].device.holds_root && (request.boots || !driver.when.holds(base));
            let builds_in = is_for_root || (request.builds_in && request.includes(at));
            let built_in = if builds_in { driver.owner.as_deref() } else { None };
            let clauses = driver.when.clauses().rev().filter(|it| (it.terms().count() > 1) == takes_alternatives);
            goals.extend(clauses.filter_map(|clause| goal(&planner.config, clause, built_in)));
            askers.resize(goals.len(), asker);
        }
        for (asker, cause) in askers.into_iter().zip(planner.reach_harmlessly(base, &goals)) {
            causes[asker] = causes[asker].take().or(cause);
        }
    }
    let refusal = |((device, driver), cause): ((usize, &Driver), Option<Unreached>)| {
        Some(Refusal { device, driver: driver.clone(), cause: cause? })
    };
    drivers.into_iter().zip(causes).filter_map(refusal).collect()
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
        // To hold this at n would rule out y as well.
        [Tri::No, Tri::Yes] if term.holds(config) => return None,
        _ if term.holds(config) => Want::Is(config.value(symbol)),
        _ => Want::Is(Value::Tri(*passing.last()?)),
    };
    Some(Goal { symbol, want })
}
