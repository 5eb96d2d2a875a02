//! Which strings name files that the build reads.

use bstr::ByteSlice;

use super::words::words;
use crate::kconfig::model::{Model, SymbolId};

/// The last word of the name of a string that the build opens, even if its value is a bare file name.
const INPUT_WORDS: [&str; 9] =
    ["KEY", "KEYS", "KEYDIR", "CERT", "CERTS", "CERTIFICATE", "CERTIFICATES", "FIRMWARE", "SOURCE"];
/// Words in the name of a string that may hold a path.
const PATH_WORDS: [&str; 15] = [
    "FILE",
    "FILES",
    "PATH",
    "DIR",
    "DIRS",
    "WHITELIST",
    "SCRIPT",
    "LDSCRIPT",
    "OVERLAY",
    "TABLE",
    "TABLES",
    "CONFIG",
    "CFG",
    "PATCH",
    "INCLUDES",
];
/// Words in a prompt which say that the path is used on the target, or inside another source tree, or is an output.
const NOT_AN_INPUT: [&str; 19] = [
    "image file",
    "environment file",
    "builtin dtb",
    "built-in device tree",
    "default fdt",
    "to load for",
    "on target",
    "install",
    "environment variable",
    "in the environment",
    "in-tree",
    "license",
    "download",
    "cache",
    "host dir",
    "save",
    "override file",
    "strip",
    "host filename",
];

/// Whether a word in the option's value is a file that the build reads. Kconfig has no type for that, so this goes
/// by the option's name and prompt, and says no when in doubt.
pub(super) fn is_build_input(model: &Model, symbol: SymbolId, word: &[u8]) -> bool {
    // Variables, patterns, URIs and flags are not plain paths.
    if word.starts_with(b"-") || word.find_byteset(b"$*?:=%@`~").is_some() {
        return false;
    }
    let prompt = model.prompt_node(symbol).map(|node| model.raw_prompt(node).to_ascii_lowercase()).unwrap_or_default();
    let is_among = |word: &[u8], list: &[&str]| list.iter().any(|known| known.as_bytes() == word);
    let last = words(model.raw_name(symbol)).next_back().unwrap_or_default();
    let (has_folder, is_absolute) = (word.contains(&b'/'), word.starts_with(b"/"));
    let has_extension =
        word.rsplit_once_str(".").is_some_and(|(_, end)| end.first().is_some_and(u8::is_ascii_alphabetic));
    match () {
        () if NOT_AN_INPUT.iter().any(|phrase| prompt.contains_str(phrase)) => false,
        () if is_among(last, &INPUT_WORDS) => has_folder || has_extension || prompt.contains_str("file"),
        // An absolute `*_PATH` or `*_DIR` is most often where the running system finds something.
        () if is_absolute && (last == b"PATH" || last == b"DIR") => {
            words(model.raw_name(symbol)).any(|it| it == b"CUSTOM" || it == b"PATCH")
        }
        () if last == b"LIST" => has_folder && has_extension,
        () => has_folder && is_among(last, &PATH_WORDS),
    }
}
