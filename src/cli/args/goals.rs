//! Make's targets, such as `defconfig` and `menuconfig`, which run in the order given.

use std::path::{Path, PathBuf};

use clap::Parser;

use super::{Arguments, Mode};

#[derive(Debug, Clone)]
pub enum Goal {
    Batch(Batch),
    Menu,
    /// The command, where that is also a target of make.
    Command,
    /// Another word that ends in `config`. Only the tree can say whether it is a target.
    Rule(String),
}

/// A batch mode and the `NAME.config` targets that follow it, which are saved together.
#[derive(Debug, Clone, Default)]
pub struct Batch {
    pub mode: Option<Mode>,
    /// The fragment that `--allnoconfig` starts from, if the tree has it.
    pub seed: Option<PathBuf>,
    pub fragments: Vec<PathBuf>,
}

impl Batch {
    pub fn of(mode: Mode) -> Self {
        Self { mode: Some(mode), ..Self::default() }
    }

    pub fn only_reads(&self) -> bool {
        matches!(self.mode, Some(Mode::ListNew | Mode::HelpNew | Mode::SaveDefconfig(_)))
    }
}

impl Goal {
    pub fn of_mode(mode: Mode) -> Self {
        Self::Batch(Batch::of(mode))
    }

    /// `None` if the word is not a known target.
    pub fn named(word: &str) -> Option<Self> {
        let mode = match word {
            "menuconfig" | "nconfig" | "xconfig" | "gconfig" | "guiconfig" => return Some(Self::Menu),
            "tinyconfig" => {
                return Some(Self::Batch(Batch {
                    mode: mode_named("allnoconfig"),
                    seed: Some("tiny-base.config".into()),
                    fragments: vec!["tiny.config".into()],
                }));
            }
            _ if is_fragment_target(word) => {
                return Some(Self::Batch(Batch { fragments: vec![word.into()], ..Batch::default() }));
            }
            "silentoldconfig" => Mode::Sync,
            "oldnoconfig" => Mode::OldDefault,
            "defconfig" => Mode::Defconfig(None),
            "savedefconfig" => Mode::SaveDefconfig(None),
            "config" if !Path::new(word).is_file() => Mode::AskAll,
            _ if word.ends_with("_defconfig") || is_fill_rule(word) => Mode::Defconfig(Some(word.into())),
            _ => mode_named(word)?,
        };
        Some(Self::of_mode(mode))
    }
}

/// The mode whose flag has this name.
fn mode_named(name: &str) -> Option<Mode> {
    if !name.ends_with("config") || name.contains('=') {
        return None;
    }
    Arguments::try_parse_from(["tconf", &format!("--{name}")]).ok()?.modes.chosen()
}

/// `ppc64le_allmodconfig` or `rv32_randconfig`, which an architecture's Makefile may define.
fn is_fill_rule(word: &str) -> bool {
    let mode = word.rsplit_once('_').and_then(|(_, ending)| mode_named(ending));
    matches!(mode, Some(Mode::All(_) | Mode::Random)) && !Path::new(word).exists()
}

/// `debug.config`, which make looks for among the tree's fragments. A path does not count.
fn is_fragment_target(word: &str) -> bool {
    word.strip_suffix(".config").is_some_and(|name| !name.is_empty() && !name.contains('/'))
}

/// Joins each fragment to the step before it, so that a misspelt one is found before that step writes anything.
pub fn joined(goals: impl IntoIterator<Item = Goal>) -> Vec<Goal> {
    let mut steps = Vec::new();
    for goal in goals {
        match (steps.last_mut(), goal) {
            (Some(Goal::Batch(last)), Goal::Batch(next)) if next.mode.is_none() && !last.only_reads() => {
                last.fragments.extend(next.fragments);
            }
            (_, goal) => steps.push(goal),
        }
    }
    steps
}
