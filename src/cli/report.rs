//! Text that more than one command prints.

use super::output;
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::{ExprId, Model, NodeId, SymbolId, Tri};
use crate::kconfig::text::printable;
use crate::reason::{self, Phrase};

fn formula(model: &Model, expr: ExprId) -> Phrase {
    reason::written(model, expr).into()
}

/// The warning about a `select` past unmet dependencies. Build robots look for its first line.
pub fn unmet(config: &Config, symbol: SymbolId) -> String {
    let (model, state) = (config.model(), config.state(symbol));
    let mut text = format!("\nWARNING: unmet direct dependencies detected for {}", model.name(symbol));
    text += &format!("\n  Depends on [{}]: {}", state.direct, formula(model, model[symbol].direct));
    let forces = reason::active_forces(config, symbol, true, Tri::No);
    for level in [Tri::Yes, Tri::Module] {
        for (index, force) in forces.iter().filter(|force| config.strength(force) == level).enumerate() {
            if index == 0 {
                text += &format!("\n  Selected by [{level}]:");
            }
            text += &format!(
                "\n  - {} [={}] at {}",
                model.name(force.by),
                config.tri(force.by),
                model.place(force.guard.at)
            );
        }
    }
    text
}

/// The help of an entry, and the facts about its symbol.
pub fn help(config: &Config, node: NodeId) -> String {
    let model = config.model();
    let option = model[node].symbol().filter(|&symbol| model.is_option(symbol));
    let mut lines: Vec<String> =
        option.iter().map(|&it| format!("{}{}:\n", printable(&model.dialect.output.prefix), model.name(it))).collect();
    lines.extend(model.help(node));
    if lines.len() == usize::from(option.is_some()) {
        lines.push("There is no help for this option.".into());
    }
    if let Some(symbol) = option {
        lines.push(format!(
            "\nSymbol: {} [={}]\nType  : {}",
            model.name(symbol),
            config.value(symbol),
            model[symbol].kind.as_str()
        ));
        lines.extend(config.range_text(symbol).map(|range| format!("Range : {range}")));
    }
    lines.push(format!("Defined at {}\n  Prompt: {}", model.place(model[node].at), model.title(node)));
    if model[node].depends != ExprId::ALWAYS {
        lines.push(format!("  Depends on: {}", formula(model, model[node].depends)));
    }
    let path = model.menu_path(node);
    lines.extend((!path.is_empty()).then(|| format!("  Location: {}", path.join(" > "))));
    lines.join("\n") + "\n"
}

/// `FOO: n -> y`.
pub fn change(model: &Model, change: &Change) -> String {
    let [old, new] = [&change.old, &change.new].map(|value| reason::shown(model, change.symbol, value.as_ref()));
    format!("{}: {old} -> {new}", model.name(change.symbol))
}

/// A heading and the changes under it, if there are any.
pub fn print_changes(model: &Model, heading: &str, changes: &[Change]) {
    if !changes.is_empty() {
        let lines: Vec<String> = changes.iter().map(|it| format!("  {}", change(model, it))).collect();
        output::line(&format!("{heading}:\n{}", lines.join("\n")));
    }
}
