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
    /// Write the edits made in a Zephyr build folder to prj.conf, so that new builds keep them
    Keep(KeepOptions),
    /// Compare two configs by menu, telling what was chosen from what followed
    Diff {
        /// The config to compare from
        old: PathBuf,
        /// [default: the config file]
        new: Option<PathBuf>,
    },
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
pub struct KeepOptions {
    /// One of the fragments that the build merges [default: prj.conf]
    pub file: Option<PathBuf>,
    /// Say what would happen, and write nothing
    #[arg(long)]
    pub dry_run: bool,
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
    /// As --enable, and also what no device implies: a console, ELF programs, /proc, networking
    #[arg(long)]
    pub boot: bool,
    /// As --enable, and build the drivers in, where they would be modules
    #[arg(long)]
    pub built_in: bool,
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
