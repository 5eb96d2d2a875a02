//! Everything that a key can be bound to. Its default keys are in `assets/settings.toml`. The screen in front takes an
//! action, or leaves it to `dispatch`.

macro_rules! actions {
    ($($group:literal { $($variant:ident $name:literal $brief:literal $description:literal,)* })*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
        pub enum Action {
            $($($variant,)*)*
        }

        /// In the order of the help.
        const TABLE: &[Row] = &[$($(
            Row { action: Action::$variant, group: $group, name: $name, brief: $brief, description: $description },
        )*)*];
    };
}

struct Row {
    action: Action,
    group: &'static str,
    /// As the settings file has it.
    name: &'static str,
    /// For the key help, which has two columns.
    brief: &'static str,
    description: &'static str,
}

actions! {
    "Moving and showing" {
        Up "up" "Up, down" "Up",
        Down "down" "Down" "Down",
        PageUp "page_up" "A screen up, down" "Up one screen",
        PageDown "page_down" "A screen down" "Down one screen",
        First "first" "First, last line" "To the first line",
        Last "last" "Last line" "To the last line",
        NextLink "next_link" "Next, previous link" "To the next link",
        PreviousLink "previous_link" "Previous link" "To the previous link",
        Select "select" "Open, edit or pick" "Open a menu, edit a value, pick a member or follow a link",
        Open "open" "Open, edit or toggle" "Open a menu, edit or toggle a value, or follow a link",
        Forward "forward" "Open, back" "Open a menu or follow a link, and change nothing",
        Back "back" "Back" "Back",
        Parent "parent" "To the enclosing menu" "To the enclosing menu",
        Hidden "hidden" "Show hidden entries" "Show or hide hidden entries",
        Filter "filter" "Only changed, new, ..." "Filter: changed, new, different from the default, all",
        Tree "tree" "The whole tree" "Switch between menus and the whole tree",
        Details "details" "Pane on or off, longer" "Show or hide the details pane",
        LongDetails "long_details" "Longer pane" "Show more or less in the details pane",
        DetailsUp "details_up" "Scroll the pane" "Scroll the details pane up",
        DetailsDown "details_down" "Scroll the pane down" "Scroll the details pane down",
        Names "names" "Symbol names" "Symbol names: where they fit, always, never",
    }
    "Finding and changing" {
        Search "search" "Search" "Search",
        Narrow "narrow" "Narrow this menu" "Narrow the open menu to the rows that match",
        Help "help" "The option's full help" "Show the full help",
        Why "why" "Why it has its value" "Explain why it has its value",
        Fix "fix" "Fix: free a stuck option" "Fix: find the edits that make a value possible",
        Cycle "cycle" "Change the value" "Change to the next value",
        Yes "yes" "Set the value" "Set to y",
        Module "module" "Set to m" "Set to m",
        No "no" "Set to n" "Set to n",
        Default "default" "Reset to the default" "Reset to the default",
        Revert "revert" "Revert to the file's" "Revert to the value in the file",
        MarkRange "mark_range" "Mark a range, all, one" "Mark a range of rows",
        MarkAll "mark_all" "Mark all" "Mark all rows, or none",
        Mark "mark" "Mark one" "Mark or unmark this row",
        Undo "undo" "Undo, redo" "Undo",
        Redo "redo" "Redo" "Redo",
        Review "review" "Review the changes" "Review the changes",
        FollowUp "follow_up" "Apply the follow-ups" "Follow up: update stuck defaults, and turn off what is no longer selected",
        Requirements "requirements" "Requirement lists" "Requirements: check and meet lists such as docker",
        Hardware "hardware" "A machine's drivers" "Hardware: a machine's devices and drivers, localmodconfig, localyesconfig",
    }
    "Files and program" {
        Save "save" "Save, save as or export" "Save",
        SaveAs "save_as" "Save as or export" "Save as, or export a defconfig or a fragment",
        Keep "keep" "Keep edits in a defconfig" "Save, and keep the edits in a defconfig or a fragment",
        OpenFile "open_file" "Open another config" "Open another config",
        Merge "merge" "Merge a fragment" "Merge a fragment",
        Compare "compare" "Compare with a config" "Compare with another config, and list the differences",
        Take "take" "Take its value" "Take the value that the other config has",
        Upgrade "upgrade" "Upgrade report" "Upgrade report: what was renamed or lost, and what will break the build",
        Notices "notices" "What was not applied" "List what was not applied, and what is new",
        Quit "quit" "Quit" "Quit",
        Interrupt "interrupt" "Quit unless edited" "Quit, asking only if there are edits",
        Keys "keys" "These keys" "List all keys",
        Palette "palette" "Any command by name" "Run a command by name",
        Hook "hook" "Hook into the build" "Make the project's usual command open tconf",
        Mouse "mouse" "Mouse on or off" "Switch the mouse on or off",
        Redraw "redraw" "Redraw, suspend" "Redraw the screen",
        Suspend "suspend" "Suspend" "Suspend to the shell",
    }
}

/// The key help gives each of these one entry, under the brief of the first.
pub const LISTED_TOGETHER: [&[Action]; 12] = [
    &[Action::Up, Action::Down],
    &[Action::PageUp, Action::PageDown],
    &[Action::First, Action::Last],
    &[Action::NextLink, Action::PreviousLink],
    &[Action::Forward, Action::Back],
    &[Action::Details, Action::LongDetails],
    &[Action::DetailsUp, Action::DetailsDown],
    &[Action::Yes, Action::Module, Action::No],
    &[Action::MarkRange, Action::MarkAll, Action::Mark],
    &[Action::Undo, Action::Redo],
    &[Action::Save, Action::SaveAs],
    &[Action::Redraw, Action::Suspend],
];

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

    pub fn brief(self) -> &'static str {
        TABLE[self as usize].brief
    }

    pub fn description(self) -> &'static str {
        TABLE[self as usize].description
    }

    /// Whether it only moves the cursor, or between screens.
    pub fn is_movement(self) -> bool {
        self as usize <= Self::Parent as usize
    }
}
