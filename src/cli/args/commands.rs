//! The commands and their options.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, Subcommand};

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
    /// Check a config against lists of requirements, such as docker
    Check {
        /// A file or a name; - is standard input [default: the remembered lists]
        #[arg(value_name = "LIST")]
        lists: Vec<PathBuf>,
    },
    /// Meet lists of requirements, and warn from then on when one breaks
    Require(RequireOptions),
    /// Write the edits to a defconfig or a fragment, and leave its comments and order as they are
    Keep(KeepOptions),
    /// Compare two configs by menu, telling what was chosen from what followed
    Diff(DiffOptions),
    /// Carry a config to this release, and report what was renamed, what is lost and why, and what is new
    Upgrade(UpgradeOptions),
    /// List a machine's devices with their options, and turn on what is missing
    Hardware(HardwareOptions),
    /// Turn off the modules that are not loaded, except under the paths in $LMC_KEEP
    #[command(long_flag = "localmodconfig")]
    Localmodconfig(LocalModulesOptions),
    /// As localmodconfig, and build in the modules that stay
    #[command(long_flag = "localyesconfig")]
    Localyesconfig(LocalModulesOptions),
    /// Make the project's usual command, such as make menuconfig, open tconf
    Hook(HookOptions),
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

#[derive(Debug, Args)]
pub struct RequireOptions {
    /// A file or a name; - is standard input [default: the remembered lists]
    #[arg(value_name = "LIST", required_if_eq("forget", "true"))]
    pub lists: Vec<PathBuf>,
    /// Also meet the optional entries
    #[arg(long)]
    pub optional: bool,
    /// Let the plan turn off options that no list asks to be off
    #[arg(long)]
    pub allow_off: bool,
    /// Stop remembering these lists, and change no value
    #[arg(long, conflicts_with_all = ["optional", "allow_off"])]
    pub forget: bool,
    /// Say what would happen, and write nothing
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Debug, Args)]
pub struct KeepOptions {
    /// A defconfig or a fragment [default: the one of last time, or in Zephyr prj.conf]
    pub file: Option<PathBuf>,
    /// A file that is applied before it; give several in their order
    #[arg(long = "base", value_name = "FILE", requires = "file")]
    pub bases: Vec<PathBuf>,
    /// Show the diff, and write nothing
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Debug, Args)]
pub struct DiffOptions {
    /// The config to compare from
    pub old: PathBuf,
    /// [default: the config file]
    pub new: Option<PathBuf>,
    /// Print the smallest fragment that turns OLD into NEW
    #[arg(long)]
    pub fragment: bool,
    /// Exit with 1 if they differ
    #[arg(long)]
    pub exit_code: bool,
}

#[derive(Debug, Args)]
pub struct UpgradeOptions {
    /// The config of the earlier release; - is standard input [default: the config file]
    pub old: Option<PathBuf>,
    /// The source tree that it was made for, whose prompts, help and Makefiles reveal more renames
    #[arg(long, value_name = "OLD_TREE", value_hint = clap::ValueHint::DirPath)]
    pub from: Option<PathBuf>,
    /// Say what would happen, and write nothing
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Debug, Args)]
pub struct HardwareOptions {
    /// Modalias lines, `lspci -nn`, `lsusb`, a .dts or a .dtb; - is standard input [default: this machine]
    pub file: Option<PathBuf>,
    /// Turn on the drivers that are off, with what they need
    #[arg(long)]
    pub enable: bool,
    /// As --enable, and also what a system needs besides drivers: all cores, a console, input, what systemd needs
    #[arg(long)]
    pub boot: bool,
    /// As --enable, and build the drivers in, where they would be modules
    #[arg(long)]
    pub built_in: bool,
    /// List every device, change and firmware file, and why each driver was chosen
    #[arg(long)]
    pub all: bool,
    /// Say what would happen, and write nothing
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Debug, Args)]
pub struct LocalModulesOptions {
    /// The output of lsmod, or names of modules; - is standard input [default: $LSMOD, or the running kernel's]
    pub file: Option<PathBuf>,
    /// List the changes, and write nothing
    #[arg(long)]
    pub dry_run: bool,
}

#[derive(Debug, Args)]
pub struct HookOptions {
    /// Add the files that are printed without this
    #[arg(long)]
    pub install: bool,
    /// Take them away
    #[arg(long, conflicts_with = "install")]
    pub remove: bool,
}
