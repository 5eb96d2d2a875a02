//! The switches for computing values.

/// How the values of symbols are computed.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Evaluation {
    /// How a choice picks its member.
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
    /// For the entries in a menu, `visible if m` holds even without modules.
    pub entry_visibility_ignores_modules: bool,
    /// A symbol whose dependencies are n stays n when it is selected.
    pub select_needs_dependencies: bool,
    /// Imitate which dependency loops the tool detects, and the values that it computes for them.
    pub imitates_loops: bool,
    /// What `imply` does to its target.
    pub imply_rule: ImplyRule,
    /// One definition without dependencies makes the symbol's dependencies y. Otherwise that definition is ignored.
    pub bare_definition_frees: bool,
    /// In what a bool selects or implies, the condition `T != n` is only as strong as `T`.
    pub weak_inequality: bool,
    /// Which operands are compared as numbers, not as text.
    pub comparisons: Comparisons,
    /// How numbers are parsed.
    pub number_syntax: NumberSyntax,
    /// An int or hex without a default is 0, not empty.
    pub zero_default: bool,
    /// What happens to a user's number that is outside its range.
    pub out_of_range: OutOfRange,
    /// A clamped number takes the text of the bound as written, instead of being formatted again.
    pub clamp_keeps_spelling: bool,
    /// The range of a hex symbol is compared as unsigned.
    pub unsigned_hex_ranges: bool,
    /// A string or number whose default is a bool symbol gets that symbol's value, instead of always `n`.
    pub defaults_copy_tristates: bool,
    /// How `--allyesconfig` and similar modes assign values.
    pub fill_rule: FillRule,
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

/// How `--allyesconfig` and similar modes assign values.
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
