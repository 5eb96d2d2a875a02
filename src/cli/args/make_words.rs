//! Words in make's style: `NAME=value`, targets and make's own flags.

use std::ffi::OsString;
use std::path::Path;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser};

use super::Arguments;
use super::goals::Goal;
use super::make_flags::{MakeFlag, NextWord, is_number};
use crate::project::{MAKE_VARIABLES, as_assignment};

/// The commands whose own arguments can look like `NAME=value`.
const SYMBOL_COMMANDS: [&str; 3] = ["set", "search", "why"];

/// The commands that are also make targets, and so may be mixed with other targets.
const GOAL_COMMANDS: [&str; 2] = ["localmodconfig", "localyesconfig"];

/// The make-style arguments that have no equivalent flag.
#[derive(Debug, Default)]
pub struct MakeWords {
    pub assignments: Vec<(OsString, OsString)>,
    /// The variables assigned after `set`, which may have been meant as symbols.
    pub ambiguous: Vec<String>,
    /// In the order given.
    pub goals: Vec<Goal>,
}

impl Arguments {
    /// Takes out make's `NAME=value` words, targets and flags, and parses the rest.
    pub fn read(words: impl IntoIterator<Item = OsString>) -> Result<Self, clap::Error> {
        let definition = Self::command();
        let option = |name: &str| definition.get_arguments().find(|option| option.get_long() == Some(name));
        let takes_value =
            |word: &str| word.strip_prefix("--").and_then(option).is_some_and(|it| it.get_action().takes_values());
        let mut words = words.into_iter().peekable();
        let mut kept: Vec<OsString> = words.next().into_iter().collect();
        let mut make = MakeWords::default();
        // The `NAME=value` words after a command that takes symbols, and whether it has any other argument.
        let mut command = None::<String>;
        let mut undecided = Vec::new();
        let mut has_argument = false;
        while let Some(word) = words.next() {
            let text = word.to_str().unwrap_or_default();
            if command.as_deref() == Some("search") && is_pasted_line(text) {
                has_argument = true;
                // The space keeps it from being parsed as a flag.
                kept.push(format!(" {text}").into());
                continue;
            }
            if let Some(flag) = MakeFlag::read(text) {
                kept.extend(flag.words);
                match flag.next {
                    NextWord::Unrelated => {}
                    NextWord::OptionalNumber => _ = words.next_if(|next| next.to_str().is_some_and(is_number)),
                    NextWord::Value => kept.extend(words.next()),
                }
                continue;
            }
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
                    let takes_goals = command.as_deref().is_some_and(|command| GOAL_COMMANDS.contains(&command));
                    match Goal::named(text) {
                        Some(goal) if takes_goals => make.goals.push(goal),
                        _ => {
                            has_argument = true;
                            kept.push(word);
                        }
                    }
                }
                _ if definition.find_subcommand(text).is_some() => {
                    if GOAL_COMMANDS.contains(&text) {
                        make.goals.push(Goal::Command);
                    }
                    command = Some(text.to_owned());
                    kept.push(word);
                }
                _ if ["help", "version"].contains(&text) => kept.push(format!("--{text}").into()),
                _ => match Goal::named(text) {
                    Some(goal) => make.goals.push(goal),
                    None => match advice(&definition, text) {
                        Some(advice) => return Err(clap::Error::raw(ErrorKind::InvalidSubcommand, advice)),
                        None if looks_like_target(text) => make.goals.push(Goal::Rule(text.into())),
                        None => kept.push(word),
                    },
                },
            }
        }
        // A command that would be left without its argument takes one of those words.
        let is_variable = |word: &OsString| as_assignment(word).is_some_and(|(name, _)| MAKE_VARIABLES.contains(&name));
        if !has_argument && !undecided.is_empty() {
            let position = undecided.iter().position(|word| !is_variable(word));
            kept.push(undecided.remove(position.unwrap_or(undecided.len() - 1)));
        }
        for (name, value) in undecided.iter().filter_map(|word| as_assignment(word)) {
            make.assignments.push((name.into(), value.into()));
            if command.as_deref() == Some("set") {
                make.ambiguous.push(name.to_owned());
            }
        }
        Ok(Self { make, ..Self::try_parse_from(kept)? })
    }
}

/// A line of a checker's list or of a diff, which starts with a dash as a flag does.
fn is_pasted_line(word: &str) -> bool {
    ["- ", "-\t", "-#", "-CONFIG_"].iter().any(|start| word.starts_with(start))
}

/// What to type for a config file that was given as if it were a target.
pub fn config_advice(word: &str) -> String {
    format!("to edit `{word}`, use --config {word}; to apply it as a fragment, use `tconf merge {word}`")
}

/// A suggestion for an argument that would be parsed as the top Kconfig file, but cannot be one.
fn advice(definition: &clap::Command, word: &str) -> Option<String> {
    if word.ends_with(".config") {
        return Some(config_advice(word));
    }
    if !is_plain_word_without_file(word) {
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
        _ => None,
    }
}

fn looks_like_target(word: &str) -> bool {
    word.ends_with("config") && is_plain_word_without_file(word)
}

/// Whether the word does not look like a path, and no such file exists.
fn is_plain_word_without_file(word: &str) -> bool {
    let is_plain = word.bytes().all(|byte| byte.is_ascii_lowercase() || byte.is_ascii_digit());
    is_plain && !["config", "kconfig"].contains(&word) && !Path::new(word).exists()
}
