//! The command line. `--help`, the completions and the man page are made from these definitions.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueHint};

use super::make_words::MakeWords;
use crate::kconfig::dialect::Dialect;
use crate::kconfig::model::Tri;

const EXAMPLES: &str = "\
Examples:
  tconf                                   The menu for the tree in this folder
  tconf --demo                            The menu on a built-in example
  tconf O=../build ARCH=arm64 LLVM=1      Variables mean what they do to make
  tconf --olddefconfig                    Update .config, as the kernel's conf does
  tconf search usb mass storage           Find an option
  tconf search 8086:1533                  Find the option for a device, module or file
  tconf hardware --enable                 Turn on the drivers that this machine needs
  tconf why WIREGUARD                     Explain its value, and what blocks it
  tconf set --resolve WIREGUARD=m         Set it, with whatever it needs
  tconf merge docker.config               Apply a fragment, and report what was not applied
  tconf upgrade /boot/config-6.1.0        Carry an old config to this release
  tconf diff .config.old                  What was chosen, and what followed
  tconf hook --install                    Make `make menuconfig` open tconf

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
    pub make: MakeWords,
}

#[derive(Debug, Args)]
pub struct Common {
    /// Work as if started in DIR
    #[arg(short = 'C', global = true, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub directory: Option<PathBuf>,
    /// The config file; - is standard input [default: $KCONFIG_CONFIG, or .config]
    #[arg(long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// The top Kconfig file, for use with a command
    #[arg(long = "kconfig", id = "top", global = true, value_name = "FILE")]
    pub top: Option<PathBuf>,
    /// linux-X.Y, buildroot, u-boot, busybox, uclibc, openwrt, coreboot, crosstool-ng, esp-idf, zephyr, kconfiglib
    /// or generic [default: $TCONF_DIALECT, or detected]
    #[arg(long, global = true, value_name = "NAME", value_parser = str::parse::<Dialect>)]
    pub dialect: Option<Dialect>,
    /// Neither read nor write the caches of compiler probes, parsed trees and drivers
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
    /// `None` is the file that the project's Makefile would write.
    SaveDefconfig(Option<PathBuf>),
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
            .or(self.savedefconfig.clone().map(|path| Mode::SaveDefconfig(Some(path))))
    }
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Find options by name, prompt, help or value, or by module, source file or hardware id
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
        /// Also update values that were left at an old default, and turn off what is no longer selected
        #[arg(long)]
        follow: bool,
    },
    /// Apply config fragments in order, and report each line that was not applied
    Merge {
        /// Later ones override earlier ones; - is standard input
        #[arg(required = true, value_name = "FRAGMENT")]
        fragments: Vec<PathBuf>,
        #[command(flatten)]
        how: How,
    },
    /// Write the edits made in a Zephyr build folder to prj.conf, so that new builds keep them
    Keep(super::commands::keep::Options),
    /// Compare two configs by menu, telling what was chosen from what followed
    Diff {
        /// The config to compare from
        old: PathBuf,
        /// [default: the config file]
        new: Option<PathBuf>,
    },
    /// Carry a config to this release, and report what was renamed, what is lost and why, and what is new
    Upgrade(super::commands::upgrade::Options),
    /// List a machine's devices with their options, and turn on what is missing
    Hardware(super::commands::hardware::Options),
    /// Turn off the modules that are not loaded, except under the paths in $LMC_KEEP
    #[command(long_flag = "localmodconfig")]
    Localmodconfig(super::commands::local_modules::Options),
    /// As localmodconfig, and build in the modules that stay
    #[command(long_flag = "localyesconfig")]
    Localyesconfig(super::commands::local_modules::Options),
    /// Make the project's usual command, such as make menuconfig, open tconf
    Hook(super::commands::hook::Options),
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
