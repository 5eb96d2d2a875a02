//! What the app does with the actions that the screen in front leaves, and with the answers to dialogs.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use super::action::Action;
use super::command::{Command, HookStep, MachineTask, Purpose, Route, Wanted};
use super::context::Context;
use super::dialog::Submission;
use super::message::Effect;
use super::screens::behaviour::Behaviour;
use super::screens::menu::has_value;
use super::settings::Names;
use super::tasks::{compare, edit, history, keep, machine, merge, open, quit, recover, renames, save, save_as};
use crate::kconfig::eval::Edit;
use crate::kconfig::model::{Kind, NodeId, SymbolId, Tri};

pub fn act(action: Action, screen: &dyn Behaviour, cx: &mut Context) {
    let entry = screen.entry(cx);
    let symbol = screen.symbol(cx);
    match action {
        Action::Cycle | Action::Yes | Action::Module | Action::No | Action::Default | Action::Revert | Action::Take => {
            change(action, entry, symbol, cx);
        }
        Action::Help | Action::Why | Action::Fix => inspect(action, entry, symbol, cx),
        Action::Back => cx.run(Command::Close),
        Action::FollowUp => history::follow_up(cx),
        Action::Undo => history::undo(cx),
        Action::Redo => history::redo(cx),
        Action::Hardware => machine::ask_task(cx),
        Action::Review => cx.open(Route::Review),
        Action::Search => cx.open(Route::Search),
        Action::Notices => cx.open(Route::Notices),
        Action::Upgrade => cx.open(Route::Upgrade),
        Action::Requirements => cx.open(Route::Lists),
        Action::Keys => cx.open(Route::Keys),
        Action::Palette => cx.open(Route::Palette),
        Action::Hidden => {
            cx.shows_hidden ^= true;
            cx.is_dirty = true;
            cx.say(if cx.shows_hidden { "Hidden entries are shown" } else { "Hidden entries are left out" });
        }
        Action::Details => cx.settings.details ^= true,
        Action::LongDetails => cx.settings.long_details ^= true,
        Action::Names => next_names(cx),
        Action::Compare => cx.effects.push(Effect::FindUsualConfigs),
        Action::Save => save::save(cx, false),
        Action::SaveAs => save_as::ask_format(cx),
        Action::Keep => keep::keep(cx),
        Action::OpenFile => open::open_another(cx),
        Action::Merge => merge::ask_path(cx),
        Action::Quit => quit::quit(cx),
        Action::Interrupt => quit::interrupt(cx),
        Action::Hook => cx.effects.push(Effect::Hook(HookStep::Describe)),
        Action::Mouse => {
            cx.settings.mouse ^= true;
            cx.effects.push(Effect::Mouse(cx.settings.mouse));
            cx.say(if cx.settings.mouse { "The mouse is on" } else { "The mouse is left to the terminal" });
        }
        Action::Redraw => cx.effects.push(Effect::Redraw),
        Action::Suspend => cx.effects.push(Effect::Suspend),
        // These mean something only on a screen that takes them.
        Action::Up
        | Action::Down
        | Action::PageUp
        | Action::PageDown
        | Action::First
        | Action::Last
        | Action::NextLink
        | Action::PreviousLink
        | Action::Select
        | Action::Open
        | Action::Narrow
        | Action::Mark
        | Action::MarkRange
        | Action::MarkAll
        | Action::DetailsUp
        | Action::DetailsDown
        | Action::Forward
        | Action::Parent
        | Action::Filter
        | Action::Tree => {}
    }
}

fn next_names(cx: &mut Context) {
    let (names, text) = match cx.settings.names {
        Names::WhereTheyFit => (Names::Always, "Symbol names are always shown"),
        Names::Always => (Names::Never, "Symbol names are left out"),
        Names::Never => (Names::WhereTheyFit, "Symbol names are shown where they fit"),
    };
    cx.settings.names = names;
    cx.say(text);
}

