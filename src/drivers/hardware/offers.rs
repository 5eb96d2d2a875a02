//! Options that a working system or a device needs and that no device table shows.

use super::finding::Finding;
use super::rules::{IS_64_BIT, Role, Rules, matches, name};
use crate::drivers::condition::Term;
use crate::drivers::machine::{Device, Machine};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Model, SymbolId, Tri};
use crate::reason::availability::available_symbols;
use crate::reason::requirements::Entry;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Offer {
    pub symbol: SymbolId,
    /// Otherwise a module will do.
    pub builds_in: bool,
    pub role: Role,
    pub sets_word_size: bool,
    pub purpose: &'static str,
}

/// What a system needs and the input does not tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OpenQuestion {
    /// This option is off, and the machine's programs may need it.
    WordSize(&'static str),
    RootFileSystem,
    /// The root file system is on a device that a program has to put together.
    StackedRoot,
    /// The input is a list such as `lspci`'s, which lacks the devices behind the controllers.
    OtherBuses,
}

/// What the rules ask for that the config lacks, and that this tree lets a user set. Those of one purpose are together.
pub fn offers(config: &Config, machine: &Machine, findings: &[Finding], rules: &'static Rules) -> Vec<Offer> {
    let model = config.model();
    let available = available_symbols(model);
    let mut drivers: Vec<SymbolId> = findings.iter().flat_map(|finding| finding.options(model)).collect();
    drivers.retain(|&driver| config.tri(driver).is_on());
    let mut facts = machine.facts.clone();
    facts.extend(drivers.iter().map(|&driver| format!("driver:{}", model.name(driver))));
    facts.extend((machine.is_64_bit == Some(true)).then(|| IS_64_BIT.to_owned()));

    let mut offers: Vec<Offer> = Vec::new();
    let mut groups = rules.groups(config, &facts);
    groups.retain(|group| matches!(group.role, Role::Boot | Role::Guess | Role::Device));
    for (role, entry) in groups.iter().flat_map(|group| group.entries.iter().map(|entry| (group.role, entry))) {
        let enough = if entry.alternatives[0].value == b"y" { Tri::Yes } else { Tri::Module };
        for symbol in options(model, entry, &drivers) {
            let is_missing = model[symbol].kind.is_logic() && config.tri(symbol) < enough;
            if !is_missing || model.prompt_node(symbol).is_none() || !available.has(symbol) {
                continue;
            }
            // An optional entry completes what is on, and brings in nothing else.
            let highest = if entry.is_optional { config.allowed(symbol).into_iter().max() } else { Some(Tri::Yes) };
            let Some(highest) = highest.filter(|&value| value >= enough) else { continue };
            let builds_in = enough == Tri::Yes || (role == Role::Boot && highest == Tri::Yes);
            let sets_word_size = rules.for_64_bit().any(|it| name(it) == name(entry));
            let offer = Offer { symbol, builds_in, role, sets_word_size, purpose: &entry.reason };
            if offers.iter().all(|known| known.symbol != symbol) {
                let last = offers.iter().rposition(|known| known.purpose == entry.reason);
                offers.insert(last.map_or(offers.len(), |at| at + 1), offer);
            }
        }
    }
    offers
}

/// A name with a wildcard stands for the machine's drivers or, in an optional entry, for the options under them.
fn options(model: &Model, entry: &Entry, drivers: &[SymbolId]) -> Vec<SymbolId> {
    let pattern = name(entry);
    if !pattern.contains('*') {
        return Vec::from_iter(model.find_option(pattern.as_bytes()));
    }
    let mut options = drivers.to_vec();
    if entry.is_optional {
        options = drivers.iter().flat_map(|&driver| model.dependent_options(driver)).collect();
    }
    options.retain(|&option| matches(pattern, &model.name(option)));
    options
}

/// What a system that follows the rules may still need.
pub(super) fn open_questions(config: &Config, machine: &Machine, rules: &'static Rules) -> Vec<OpenQuestion> {
    let mut questions = Vec::new();
    for option in rules.for_64_bit().map(name) {
        if machine.is_64_bit.is_none()
            && let Some(symbol) = Term::on(option).option(config.model())
            && config.is_changeable(symbol)
            && !config.tri(symbol).is_on()
        {
            questions.push(OpenQuestion::WordSize(option));
        }
    }
    if !rules.is_empty() && !machine.devices.iter().any(Device::is_file_system) {
        questions.push(OpenQuestion::RootFileSystem);
    }
    if machine.facts.iter().any(|fact| fact.starts_with("root:/dev/mapper/") || fact.starts_with("root:/dev/dm-")) {
        questions.push(OpenQuestion::StackedRoot);
    }
    if !rules.is_empty() && machine.has_only_bus_listings() {
        questions.push(OpenQuestion::OtherBuses);
    }
    questions
}
