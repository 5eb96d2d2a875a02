//! What people type from their habits with make: `NAME=value` words, and target names for flags.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use bstr::ByteSlice;
use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use super::args::Arguments;

/// After `set` and `search`, `NAME=value` is about a symbol unless it is one of these.
const MAKE_VARIABLES: [&str; 11] = [
    "O",
    "ARCH",
    "CROSS_COMPILE",
    "LLVM",
    "LLVM_IAS",
    "CC",
    "LD",
    "HOSTCC",
    "KCONFIG_CONFIG",
    "KBUILD_OUTPUT",
    "BR2_EXTERNAL",
];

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
        let (mut kept, mut assignments): (Vec<OsString>, _) = (words.next().into_iter().collect(), Vec::new());
        let mut command: Option<String> = None;
        while let Some(word) = words.next() {
            let text = word.to_str().unwrap_or_default();
            let is_about_symbols = matches!(command.as_deref(), Some("set" | "search"));
            match as_assignment(&word) {
                Some((name, value)) if !is_about_symbols || MAKE_VARIABLES.contains(&name) => {
                    assignments.push((name.into(), value.into()))
                }
                _ if text == "--" => kept.extend([word].into_iter().chain(words.by_ref())),
                _ if takes_value(text) => kept.extend([word].into_iter().chain(words.next())),
                _ if command.is_some() || text.starts_with('-') => kept.push(word),
                _ if definition.find_subcommand(text).is_some() => {
                    command = Some(text.to_owned());
                    kept.push(word);
                }
                _ => match text {
                    "menuconfig" | "nconfig" | "xconfig" | "gconfig" | "guiconfig" => {}
                    "help" | "version" => kept.push(format!("--{text}").into()),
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
        let mut arguments = Self::try_parse_from(kept)?;
        arguments.assignments = assignments;
        Ok(arguments)
    }
}

/// What to type instead of a word that would be taken for the top Kconfig file, but cannot be meant as that.
fn advice(definition: &clap::Command, word: &str) -> Option<String> {
    if word.ends_with(".config") {
        return Some(format!(
            "to edit `{word}`, use --config {word}; to apply it as a fragment, use `tconf merge {word}`"
        ));
    }
    let is_plain = word.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
    if !is_plain || ["config", "kconfig"].contains(&word) || Path::new(word).exists() {
        return None;
    }
    let modes =
        definition.get_arguments().filter_map(|option| option.get_long()).filter(|name| name.ends_with("config"));
    let known = definition.get_subcommands().map(clap::Command::get_name).chain(modes).chain(["menuconfig"]);
    let nearest = known
        .filter(|name| !["config", "kconfig"].contains(name))
        .map(|name| (strsim::osa_distance(word, name), name))
        .min();
    match nearest {
        Some((slips, name)) if slips <= (word.len() / 3).min(2) => {
            Some(format!("there is no `{word}`; did you mean `tconf {name}`?"))
        }
        _ if word == "demo" => Some("did you mean `tconf --demo`?".into()),
        _ => word
            .ends_with("config")
            .then(|| format!("`{word}` is no mode of conf or tconf; if it is a make target, run `make {word}`")),
    }
}
