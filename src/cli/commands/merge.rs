//! `tconf merge`.

use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, How};
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output};
use crate::project::ConfigText;
use crate::reason::merge::{Check, Miss, Request, merge_sparing};
use crate::reason::why::Hints;
use crate::report::changes::Following;
use crate::report::{self, Medium};

pub fn run(arguments: &Arguments, paths: &[PathBuf], how: &How) -> Done {
    // Before the lock is taken, since what feeds the pipe may be another tconf.
    if paths.iter().any(|path| path.as_os_str() == "-") {
        ConfigText::read(Path::new("-"))?;
    }
    let mut context = Context::for_editing(arguments, how.dry_run)?;
    let opened = context.open()?;
    let before = &opened.loaded.config;
    let model = before.model();
    let fragments = context.file.read_fragments(paths)?;
    let merged =
        merge_sparing(&before.shared_model(), opened.listing, &fragments, how.resolve, &context.spared(before));
    let check = &merged.check;
    let hints = context.look_up(&check.lookups())?;
    let effects = merged.effects(before);
    let follow_ups = merged.follow_ups(before, &context.spared(&check.config));
    context.warn_of_unmet(&check.config, Some(before));
    let written = context.save_unless_dry(&check.config, how.dry_run)?;

    if arguments.common.json {
        for remark in &check.remarks {
            output::error(&report::merge::warning(check, remark, &hints).to_string());
        }
        let overrides = check
            .overrides
            .iter()
            .map(|it| json!({ "earlier": line(check, &it.earlier), "later": line(check, &it.later) }));
        json::print(&json!({
            "ok": check.misses.is_empty(),
            "dry_run": how.dry_run,
            "written": written,
            "added": json::changes(model, &merged.added),
            "changes": json::changes(model, &check.config.changes_since(before)),
            "side_effects": effects.side_effects.iter().map(|it| json::change(model, &it.change)).collect::<Json>(),
            "cautions": json::cautions(model, &merged.plan.cautions),
            "follow_ups": json::follow_ups(model, &follow_ups),
            "overrides": overrides.collect::<Json>(),
            "failures": check.misses.iter().map(|miss| failure(check, miss, &hints)).collect::<Json>(),
        }));
    } else {
        let mut changes =
            report::fix::plan(&check.config, &effects, &report::merge::requests(check), &merged.plan.cautions);
        changes.append(report::changes::follow_ups(&check.config, &follow_ups, Following::Left(Medium::Command)));
        output::report(&changes);
        context.announce_outcome(how.dry_run, written);
        output::error_report(&report::merge::problems(check, &hints));
        if !check.misses.is_empty() {
            let hint = if !how.resolve && check.may_be_resolved() { "; --resolve looks for prerequisites" } else { "" };
            output::error(&format!("tconf: {}{hint}", report::merge::summary(check.misses.len())));
        }
    }
    if check.misses.is_empty() { Ok(()) } else { Err(Failure::NotAchieved) }
}

fn line(check: &Check, request: &Request) -> Json {
    json!({
        "file": check.names[request.place.fragment],
        "line": request.place.line,
        "symbol": json::name(check.config.model(), request.symbol),
        "value": json::value(Some(&request.value)),
    })
}

fn failure(check: &Check, miss: &Miss, hints: &Hints) -> Json {
    json!({
        "file": check.names[miss.place.fragment],
        "line": miss.place.line,
        "symbol": miss.name(check.config.model()),
        "cause": report::merge::cause(check, miss, hints).to_string(),
    })
}
