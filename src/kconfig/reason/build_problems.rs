//! Settings that Kconfig accepts and that stop the build.

use bstr::ByteSlice;

use super::phrase::{Phrase, link};
use super::words::words;
use crate::kconfig::conventions;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{Kind, Model, SymbolId};
use crate::kconfig::text::{excerpt, listed};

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

#[derive(Debug, Clone)]
pub struct BuildProblem {
    pub symbol: SymbolId,
    /// A sentence without its full stop, which starts with the option.
    pub cause: Phrase,
    pub fix: Edit,
}

/// `exists` says whether the build would find a path, which may be relative to the source or build folder.
pub fn build_problems(config: &Config, exists: impl Fn(&[u8]) -> bool) -> Vec<BuildProblem> {
    let model = config.model();
    let legacy = legacy_options(config).into_iter().map(|symbol| {
        let prompt = model.prompt_node(symbol).map(|node| model.title(node)).unwrap_or_default();
        let cause =
            format!("{} is a legacy option (\"{prompt}\"), and the build stops while it is set", link(model, symbol));
        BuildProblem { symbol, cause: cause.into(), fix: Edit { symbol, value: Some(config.default_value(symbol)) } }
    });
    let mut problems: Vec<BuildProblem> = legacy.collect();
    let strings = model.text_symbols.iter().copied().filter(|&symbol| model[symbol].kind == Kind::String);
    for symbol in strings.filter(|&symbol| config.is_changeable(symbol)) {
        if problems.iter().all(|known| known.symbol != symbol) {
            problems.extend(missing_files(config, symbol, &exists));
        }
    }
    problems
}

/// The options that keep the tree's legacy marker on, directly or through an option without a prompt.
pub(super) fn legacy_options(config: &Config) -> Vec<SymbolId> {
    let model = config.model();
    let Some(marker) = conventions::legacy_marker(model) else { return Vec::new() };
    let mut found = Vec::new();
    for force in model.forced_by[marker].iter().filter(|force| config.strength(force).is_on()) {
        if model.prompt_node(force.by).is_some() {
            found.push(force.by);
        } else if let Some(default) = config.active_default(force.by) {
            model.for_each_symbol_in(default.guard.written, |read| {
                found.extend(
                    (config.is_changeable(read) && config.value(read) != config.default_value(read)).then_some(read),
                );
            });
        }
    }
    found.sort();
    found.dedup();
    found
}

fn missing_files(config: &Config, symbol: SymbolId, exists: impl Fn(&[u8]) -> bool) -> Option<BuildProblem> {
    let (model, default) = (config.model(), config.default_value(symbol));
    // The tree provides or generates what its own default names.
    if config.value(symbol) == default {
        return None;
    }
    let folder = model
        .find_option(&[model.raw_name(symbol), b"_DIR"].concat())
        .map(|it| config.text(it))
        .filter(|it| !it.is_empty());
    let full_path = |word: &[u8]| match folder {
        Some(folder) if !word.starts_with(b"/") => [folder, b"/", word].concat(),
        _ => word.to_vec(),
    };
    let is_missing = |word: &&[u8]| is_build_input(model, symbol, &full_path(word)) && !exists(&full_path(word));
    let (missing, kept): (Vec<&[u8]>, Vec<&[u8]>) =
        config.text(symbol).fields_with(char::is_whitespace).partition(is_missing);
    // A single path may also have blanks in it.
    if missing.is_empty() || exists(&full_path(config.text(symbol))) {
        return None;
    }
    let paths = listed(missing.iter().map(|word| excerpt(&full_path(word))), 3);
    let verb = if missing.len() == 1 { "does" } else { "do" };
    let value = if kept.is_empty() { default } else { Value::text(&kept.join(&b' ')) };
    let cause = format!("{} names {paths}, which {verb} not exist", link(model, symbol));
    Some(BuildProblem { symbol, cause: cause.into(), fix: Edit { symbol, value: Some(value) } })
}

/// Whether a word in the option's value is a file that the build reads. Kconfig has no type for that, so this goes
/// by the option's name and prompt, and says no when in doubt.
fn is_build_input(model: &Model, symbol: SymbolId, word: &[u8]) -> bool {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::testing::config;

    fn problems(tree: &str, file: &str) -> Vec<String> {
        let describe = |it: &BuildProblem| format!("{} -> {}", it.cause, it.fix.value.as_ref().unwrap());
        build_problems(&config(tree, file), |path| path.ends_with(b"here.bin")).iter().map(describe).collect()
    }

    #[test]
    fn names_files_that_the_build_reads_and_that_do_not_exist() {
        let tree = r#"config SIGN_KEY; string "Key"; default "made/by/build.pem"; config HELPER_PATH; string "Helper";
            config BOARD_FIRMWARE; string "Blobs"; config BOARD_FIRMWARE_DIR; string "Folder"; default "/fw""#;
        assert_eq!(problems(tree, r#"HELPER_PATH="/sbin/helper" BOARD_FIRMWARE="here.bin""#), [""; 0]);
        assert_eq!(problems(tree, r#"SIGN_KEY="pkcs11:token/a.b""#), [""; 0]);
        assert_eq!(
            problems(tree, r#"SIGN_KEY="vendor/key.pem" BOARD_FIRMWARE="gone.bin""#),
            [
                "SIGN_KEY names vendor/key.pem, which does not exist -> made/by/build.pem",
                "BOARD_FIRMWARE names /fw/gone.bin, which does not exist -> "
            ]
        );
    }

    #[test]
    fn a_bare_name_counts_if_the_prompt_asks_for_a_file_and_an_output_never_does() {
        let tree =
            r#"config RAMDISK_SOURCE; string "Ramdisk source file(s)"; config LOADER_FILE; string "Image file names""#;
        assert_eq!(
            problems(tree, r#"RAMDISK_SOURCE="rootfs" LOADER_FILE="images/loader.img""#),
            ["RAMDISK_SOURCE names rootfs, which does not exist -> "]
        );
    }

    #[test]
    fn names_legacy_options_that_are_still_set() {
        let tree = r#"config BR2_LEGACY; bool; config OLD; bool "old was removed"; select BR2_LEGACY;
            config TEXT; string "text was removed"; config WRAP; bool; default y if TEXT != ""; select BR2_LEGACY"#;
        let found = problems(tree, r#"OLD=y TEXT="x""#);
        assert!(found[0].starts_with("OLD is a legacy option (\"old was removed\")") && found[0].ends_with("-> n"));
        assert!(found[1].starts_with("TEXT is a legacy option") && found.len() == 2);
    }
}
