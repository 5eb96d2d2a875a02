//! `tconf keep`.

use serde_json::json;

use crate::cli::args::{Arguments, KeepOptions};
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output};
use crate::report::{self, Report, changes};

pub fn run(arguments: &Arguments, options: &KeepOptions) -> Done {
    let mut context = Context::for_editing(arguments, options.dry_run)?;
    context.project().require_config()?;
    let config = context.open()?.loaded.config;
    let kept = context.file.keep(&config, options.file.as_deref(), &options.bases, options.dry_run)?;
    let saved = &kept.saved;
    let name = &saved.file.name;
    if arguments.common.json {
        json::print(&json!({
            "ok": kept.is_complete,
            "dry_run": options.dry_run,
            "written": saved.was_written,
            "file": saved.file.path.to_string_lossy(),
            "changes": json::changes(config.model(), &kept.changes),
            "diff": report::diff::of_texts(name, &kept.texts).to_string(),
        }));
    } else {
        let mut page = Report::default();
        page.add("Edits", changes::rows(&config, &kept.changes, usize::MAX));
        if options.dry_run {
            page.append(report::diff::of_texts(name, &kept.texts));
        }
        output::report(&page);
        let outcome = if options.dry_run {
            format!("dry run: {name} was not written")
        } else if saved.was_written {
            format!("edits written to {name}")
        } else {
            format!("no change to {name}")
        };
        context.announce(&outcome);
    }
    context.warn_of_concerns(&saved.concerns);
    if kept.is_complete { Ok(()) } else { Err(Failure::NotAchieved) }
}
