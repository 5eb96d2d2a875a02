//! `tconf diff`.

use std::io::IsTerminal;
use std::path::Path;

use bstr::ByteSlice;
use serde_json::{Value as Json, json};

use crate::cli::args::{Arguments, DiffOptions};
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output};
use crate::kconfig::files::{SettingChange, Settings, unquote};
use crate::kconfig::model::{Model, NodeId};
use crate::kconfig::text::{listed, printable};
use crate::project::{ConfigText, Error, Project, Task};
use crate::reason::Difference;
use crate::reason::keep::fragment_between;
use crate::report::{self, Report};

struct Compared {
    differs: bool,
    document: Json,
    report: Report,
    /// If one was asked for.
    fragment: Option<Vec<u8>>,
}

pub fn run(arguments: &Arguments, options: &DiffOptions) -> Done {
    let project = Context::locate_for_reading(arguments, options.new.clone().map_or(Task::Edit, Task::Inspect))?;
    let old = project.typed_path(&options.old);
    let new = options.new.as_ref().map_or(project.config_path.clone(), |new| project.typed_path(new));
    let Compared { differs, mut document, report, fragment } = if project.has_tree() {
        with_tree(arguments, project, [&old, &new], options.fragment)?
    } else {
        without_tree([&old, &new], options.fragment)?
    };
    let is_ok = !(differs && options.exit_code);
    match fragment {
        _ if arguments.common.json => {
            document["ok"] = is_ok.into();
            if let Some(fragment) = fragment {
                document["fragment"] = fragment.to_str_lossy().into();
            }
            json::print(&document);
        }
        Some(fragment) if std::io::stdout().is_terminal() => {
            fragment.lines().for_each(|it| output::line(&printable(it)))
        }
        Some(fragment) => output::bytes(&fragment),
        None => output::report(&report),
    }
    if is_ok { Ok(()) } else { Err(Failure::NotAchieved) }
}

fn with_tree(
    arguments: &Arguments,
    project: Project,
    paths: [&Path; 2],
    as_fragment: bool,
) -> Result<Compared, Failure> {
    let context = Context::load(arguments, project, true)?;
    let model = context.model();
    let old = context.read(paths[0])?;
    let new = context.read(paths[1])?;
    let difference = Difference::new((&old.loaded.config, &old.listing), (&new.loaded.config, &new.listing));
    let mut fragment = None;
    if as_fragment {
        let kept =
            fragment_between(&old.listing, &new.loaded.config).map_err(|error| Error::file("use", paths[0], error))?;
        if !kept.missed.is_empty() {
            let names = listed(kept.missed.iter().map(|&(symbol, _)| model.name(symbol)), 8);
            output::error(&format!("tconf: warning: no line of a fragment gives the new value of {names}"));
        }
        fragment = Some(kept.text);
    }
    Ok(Compared {
        differs: !difference.menus.is_empty() || !difference.without_effect.is_empty(),
        document: as_json(model, &difference),
        report: report::diff::report(&new.loaded.config, &difference),
        fragment,
    })
}

fn without_tree(paths: [&Path; 2], as_fragment: bool) -> Result<Compared, Failure> {
    let read = |path| Settings::read(&ConfigText::require(path)?.text).map_err(|error| Error::file("use", path, error));
    let old = read(paths[0])?;
    let new = read(paths[1])?;
    let changes = new.changes_since(&old);
    let value = |value: &Option<Vec<u8>>| {
        value.as_ref().map(|text| unquote(text, false).as_ref().unwrap_or(text).to_str_lossy().into_owned())
    };
    let describe = |it: &SettingChange| json!({ "symbol": it.name.to_str_lossy(), "old": value(&it.old), "new": value(&it.new), "chosen": null });
    let menu =
        (!changes.is_empty()).then(|| json!({ "menu": [], "changes": changes.iter().map(describe).collect::<Json>() }));
    Ok(Compared {
        differs: !changes.is_empty(),
        document: json!({ "menus": Vec::from_iter(menu), "without_effect": [] }),
        report: report::diff::without_tree(&changes),
        fragment: as_fragment.then(|| new.fragment_since(&old)),
    })
}

fn as_json(model: &Model, difference: &Difference) -> Json {
    let mut menus = Vec::new();
    for (&page, changes) in &difference.menus {
        let changes = changes.iter().map(|change| {
            let mut entry = json::change(model, change);
            entry["chosen"] = difference.chosen.contains(&change.symbol).into();
            entry
        });
        let path = if page == NodeId::ROOT { Vec::new() } else { model.full_path(page) };
        menus.push(json!({ "menu": path, "changes": changes.collect::<Json>() }));
    }
    let ignored = difference.without_effect.iter();
    let ignored: Json = ignored.map(|(name, [old, new])| json!({ "symbol": name, "old": old, "new": new })).collect();
    json!({ "menus": menus, "without_effect": ignored })
}
