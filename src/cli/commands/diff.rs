//! `tconf diff`.

use std::path::Path;

use serde_json::{Value as Json, json};

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::{Done, json, output};
use crate::kconfig::model::{Model, NodeId};
use crate::project::Task;
use crate::reason::Difference;
use crate::report;

pub fn run(arguments: &Arguments, old: &Path, new: Option<&Path>) -> Done {
    let context = Context::for_reading(arguments, new.map_or(Task::Edit, |new| Task::Inspect(new.to_owned())))?;
    let project = context.project();
    let old = context.read(&project.typed_path(old))?;
    let new = context.read(&new.map_or(project.config_path.clone(), |new| project.typed_path(new)))?;
    let difference = Difference::new((&old.loaded.config, &old.listing), (&new.loaded.config, &new.listing));
    if arguments.common.json {
        json::print(&as_json(context.model(), &difference));
    } else {
        output::report(&report::diff::report(&new.loaded.config, &difference));
    }
    Ok(())
}

fn as_json(model: &Model, difference: &Difference) -> Json {
    let mut menus = Vec::new();
    for (&page, changes) in &difference.menus {
        let changes = changes.iter().map(|change| {
            let mut entry = json::change(model, change);
            entry["chosen"] = difference.chosen.contains(&change.symbol).into();
            entry
        });
        let path = if page == NodeId::ROOT { Vec::new() } else { model.full_path(page) };
        menus.push(json!({ "menu": path, "changes": changes.collect::<Json>() }));
    }
    let ignored = difference.without_effect.iter();
    let ignored: Json = ignored.map(|(name, [old, new])| json!({ "symbol": name, "old": old, "new": new })).collect();
    json!({ "ok": true, "menus": menus, "without_effect": ignored })
}
