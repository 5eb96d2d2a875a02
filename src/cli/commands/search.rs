//! `tconf search`.

use serde_json::{Value as Json, json};

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::progress::while_indexing;
use crate::cli::{Done, Failure, json, output};
use crate::drivers::search::{likely_needs_drivers, needs_drivers};
use crate::kconfig::eval::Config;
use crate::project::Task;
use crate::project::config_file::state::ListSource;
use crate::reason::requirements::{List, Values};
use crate::report;
use crate::search::{Hit, Index, Query, Reason, Results};

pub fn run(arguments: &Arguments, words: &[String], limit: usize) -> Done {
    let project = Context::locate_for_reading(arguments, Task::Edit)?;
    let typed = words.join(" ");
    // The cache of the index is checked while the Kconfig files are read.
    let drivers = project.driver_index().map(|it| if likely_needs_drivers(&typed) { it.prefetched() } else { it });
    let mut context = Context::load(arguments, project, true)?;
    let config = context.open()?.loaded.config;
    let model = config.model();
    let query = Query::new(model, &typed);
    let mut index = Index::new(model);
    index.add_defconfigs(&context.project().defconfig_counts(model));
    let Results { mut hits, note, .. } = match drivers.filter(|_| needs_drivers(model, &query.text)) {
        Some(source) => while_indexing(arguments, |progress| {
            source.search(progress, |drivers| index.search(&config, Some(drivers), &query))
        }),
        None => index.search(&config, None, &query),
    };
    let note = note.as_ref().map(report::search::note);
    let total = hits.len();
    let list = named_list(&context, &config, &query.text);
    if let Some(list) = list.as_ref()
        && !arguments.common.json
    {
        let count = report::requirements::count(list, Values::Tree(&config));
        output::error(&format!(
            "tconf: the list {0}: {count}. See `tconf check {0}` and `tconf require {0}`",
            list.name
        ));
    }
    hits.truncate(if limit == 0 { total } else { limit });
    if arguments.common.json {
        let hits: Vec<_> = hits.iter().map(|hit| describe(&config, &query, hit)).collect();
        let mut document = json!({ "ok": total > 0, "total": total, "hits": hits });
        if let Some(note) = note {
            document["note"] = note.into();
        }
        if let Some(list) = list {
            document["list"] = list.name.into();
        }
        json::print(&document);
    } else if total == 0 {
        output::error(&format!("tconf: {}", note.as_deref().unwrap_or("nothing matches")));
    } else {
        output::line(&hits.iter().map(|hit| line(&config, &query, hit)).collect::<Vec<_>>().join("\n"));
        if let Some(note) = &note {
            context.announce(note);
        }
        if total > hits.len() {
            context.announce(&format!("{} more; --limit 0 shows all", total - hits.len()));
        }
    }
    if total == 0 { Err(Failure::NotAchieved) } else { Ok(()) }
}

/// The list of requirements that has this name, if it is for this tree.
fn named_list(context: &Context, config: &Config, typed: &str) -> Option<List> {
    let project = context.project();
    let name = project.list_names(Some(context.tree())).into_iter().find(|name| name.eq_ignore_ascii_case(typed))?;
    project.read_list(Some(context.tree()), &ListSource::Name(name)).ok().filter(|list| list.fits(config))
}

fn describe(config: &Config, query: &Query, hit: &Hit) -> Json {
    let mut entry = json::entry(config, hit.node);
    entry["available"] = hit.is_available.into();
    entry["left_out"] = query.spell(hit.left_out).into();
    let text = report::search::reason(config, hit);
    match &hit.reason {
        Some(Reason::Drivers(by, _)) => entry["matched"] = json!({ "by": by.as_str(), "text": text }),
        Some(Reason::Value) => entry["matched"] = json!({ "by": "value", "text": text }),
        Some(Reason::Term(term)) => entry["term"] = (*term).into(),
        None => {}
    }
    entry
}

/// `FOO=y  Prompt  (locked)  [Menu > Path]  - builds the module foo`.
fn line(config: &Config, query: &Query, hit: &Hit) -> String {
    let model = config.model();
    let node = hit.node;
    let subject = match model[node].symbol() {
        Some(symbol) if model.is_option(symbol) => {
            format!("{}={}", model.name(symbol), report::names::current(config, symbol))
        }
        Some(_) => "(choice)".into(),
        None => "(menu)".into(),
    };
    let path = model.menu_path(node);
    let parts = [
        Some(subject),
        model[node].prompt.map(|_| model.title(node).into_owned()),
        report::search::state(config, hit).map(|state| format!("({state})")),
        (!path.is_empty()).then(|| format!("[{}]", path.join(" > "))),
        report::search::remark(config, query, hit).map(|remark| format!("- {remark}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
}
