//! Settings that Kconfig accepts and that stop the build.

use bstr::ByteSlice;

use super::input_paths::is_build_input;
use crate::kconfig::eval::{Config, Edit, Value};
use crate::kconfig::model::{Kind, SymbolId};
use crate::reason::conventions;

#[derive(Debug, Clone)]
pub struct BuildProblem {
    pub symbol: SymbolId,
    pub cause: ProblemCause,
    pub fix: Edit,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ProblemCause {
    /// The option was removed from the tree, and the build stops while it is set.
    Legacy,
    /// Its value names these paths, which do not exist.
    MissingFiles(Vec<Vec<u8>>),
}

/// `exists` says whether the build would find a path, which may be relative to the source or build folder.
pub fn build_problems(config: &Config, exists: impl Fn(&[u8]) -> bool) -> Vec<BuildProblem> {
    let model = config.model();
    let legacy = legacy_options(config).into_iter().map(|symbol| {
        let fix = Edit { symbol, value: Some(config.default_value(symbol)) };
        BuildProblem { symbol, cause: ProblemCause::Legacy, fix }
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
                if config.is_changeable(read) && config.value(read) != config.default_value(read) {
                    found.push(read);
                }
            });
        }
    }
    found.sort();
    found.dedup();
    found
}

fn missing_files(config: &Config, symbol: SymbolId, exists: impl Fn(&[u8]) -> bool) -> Option<BuildProblem> {
    let model = config.model();
    let default = config.default_value(symbol);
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
    let value = if kept.is_empty() { default } else { Value::text(&kept.join(&b' ')) };
    let cause = ProblemCause::MissingFiles(missing.into_iter().map(full_path).collect());
    Some(BuildProblem { symbol, cause, fix: Edit { symbol, value: Some(value) } })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kconfig::testing::config;

    fn problems(tree: &str, file: &str) -> Vec<String> {
        let config = config(tree, file);
        let describe = |it: &BuildProblem| {
            format!("{} -> {}", crate::report::audit::build_problem(config.model(), it), it.fix.value.as_ref().unwrap())
        };
        build_problems(&config, |path| path.ends_with(b"here.bin")).iter().map(describe).collect()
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
    fn names_legacy_options_that_are_still_set() {
        let tree = r#"config BR2_LEGACY; bool; config OLD; bool "old was removed"; select BR2_LEGACY;
            config TEXT; string "text was removed"; config WRAP; bool; default y if TEXT != ""; select BR2_LEGACY"#;
        let found = problems(tree, r#"OLD=y TEXT="x""#);
        assert!(found[0].starts_with("OLD is a legacy option (\"old was removed\")") && found[0].ends_with("-> n"));
        assert!(found[1].starts_with("TEXT is a legacy option") && found.len() == 2);
    }
}
