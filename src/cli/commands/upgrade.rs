//! `tconf upgrade`.

use std::path::Path;

use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, UpgradeOptions};
use crate::cli::context::{Context, request, watched};
use crate::cli::{Done, json, output};
use crate::kconfig::eval::Edit;
use crate::kconfig::model::SymbolId;
use crate::project::{ConfigText, Project, Request, Task};
use crate::reason::BuildProblem;
use crate::reason::upgrade::{Loss, Proposal, Rename, Upgrade};
use crate::reason::why::Hints;
use crate::report::upgrade::Offers;
use crate::report::{self, Row};

pub fn run(arguments: &Arguments, options: &UpgradeOptions) -> Done {
    // Before the lock is taken, since what feeds the pipe may be another tconf.
    if options.old.as_deref() == Some(Path::new("-")) {
        ConfigText::read(Path::new("-"))?;
    }
    let task = options.old.clone().map_or(Task::Edit, Task::Inspect);
    let project = Project::locate(Request { is_read_only: options.dry_run, ..request(arguments, task)? })?;
    let path = options.old.as_ref().map_or(project.config_path.clone(), |old| project.typed_path(old));
    let mut context = Context::for_writing(arguments, project)?;
    if !options.dry_run {
        context.file.lock()?;
    }
    let old = ConfigText::require(&path)?;
    let (upgrade, toolchain_warning) = watched(|watch| context.file.upgrade(old, options.from.as_deref(), watch))?;
    if let Some(warning) = toolchain_warning {
        output::error(&format!("tconf: warning: {warning}"));
    }
    let config = upgrade.audit.config.clone();
    let hints = context.look_up(&upgrade.audit.lookups())?;
    let problems = context.project().build_problems(&config);
    context.warn_of_unmet(&config, None);
    if arguments.common.json {
        let mut document = as_json(&upgrade, &problems, &hints);
        document["written"] = context.save_unless_dry(&config, options.dry_run)?.into();
        document["dry_run"] = options.dry_run.into();
        json::print(&document);
        return Ok(());
    }
    // Before the save, so that its warnings are not scrolled away.
    let proposal = Proposal { upgrade: Some(upgrade), problems };
    let mut page = report::upgrade::report(config.model(), &proposal, Offers::Commands, &hints);
    page.add_rows([Row::new(report::upgrade::summary(&proposal))]);
    output::report(&page);
    let written = context.save_unless_dry(&config, options.dry_run)?;
    context.announce_outcome(options.dry_run, written);
    Ok(())
}

fn as_json(upgrade: &Upgrade, problems: &[BuildProblem], hints: &Hints) -> Json {
    let config = upgrade.config();
    let model = config.model();
    let audit = &upgrade.audit;
    let text = |bytes: &[u8]| Json::from(String::from_utf8_lossy(bytes));
    let edits = |edits: &[Edit]| json::changes(model, &config.as_changes(edits));
    let rename = |it: &Rename| {
        json!({
            "old_symbol": text(&it.old_name),
            "symbol": json::name(model, it.symbol),
            "value": json::value(Some(&it.value)),
            "evidence": it.evidence.iter().map(|&it| report::audit::evidence(it)).collect::<Json>(),
            "lowers": json::changes(model, &it.lowers),
        })
    };
    let mut lost = Vec::new();
    let mut plans = Vec::new();
    for (group, plan) in audit.groups.iter().zip(&upgrade.plans) {
        lost.extend(group.losses.iter().map(|loss: &Loss| {
            json!({
                "symbol": loss.name.as_deref().map(text),
                "old": text(&loss.old),
                "new": json::value(loss.symbol.and_then(|symbol| config.setting(symbol)).as_ref()),
                "cause": report::audit::cause(config, &group.cause, loss, hints).to_string(),
                "kind": group.cause.as_str(),
                "line": loss.line,
                "plan": plan.as_ref().map(|_| plans.len()),
            })
        }));
        plans.extend(plan.as_ref().map(|plan| edits(&plan.edits)));
    }
    let new = |&symbol: &SymbolId| Some(json::entry(config, config.shown_node(symbol)?));
    let new_parts = upgrade.new_parts.iter().flat_map(|new| {
        new.parts
            .iter()
            .map(|&part| json!({ "symbol": json::name(model, part), "part_of": json::name(model, new.whole) }))
    });
    let problem = |it: &BuildProblem| {
        json!({
            "symbol": json::name(model, it.symbol),
            "cause": report::audit::build_problem(model, it).to_string(),
            "fix": edits(std::slice::from_ref(&it.fix)),
        })
    };
    json!({
        "ok": true,
        "renamed": audit.renamed.iter().map(rename).collect::<Json>(),
        "suggested": audit.suggested.iter().map(rename).collect::<Json>(),
        "lost": lost,
        "plans": plans,
        "computed": audit.computed.iter().map(|name| text(name)).collect::<Json>(),
        "new": upgrade.new.iter().filter_map(new).collect::<Json>(),
        "new_parts": new_parts.collect::<Json>(),
        "problems": problems.iter().map(problem).collect::<Json>(),
    })
}
