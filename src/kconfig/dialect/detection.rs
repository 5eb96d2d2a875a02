//! Telling a tree's dialect from the source of the Kconfig tool that it carries.

use bstr::ByteSlice;

use super::{Comparisons, Dialect, Header, HiddenValues, OutOfRange, Spelling};

/// Reads a source file of the tool by name. `None` if it cannot be read.
pub type ToolSource<'a> = &'a dyn Fn(&str) -> Option<Vec<u8>>;

/// For each release that changed the tool's output, a string that it added to a source file. Newest first.
const MILESTONES: [((u32, u32), &str, &str); 13] = [
    ((6, 11), "symbol.c", "sym_calc_choice(struct menu"),
    ((6, 9), "symbol.c", "sym_hashtable"),
    ((6, 8), "confdata.c", "getline_stripped"),
    ((6, 0), "confdata.c", "print_symbol_for_autoconf"),
    ((5, 13), "confdata.c", "KCONFIG_DEFCONFIG_LIST"),
    ((5, 7), "symbol.c", "sym->dir_dep.tri);"),
    ((5, 2), "confdata.c", "# end of"),
    ((4, 20), "preprocess.c", "expand_dollar"),
    ((4, 17), "symbol.c", "sym_warn_unmet_dep"),
    ((4, 2), "expr.c", "E_LEQ"),
    ((3, 12), "menu.c", "redefines option"),
    ((3, 0), "confdata.c", "DO NOT EDIT"),
    ((2, 6), "symbol.c", "sym_calc_value"),
];

/// The rules of a copy of the kernel's tool.
pub fn dialect_of_tool(tool: ToolSource) -> Option<Dialect> {
    let has = |file: &str, word: &str| tool(file).is_some_and(|text| text.contains_str(word));
    let &(version, ..) = MILESTONES.iter().find(|(_, file, word)| has(file, word))?;
    let mut dialect = with_backports(version, tool).with_every_spelling();
    if let Some(prefix) = built_in_prefix(tool) {
        dialect.output.prefix = prefix;
    }
    // Copies from the time of Linux 2.6 differ in these.
    dialect.output.writes_hidden_members = has("symbol.c", "choice_sym->flags |= flags;");
    if has("confdata.c", "make config: don't edit") && !has("confdata.c", "version: %s") {
        dialect.output.header = Header::Date;
    }
    Some(dialect)
}

/// What the tool puts before each name, as its header defines it.
fn built_in_prefix(tool: ToolSource) -> Option<Vec<u8>> {
    let header = tool("lkc.h")?;
    let prefix = header.lines().find_map(|line| line.strip_prefix(b"#define CONFIG_ \"")?.strip_suffix(b"\""))?;
    prefix.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_').then(|| prefix.to_vec())
}

/// Stable and vendor branches backport Kconfig changes individually, so the version is not enough. If the source of the
/// tree's own tool is available, each change is detected by a marker string in it.
pub fn with_backports(version: (u32, u32), tool: ToolSource) -> Dialect {
    let mut dialect = Dialect::linux(version.0, version.1);
    let symbols = tool("symbol.c").filter(|text| !text.is_empty());
    let (Some(symbols), Some(files)) = (symbols, tool("confdata.c")) else { return dialect };
    // A later rewrite could remove a marker, so assume that a change is present from the release that added it.
    let has = |since: (u32, u32), marker: &str| version >= since || symbols.contains_str(marker);
    dialect.evaluation.zero_default = has((6, 8), "\"0x0\"");
    dialect.evaluation.clamp_keeps_spelling = has((6, 7), "range_sym");
    dialect.output.minimal_omits_clamped_default = has((7, 4), "near_range_bound");
    if dialect.evaluation.comparisons >= Comparisons::Tristates {
        let is_typed = has((6, 10), ".type = S_TRISTATE");
        dialect.evaluation.comparisons = if is_typed { Comparisons::TristateConstants } else { Comparisons::Tristates };
    }
    let menus = tool("menu.c").unwrap_or_default();
    if version < (6, 10) {
        dialect.evaluation.weak_inequality = menus.contains_str("expr_trans_bool");
    }
    dialect.output.writes_defconfig_list &= !menus.contains_str("sym_defconfig_list->flags");
    if !files.contains_str("sym_string_within_range") {
        dialect.evaluation.out_of_range = OutOfRange::Clamped;
    }
    dialect.output.ends_empty_menus |= files.contains_str("end_check");
    if !files.contains_str("conf_unsaved") {
        dialect.output.hidden_values = HiddenValues::Kept;
    } else if files.contains_str("!conf_unsaved") {
        dialect.output.hidden_values = HiddenValues::DroppedIfFileIsCurrent;
    }
    dialect.output.generated.rustc_cfg |= files.contains_str("KCONFIG_RUSTCCFG");
    dialect.syntax.spellings = dialect.syntax.spellings.with(Spelling::Transitional, has((6, 18), "SYMBOL_TRANS"));
    let grammar = tool("parser.y").unwrap_or_default();
    for (spelling, marker) in
        [(Spelling::ConditionalDepends, "T_ON expr if_expr"), (Spelling::TypedDefaults, "T_DEF_INT")]
    {
        dialect.syntax.spellings = dialect
            .syntax
            .spellings
            .with(spelling, dialect.syntax.spellings.has(spelling) || grammar.contains_str(marker));
    }
    dialect
}
