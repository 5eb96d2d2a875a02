//! Bounds on input, far above any real tree. `docs/limits.md` states them for users.

pub const MIB: usize = 1 << 20;

/// One Kconfig or config file, after decompression.
pub const FILE_BYTES: usize = 64 * MIB;
/// All sourced files together, a file counting each time it is sourced.
pub const TREE_BYTES: usize = 256 * MIB;
pub const TREE_FILES: usize = 200_000;
/// Entries, their attributes, and the terms of their expressions.
pub const TREE_PARTS: usize = 8_000_000;
pub const CONFIG_LINES: usize = 2_000_000;
pub const SOURCE_DEPTH: usize = 200;
/// Nested `if`, `menu` and `choice` blocks.
pub const BLOCK_DEPTH: usize = 2_000;
/// Nested parentheses and `!`.
pub const EXPRESSION_DEPTH: usize = 256;
pub const MACRO_DEPTH: usize = 256;
/// The result of one expansion, and the output of one command.
pub const EXPANSION_BYTES: usize = 16 * MIB;
/// Bytes that macros read and produce in the whole tree. A call counts for at least `MACRO_CALL_BYTES`.
pub const MACRO_WORK_BYTES: usize = 256 * MIB;
pub const MACRO_CALL_BYTES: usize = 64;
