//! Words in make's style: `NAME=value`, and target names for flags.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use super::args::Arguments;
use crate::project::MAKE_VARIABLES;

/// The commands whose own arguments can look like `NAME=value`.
const SYMBOL_COMMANDS: [&str; 3] = ["set", "search", "why"];

/// What the command line said in make's style, beyond what has a flag.
#[derive(Debug, Default)]
pub struct MakeWords {
    pub assignments: Vec<(OsString, OsString)>,
    /// The names among those that came after `set`, and so may have been meant as symbols.
    pub ambiguous: Vec<String>,
    /// `NAME.config` targets, to merge after any batch mode.
    pub fragments: Vec<PathBuf>,
    /// The fragment that `--allnoconfig` starts from, if the tree has it.
    pub seed: Option<PathBuf>,
    /// `menuconfig` was given as a target.
    pub opens_menu: bool,
}

fn as_assignment(word: &OsStr) -> Option<(&str, &OsStr)> {
    let (name, value) = word.as_bytes().split_once_str("=")?;
    let is_name = name.first().is_some_and(|first| !first.is_ascii_digit())
        && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    is_name.then_some((name.to_str().ok()?, OsStr::from_bytes(value)))
}

impl Arguments {
    /// Takes out make's `NAME=value` words, and accepts its target names for the flags that do the same.
    pub fn read(words: impl IntoIterator<Item = OsString>) -> Result<Self, clap::Error> {
        let definition = Self::command();
        let option = |name: &str| definition.get_arguments().find(|option| option.get_long() == Some(name));
        let takes_value = |word: &str| {
            word == "-C" || word.strip_prefix("--").and_then(option).is_some_and(|it| it.get_action().takes_values())
        };
        let mut words = words.into_iter();
        let (mut kept, mut make): (Vec<OsString>, _) = (words.next().into_iter().collect(), MakeWords::default());
        // The `NAME=value` words after a command that takes symbols, and whether it has any other argument.
        let (mut command, mut undecided, mut has_argument) = (None::<String>, Vec::new(), false);
        while let Some(word) = words.next() {
            let text = word.to_str().unwrap_or_default();
            let takes_symbols = command.as_deref().is_some_and(|command| SYMBOL_COMMANDS.contains(&command));
            match as_assignment(&word) {
                Some((name, value)) if !takes_symbols => make.assignments.push((name.into(), value.into())),
                Some((name, _)) if MAKE_VARIABLES.contains(&name) || command.as_deref() == Some("why") => {
                    undecided.push(word)
                }
                _ if text == "--" => {
                    has_argument = true;
                    kept.extend([word].into_iter().chain(words.by_ref()));
                }
                _ if takes_value(text) => kept.extend([word].into_iter().chain(words.next())),
                _ if text.starts_with('-') => kept.push(word),
                _ if command.is_some() => {
                    has_argument = true;
                    kept.push(word);
                }
                _ if definition.find_subcommand(text).is_some() => {
                    command = Some(text.to_owned());
                    kept.push(word);
                }
                _ => match text {
                    "menuconfig" | "nconfig" | "xconfig" | "gconfig" | "guiconfig" => make.opens_menu = true,
                    "tinyconfig" => {
                        kept.push("--allnoconfig".into());
                        make.seed = Some("tiny-base.config".into());
                        make.fragments.push("tiny.config".into());
                    }
                    _ if is_fragment_target(text) => make.fragments.push(text.into()),
                    "help" | "version" => kept.push(format!("--{text}").into()),
                    "silentoldconfig" => kept.push("--syncconfig".into()),
                    "oldnoconfig" => kept.push("--olddefconfig".into()),
                    "defconfig" => kept.push("--defconfig=".into()),
                    "savedefconfig" => kept.push("--savedefconfig=defconfig".into()),
                    "config" if !Path::new(text).is_file() => kept.push("--oldaskconfig".into()),
                    _ if text.ends_with("_defconfig") => kept.push(format!("--defconfig={text}").into()),
                    _ if text.ends_with("config")
                        && text != "config"
                        && text != "kconfig"
                        && option(text).is_some() =>
                    {
                        kept.push(format!("--{text}").into())
                    }
                    _ => match advice(&definition, text) {
                        Some(advice) => return Err(clap::Error::raw(ErrorKind::InvalidSubcommand, advice)),
                        None => kept.push(word),
                    },
                },
            }
        }
        // coreboot and crosstool-NG name the file of that target so.
        if let Some((_, path)) = make.assignments.iter().rfind(|(name, _)| name == "DEFCONFIG") {
            let targets = kept.iter_mut().filter(|word| *word == "--savedefconfig=defconfig");
            targets.for_each(|word| *word = OsString::from_iter(["--savedefconfig=".as_ref(), path.as_os_str()]));
        }
        // A command that would be left without its argument takes one of those words.
        let is_variable = |word: &OsString| as_assignment(word).is_some_and(|(name, _)| MAKE_VARIABLES.contains(&name));
        if !has_argument && !undecided.is_empty() {
            let position = undecided.iter().position(|word| !is_variable(word));
            kept.push(undecided.remove(position.unwrap_or(undecided.len() - 1)));
        }
        for (name, value) in undecided.iter().filter_map(|word| as_assignment(word)) {
            make.assignments.push((name.into(), value.into()));
            make.ambiguous.extend((command.as_deref() == Some("set")).then(|| name.to_owned()));
        }
        Ok(Self { make, ..Self::try_parse_from(kept)? })
    }
}

/// `debug.config`, which make looks for among the tree's fragments. A path is no such target.
fn is_fragment_target(word: &str) -> bool {
    word.strip_suffix(".config").is_some_and(|name| !name.is_empty() && !name.contains('/'))
}

/// What to type for a config file that was given as if it were a target.
pub fn config_advice(word: &str) -> String {
    format!("to edit `{word}`, use --config {word}; to apply it as a fragment, use `tconf merge {word}`")
}

/// What to type instead of a word that would be taken for the top Kconfig file, but cannot be meant as that.
fn advice(definition: &clap::Command, word: &str) -> Option<String> {
    if word.ends_with(".config") {
        return Some(config_advice(word));
    }
    let is_plain = word.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
    if !is_plain || ["config", "kconfig"].contains(&word) || Path::new(word).exists() {
        return None;
    }
    let modes =
        definition.get_arguments().filter_map(|option| option.get_long()).filter(|name| name.ends_with("config"));
    let known =
        definition.get_subcommands().map(clap::Command::get_name).chain(modes).chain(["menuconfig", "tinyconfig"]);
    let nearest = known
        .filter(|name| !["config", "kconfig"].contains(name))
        .map(|name| (strsim::osa_distance(word, name), name))
        .min();
    match nearest {
        Some((distance, name)) if distance <= (word.len() / 3).min(2) => {
            Some(format!("there is no `{word}`; did you mean `tconf {name}`?"))
        }
        _ if word == "demo" => Some("did you mean `tconf --demo`?".into()),
        _ => word
            .ends_with("config")
            .then(|| format!("`{word}` is no mode of conf or tconf; if it is a make target, run `make {word}`")),
    }
}
