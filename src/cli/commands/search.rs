//! `tconf search`.

use serde_json::{Value as Json, json};

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::progress::while_indexing;
use crate::cli::{Done, Failure, json, output};
use crate::drivers::search::{likely_needs_drivers, needs_drivers};
use crate::kconfig::eval::Config;
use crate::project::Task;
use crate::reason::why::access;
use crate::report;
use crate::search::{Hit, Index, Results, search};

pub fn run(arguments: &Arguments, words: &[String], limit: usize) -> Done {
    let (project, typed) = (Context::locate_for_reading(arguments, Task::Edit)?, words.join(" "));
    // The cache of the index is checked while the Kconfig files are read.
    let drivers = project.driver_index().map(|it| if likely_needs_drivers(&typed) { it.prefetched() } else { it });
    let mut context = Context::load(arguments, project, true)?;
    let (config, model) = (context.open()?.loaded.config, context.model());
    let names = Index::new(model);
    let Results { mut hits, note, .. } = match drivers.filter(|_| needs_drivers(model, &typed)) {
        Some(source) => while_indexing(arguments, |progress| {
            source.search(progress, |index| search(&config, &names, Some(index), &typed))
        }),
        None => search(&config, &names, None, &typed),
    };
    let total = hits.len();
    hits.truncate(if limit == 0 { total } else { limit });
    if arguments.common.json {
        let hits: Vec<_> = hits.iter().map(|hit| describe(&config, hit)).collect();
        let mut document = json!({ "ok": total > 0, "total": total, "hits": hits });
        note.into_iter().for_each(|note| document["note"] = note.into());
        json::print(&document);
    } else if total == 0 {
        output::error(&format!("tconf: {}", note.as_deref().unwrap_or("nothing matches")));
    } else {
        output::line(&hits.iter().map(|hit| line(&config, hit)).collect::<Vec<_>>().join("\n"));
        note.iter().for_each(|note| context.announce(note));
        if total > hits.len() {
            context.announce(&format!("{} more; --limit 0 shows all", total - hits.len()));
        }
    }
    if total == 0 { Err(Failure::NotAchieved) } else { Ok(()) }
}

fn describe(config: &Config, hit: &Hit) -> Json {
    let mut entry = json::entry(config, hit.node);
    if let Some((by, text)) = &hit.why {
        entry["matched"] = json!({ "by": by.as_str(), "text": text });
    }
    entry
}

/// `FOO=y  Prompt  (locked)  [Menu > Path]  - builds the module foo`.
fn line(config: &Config, hit: &Hit) -> String {
    let (model, node) = (config.model(), hit.node);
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
        access(config, node).map(|access| format!("({})", report::why::access(access))),
        (!path.is_empty()).then(|| format!("[{}]", path.join(" > "))),
        hit.why.as_ref().map(|(_, why)| format!("- {why}")),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
}
