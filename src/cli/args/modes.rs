//! The flags that choose a batch mode.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{Args, ValueHint};

use crate::kconfig::model::Tri;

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
