//! One named switch for each way in which Kconfig tools differ, and presets of them.

mod c_forks;
mod linux;
mod python_forks;

use std::str::FromStr;

pub use python_forks::{RenameRule, Sdkconfig};

/// A piece of syntax that only some tools accept.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Spelling {
    /// `depends` without `on`, `requires`, `enable` and `def_boolean`.
    Archaic,
    Boolean,
    DashedHelp,
    /// `option modules`, `option defconfig_list` and `option allnoconfig_y`.
    Option,
    OptionEnv,
    BareModules,
    /// Prompts and paths without quotes.
    UnquotedText,
    /// `.` and `/` in a word without quotes.
    PathWords,
    SourceInChoice,
    NamedChoice,
    OptionalChoice,
    /// Tristate choices, and members that are not prompted bools without a default.
    LooseChoice,
    /// A type line on a choice.
    TypedChoice,
    /// `def_int`, `def_hex` and `def_string`.
    TypedDefaults,
    Transitional,
    /// `depends on X if Y`.
    ConditionalDepends,
    /// `rsource`, `osource`, `orsource`, and patterns in their paths.
    SourceVariants,
    ConfigDefault,
    /// `reset` on a choice.
    Reset,
    /// `float`, `set` and `warning`.
    EspIdf,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Spellings(u32);

impl Spellings {
    /// All but those that show that a tree needs the other rules of OpenWrt or ESP-IDF too.
    const ALL: Self = Self(!(1 << Spelling::Reset as u32 | 1 << Spelling::EspIdf as u32));

    pub fn has(self, spelling: Spelling) -> bool {
        self.0 & (1 << spelling as u32) != 0
    }

    pub fn with(self, spelling: Spelling, accepted: bool) -> Self {
        let bit = 1 << spelling as u32;
        Self(if accepted { self.0 | bit } else { self.0 & !bit })
    }
}

/// How a plain `source` finds its files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SourceRule {
    /// The file must exist.
    Required,
    /// The path is a pattern, and need not match anything.
    OptionalPattern,
    /// The path is a pattern, whose matches are read last first. With a `*` it need not match. Without one, it may be
    /// relative to the file that holds it.
    ReversedPattern,
}

/// What `$NAME`, without parentheses, stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum DollarName {
    Literal,
    /// In `source` and `mainmenu`, the value of a symbol.
    Symbol,
    /// In any string, an environment variable. One that is not set stays as written.
    Variable,
    /// In `source` and `mainmenu`, a symbol if there is one, else a variable, else as written.
    WhicheverExists,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ChoiceRule {
    /// The choice has a mode (n, m or y) that its members depend on, and remembers one pick.
    Mode,
    /// Members keep their own values, and the one assigned last has priority.
    Priority,
    /// `Priority` for a choice that allows it, `Mode` for any other.
    ByShape,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum ImplyRule {
    /// Raises the default, as far as the target's dependencies allow.
    RaisesDefault,
    /// While the dependencies are not n, raises the default past them, and at y rules out m.
    RulesOutModule,
    /// As `RulesOutModule`, but m is ruled out even while the dependencies are n.
    AlwaysRulesOutModule,
}

/// What becomes of a user's number that is outside its range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum OutOfRange {
    Clamped,
    /// Dropped when the file is read, but values computed from the clamped number stay until the next change.
    DroppedLate,
    /// Dropped when the file is read.
    Dropped,
    /// Kept, but not used while it is out of range.
    Ignored,
}

