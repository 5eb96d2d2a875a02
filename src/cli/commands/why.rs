//! `tconf why`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_json::{Value as Json, json};

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::{Done, json, output};
use crate::kconfig::eval::Config;
use crate::kconfig::model::{SymbolId, Tri};
use crate::kconfig::text::printable;
use crate::project::Task;
use crate::reason::why::{Cause, ForceKind, Hints, Lookups, Origin, active_forces, explain};
use crate::report::why::Sentence;
use crate::report::{self, Row, Style, Text, text};

pub fn run(arguments: &Arguments, name: &OsStr) -> Done {
    let mut context = Context::for_reading(arguments, Task::Edit)?;
    let opened = context.open()?;
    let source = opened.source();
    let config = &opened.loaded.config;
    let model = config.model();
    let name = name.as_bytes().split(|&byte| byte == b'=').next().unwrap_or_default();
    let bare = model.strip_prefix(name);
    let known = model.find_typed(name).or(model.find(bare));

    let origin = known.and_then(|symbol| Origin::of(config, symbol, &source));
    let sentences = match known {
        Some(symbol) => {
            let steps = explain(config, symbol, Some(&source));
            let lookups = steps.iter().map(|step| step.lookups(model)).collect();
            let hints = Hints { source: Some(source), ..context.look_up(&lookups)? };
            let needs = report::requirements::needs_of(&opened.file.remembered.lists, config, symbol);
            [report::why::sentences(config, &steps, &hints), needs].concat()
        }
        None => {
            let hints = context.look_up(&Lookups::for_undefined_name())?;
            if hints.architectures_with(bare).is_none() {
                return Err(context.unknown(name, &hints));
            }
            vec![Sentence::outermost(text![printable(bare), " is ", report::why::undefined(bare, &hints), "."])]
        }
    };
    let node = known.and_then(|symbol| config.shown_node(symbol));

    if arguments.common.json {
        let mut document = match node {
            Some(node) => json::entry(config, node),
            None => json!({
                "symbol": printable(bare), "type": "unknown", "prompt": null, "value": "n",
                "visible": false, "changeable": false, "menu": [], "defined_at": null,
            }),
        };
        document["ok"] = true.into();
        document["cause"] = known.map_or(Cause::Undefined, |symbol| Cause::of(config, symbol)).as_str().into();
        document["origin"] = origin.as_ref().map(Origin::as_str).into();
        document["set_at"] = origin.as_ref().and_then(Origin::place).into();
        document["selected_by"] = forcers(config, known, ForceKind::Select);
        document["implied_by"] = forcers(config, known, ForceKind::Imply);
        document["explanation"] = json::sentences(model, &sentences);
        json::print(&document);
        return Ok(());
    }
    let mut page = report::why::report(&sentences);
    if let Some(node) = node {
        let menu = model[node].prompt.map(|_| format!("Menu: {}", model.full_path(node).join(" > ")));
        let place = format!("Defined at {}", model.place(model[node].at));
        page.add_rows(menu.into_iter().chain([place]).map(|line| Row::new(Text::span(line, Style::Faint))));
    }
    output::report(&page);
    Ok(())
}

/// In the order of the tree.
fn forcers(config: &Config, symbol: Option<SymbolId>, kind: ForceKind) -> Json {
    let mut forces = symbol.map(|symbol| active_forces(config, symbol, kind, Tri::No)).unwrap_or_default();
    forces.sort_by_key(|force| force.guard.node);
    forces.iter().map(|force| json::name(config.model(), force.by)).collect()
}
