//! Everything that a key can be bound to. An action is a line in this table, a method in a file below, and its default
//! keys in `assets/settings.toml`.

mod display;
mod editing;
pub(super) mod files;
mod finding;
pub(super) mod hook;
pub(super) mod machine;
mod moving;

use super::App;
use super::views::topics::Topic;
use crate::kconfig::model::Tri;

macro_rules! actions {
    ($($group:literal { $($variant:ident $name:literal $description:literal => $run:expr,)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Action {
            $($($variant,)*)*
        }

        /// In the order of the help.
        const TABLE: &[Row] = &[$($(
            Row { action: Action::$variant, group: $group, name: $name, description: $description, run: $run },
        )*)*];
    };
}

struct Row {
    action: Action,
    group: &'static str,
    /// As the settings file has it.
    name: &'static str,
    description: &'static str,
    run: fn(&mut App),
}

actions! {
    "Moving" {
        Up "up" "Up" => |app| app.step(-1),
        Down "down" "Down" => |app| app.step(1),
        PageUp "page_up" "Up one screen" => |app| app.step_pages(-1),
        PageDown "page_down" "Down one screen" => |app| app.step_pages(1),
        First "first" "To the first line" => |app| app.step_far(isize::MIN / 2),
        Last "last" "To the last line" => |app| app.step_far(isize::MAX / 2),
        NextLink "next_link" "To the next link" => |app| app.step_link(1),
        PreviousLink "previous_link" "To the previous link" => |app| app.step_link(-1),
        Open "open" "Open a menu, edit a value or follow a link" => App::open,
        Forward "forward" "Open a menu or follow a link, and change nothing" => App::forward,
        Back "back" "Back" => App::back,
        Parent "parent" "To the enclosing menu" => |app| app.with_menu(|menu, model| _ = menu.go_up(model)),
    }
    "Changing" {
        Cycle "cycle" "Change to the next value" => App::cycle,
        Yes "yes" "Set to y" => |app| app.set_level(Tri::Yes),
        Module "module" "Set to m" => |app| app.set_level(Tri::Module),
        No "no" "Set to n" => |app| app.set_level(Tri::No),
        Default "default" "Reset to the default" => App::reset,
        FollowUp "follow_up" "Follow up: update stuck defaults, and turn off what is no longer selected" => App::follow_up,
        Hardware "hardware" "Hardware: a machine's devices and drivers, localmodconfig, localyesconfig" => App::ask_machine_task,
        Undo "undo" "Undo" => App::undo,
        Redo "redo" "Redo" => App::redo,
        Review "review" "Review the changes" => |app| app.read_once(Topic::Review),
        Revert "revert" "Revert to the value in the file" => App::revert,
    }
    "Finding out" {
        Search "search" "Search" => App::start_search,
        Help "help" "Show the full help" => App::help,
        Why "why" "Explain why it has its value" => App::why,
        Fix "fix" "Fix: find the edits that make a value possible" => App::fix,
        Notices "notices" "List what did not hold on loading, and what is new" => |app| app.read_once(Topic::Notices),
    }
    "Showing" {
        Hidden "hidden" "Show or hide hidden entries" => App::toggle_hidden,
        Filter "filter" "Filter: changed, new, different from the default, all" => App::next_filter,
        Tree "tree" "Switch between menus and the whole tree" => App::toggle_tree,
        Details "details" "Show or hide the details pane" => |app| app.settings.details ^= true,
        LongDetails "long_details" "Show more or less in the details pane" => |app| app.settings.long_details ^= true,
        Names "names" "Show or hide symbol names" => |app| app.settings.symbol_names ^= true,
    }
    "Files" {
        Save "save" "Save" => |app| app.save(false),
        SaveAs "save_as" "Save as, or export a defconfig or a fragment" => App::ask_format,
        Keep "keep" "Save, and keep the edits in Zephyr's prj.conf" => App::keep,
        OpenFile "open_file" "Open another config" => App::open_another,
        Merge "merge" "Merge a fragment" => App::ask_fragment_path,
        Upgrade "upgrade" "Upgrade report: what was renamed or lost, and what will break the build" => App::open_upgrade_report,
        Quit "quit" "Quit" => App::quit,
        Interrupt "interrupt" "Quit, asking only if there are edits" => App::interrupt,
    }
    "Program" {
        Keys "keys" "List all keys" => |app| app.read_once(Topic::Keys),
        Palette "palette" "Run a command by name" => App::open_palette,
        Hook "hook" "Make the project's usual command open tconf" => |app| app.effects.push(super::Effect::Hook(hook::HookStep::Describe)),
        Mouse "mouse" "Switch the mouse on or off" => App::toggle_mouse,
        Redraw "redraw" "Redraw the screen" => |app| app.effects.push(super::Effect::Redraw),
        Suspend "suspend" "Suspend to the shell" => |app| app.effects.push(super::Effect::Suspend),
    }
}

impl App {
    pub(super) fn act(&mut self, action: Action) {
        // What was refused is what a fix is wanted for, also after asking why.
        if !matches!(action, Action::Why | Action::Notices | Action::Fix) {
            self.refused = None;
        }
        if !self.hardware_action(action) {
            (TABLE[action as usize].run)(self);
        }
    }
}

impl Action {
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.action)
    }

    pub fn group(self) -> &'static str {
        TABLE[self as usize].group
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].name
    }

    pub fn description(self) -> &'static str {
        TABLE[self as usize].description
    }
}
