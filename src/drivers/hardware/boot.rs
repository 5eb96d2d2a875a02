//! Options that a working system needs and that no device implies.

use crate::drivers::condition::Term;
use crate::drivers::machine::{Device, Machine};
use crate::kconfig::eval::Config;
use crate::kconfig::model::SymbolId;

/// A line of a project's list of such options.
#[derive(Debug, Clone, Copy)]
pub enum BootOption {
    /// A name, and what it is for.
    Always(&'static str, &'static str),
    /// Only on a machine that is known to be 64-bit.
    If64Bit(&'static str, &'static str),
    /// Only where its prompt is shown, so that it completes a driver that is on and brings in no other.
    /// The name may have a `*`.
    IfShown(&'static str, &'static str),
    /// Only while the first option is on.
    With(&'static str, &'static str, &'static str),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Offer {
    pub symbol: SymbolId,
    pub purpose: &'static str,
}

/// What a system needs and the input does not tell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum OpenQuestion {
    /// This option is off, and the machine's programs may need it.
    WordSize(&'static str),
    RootFileSystem,
}

/// Those of the list that are off, and that this tree lets a user set.
pub fn offers(config: &Config, machine: &Machine, list: &[BootOption]) -> Vec<Offer> {
    let model = config.model();
    let mut offers = Vec::new();
    for &option in list {
        let (symbols, purpose): (Vec<SymbolId>, _) = match option {
            BootOption::If64Bit(..) if machine.is_64_bit != Some(true) => continue,
            BootOption::With(other, ..) if !Term::on(other).holds(config) => continue,
            BootOption::Always(name, purpose)
            | BootOption::If64Bit(name, purpose)
            | BootOption::With(_, name, purpose) => (model.find_option(name.as_bytes()).into_iter().collect(), purpose),
            BootOption::IfShown(name, purpose) => {
                let matching = match name.split_once('*') {
                    Some((start, end)) => {
                        let fits = |name: &[u8]| name.starts_with(start.as_bytes()) && name.ends_with(end.as_bytes());
                        model.options().filter(|&symbol| fits(model.raw_name(symbol))).collect()
                    }
                    None => Vec::from_iter(model.find_option(name.as_bytes())),
                };
                (matching.into_iter().filter(|&symbol| config.is_changeable(symbol)).collect(), purpose)
            }
        };
        let is_missing =
            |&it: &SymbolId| model[it].kind.is_logic() && !config.tri(it).is_on() && model.prompt_node(it).is_some();
        offers.extend(symbols.into_iter().filter(is_missing).map(|symbol| Offer { symbol, purpose }));
    }
    offers
}

/// What a system with the options of this list still needs.
pub(super) fn open_questions(config: &Config, machine: &Machine, list: &[BootOption]) -> Vec<OpenQuestion> {
    let mut questions = Vec::new();
    for &option in list {
        if let BootOption::If64Bit(name, _) = option
            && machine.is_64_bit.is_none()
            && let Some(symbol) = Term::on(name).option(config.model())
            && config.is_changeable(symbol)
            && !config.tri(symbol).is_on()
        {
            questions.push(OpenQuestion::WordSize(name));
        }
    }
    if !list.is_empty() && !machine.devices.iter().any(Device::is_file_system) {
        questions.push(OpenQuestion::RootFileSystem);
    }
    questions
}
