//! `tconf upgrade`.

use std::path::Path;

use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, UpgradeOptions};
use crate::cli::context::{Context, request, watched};
use crate::cli::{Done, json, output};
use crate::kconfig::eval::Edit;
use crate::kconfig::model::SymbolId;
use crate::kconfig::text::counted;
use crate::project::config_file::UpgradeReport;
use crate::project::{ConfigText, Project, Request, Task};
use crate::reason::upgrade::{Loss, LossGroup, Rename};
use crate::reason::{self, BuildProblem};

const WIDTH: usize = 100;
/// More new options than this are a list to look things up in, so the text only counts them by menu.
const MOST_NEW_LISTED: usize = 1000;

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
    let report = watched(|watch| context.file.upgrade(old, options.from.as_deref(), watch))?;
    report.toolchain_warning.iter().for_each(|warning| output::error(&format!("tconf: warning: {warning}")));
    context.warn_of_unmet(&report.upgrade.config, None);
    // Before the save, so that its warnings are not scrolled away.
    if !arguments.common.json {
        output::line(&as_text(&report).join("\n"));
    }
    let written = context.save_unless_dry(&report.upgrade.config, options.dry_run)?;
    if arguments.common.json {
        let mut document = as_json(&report);
        (document["written"], document["dry_run"]) = (written.into(), options.dry_run.into());
        json::print(&document);
    } else {
        context.announce_outcome(options.dry_run, written);
    }
    Ok(())
}

fn as_json(UpgradeReport { upgrade, problems, hints, .. }: &UpgradeReport) -> Json {
    let (config, model) = (&upgrade.config, upgrade.config.model());
    let text = |bytes: &[u8]| Json::from(String::from_utf8_lossy(bytes));
    let edits = |edits: &[Edit]| json::changes(model, &config.as_changes(edits));
    let rename = |it: &Rename| {
        json!({
            "old_symbol": text(&it.old_name), "symbol": json::name(model, it.symbol),
            "value": json::value(Some(&it.value)), "evidence": it.evidence,
        })
    };
    let (mut lost, mut plans) = (Vec::new(), Vec::new());
    for group in &upgrade.lost {
        lost.extend(group.losses.iter().map(|loss: &Loss| {
            json!({
                "symbol": (!loss.name.is_empty()).then(|| text(&loss.name)),
                "old": text(&loss.old),
                "new": json::value(loss.symbol.and_then(|symbol| config.setting(symbol)).as_ref()),
                "cause": loss.describe(&group.cause, config, hints).to_string(),
                "kind": group.cause.as_str(),
                "line": loss.line,
                "plan": group.plan.as_ref().map(|_| plans.len()),
            })
        }));
        plans.extend(group.plan.as_ref().map(|plan| edits(&plan.edits)));
    }
    let new = |&symbol: &SymbolId| Some(json::entry(config, config.shown_node(symbol)?));
    let problem = |it: &BuildProblem| {
        let fix = edits(std::slice::from_ref(&it.fix));
        json!({ "symbol": json::name(model, it.symbol), "cause": it.cause.to_string(), "fix": fix })
    };
    json!({
        "ok": true,
        "renamed": upgrade.renamed.iter().map(rename).collect::<Json>(),
        "suggested": upgrade.suggested.iter().map(rename).collect::<Json>(),
        "lost": lost,
        "plans": plans,
        "computed": upgrade.computed.iter().map(|name| text(name)).collect::<Json>(),
        "new": upgrade.new.iter().filter_map(new).collect::<Json>(),
        "problems": problems.iter().map(problem).collect::<Json>(),
    })
}

/// What needs a person comes first.
fn as_text(UpgradeReport { upgrade, problems, hints, .. }: &UpgradeReport) -> Vec<String> {
    let (config, model) = (&upgrade.config, upgrade.config.model());
    let command = |label: &str, edits: &[Edit]| format!("    {label}: {}", reason::set_command(model, edits));
    let pair = |it: &Rename| format!("  {} ({})", it.describe(model), it.evidence.join(", "));
    let problem = |it: &BuildProblem| [format!("  {}", it.cause), command("To fix", std::slice::from_ref(&it.fix))];
    let doubtful = |it: &Rename| [pair(it), command("To accept", &it.edits())];
    let lost = |group: &LossGroup| {
        let mut lines = vec![format!("  {}", group.heading(config, hints))];
        lines.extend(wrapped(group.losses.iter().map(|loss| loss.setting(config).to_string())));
        if let Some(plan) = &group.plan {
            lines.push(command("To restore", &plan.edits));
            lines.extend(plan.cautions.iter().map(|caution| format!("    {}", caution.describe(model))));
        }
        lines
    };
    let setting = |&symbol: &SymbolId| format!("{}={}", model.name(symbol), reason::current(config, symbol));
    let menu = |(title, symbols): (String, Vec<SymbolId>)| match upgrade.new.len() {
        ..=MOST_NEW_LISTED => [vec![format!("  {title}")], wrapped(symbols.iter().map(setting))].concat(),
        _ => vec![format!("  {title}: {}", symbols.len())],
    };
    let sections: [(&str, Vec<String>); 5] = [
        ("Will break the build:", problems.iter().flat_map(problem).collect()),
        ("Perhaps renamed, and not carried:", upgrade.suggested.iter().flat_map(doubtful).collect()),
        ("Lost:", upgrade.lost.iter().flat_map(lost).collect()),
        ("Renamed, and carried:", upgrade.renamed.iter().map(pair).collect()),
        ("New, at their defaults:", upgrade.new_by_menu().into_iter().flat_map(menu).collect()),
    ];
    let sections = sections.into_iter().filter(|(_, body)| !body.is_empty());
    let lines =
        sections.flat_map(|(heading, body)| [heading.to_owned()].into_iter().chain(body).chain([String::new()]));
    lines.chain([format!("{}, {}", counted(problems.len(), "build problem"), upgrade.summary())]).collect()
}

fn wrapped(words: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => *line += &format!(" {word}"),
            None => lines.push(format!("    {word}")),
        }
    }
    lines
}
