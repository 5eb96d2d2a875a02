//! Options that a working system or a device needs and that no device table shows.

use bstr::ByteSlice;

use super::finding::Finding;
use super::rules::{Group, IS_64_BIT, Role, Rules, matches, name};
use crate::drivers::condition::Term;
use crate::drivers::index::Driver;
use crate::drivers::machine::Machine;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{SymbolId, Tri};
use crate::reason::availability::available_symbols;
use crate::reason::requirements::Entry;

const ROOT_DISK: &str = "the way to the root disk";
/// Values of entries, besides `on` and `y`.
const DEFAULT: &[u8] = b"default";
const CORES: &[u8] = b"cores";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Offer {
    pub symbol: SymbolId,
    /// Otherwise a module will do.
    pub builds_in: bool,
    pub role: Role,
    pub sets_word_size: bool,
    pub purpose: &'static str,
}

/// The lists whose conditions hold.
pub(super) fn groups(
    config: &Config,
    machine: &Machine,
    findings: &[Finding],
    rules: &'static Rules,
) -> Vec<&'static Group> {
    let mut facts = machine.facts.clone();
    facts.extend(drivers(config, findings).filter_map(|driver| Some(format!("driver:{}", driver.owner.as_ref()?))));
    facts.extend((machine.is_64_bit == Some(true)).then(|| IS_64_BIT.to_owned()));
    rules.groups(config, &facts)
}

/// Those that are on.
fn drivers<'a>(config: &Config, findings: &'a [Finding]) -> impl Iterator<Item = &'a Driver> {
    let taken = findings.iter().flat_map(|finding| &finding.taken).map(|found| &found.driver);
    taken.filter(|driver| driver.when.holds(config))
}

/// What the rules ask for that the config lacks, and that this tree lets a user set. Those of one purpose are together.
pub fn offers(config: &Config, machine: &Machine, findings: &[Finding], rules: &'static Rules) -> Vec<Offer> {
    let model = config.model();
    let available = available_symbols(model);
    let own_options: Vec<SymbolId> = drivers(config, findings).filter_map(|driver| driver.option(model)).collect();
    let mut all = Vec::new();
    for group in groups(config, machine, findings, rules) {
        let role = group.role;
        if !matches!(role, Role::Boot | Role::Guess | Role::Root | Role::Device) {
            continue;
        }
        let is_covered = |driver: &&Driver| group.has_source(&driver.path);
        let covered = drivers(config, findings).filter(is_covered).filter_map(|driver| driver.option(model));
        let offer = |symbol| Offer { symbol, builds_in: true, role, sets_word_size: false, purpose: ROOT_DISK };
        all.extend(covered.filter(|&symbol| config.tri(symbol) == Tri::Module).map(offer));
        for entry in &group.entries {
            let sets_word_size = rules.for_64_bit().any(|it| name(it) == name(entry));
            for symbol in options(config, entry, &own_options).into_iter().filter(|&symbol| available.has(symbol)) {
                let offer = |builds_in| Offer { symbol, builds_in, role, sets_word_size, purpose: &entry.reason };
                all.extend(missing(config, role, entry, symbol).map(|value| offer(value == Tri::Yes)));
            }
        }
    }
    let mut offers: Vec<Offer> = Vec::new();
    for offer in all {
        let covers = |known: &Offer| known.symbol == offer.symbol && (known.builds_in || !offer.builds_in);
        if !offers.iter().any(covers) {
            let last = offers.iter().rposition(|known| known.purpose == offer.purpose);
            offers.insert(last.map_or(offers.len(), |at| at + 1), offer);
        }
    }
    offers
}

fn value(entry: &Entry) -> &[u8] {
    &entry.alternatives[0].value
}

/// The least value that the entry asks for, if the option lacks what it asks and can be given it.
fn missing(config: &Config, role: Role, entry: &Entry, symbol: SymbolId) -> Option<Tri> {
    let enough = if value(entry) == b"y" { Tri::Yes } else { Tri::Module };
    if !config.model().is_switch(symbol) || config.tri(symbol) >= enough {
        return None;
    }
    // An optional entry completes what is on, and brings in nothing else.
    let highest = if entry.is_optional { config.allowed(symbol).into_iter().max()? } else { Tri::Yes };
    (highest >= enough).then_some(if role == Role::Boot { highest } else { enough })
}

/// A name with a wildcard stands for the options that are on by default, or else for those under the machine's drivers.
fn options(config: &Config, entry: &Entry, drivers: &[SymbolId]) -> Vec<SymbolId> {
    let model = config.model();
    let pattern = name(entry);
    if !pattern.contains('*') {
        return Vec::from_iter(model.find_option(pattern.as_bytes()));
    }
    // This spares nearly every option the slow match.
    let part = pattern.split('*').max_by_key(|part| part.len()).unwrap_or_default();
    let is_named = |&option: &SymbolId| model.name(option).contains(part) && matches(pattern, &model.name(option));
    if value(entry) == DEFAULT {
        return model.options().filter(is_named).filter(|&option| config.default_value(option).tri().is_on()).collect();
    }
    drivers.iter().flat_map(|&driver| model.dependent_options(driver)).filter(is_named).collect()
}

/// The edits that raise a limit on the number of cores to the machine's.
pub(super) fn core_limits(config: &Config, machine: &Machine, rules: &'static Rules) -> Vec<Edit> {
    let entries = groups(config, machine, &[], rules).into_iter().flat_map(|group| &group.entries);
    let limits = entries.filter(|it| value(it) == CORES).filter_map(|it| Term::on(name(it)).option(config.model()));
    let number = |config: &Config, symbol| config.text(symbol).to_str().ok()?.parse::<usize>().ok();
    let edit = |symbol| {
        let edit = Edit { symbol, value: Some(Value::text(machine.cores.to_string().as_bytes())) };
        let mut trial = config.clone();
        trial.apply(std::slice::from_ref(&edit));
        (number(&trial, symbol)? > number(config, symbol)?).then_some(edit)
    };
    limits.filter_map(edit).collect()
}

/// The modules that the root disk may need, if the rules know its kind.
pub fn modules_on_the_way_to_root(
    config: &Config,
    machine: &Machine,
    findings: &[Finding],
    rules: &'static Rules,
) -> Option<Vec<SymbolId>> {
    groups(config, machine, findings, rules).iter().find(|group| group.role == Role::Root)?;
    let offers = offers(config, machine, findings, rules).into_iter().filter(|offer| offer.role == Role::Root);
    Some(offers.map(|offer| offer.symbol).filter(|&symbol| config.tri(symbol) == Tri::Module).collect())
}
