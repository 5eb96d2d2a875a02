//! `tconf search`.

use serde_json::json;

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output};
use crate::kconfig::eval::Config;
use crate::kconfig::model::NodeId;
use crate::kconfig::reason;
use crate::kconfig::search::{Index, Query};
use crate::project::Task;

pub fn run(arguments: &Arguments, words: &[String], limit: usize) -> Done {
    let mut context = Context::for_reading(arguments, Task::Edit)?;
    let (config, model) = (context.open()?.loaded.config, context.model());
    let mut hits = Index::new(model).search(&config, &Query::new(model, &words.join(" ")));
    let total = hits.len();
    hits.truncate(if limit == 0 { total } else { limit });
    if arguments.common.json {
        let hits: Vec<_> = hits.iter().map(|&node| json::entry(&config, node)).collect();
        json::print(&json!({ "ok": total > 0, "total": total, "hits": hits }));
    } else if total == 0 {
        output::error("tconf: nothing matches");
    } else {
        output::line(&hits.iter().map(|&node| line(&config, node)).collect::<Vec<_>>().join("\n"));
        if total > hits.len() {
            context.announce(&format!("{} more; --limit 0 shows all", total - hits.len()));
        }
    }
    if total == 0 { Err(Failure::NotAchieved) } else { Ok(()) }
}

/// `FOO=y  Prompt  (locked)  [Menu > Path]`.
fn line(config: &Config, node: NodeId) -> String {
    let model = config.model();
    let subject = match model[node].symbol() {
        Some(symbol) if model.is_option(symbol) => {
            format!("{}={}", model.name(symbol), reason::current(config, symbol))
        }
        Some(_) => "(choice)".into(),
        None => "(menu)".into(),
    };
    let path = model.menu_path(node);
    let parts = [
        Some(subject),
        model[node].prompt.map(|_| model.title(node).into_owned()),
        reason::access(config, node).map(|access| format!("({access})")),
        (!path.is_empty()).then(|| format!("[{}]", path.join(" > "))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join("  ")
}