/// Changes the option under the cursor.
fn change(action: Action, entry: Option<NodeId>, symbol: Option<SymbolId>, cx: &mut Context) {
    if let Some(page) = entry
        && action == Action::Cycle
        && cx.model()[page].is_page()
        && !has_value(cx, page)
    {
        return cx.open(Route::Inside(page));
    }
    let Some(symbol) = symbol.filter(|&symbol| cx.model()[symbol].kind != Kind::Unknown) else { return };
    match action {
        Action::Yes => edit::set_level(cx, symbol, Tri::Yes),
        Action::Module => edit::set_level(cx, symbol, Tri::Module),
        Action::No => edit::set_level(cx, symbol, Tri::No),
        Action::Default => edit::request_value(cx, Edit { symbol, value: None }),
        Action::Revert => edit::revert(cx, symbol),
        Action::Take => compare::take(cx, symbol),
        _ => edit::cycle(cx, symbol),
    }
}

/// Opens a page about what is under the cursor.
fn inspect(action: Action, entry: Option<NodeId>, symbol: Option<SymbolId>, cx: &mut Context) {
    if action == Action::Fix
        && let Some(lines) = cx.refused.take_if(|wanted| matches!(wanted, Wanted::Lines(_)))
    {
        return cx.open(Route::Fix(lines));
    }
    match (action, symbol, entry) {
        (Action::Fix, Some(symbol), _) => edit::fix(cx, symbol),
        (Action::Fix, None, _) => cx.say("Only an option or a choice can be fixed"),
        (Action::Why, Some(symbol), _) => cx.open(Route::Why(symbol)),
        // A menu or a comment has only its conditions to show.
        (_, _, Some(node)) => cx.open(Route::Help(node)),
        (_, _, None) => {}
    }
}

/// Carries out a command that does not concern the stack of screens.
pub fn run(command: Command, cx: &mut Context) {
    match command {
        Command::Nothing | Command::Act(_) | Command::Open(_) | Command::Close => {}
        Command::SaveAndQuit => save::save(cx, true),
        Command::ResumeSaves(saves) => save::resume(cx, saves),
        Command::CarryRenames { saves, with_guesses } => renames::carry(cx, saves, with_guesses),
        Command::Reapply(pending) => save::reapply(cx, pending),
        Command::AskPath(format) => save_as::ask_path(cx, format),
        Command::AskFileToOpen => open::ask_path(cx),
        Command::AskFileToKeep => keep::ask_file(cx),
        Command::QuitWithoutSaving => quit::leave(cx),
        Command::Recover(edits) => recover::recover(cx, edits),
        Command::RemoveOfferedJournal => cx.effects.push(Effect::RemoveOfferedJournal),
        Command::Hook(step) => cx.effects.push(Effect::Hook(step)),
        Command::Machine(task) => machine::start(cx, task),
    }
}

/// Takes the text of the open field. The dialog stays, with the reason, if the text is refused.
pub fn submit(Submission { purpose, text, is_edited }: Submission, cx: &mut Context) {
    let may_be_empty = matches!(
        purpose,
        Purpose::Value(_)
            | Purpose::Goal(_)
            | Purpose::KeepBases(_)
            | Purpose::MachinePath(MachineTask::LocalModules { .. })
    );
    if matches!(purpose, Purpose::ComparePath) && cx.other.is_some() && text.trim_ascii().is_empty() {
        cx.dialog = None;
        return compare::stop(cx);
    }
    if !may_be_empty && text.trim_ascii().is_empty() {
        return cx.refuse_input("a path is needed".into());
    }
    let dialog = cx.dialog.take();
    let outcome = match purpose {
        Purpose::Value(symbol) => edit::set_text(cx, symbol, &text, is_edited),
        Purpose::Goal(symbol) => edit::fix_text(cx, symbol, &text),
        Purpose::MachinePath(task) => return machine::open_page(cx, task, text),
        Purpose::SavePath(pending) => return save_as::save_to(cx, pending, text),
        Purpose::KeepPath => return keep::ask_bases(cx, text),
        Purpose::KeepBases(file) => keep::keep_in(cx, file, &text),
        Purpose::OpenPath | Purpose::FragmentPath | Purpose::ListPath | Purpose::ComparePath => {
            let read = match purpose {
                Purpose::OpenPath => Effect::Open,
                Purpose::FragmentPath => Effect::ReadFragment,
                Purpose::ListPath => Effect::ReadList,
                _ => {
                    cx.paths.other_config.clone_from(&text);
                    Effect::ReadOtherConfig
                }
            };
            // The dialog is closed once the file has been read.
            cx.dialog = dialog;
            return cx.effects.push(read(OsString::from_vec(text).into()));
        }
    };
    if let Err(reason) = outcome {
        cx.dialog = dialog;
        cx.refuse_input(reason);
    }
}
