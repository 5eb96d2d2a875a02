//! Options that a working system needs and that no device table shows.

use super::rules::{Rules, matches, name};
use crate::drivers::condition::Term;
use crate::drivers::machine::{Device, Machine};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{SymbolId, Tri};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Offer {
    pub symbol: SymbolId,
    pub value: Tri,
    pub purpose: &'static str,
}

/// What a system needs and the input does not tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OpenQuestion {
    /// This option is off, and the machine's programs may need it.
    WordSize(&'static str),
    RootFileSystem,
    /// The input is a list such as `lspci`'s, which lacks the devices behind the controllers.
    OtherBuses,
}

/// What the rules ask for that the config lacks, and that this tree lets a user set. Those of one purpose are together.
pub fn offers(config: &Config, machine: &Machine, rules: &'static Rules) -> Vec<Offer> {
    let model = config.model();
    let mut offers: Vec<Offer> = Vec::new();
    for entry in rules.entries(config, machine) {
        let pattern = name(entry);
        let symbols: Vec<SymbolId> = if pattern.contains('*') {
            model.options().filter(|&symbol| matches(pattern, &model.name(symbol))).collect()
        } else {
            Vec::from_iter(model.find_option(pattern.as_bytes()))
        };
        let enough = if entry.alternatives[0].value == b"y" { Tri::Yes } else { Tri::Module };
        for symbol in symbols {
            let is_missing = model[symbol].kind.is_logic() && config.tri(symbol) < enough;
            // An optional entry completes what is on, and brings in nothing else.
            let highest = if entry.is_optional { config.allowed(symbol).into_iter().max() } else { Some(Tri::Yes) };
            if let Some(value) = highest.filter(|&value| value >= enough)
                && is_missing
                && model.prompt_node(symbol).is_some()
                && offers.iter().all(|offer| offer.symbol != symbol)
            {
                let last = offers.iter().rposition(|offer| offer.purpose == entry.reason);
                offers.insert(last.map_or(offers.len(), |at| at + 1), Offer { symbol, value, purpose: &entry.reason });
            }
        }
    }
    offers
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
    if !rules.is_empty() && machine.has_only_bus_listings() {
        questions.push(OpenQuestion::OtherBuses);
    }
    questions
}
