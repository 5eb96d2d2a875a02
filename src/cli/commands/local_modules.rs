//! `tconf localmodconfig` and `tconf localyesconfig`.

use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, LocalModulesOptions};
use crate::cli::context::{Context, watched};
use crate::cli::progress::while_indexing;
use crate::cli::{Done, json, output};
use crate::project::shown;
use crate::report::{self, Report};

pub fn run(arguments: &Arguments, options: &LocalModulesOptions, builds_in: bool) -> Done {
    let mut context = Context::for_editing(arguments, options.dry_run)?;
    let source = context.project().require_driver_index()?;
    let modules = watched(|watch| context.project().loaded_modules(options.file.as_deref(), watch))?;
    let opened = match context.project().running_kernel_config() {
        Some(running) => {
            context.announce(&format!("starting from {}", shown(&running.path)));
            context.start_from(&running)?
        }
        None => context.open()?,
    };
    let before = opened.loaded.config;
    let index = while_indexing(arguments, |progress| source.load(progress));
    let trimmed = context.project().keep_only_modules(&before, &index, &modules, builds_in);
    let mut after = before.clone();
    after.apply(&trimmed.edits);

    let model = after.model();
    for warning in report::local_modules::warnings(model, &trimmed) {
        output::error(&format!("tconf: warning: {warning}"));
    }
    context.warn_of_unmet(&after, Some(&before));
    let written = context.save_unless_dry(&after, options.dry_run)?;

    let changes = after.changes_since(&before);
    if arguments.common.json {
        let not_built = trimmed.not_built.iter().map(
            |(module, cause)| json!({ "module": module, "cause": report::local_modules::not_built(model, cause) }),
        );
        json::print(&json!({
            "ok": true,
            "dry_run": options.dry_run,
            "written": written,
            "modules_before": trimmed.modules_before,
            "modules_after": trimmed.modules_after,
            "not_built": not_built.collect::<Json>(),
            "still_modules": trimmed.still_modules,
            "changes": json::changes(model, &changes),
        }));
        return Ok(());
    }
    if options.dry_run {
        let mut page = Report::default();
        page.add("Changes", report::changes::rows(&after, &changes, usize::MAX));
        output::report(&page);
    }
    context.announce(&report::local_modules::summary(&trimmed));
    context.announce_outcome(options.dry_run, written);
    Ok(())
}
