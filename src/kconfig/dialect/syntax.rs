//! The switches for reading Kconfig files.

/// How Kconfig files are parsed and linked.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Syntax {
    /// The optional keywords and forms that the tool accepts.
    pub spellings: Spellings,
    /// How a plain `source` finds its files.
    pub source_rule: SourceRule,
    /// The `$(...)` macro language is available.
    pub macros: bool,
    /// What `$NAME` stands for.
    pub dollar_name: DollarName,
    /// A function that is not built in may be one that the tree has written in Python.
    pub foreign_functions: bool,
    /// The line after `help` is help text even if it starts in the first column.
    pub help_may_start_unindented: bool,
    /// A menu or a comment may have help.
    pub help_on_any_entry: bool,
    /// Leading whitespace in a prompt is dropped.
    pub trims_prompts: bool,
    /// An entry with several prompts is visible if any is, and not just if the last is.
    pub repeated_prompts_add_up: bool,
    /// String symbols that exist without a definition. `UNAME_RELEASE` aside, they hold the variable of their name.
    pub builtin_symbols: &'static [&'static str],
    /// The symbol called `MODULES` switches modules without being marked.
    pub modules_by_name: bool,
    /// The title of a tree without `mainmenu`.
    pub default_title: &'static str,
    /// A recursive dependency is an error, not a warning.
    pub recursion_is_error: bool,
    /// Of several types given to one symbol, the last counts and not the first.
    pub last_type_wins: bool,
    /// `optional` is accepted and has no effect.
    pub ignores_optional: bool,
    /// `depends on X if Y` is `X || !Y` even where Y is m.
    pub conditional_depends_is_tristate: bool,
    /// An entry that only mentions the symbol before it, and has all its conditions, is nested under it.
    pub nests_on_mention: bool,
    /// With `nests_on_mention`, even an entry that needs the symbol before it to be off is nested under it.
    pub nests_on_negation: bool,
    /// Switch to Kconfiglib's rules if the tree uses its `source` variants or `configdefault`.
    pub adapts_to_spelling: bool,
}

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
    /// The type `float`.
    Float,
    /// `set` and `set default`, which give a value to another symbol.
    Set,
    /// The attribute `warning`.
    Warning,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Spellings(u32);

impl Spellings {
    /// All except those that only work together with OpenWrt's or ESP-IDF's evaluation rules.
    pub(super) const ALL: Self = Self(u32::MAX)
        .with(Spelling::Reset, false)
        .with(Spelling::Float, false)
        .with(Spelling::Set, false)
        .with(Spelling::Warning, false);

    pub fn has(self, spelling: Spelling) -> bool {
        self.0 & (1 << spelling as u32) != 0
    }

    pub const fn with(self, spelling: Spelling, accepted: bool) -> Self {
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