/// When the values that a file gives to hidden symbols are dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum HiddenValues {
    Kept,
    DroppedIfFileIsCurrent,
    Dropped,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Comparisons {
    Text,
    Numbers,
    /// Also, bool and tristate symbols count as 0, 1 and 2.
    Tristates,
    /// Also the constants n, m and y.
    TristateConstants,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum NumberSyntax {
    /// The C library's: 64 bits, a leading 0 is octal, and a range check reads as many digits as there are.
    C,
    /// Python's: any size, and text is a number as a whole or not at all.
    Python,
}

/// How `--allyesconfig` and its kin give values.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum FillRule {
    /// To every symbol that the seed file does not set, at once.
    AfterSeed,
    /// As `AfterSeed`, but the seed is always the current config.
    AfterConfig,
    /// To every symbol, and the seed file is read over them.
    BeforeSeed,
    /// By answering the prompts in menu order, twice.
    InMenuOrder,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Header {
    Title,
    VersionAndDate,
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

/// The size of the hash table whose order the generated files follow, and the layout of `auto.conf.cmd`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Generated {
    pub symbols: GeneratedSymbols,
    pub buckets: u32,
    pub names_autoconfig_first: bool,
    pub quotes_strings: bool,
    /// `FOO_BAR` is stamped as `foo/bar.h`.
    pub nested_stamps: bool,
    pub tristate_conf: bool,
    pub rustc_cfg: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Dialect {
    pub name: String,

    // Reading Kconfig files.
    pub spellings: Spellings,
    pub source_rule: SourceRule,
    pub macros: bool,
    pub dollar_name: DollarName,
    /// A function that is not built in may be one that the tree has written in Python.
    pub foreign_functions: bool,
    /// The line after `help` is help text even if it starts in the first column.
    pub help_may_start_unindented: bool,
    /// A menu or a comment may have help.
    pub help_on_any_entry: bool,
    /// Blanks at the start of a prompt are dropped.
    pub trims_prompts: bool,
    /// An entry with several prompts is visible if any is, and not just if the last is.
    pub repeated_prompts_add_up: bool,
    /// String symbols that exist without a definition. `UNAME_RELEASE` aside, they hold the variable of their name.
    pub builtin_symbols: &'static [&'static str],
    /// The symbol called `MODULES` switches modules without being marked.
    pub modules_by_name: bool,
    /// For a tree without `mainmenu`.
    pub default_title: &'static str,
    pub recursion_is_error: bool,
    /// Of several types given to one symbol, the last counts and not the first.
    pub last_type_wins: bool,
    /// `optional` is accepted and has no effect.
    pub ignores_optional: bool,
    /// `depends on X if Y` is `X || !Y` even where Y is m.
    pub conditional_depends_is_tristate: bool,
    /// An entry that only mentions the symbol before it, and has all its conditions, is nested under it.
    pub nests_on_mention: bool,
    pub nests_on_negation: bool,
    /// Take Kconfiglib's rules if the tree turns out to use its `source` variants or `configdefault`.
    pub adapts_to_spelling: bool,

    // Evaluation.
    pub choice_rule: ChoiceRule,
    /// Kconfiglib's choices: the latest line sets the mode, which stays on with no member visible, and members'
    /// defaults are ignored.
    pub self_contained_choices: bool,
    /// A symbol in several choices can be the default pick of each, and takes its value from the last. Otherwise it
    /// belongs to the first alone.
    pub choices_share_members: bool,
    /// In a choice, `A && n` is n before entries are nested, so an entry under `if n` is a member whatever it depends on.
    pub folds_dead_members: bool,
    /// A choice without a type takes that of an entry directly in it, not one inside an `if`, or else never works.
    pub choice_needs_direct_type: bool,
    /// For the menu itself, `visible if m` holds even without modules.
    pub menu_visibility_ignores_modules: bool,
    /// The same for the entries in that menu.
    pub entry_visibility_ignores_modules: bool,
    /// A symbol whose dependencies are n stays n when it is selected.
    pub select_needs_dependencies: bool,
    /// Its trees often have recursive dependencies, so which loops its tool sees, and what that computes for them,
    /// is imitated.
    pub imitates_loops: bool,
    pub imply_rule: ImplyRule,
    /// One definition without dependencies makes the symbol's dependencies y. Otherwise that definition is ignored.
    pub bare_definition_frees: bool,
    /// In what a bool selects or implies, the condition `T != n` is only as strong as `T`.
    pub weak_inequality: bool,
    pub comparisons: Comparisons,
    pub number_syntax: NumberSyntax,
    pub zero_default: bool,
    pub out_of_range: OutOfRange,
    pub clamp_keeps_spelling: bool,
    pub unsigned_hex_ranges: bool,
    /// A string or number whose default is a bool symbol gets that symbol's value, instead of always `n`.
    pub defaults_copy_tristates: bool,
    pub fill_rule: FillRule,

    // Config files.
    pub prefix: Vec<u8>,
    pub config_variable: &'static str,
    pub first_assignment_wins: bool,
    /// A fragment is loaded over the config, where other tools remove the lines that it overrides.
    pub merges_in_layers: bool,
    pub text_may_follow_not_set: bool,
    pub hidden_values: HiddenValues,
    /// No backslash handling in strings.
    pub raw_strings: bool,
    pub header: Header,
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
    pub menu_end_comments: bool,
    pub ends_empty_menus: bool,
    /// A menu with nothing but an empty `if` does not count as empty.
    pub keeps_empty_ifs: bool,
    pub minimal_omits_clamped_default: bool,
    pub generated: Generated,
    pub sdkconfig: Option<Sdkconfig>,
}

impl Dialect {
    pub fn buildroot() -> Self {
        Self {
            name: "buildroot".into(),
            prefix: Vec::new(),
            config_variable: "BR2_CONFIG",
            default_title: "Buildroot Configuration",
            ..Self::linux(4, 17)
        }
    }

    pub fn u_boot() -> Self {
        Self { name: "u-boot".into(), raw_strings: true, ..Self::linux(4, 20) }
    }

    pub fn busybox() -> Self {
        Self {
            name: "busybox".into(),
            builtin_symbols: &["ARCH", "KERNELVERSION", "UNAME_RELEASE"],
            dollar_name: DollarName::Literal,
            out_of_range: OutOfRange::Dropped,
            fill_rule: FillRule::InMenuOrder,
            first_assignment_wins: true,
            trims_prompts: false,
            hidden_values: HiddenValues::Dropped,
            header: Header::VersionAndDate,
            writes_everything: true,
            ..Self::linux(2, 6)
        }
    }

    /// The classic language with no prefix, as uClibc-ng has it.
    pub fn uclibc() -> Self {
        Self { name: "uclibc".into(), prefix: Vec::new(), ..Self::linux(3, 11) }
    }

    pub fn kconfiglib() -> Self {
        Self {
            name: "kconfiglib".into(),
            spellings: Spellings::ALL
                .with(Spelling::Archaic, false)
                .with(Spelling::Transitional, false)
                .with(Spelling::ConditionalDepends, false),
            dollar_name: DollarName::Variable,
            foreign_functions: true,
            last_type_wins: true,
            conditional_depends_is_tristate: true,
            help_may_start_unindented: false,
            help_on_any_entry: true,
            writes_env_bools: true,
            modules_by_name: true,
            nests_on_mention: false,
            repeated_prompts_add_up: false,
            self_contained_choices: true,
            choices_share_members: true,
            folds_dead_members: true,
            choice_needs_direct_type: false,
            menu_visibility_ignores_modules: false,
            imply_rule: ImplyRule::AlwaysRulesOutModule,
            bare_definition_frees: true,
            number_syntax: NumberSyntax::Python,
            zero_default: false,
            out_of_range: OutOfRange::Ignored,
            clamp_keeps_spelling: false,
            defaults_copy_tristates: true,
            fill_rule: FillRule::BeforeSeed,
            hidden_values: HiddenValues::Kept,
            header: Header::None,
            ends_empty_menus: false,
            keeps_empty_ifs: false,
            minimal_omits_clamped_default: false,
            ..Self::linux(6, 1)
        }
    }

    /// For a tree of no known project: every spelling, with the newest Linux's meaning.
    pub fn generic() -> Self {
        Self {
            name: "generic".into(),
            dollar_name: DollarName::WhicheverExists,
            foreign_functions: true,
            nests_on_negation: true,
            adapts_to_spelling: true,
            ..Self::newest_linux().with_every_spelling()
        }
    }

    /// A fork may have added or kept any of them.
    pub fn with_every_spelling(self) -> Self {
        let choice_rule = if self.choice_rule == ChoiceRule::Priority { ChoiceRule::ByShape } else { self.choice_rule };
        Self { spellings: Spellings::ALL, choice_rule, ..self }
    }

    /// Called for a tree that used syntax which only Kconfiglib has, and so must be one of its projects.
    pub fn adapt_to_kconfiglib_spelling(&mut self) {
        if self.adapts_to_spelling {
            *self = Self { prefix: std::mem::take(&mut self.prefix), spellings: self.spellings, ..Self::kconfiglib() };
        }
    }
}

/// The first two numbers of a version such as `6.12.121` or `7.4-rc1`.
pub fn parse_version(text: &str) -> Option<(u32, u32)> {
    let (major, rest) = text.split_once('.')?;
    let minor = rest.split(|c: char| !c.is_ascii_digit()).next()?;
    Some((major.parse().ok()?, minor.parse().ok()?))
}

impl FromStr for Dialect {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        Ok(match name {
            "buildroot" => Self::buildroot(),
            "u-boot" => Self::u_boot(),
            "busybox" => Self::busybox(),
            "uclibc" => Self::uclibc(),
            "openwrt" => Self::openwrt(),
            "coreboot" => Self::coreboot(),
            "crosstool-ng" => Self::crosstool_ng(),
            "kconfiglib" => Self::kconfiglib(),
            "zephyr" => Self::zephyr(),
            "esp-idf" => Self::newest_esp_idf(),
            "generic" => Self::generic(),
            "linux" => Self::newest_linux(),
            _ => {
                let known = "the dialects are linux-X.Y, buildroot, u-boot, busybox, uclibc, openwrt, coreboot, \
                             crosstool-ng, esp-idf, zephyr, kconfiglib and generic";
                let (major, minor) = name.strip_prefix("linux-").and_then(parse_version).ok_or(known)?;
                Self::linux(major, minor)
            }
        })
    }
}
