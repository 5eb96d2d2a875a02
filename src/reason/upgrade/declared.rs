//! Renames that the new tree declares itself, by keeping the old name as a transitional or legacy option.

use super::rename::{Evidence, Rename};
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::files::Listing;
use crate::kconfig::model::{Role, SymbolId};
use crate::reason::build_problems::legacy_options;
use crate::reason::conventions;

/// `config` was loaded from `listing`.
pub fn declared_renames(config: &Config, listing: &Listing) -> Vec<Rename> {
    let model = config.model();
    let legacy = legacy_options(config);
    let mut renames = Vec::new();
    for line in listing.final_lines(model) {
        let old = line.symbol;
        let (evidence, clears) = if model[old].transitional {
            (Evidence::Transitional, None)
        } else if legacy.binary_search(&old).is_ok() {
            (Evidence::Legacy, Some(Edit { symbol: old, value: Some(config.default_value(old)) }))
        } else {
            continue;
        };
        renames.extend(successors(config, old).into_iter().map(|symbol| Rename {
            line: line.number,
            old_name: model.raw_name(old).to_vec(),
            symbol,
            value: config.value(symbol),
            evidence: vec![evidence],
            clears: clears.clone(),
            lowers: Vec::new(),
        }));
    }
    renames
}

/// The options with a prompt that `old` selects, or that now take their default from it.
fn successors(config: &Config, old: SymbolId) -> Vec<SymbolId> {
    let model = config.model();
    let marker = conventions::legacy_marker(model);
    let is_legacy = |symbol: SymbolId| model.forces[symbol].iter().any(|&(target, _)| Some(target) == marker);
    // A legacy string selects through a bool without a prompt.
    let wrappers = model.dependants[old].iter().copied().filter(|&it| is_legacy(it) && model.prompt_node(it).is_none());
    let sources: Vec<SymbolId> = wrappers.chain([old]).collect();
    let takes_default = |owner: SymbolId| {
        let mut reads_source = false;
        for expr in config.active_default(owner).into_iter().flat_map(|it| [it.value, it.guard.written]) {
            model.for_each_symbol_in(expr, |read| reads_source |= sources.contains(&read));
        }
        reads_source
    };
    let is_selected = |symbol: SymbolId| {
        model.forced_by[symbol].iter().any(|force| sources.contains(&force.by) && config.strength(force).is_on())
    };
    let readers = sources.iter().flat_map(|&source| &model.dependants[source]);
    let mut found: Vec<SymbolId> = readers
        .filter_map(|&reader| match model[reader].role {
            Role::Pick(choice) if takes_default(model[choice].symbol) => {
                config.default_member(choice).filter(|&it| config.tri(it).is_on())
            }
            Role::Named if is_selected(reader) => Some(reader),
            Role::Named if takes_default(reader) && config.value(reader) == config.default_value(reader) => {
                Some(reader)
            }
            _ => None,
        })
        .filter(|&symbol| model.prompt_node(symbol).is_some() && !is_legacy(symbol))
        .collect();
    found.sort();
    found.dedup();
    found
}
