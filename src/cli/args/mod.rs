//! The command line. `--help`, the completions and the man page are made from these definitions.

mod commands;
pub mod goals;
mod make_flags;
mod make_words;
mod modes;

use std::path::PathBuf;

use clap::{Args, Parser, ValueHint};

pub use self::commands::{
    Command, DiffOptions, HardwareOptions, HookOptions, How, KeepOptions, LocalModulesOptions, RequireOptions,
    UpgradeOptions,
};
use self::make_words::MakeWords;
pub use self::make_words::config_advice;
pub use self::modes::Mode;
use self::modes::Modes;
use crate::kconfig::dialect::Dialect;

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
    /// The menu's keys. mconf's have hotkey letters, buttons and Esc Esc [default: tconf, or the settings file's]
    #[arg(long, value_name = "SET")]
    pub keys: Option<crate::terminal::KeySet>,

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
