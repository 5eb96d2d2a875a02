//! Everything that a key can be bound to. Its default keys are in `assets/settings.toml`. The screen in front takes an
//! action, or leaves it to `dispatch`.

macro_rules! actions {
    ($($group:literal { $($variant:ident $name:literal $description:literal,)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Action {
            $($($variant,)*)*
        }

        /// In the order of the help.
        const TABLE: &[Row] = &[$($(
            Row { action: Action::$variant, group: $group, name: $name, description: $description },
        )*)*];
    };
}

struct Row {
    action: Action,
    group: &'static str,
    /// As the settings file has it.
    name: &'static str,
    description: &'static str,
}

actions! {
    "Moving" {
        Up "up" "Up",
        Down "down" "Down",
        PageUp "page_up" "Up one screen",
        PageDown "page_down" "Down one screen",
        First "first" "To the first line",
        Last "last" "To the last line",
        NextLink "next_link" "To the next link",
        PreviousLink "previous_link" "To the previous link",
        Open "open" "Open a menu, edit a value or follow a link",
        Forward "forward" "Open a menu or follow a link, and change nothing",
        Back "back" "Back",
        Parent "parent" "To the enclosing menu",
    }
    "Changing" {
        Cycle "cycle" "Change to the next value",
        Yes "yes" "Set to y",
        Module "module" "Set to m",
        No "no" "Set to n",
        Default "default" "Reset to the default",
        FollowUp "follow_up" "Follow up: update stuck defaults, and turn off what is no longer selected",
        Hardware "hardware" "Hardware: a machine's devices and drivers, localmodconfig, localyesconfig",
        Undo "undo" "Undo",
        Redo "redo" "Redo",
        Review "review" "Review the changes",
        Revert "revert" "Revert to the value in the file",
    }
    "Finding out" {
        Search "search" "Search",
        Help "help" "Show the full help",
        Why "why" "Explain why it has its value",
        Fix "fix" "Fix: find the edits that make a value possible",
        Notices "notices" "List what was not applied on loading, and what is new",
    }
    "Showing" {
        Hidden "hidden" "Show or hide hidden entries",
        Filter "filter" "Filter: changed, new, different from the default, all",
        Tree "tree" "Switch between menus and the whole tree",
        Details "details" "Show or hide the details pane",
        LongDetails "long_details" "Show more or less in the details pane",
        Names "names" "Show or hide symbol names",
    }
    "Files" {
        Save "save" "Save",
        SaveAs "save_as" "Save as, or export a defconfig or a fragment",
        Keep "keep" "Save, and keep the edits in the project's own fragment",
        OpenFile "open_file" "Open another config",
        Merge "merge" "Merge a fragment",
        Upgrade "upgrade" "Upgrade report: what was renamed or lost, and what will break the build",
        Quit "quit" "Quit",
        Interrupt "interrupt" "Quit, asking only if there are edits",
    }
    "Program" {
        Keys "keys" "List all keys",
        Palette "palette" "Run a command by name",
        Hook "hook" "Make the project's usual command open tconf",
        Mouse "mouse" "Switch the mouse on or off",
        Redraw "redraw" "Redraw the screen",
        Suspend "suspend" "Suspend to the shell",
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
