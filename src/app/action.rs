//! Everything that a key can be bound to.

macro_rules! actions {
    ($($group:literal { $($variant:ident $name:literal $description:literal,)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Action {
            $($($variant,)*)*
        }

        /// Each action with its group, its name in the settings file and its description, in the order of the help.
        const TABLE: &[(Action, &str, &str, &str)] = &[$($((Action::$variant, $group, $name, $description),)*)*];
    };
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
        Back "back" "Back",
        Parent "parent" "To the enclosing menu",
    }
    "Changing" {
        Cycle "cycle" "Change to the next value",
        Yes "yes" "Set to y",
        Module "module" "Set to m",
        No "no" "Set to n",
        Default "default" "Reset to the default",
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
        Notices "notices" "List what did not hold on loading, and what is new",
    }
    "Showing" {
        Hidden "hidden" "Show or hide hidden entries",
        Filter "filter" "Filter: changed, new, different from the default, all",
        Tree "tree" "Switch between menus and the whole tree",
        Details "details" "Show or hide the details pane",
        Names "names" "Show or hide symbol names",
    }
    "Files" {
        Save "save" "Save",
        SaveAs "save_as" "Save as, or export a defconfig or a fragment",
        OpenFile "open_file" "Open another config",
        Quit "quit" "Quit",
        Interrupt "interrupt" "Quit, asking only if there are edits",
    }
    "Program" {
        Keys "keys" "List all keys",
        Palette "palette" "Run a command by name",
        Mouse "mouse" "Switch the mouse on or off",
        Redraw "redraw" "Redraw the screen",
        Suspend "suspend" "Suspend to the shell",
    }
}

impl Action {
    pub fn all() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    pub fn group(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn name(self) -> &'static str {
        TABLE[self as usize].2
    }

    pub fn description(self) -> &'static str {
        TABLE[self as usize].3
    }
}
