//! The switches for config files and generated files.

/// How config files are written and read back.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Output {
    /// What precedes each symbol name in a config file, such as `CONFIG_`.
    pub prefix: Vec<u8>,
    /// The environment variable that names the config file.
    pub config_variable: &'static str,
    /// If a file sets a symbol twice, the first line counts and not the last.
    pub first_assignment_wins: bool,
    /// A fragment is loaded over the config, where other tools remove the lines that it overrides.
    pub merges_in_layers: bool,
    /// A `# CONFIG_X is not set` line counts even with more text after it.
    pub text_may_follow_not_set: bool,
    /// When the values that a file gives to hidden symbols are dropped.
    pub hidden_values: HiddenValues,
    /// No backslash handling in strings.
    pub raw_strings: bool,
    /// The comment at the top of a config file.
    pub header: Header,
    /// A hidden bool or tristate is written even if its active default is n.
    pub writes_default_n: bool,
    /// A bool with `option env` is written like any other.
    pub writes_env_bools: bool,
    /// The symbol with `option defconfig_list` gets a line, as any other does.
    pub writes_defconfig_list: bool,
    /// `--listnewconfig` prints names without values.
    pub lists_bare_names: bool,
    /// A choice member that was visible when the file was read is written even if it is hidden by then.
    pub members_stay_written: bool,
    /// Every member of a visible choice is written, even a hidden one.
    pub writes_hidden_members: bool,
    /// `--listnewconfig` leaves out a symbol that is only listed because entries under it are visible.
    pub hidden_parents_are_old: bool,
    /// Every definition is written, dependencies met or not.
    pub writes_everything: bool,
    /// `# end of MENU` is written after each menu.
    pub menu_end_comments: bool,
    /// An empty menu gets its `# end of` line too.
    pub ends_empty_menus: bool,
    /// A menu with nothing but an empty `if` does not count as empty.
    pub keeps_empty_ifs: bool,
    /// A minimal config leaves out a number that equals its default after clamping to the range.
    pub minimal_omits_clamped_default: bool,
    /// The layout of `auto.conf` and the other generated files.
    pub generated: Generated,
    /// Set if config files are in the `sdkconfig` format, with renames and marked defaults.
    pub sdkconfig: Option<Sdkconfig>,
}

/// When the values that a file gives to hidden symbols are dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum HiddenValues {
    Kept,
    DroppedIfFileIsCurrent,
    Dropped,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Header {
    Title,
    /// The project's name and version, and the date.
    VersionAndDate {
        project: &'static str,
    },
    Date,
    None,
}

/// Which symbols `auto.conf` and its companions list.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum GeneratedSymbols {
    /// The tool writes no such files.
    None,
    Enabled,
    /// Also every other bool, tristate and number, as n or 0.
    WithNegatives,
}

/// The layout of the files that a build reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Generated {
    /// Which symbols the files list.
    pub symbols: GeneratedSymbols,
    /// The size of the tool's hash table, which decides the order of the symbols.
    pub buckets: u32,
    /// `auto.conf.cmd` starts by defining the variable `autoconfig`.
    pub names_autoconfig_first: bool,
    /// Strings in `auto.conf` are quoted.
    pub quotes_strings: bool,
    /// `FOO_BAR` is stamped as `foo/bar.h`.
    pub nested_stamps: bool,
    /// `tristate.conf` is written.
    pub tristate_conf: bool,
    /// `rustc_cfg` is written.
    pub rustc_cfg: bool,
}

/// What ESP-IDF's tool adds to config files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sdkconfig {
    /// The name in the header.
    pub framework: &'static str,
    /// The variable that holds the framework's version.
    pub version_variable: &'static str,
    /// The variable that lists the rename files.
    pub renames_variable: &'static str,
    /// The variable that lists the defaults files.
    pub defaults_variable: &'static str,
    /// The command that the header of a minimal config names as its origin.
    pub save_command: &'static str,
    /// The symbol that names the chip. It comes first in a minimal config.
    pub target_symbol: &'static str,
    /// The chip that the build assumes if a minimal config names none.
    pub default_target: &'static str,
    /// `# default:` stands before each value that the user did not choose.
    pub marks_defaults: bool,
    /// How rename files are applied.
    pub renames: RenameRule,
    /// A value that is not quoted may have a comment after it.
    pub inline_comments: bool,
    /// The header includes the framework's version.
    pub header_has_version: bool,
    /// The header of a minimal config mentions the menu's key for saving one.
    pub minimal_header_names_menu: bool,
    /// The header of a minimal config is indented if a `# default:` line ends it.
    pub indents_marked_header: bool,
}

/// How `sdkconfig.rename` files are applied.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RenameRule {
    /// As `Text`, but not in `is not set` lines, and only the last old name of an option is written.
    Assignments,
    /// The name is replaced in the text of the line.
    Text,
    /// Also, `!` before the new name inverts a bool.
    TextWithInversion,
    /// Only a name that the tree does not define is replaced, and old names are written from the value.
    Value,
}
