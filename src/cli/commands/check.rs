//! `tconf check`.

use std::path::PathBuf;

use serde_json::{Value as Json, json};

use crate::cli::args::Arguments;
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output};
use crate::kconfig::files::Settings;
use crate::project::{Error, Project, Task, Tree, shown};
use crate::reason::requirements::{Entry, List, Standing, Values, successors, tally};
use crate::report::{self, Medium, Report, Style, Text, text};

pub fn run(arguments: &Arguments, names: &[PathBuf]) -> Done {
    let project = Context::locate_for_reading(arguments, Task::Edit)?;
    if !project.has_tree() {
        let file = project.config_without_tree()?;
        let settings = Settings::read(&file.text).map_err(|error| Error::file("use", &file.path, error))?;
        let lists = lists(&project, None, names)?;
        if !arguments.common.silent {
            output::error(&format!("tconf: checking {} with no Kconfig tree", shown(&file.path)));
        }
        return check(arguments, &lists, Values::File(&settings));
    }
    let mut context = Context::load(arguments, project, true)?;
    let config = context.open()?.loaded.config;
    check(arguments, &lists(context.project(), Some(context.tree()), names)?, Values::Tree(&config))
}

/// Those that are named, or else the remembered ones.
pub fn lists(project: &Project, tree: Option<&Tree>, names: &[PathBuf]) -> Result<Vec<List>, Failure> {
    if !names.is_empty() {
        let read = |name: &PathBuf| project.read_list(tree, &project.list_source(name));
        return Ok(names.iter().map(read).collect::<Result<_, _>>()?);
    }
    let remembered = project.remembered(tree, &project.config_path);
    if let Some(problem) = remembered.problems.first() {
        return Err(Failure::because(problem));
    }
    if remembered.lists.is_empty() {
        let known = crate::kconfig::text::printable(project.list_names(tree).join(", ").as_bytes()).into_owned();
        return Err(Failure::because(format!("this config remembers no list; name a file, or one of: {known}")));
    }
    Ok(remembered.lists)
}

/// A list of which the tree has nothing, or with a line that cannot be read, is not known to be met.
pub fn is_met(list: &List, values: Values) -> bool {
    let (met, total) = tally(list.required(), values);
    let is_for_another_tree = !list.entries.is_empty() && tally(list.entries.iter(), values).1 == 0;
    met == total && !is_for_another_tree && list.unreadable.is_empty()
}

fn check(arguments: &Arguments, lists: &[List], values: Values) -> Done {
    let is_ok = lists.iter().all(|list| is_met(list, values));
    if arguments.common.json {
        let mut document = as_json(lists, values);
        document["ok"] = is_ok.into();
        json::print(&document);
    } else {
        let mut page = Report::default();
        for list in lists {
            let summary =
                text![Text::span(&list.name, Style::Heading), ": ", report::requirements::count(list, values)];
            page.append(Report::saying(summary));
            page.append(report::requirements::checklist(list, values, Medium::Command));
        }
        output::report(&page);
    }
    if is_ok { Ok(()) } else { Err(Failure::NotAchieved) }
}

pub fn describe(list: &List, entry: &Entry, values: Values) -> Json {
    let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
    let main = entry.main_setting(values);
    let alternatives =
        entry.alternatives.iter().map(|it| json!({ "symbol": text(&it.name), "wanted": text(&it.value) }));
    json!({
        "list": list.name,
        "line": entry.line,
        "symbol": text(&main.name),
        "wanted": text(&main.value),
        "value": report::requirements::present(entry, values),
        "alternatives": alternatives.collect::<Json>(),
        "optional": entry.is_optional,
        "reason": entry.reason,
    })
}

pub fn as_json(lists: &[List], values: Values) -> Json {
    let [mut met, mut unmet, mut optional, mut skipped, mut unreadable] = [(); 5].map(|()| Vec::new());
    for list in lists {
        let successors = if let Values::Tree(config) = values { successors(list, config) } else { Default::default() };
        for entry in &list.entries {
            let mut described = describe(list, entry, values);
            match (entry.standing(values), values) {
                (Standing::Met, _) => met.push(described),
                (Standing::Skipped, Values::Tree(config)) => {
                    let successor = report::requirements::successor(entry, &successors);
                    described["successor"] = successor.map(|option| json::name(config.model(), option)).into();
                    skipped.push(described);
                }
                _ => {
                    described["cause"] = report::requirements::cause(entry, values).to_string().into();
                    if entry.is_optional { optional.push(described) } else { unmet.push(described) }
                }
            }
        }
        unreadable.extend(
            list.unreadable.iter().map(|(line, text)| json!({ "list": list.name, "line": line, "text": text })),
        );
    }
    let names: Vec<&String> = lists.iter().map(|list| &list.name).collect();
    json!({ "lists": names, "met": met, "unmet": unmet, "optional": optional, "skipped": skipped, "unreadable": unreadable })
}
