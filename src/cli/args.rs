//! The command line. `--help`, the completions and the man page are made from these definitions.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;
use clap::{Args, CommandFactory, Parser, Subcommand, ValueHint};

use crate::kconfig::dialect::Dialect;
use crate::kconfig::model::Tri;

const EXAMPLES: &str = "\
Examples:
  tconf                                   The menu for the tree in this folder
  tconf --demo                            The menu on a built-in example
  tconf O=../build ARCH=arm64 LLVM=1      Variables mean what they do to make
  tconf --olddefconfig                    Update .config, as the kernel's conf does
  tconf search usb mass storage           Find an option
  tconf why WIREGUARD                     Explain its value, and what blocks it
  tconf set --resolve WIREGUARD=m         Set it, with whatever it needs
  tconf merge docker.config               Apply a fragment, and report what did not hold
  tconf diff .config.old                  What was chosen, and what followed

Exit status: 0 done, 1 failed or not achieved, 2 wrong usage.
A Kconfig tree can run commands. For one that you do not trust, pass --no-shell.";

/// A terminal menuconfig for Linux, Buildroot, U-Boot, BusyBox and any other Kconfig tree
#[derive(Debug, Parser)]
#[command(name = "tconf", version, after_help = EXAMPLES, disable_help_subcommand = true, args_override_self = true)]
#[command(
    override_usage = "tconf [OPTIONS] [KCONFIG] [NAME=value ...]\n       tconf [OPTIONS] [NAME=value ...] <COMMAND>"
)]
pub struct Arguments {
    /// The top Kconfig file [default: found from the working folder]
    #[arg(value_hint = ValueHint::FilePath)]
    pub kconfig: Option<PathBuf>,

    /// Open the menu on a built-in example
    #[arg(long, conflicts_with_all = ["mode", "kconfig"])]
    pub demo: bool,
    /// Start with the details pane hidden
    #[arg(long)]
    pub no_details: bool,
    /// Leave the mouse to the terminal
    #[arg(long)]
    pub no_mouse: bool,

    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub modes: Modes,
    #[command(subcommand)]
    pub command: Option<Command>,

    #[arg(skip)]
    pub assignments: Vec<(OsString, OsString)>,
}

#[derive(Debug, Args)]
pub struct Common {
    /// Work as if started in DIR
    #[arg(short = 'C', global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub directory: Option<PathBuf>,
    /// The config file [default: $KCONFIG_CONFIG, or .config]
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// The top Kconfig file, for use with a command
    #[arg(long = "kconfig", id = "top", global = true, value_name = "FILE")]
    pub top: Option<PathBuf>,
    /// linux-X.Y, buildroot, u-boot, busybox, uclibc, kconfiglib or generic [default: $TCONF_DIALECT, or detected]
    #[arg(long, global = true, value_name = "NAME", value_parser = str::parse::<Dialect>)]
    pub dialect: Option<Dialect>,
    /// Neither read nor write the cache of compiler probes
    #[arg(long, global = true)]
    pub no_cache: bool,
    /// Use cached compiler probes even when writing a file
    #[arg(long, global = true, conflicts_with = "no_cache")]
    pub cached_probes: bool,
    /// Run no command, not even make, and report the symbols that depend on one
    #[arg(long, global = true)]
    pub no_shell: bool,
    /// Print no progress messages
    #[arg(short, long, global = true)]
    pub silent: bool,
    /// Print the result of a command as JSON
    #[arg(long, global = true)]
    pub json: bool,
}

