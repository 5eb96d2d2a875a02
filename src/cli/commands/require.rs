//! `tconf require`.

use std::path::Path;

use serde_json::{Value as Json, json};

use super::check;
use crate::cli::args::{Arguments, RequireOptions};
use crate::cli::context::Context;
use crate::cli::{Done, Failure, json, output};
use crate::project::ConfigText;
use crate::project::config_file::state::ListSource;
use crate::reason::effects;
use crate::reason::fix::Budget;
use crate::reason::merge::TIME_LIMIT;
use crate::reason::requirements::{Entry, List, Obstruction, Values, meet, tally};
use crate::reason::why::Lookups;
use crate::report::changes::Requests;
use crate::report::{self, Report, Row, text};

pub fn run(arguments: &Arguments, options: &RequireOptions) -> Done {
    // Before the lock is taken, since what feeds the pipe may be another tconf.
    if options.lists.iter().any(|path| path.as_os_str() == "-") {
        ConfigText::read(Path::new("-"))?;
    }
    let mut context = Context::for_editing(arguments, options.dry_run)?;
    let base = context.open()?.loaded.config;
    let sources: Vec<ListSource> = options.lists.iter().map(|name| context.project().list_source(name)).collect();
    if options.forget {
        return forget(&mut context, &sources, options.dry_run);
    }
    let lists = check::lists(context.project(), Some(context.tree()), &options.lists)?;
    let is_wanted = |entry: &&Entry| !entry.is_optional || options.optional;
    let owned: Vec<(&List, &Entry)> =
        lists.iter().flat_map(|list| list.entries.iter().filter(is_wanted).map(move |entry| (list, entry))).collect();
    let entries: Vec<&Entry> = owned.iter().map(|it| it.1).collect();
    let spared = context.spared(&base);
    let meeting = meet(&base, &entries, &spared, options.allow_off, &Budget::new(TIME_LIMIT));
    let result = &meeting.result;
    let values = Values::Tree(result);
    let lookups = meeting.unmet.iter().filter_map(|unmet| match &unmet.obstruction {
        Obstruction::Unreached(_) => Some(Lookups::for_undefined_name()),
        _ => None,
    });
    let hints = context.look_up(&lookups.collect())?;
    let all_lists = [&context.file.state().remembered.lists[..], &lists].concat();
    let cause = |entry: usize, it: &Obstruction| {
        let cause = report::requirements::obstruction(result, entries[entry], it, &hints);
        text![cause, report::requirements::rival_list(&all_lists, result, it)]
    };

    // A remembered file that cannot be read stops the command before the config has changed.
    if !options.dry_run {
        context.file.remember_lists(&[])?;
    }
    context.warn_of_unmet(result, Some(&base));
    context.says_unmet_lists = false;
    let remembered_before = context.file.state().remembered.lists.len();
    let written = context.save_unless_dry(result, options.dry_run)?;
    if !options.dry_run {
        // One of which the tree has nothing was named by mistake.
        let useful = sources.iter().zip(&lists).filter(|(_, list)| tally(list.entries.iter(), values).1 > 0);
        context.file.remember_lists(&useful.map(|(source, _)| source.clone()).collect::<Vec<_>>())?;
    }

    let is_ok = lists.iter().all(|list| check::is_met(list, values));
    let model = base.model();
    let effects = effects::trace(&base, result, &meeting.goals, &meeting.plan.edits);
    if arguments.common.json {
        let mut document = check::as_json(&lists, values);
        let failures = meeting.unmet.iter().map(|unmet| {
            let mut failure = check::describe(owned[unmet.entry].0, entries[unmet.entry], values);
            failure["cause"] = cause(unmet.entry, &unmet.obstruction).to_string().into();
            failure
        });
        document["unmet"] = failures.clone().filter(|it| it["optional"] == false).collect();
        if options.optional {
            document["optional"] = failures.filter(|it| it["optional"] == true).collect();
        }
        document["ok"] = is_ok.into();
        document["dry_run"] = options.dry_run.into();
        document["written"] = written.into();
        document["edits"] = json::changes(model, &base.as_changes(&meeting.plan.edits));
        document["side_effects"] =
            effects.side_effects.iter().map(|it| json::change(model, &it.change)).collect::<Json>();
        document["cautions"] = json::cautions(model, &meeting.plan.cautions);
        json::print(&document);
    } else {
        let mut page =
            report::fix::plan(result, &effects, &Requests::of_goals(model, &meeting.goals), &meeting.plan.cautions);
        let failures = meeting.unmet.iter().map(|unmet| {
            let wanted = report::requirements::wanted(entries[unmet.entry], values);
            Row::new(text![wanted, ": ", cause(unmet.entry, &unmet.obstruction)])
        });
        page.add("Not met", failures);
        for list in &lists {
            page.append(report::requirements::left_out(list, values));
        }
        let count = |list: &List| Row::new(text![&list.name, ": ", report::requirements::count(list, values)]);
        page.append(Report::of(lists.iter().map(count)));
        output::report(&page);
        context.announce_outcome(options.dry_run, written);
        for list in context.file.state().remembered.lists.iter().skip(remembered_before) {
            context.announce(&format!("{} is remembered for this config; --forget undoes that", list.name));
        }
        if meeting.unmet.iter().any(|unmet| matches!(unmet.obstruction, Obstruction::WouldTurnOff(_))) {
            output::error("tconf: --allow-off lets the plan turn options off");
        }
    }
    if sources.iter().any(|source| matches!(source, ListSource::Stream(_))) {
        output::error("tconf: a list from a pipe is not remembered; put it in a file for that");
    }
    if is_ok { Ok(()) } else { Err(Failure::NotAchieved) }
}

/// No value changes.
fn forget(context: &mut Context, sources: &[ListSource], dry_run: bool) -> Done {
    // All are checked before any is forgotten.
    for is_trial in [true, dry_run] {
        for source in sources {
            context.file.forget_list(source, is_trial)?;
        }
    }
    let left: Vec<&str> = context.file.state().remembered.lists.iter().map(|list| &list.name[..]).collect();
    if context.arguments.common.json {
        json::print(&json!({ "ok": true, "dry_run": dry_run, "written": false, "lists": left }));
    } else if dry_run {
        context.announce("dry run: nothing was forgotten");
    } else {
        let left = if left.is_empty() { "none".into() } else { left.join(", ") };
        context.announce(&format!("forgotten, and no value has changed; the remembered lists are now: {left}"));
    }
    Ok(())
}
