//! `tconf diff`.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::json;

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::{Done, json, output, report};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::files::ProblemKind;
use crate::kconfig::model::NodeId;
use crate::kconfig::text::{counted, excerpt};
use crate::project::Task;
use crate::project::config_file::state::Opened;
use crate::reason;

pub fn run(arguments: &Arguments, old: &Path, new: Option<&Path>) -> Done {
    let context = Context::for_reading(arguments, new.map_or(Task::Edit, |new| Task::Inspect(new.to_owned())))?;
    let (project, model) = (context.project(), context.model());
    let old = context.read(&project.typed_path(old))?;
    let new = context.read(&new.map_or(project.config_path.clone(), |new| project.typed_path(new)))?;
    let (old_ignored, new_ignored) = (without_effect(&old), without_effect(&new));
    let (old, new) = (old.loaded.config, new.loaded.config);

    let chosen = reason::split_chosen(&old, &new);
    let mut menus: BTreeMap<NodeId, Vec<Change>> = BTreeMap::new();
    let changes = new.changes_since(&old);
    for change in &changes {
        let node = new.shown_node(change.symbol).unwrap_or(NodeId::ROOT);
        menus.entry(model[node].page).or_default().push(change.clone());
    }
    let path = |page: NodeId| if page == NodeId::ROOT { Vec::new() } else { model.full_path(page) };
    let mut ignored: BTreeMap<&String, [Option<String>; 2]> = BTreeMap::new();
    for name in old_ignored.keys().chain(new_ignored.keys()) {
        let stated = |lines: &BTreeMap<String, String>, config: &Config| {
            let computed = || config.setting(model.find_option(name.as_bytes())?).map(|value| value.to_string());
            lines.get(name).cloned().or_else(computed)
        };
        ignored.insert(name, [stated(&old_ignored, &old), stated(&new_ignored, &new)]);
    }
    ignored.retain(|_, [old, new]| old != new);

    if arguments.common.json {
        let change = |change: &Change| {
            let mut entry = json::change(model, change);
            entry["chosen"] = chosen.contains(&change.symbol).into();
            entry
        };
        let menu = |(&page, changes): (&NodeId, &Vec<Change>)| json!({ "menu": path(page), "changes": changes.iter().map(change).collect::<Vec<_>>() });
        let ignored: Vec<_> =
            ignored.iter().map(|(name, [old, new])| json!({ "symbol": name, "old": old, "new": new })).collect();
        json::print(
            &json!({ "ok": true, "menus": menus.iter().map(menu).collect::<Vec<_>>(), "without_effect": ignored }),
        );
        return Ok(());
    }
    let mut lines = Vec::new();
    for (&page, changes) in &menus {
        lines.push(if page == NodeId::ROOT { "Main menu".into() } else { path(page).join(" > ") });
        let kind = |change: &Change| if chosen.contains(&change.symbol) { "chosen  " } else { "followed" };
        lines.extend(changes.iter().map(|change| format!("  {}  {}", kind(change), report::change(model, change))));
    }
    lines.extend((!ignored.is_empty()).then(|| "Lines that differ, and do not hold in this tree".to_owned()));
    for (name, values) in &ignored {
        let [old, new] = values.each_ref().map(|value| value.as_deref().unwrap_or("unset"));
        lines.push(format!("  {name}: {old} -> {new}"));
    }
    let picks = changes.iter().filter(|change| chosen.contains(&change.symbol)).count();
    lines.push(match changes.len() {
        0 if ignored.is_empty() => "No differences".into(),
        total => format!("{}: {picks} chosen, {} followed", counted(total, "change"), total - picks),
    });
    output::line(&lines.join("\n"));
    Ok(())
}

/// What a file says that this tree does not take from it, by name.
fn without_effect(Opened { loaded, listing, findings, .. }: &Opened) -> BTreeMap<String, String> {
    let (config, findings) = (&loaded.config, findings.iter().filter_map(|finding| finding.asked.clone()));
    let unheld = findings.map(|(symbol, value)| (config.model().name(symbol).into_owned(), value.to_string()));
    let unknown = listing.problems.iter().filter_map(|problem| match &problem.kind {
        ProblemKind::Unknown { name, value } if value != b"n" => Some((excerpt(name), excerpt(value))),
        _ => None,
    });
    unheld.chain(unknown).collect()
}