#[derive(Debug, Args)]
#[group(id = "mode", multiple = false)]
#[command(next_help_heading = "Batch modes, as in the kernel's conf")]
pub struct Modes {
    /// Update the config, with defaults for new symbols
    #[arg(long)]
    olddefconfig: bool,
    /// Update the config, asking about new symbols
    #[arg(long)]
    oldconfig: bool,
    /// Ask about every symbol
    #[arg(long)]
    oldaskconfig: bool,
    /// As --oldconfig, and write the files that the build reads
    #[arg(long, alias = "silentoldconfig")]
    syncconfig: bool,
    /// Make a new config from FILE and the defaults
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    defconfig: Option<OsString>,
    /// Write what differs from the defaults to FILE
    #[arg(long, value_name = "FILE")]
    savedefconfig: Option<PathBuf>,
    /// Make a new config of defaults
    #[arg(long)]
    alldefconfig: bool,
    /// Make a new config, answering n to all
    #[arg(long)]
    allnoconfig: bool,
    /// Make a new config, answering y to all
    #[arg(long)]
    allyesconfig: bool,
    /// Make a new config, answering m where possible
    #[arg(long)]
    allmodconfig: bool,
    /// Make a new config at random, repeatable with $KCONFIG_SEED
    #[arg(long)]
    randconfig: bool,
    /// List the new symbols
    #[arg(long)]
    listnewconfig: bool,
    /// List the new symbols with their help
    #[arg(long)]
    helpnewconfig: bool,
    /// Change y to m where possible
    #[arg(long)]
    yes2modconfig: bool,
    /// Change m to y
    #[arg(long)]
    mod2yesconfig: bool,
    /// Change m to n where possible
    #[arg(long)]
    mod2noconfig: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Mode {
    OldDefault,
    Old,
    AskAll,
    Sync,
    /// `None` is the architecture's own defconfig.
    Defconfig(Option<PathBuf>),
    SaveDefconfig(PathBuf),
    AllDefault,
    All(Tri),
    Random,
    ListNew,
    HelpNew,
    Convert {
        from: Tri,
        to: Tri,
    },
}

impl Modes {
    pub fn chosen(&self) -> Option<Mode> {
        let flags = [
            (self.olddefconfig, Mode::OldDefault),
            (self.oldconfig, Mode::Old),
            (self.oldaskconfig, Mode::AskAll),
            (self.syncconfig, Mode::Sync),
            (self.alldefconfig, Mode::AllDefault),
            (self.allnoconfig, Mode::All(Tri::No)),
            (self.allyesconfig, Mode::All(Tri::Yes)),
            (self.allmodconfig, Mode::All(Tri::Module)),
            (self.randconfig, Mode::Random),
            (self.listnewconfig, Mode::ListNew),
            (self.helpnewconfig, Mode::HelpNew),
            (self.yes2modconfig, Mode::Convert { from: Tri::Yes, to: Tri::Module }),
            (self.mod2yesconfig, Mode::Convert { from: Tri::Module, to: Tri::Yes }),
            (self.mod2noconfig, Mode::Convert { from: Tri::Module, to: Tri::No }),
        ];
        let defconfig = |name: &OsString| Mode::Defconfig((!name.is_empty()).then(|| name.into()));
        (flags.into_iter().find_map(|(is_given, mode)| is_given.then_some(mode)))
            .or(self.defconfig.as_ref().map(defconfig))
            .or(self.savedefconfig.clone().map(Mode::SaveDefconfig))
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Find options by name, prompt, menu or help
    Search {
        /// In any order
        #[arg(required = true)]
        words: Vec<String>,
        /// Show at most this many hits; 0 shows all
        #[arg(long, value_name = "N", default_value_t = 20)]
        limit: usize,
    },
    /// Explain a symbol's value, and what blocks or forces it
    Why {
        /// With or without CONFIG_
        symbol: OsString,
    },
    /// Set values: all of them, or none
    Set {
        /// A value is y, m, n, on, off, a number or a string
        #[arg(required = true, value_name = "SYMBOL=VALUE")]
        values: Vec<OsString>,
        #[command(flatten)]
        how: How,
    },
    /// Apply config fragments in order, and report each line that did not hold
    Merge {
        /// Later ones override earlier ones
        #[arg(required = true, value_name = "FRAGMENT")]
        fragments: Vec<PathBuf>,
        #[command(flatten)]
        how: How,
    },
    /// Compare two configs by menu, telling what was chosen from what followed
    Diff {
        /// The config to compare from
        old: PathBuf,
        /// [default: the config file]
        new: Option<PathBuf>,
    },
    /// Print completions for a shell
    Completions {
        /// The shell to print them for
        shell: clap_complete::Shell,
    },
    /// Print the man page
    Man,
}

#[derive(Debug, Args)]
pub struct How {
    /// Also make the edits that the values need
    #[arg(long)]
    pub resolve: bool,
    /// Say what would happen, and write nothing
    #[arg(long)]
    pub dry_run: bool,
}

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
                    _ => kept.push(word),
                },
            }
        }
        Ok(Self { assignments, ..Self::try_parse_from(kept)? })
    }
}
