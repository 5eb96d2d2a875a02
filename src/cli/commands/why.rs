//! `tconf why`.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use serde_json::json;

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::{Done, json, output};
use crate::kconfig::model::{Kind, Tri};
use crate::kconfig::reason::{self, Cause, Elsewhere, Sentence};
use crate::kconfig::text::printable;
use crate::project::Task;

pub fn run(arguments: &Arguments, name: &OsStr) -> Done {
    let mut context = Context::for_reading(arguments, Task::Edit)?;
    let (config, model) = (context.open()?.loaded.config, context.model());
    let name = name.as_bytes().split(|&byte| byte == b'=').next().unwrap_or_default();
    let bare = model.strip_prefix(name);
    let known = model.find_typed(name).or(model.find(bare));

    // The other architectures are only scanned if the explanation mentions what this one lacks.
    let mut sentences = known.map(|symbol| reason::explain(&config, symbol, &Elsewhere::default())).unwrap_or_default();
    let mentions_undefined = |sentence: &Sentence| {
        sentence.phrase.pieces().any(|piece| piece.link.is_some_and(|it| model[it].kind == Kind::Unknown))
    };
    if known.is_none() || sentences.iter().any(mentions_undefined) {
        let elsewhere = context.defined_elsewhere();
        sentences = match known {
            Some(symbol) => reason::explain(&config, symbol, &elsewhere),
            None if elsewhere.contains_key(bare) => {
                vec![Sentence {
                    depth: 0,
                    phrase: format!("{} is {}.", printable(bare), reason::undefined(bare, &elsewhere)).into(),
                }]
            }
            None => return Err(crate::cli::Failure::because(reason::unknown(model, name, &elsewhere))),
        };
    }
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
