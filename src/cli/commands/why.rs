//! `tconf why`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_json::json;

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output};
use crate::kconfig::model::Tri;
use crate::kconfig::text::printable;
use crate::project::Task;
use crate::reason::{self, Cause, Hints, Origin, Sentence};

pub fn run(arguments: &Arguments, name: &OsStr) -> Done {
    let mut context = Context::for_reading(arguments, Task::Edit)?;
    let opened = context.open()?;
    let (hints, config, model) = (Hints::from(&opened), opened.loaded.config, context.model());
    let name = name.as_bytes().split(|&byte| byte == b'=').next().unwrap_or_default();
    let bare = model.strip_prefix(name);
    let known = model.find_typed(name).or(model.find(bare));

    let origin = known.and_then(|symbol| Origin::of(&config, symbol, &hints));
    let sentences = match known {
        Some(symbol) => context.explained(hints, |hints| reason::explain(&config, symbol, hints))?,
        None => {
            let hints = Hints::from(context.defined_elsewhere());
            if !hints.elsewhere.contains_key(bare) {
                return Err(Failure::because(reason::unknown(model, name, &hints)));
            }
            let phrase = format!("{} is {}.", printable(bare), reason::undefined(bare, &hints)).into();
            vec![Sentence { depth: 0, phrase }]
        }
    };
    let node = known.and_then(|symbol| config.shown_node(symbol));

    if arguments.common.json {
        let forcers = |selects| {
            let forces =
                known.map(|symbol| reason::active_forces(&config, symbol, selects, Tri::No)).unwrap_or_default();
            forces.iter().map(|force| json::name(model, force.by)).collect::<Vec<_>>()
        };
        let mut document = match node {
            Some(node) => json::entry(&config, node),
            None => json!({
                "symbol": printable(bare), "type": "unknown", "prompt": null, "value": "n",
                "visible": false, "changeable": false, "menu": [], "defined_at": null,
            }),
        };
        document["ok"] = true.into();
        document["cause"] = known.map_or(Cause::Undefined, |symbol| Cause::of(&config, symbol)).as_str().into();
        document["origin"] = origin.as_ref().map(Origin::as_str).into();
        document["set_at"] = origin.as_ref().and_then(Origin::place).into();
        document["selected_by"] = forcers(true).into();
        document["implied_by"] = forcers(false).into();
        document["explanation"] = json::sentences(model, &sentences);
        json::print(&document);
        return Ok(());
    }
    output::line(&reason::plain_text(&sentences));
    if let Some(node) = node {
        let path = model.full_path(node).join(" > ");
        let menu = if model[node].prompt.is_some() { format!("Menu: {path}\n") } else { String::new() };
        output::line(&format!("\n{menu}Defined at {}", model.place(model[node].at)));
    }
    Ok(())
}
