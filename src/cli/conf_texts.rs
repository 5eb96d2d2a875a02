//! The texts that keep the form which the kernel's `conf` gives them.

use crate::kconfig::eval::Config;
use crate::kconfig::model::{ExprId, NodeId, SymbolId, Tri};
use crate::kconfig::text::printable;
use crate::reason::why::{ForceKind, active_forces};
use crate::report::names::expression;

/// The warning about a `select` past unmet dependencies. Build robots look for its first line.
pub fn unmet(config: &Config, symbol: SymbolId) -> String {
    let model = config.model();
    let state = config.state(symbol);
    let mut text = format!("\nWARNING: unmet direct dependencies detected for {}", model.name(symbol));
    text += &format!("\n  Depends on [{}]: {}", state.direct, expression(model, model[symbol].direct));
    let forces = active_forces(config, symbol, ForceKind::Select, Tri::No);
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
        lines.push(format!("  Depends on: {}", expression(model, model[node].depends)));
    }
    let path = model.menu_path(node);
    if !path.is_empty() {
        lines.push(format!("  Location: {}", path.join(" > ")));
    }
    lines.join("\n") + "\n"
}
