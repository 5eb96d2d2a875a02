//! `tconf merge`.

use std::path::{Path, PathBuf};

use serde_json::json;

use crate::cli::args::{Arguments, How};
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output, report};
use crate::kconfig::text::counted;
use crate::project::ConfigText;
use crate::reason::merge::{Merged, Miss, merge};

pub fn run(arguments: &Arguments, paths: &[PathBuf], how: &How) -> Done {
    // Before the lock is taken, since what feeds the pipe may be another tconf.
    if paths.iter().any(|path| path.as_os_str() == "-") {
        ConfigText::read(Path::new("-"))?;
    }
    let mut context = Context::for_editing(arguments, how.dry_run)?;
    let (opened, model) = (context.open()?, &context.tree().model.clone());
    let (names, fragments): (Vec<_>, Vec<_>) = context.file.read_fragments(paths)?.into_iter().unzip();
    let Merged { config, added, misses, remarks } =
        merge(model, opened.listing, &fragments, how.resolve, || context.defined_elsewhere());
    let place = |miss: &Miss| format!("{}:{}", names[miss.fragment], miss.line);
    remarks.iter().for_each(|remark| output::error(&format!("{}: warning: {}", place(remark), remark.cause)));
    context.warn_of_unmet(&config, Some(&opened.loaded.config));
    let written = context.save_unless_dry(&config, how.dry_run)?;

    let changes = config.changes_since(&opened.loaded.config);
    if arguments.common.json {
        let failure = |miss: &Miss| json!({ "file": names[miss.fragment], "line": miss.line, "symbol": miss.symbol, "cause": miss.cause });
        json::print(&json!({
            "ok": misses.is_empty(),
            "dry_run": how.dry_run,
            "written": written,
            "added": json::changes(model, &added),
            "changes": json::changes(model, &changes),
            "failures": misses.iter().map(failure).collect::<Vec<_>>(),
        }));
    } else {
        report::print_changes(model, "Prerequisites added", &added);
        report::print_changes(model, "Changes", if how.dry_run { &changes } else { &[] });
        context.announce_outcome(how.dry_run, written);
        misses.iter().for_each(|miss| output::error(&format!("{}: {}", place(miss), miss.cause)));
        if !misses.is_empty() {
            let could_resolve = !how.resolve && misses.iter().any(|miss| miss.is_blocked);
            let hint = if could_resolve { "; --resolve adds missing prerequisites" } else { "" };
            output::error(&format!("tconf: {} did not hold{hint}", counted(misses.len(), "line")));
        }
    }
    if misses.is_empty() { Ok(()) } else { Err(Failure::NotAchieved) }
}
