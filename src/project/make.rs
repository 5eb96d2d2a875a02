//! Asking a project's Makefile for the environment that it gives to its own Kconfig tool.

use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::process::Command;

use bstr::ByteSlice;

use super::family::{Family, head};
use super::{Error, Project, Task, Variables, Watch, origin};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::text::printable;

/// The Makefiles take a target of this name for a config target, and so read no `.config`. Its rule is a pattern:
/// that loses to the explicit rule by which a Makefile calls itself again, and beats the Makefile's own `%config`.
const TARGET: &str = "tconf-env_defconfig";
const RULE: &str = "tconf-%_defconfig";
const MARK: &str = "TCONF-ENVIRONMENT";
/// What make keeps for its own use.
const MAKE_STATE: [&str; 6] = ["MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "GNUMAKEFLAGS", "sub_make_done"];

impl Project {
    pub(super) fn environment(&self, watch: &Watch, messages: &mut Vec<Message>) -> Result<Variables, Error> {
        if self.is_supplied {
            let mut variables = self.variables.clone();
            if Family::that_supplied(&variables).is_none() && self.family.has_make_environment() {
                self.guess(&mut variables);
            }
            return Ok(variables);
        }
        std::fs::create_dir_all(&self.output).map_err(|error| Error::file("create", &self.output, error))?;
        let has_blank = [&self.source, &self.output].iter().any(|path| path.as_os_str().as_bytes().contains(&b' '));
        let asked = match self.ask_make(watch) {
            Err(Error::Other(refusal)) if has_blank => Err(refusal),
            Err(error) => return Err(error),
            Ok(variables) => variables.ok_or("make is not installed".to_owned()),
        };
        let mut variables = asked.unwrap_or_else(|reason| {
            if !self.request.no_shell {
                messages.push(Message::Warning(format!(
                    "tconf: warning: guessing the build's environment, since {reason}"
                )));
            }
            let mut variables = self.variables.clone();
            self.guess(&mut variables);
            variables
        });
        match (&self.request.task, self.family) {
            (Task::Defconfig(path), Family::Buildroot) => variables.set("BR2_DEFCONFIG", path),
            (Task::Fill, Family::Buildroot) => variables.set("SKIP_LEGACY", "y"),
            _ => {}
        }
        Ok(variables)
    }

    /// Whether the project's Makefile follows `--allyesconfig` and its kin with `--olddefconfig`.
    pub fn refines_filled_configs(&self) -> bool {
        self.family == Family::Buildroot && !self.is_supplied
    }

    /// `None` if there is no make to ask.
    fn ask_make(&self, watch: &Watch) -> Result<Option<Variables>, Error> {
        if self.request.no_shell {
            return Ok(None);
        }
        // The small Makefile that lets `make`, and tconf, be run in the build folder.
        let is_new_folder = self.output != self.source && !self.output.join("Makefile").exists();
        if is_new_folder && self.family != Family::Uclibc {
            match self.run_make(watch, "outputmakefile") {
                // Kbuild refuses to write it for a source tree that has been built in.
                Err(Error::Other(_)) => {}
                answer => return answer,
            }
        }
        self.run_make(watch, "")
    }

    fn run_make(&self, watch: &Watch, prerequisite: &str) -> Result<Option<Variables>, Error> {
        let (generate, prefix) = match self.family {
            Family::BusyBox => ("gen_build_files", ""),
            Family::Buildroot => ("", "$(COMMON_CONFIG_ENV)"),
            _ => ("", ""),
        };
        let mut make = Command::new("make");
        make.current_dir(&self.source).env_clear().envs(self.variables.iter());
        MAKE_STATE.iter().for_each(|name| _ = make.env_remove(name));
        make.args(["-s", "--no-print-directory", "--eval"]);
        make.arg(format!("{RULE}: {generate} {prerequisite} ; @echo {MARK}; {prefix} env -0"));
        if self.family == Family::BusyBox {
            // Otherwise its Makefile takes this from `.config`, and hands it to a shell.
            make.arg(assignment("CROSS_COMPILE", self.variables.get("CROSS_COMPILE").unwrap_or_default()));
        }
        make.args(
            self.request
                .assignments
                .iter()
                .filter(|(name, _)| name != "O")
                .map(|(name, value)| assignment(name, value)),
        );
        if self.output != self.source {
            make.arg(assignment("O", self.output.as_os_str()));
        }
        let finished = match watch.run(make.arg(TARGET), "make, for the build's environment") {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(Error::Interrupted),
            other => other.map_err(|error| Error::Other(format!("cannot run make: {error}")))?,
        };
        let Some((_, listing)) = finished.stdout.split_once_str(&format!("{MARK}\n")) else {
            let said: Vec<_> = finished.stderr.lines().rev().take(10).map(printable).collect();
            let said = said.into_iter().rev().collect::<Vec<_>>().join("\n  ");
            return Err(Error::Other(format!("make could not give the build's environment:\n  {said}")));
        };
        let pairs = listing.split_str("\0").filter_map(|pair| pair.split_once_str("="));
        let mut variables: Variables =
            pairs.map(|(name, value)| (OsStr::from_bytes(name), OsStr::from_bytes(value))).collect();
        MAKE_STATE.iter().for_each(|name| variables.remove(name));
        Ok(Some(variables))
    }

    /// Fills in what the Makefile would most likely say, without running anything.
    fn guess(&self, variables: &mut Variables) {
        let makefile = head(&self.source.join("Makefile"));
        let field = |name: &str| {
            let value = makefile
                .lines()
                .filter_map(|line| line.split_once_str("="))
                .find(|(left, _)| left.trim_ascii() == name.as_bytes());
            value.map_or(String::new(), |(_, value)| value.trim_ascii().to_str_lossy().into_owned())
        };
        let numbers = ["VERSION", "PATCHLEVEL", "SUBLEVEL"].map(field).into_iter().filter(|number| !number.is_empty());
        let version = numbers.collect::<Vec<_>>().join(".") + &field("EXTRAVERSION");
        variables.set_if_unset(
            "srctree",
            if self.work_folder() == self.source { ".".as_ref() } else { self.source.as_os_str() },
        );
        let (llvm, cross) = (variables.filled("LLVM").is_some(), variables.text("CROSS_COMPILE").to_owned());
        for (name, gnu, clang) in
            [("CC", "gcc", "clang"), ("LD", "ld", "ld.lld"), ("NM", "nm", "llvm-nm"), ("AR", "ar", "llvm-ar")]
        {
            variables.set_if_unset(name, if llvm { clang.to_owned() } else { format!("{cross}{gnu}") });
        }
        match self.family {
            Family::Linux => {
                let host = origin::host_architecture();
                variables.set_if_unset("ARCH", &host);
                let arch = variables.text("ARCH").to_owned();
                let x86_default = if arch == "i386" { "i386_defconfig" } else { "x86_64_defconfig" };
                let source_arch = origin::source_architecture(&arch);
                variables.set_if_unset(
                    "KBUILD_DEFCONFIG",
                    if ["x86", "um"].contains(&source_arch) { x86_default } else { "defconfig" },
                );
                variables.set_if_unset("cross_compiling", if source_arch == host { "" } else { "1" });
                variables.set_if_unset("SRCARCH", source_arch);
                ["SUBARCH", "HEADER_ARCH"].iter().for_each(|name| variables.set_if_unset(name, &host));
                variables.set_if_unset("KERNELVERSION", version);
            }
            Family::UBoot => variables.set_if_unset("UBOOTVERSION", version),
            Family::BusyBox => variables.set_if_unset("KERNELVERSION", version),
            Family::Buildroot => {
                variables.set_if_unset(
                    "BASE_DIR",
                    if self.output == self.source { self.source.join("output") } else { self.output.clone() },
                );
                variables.set_if_unset("HOSTARCH", OsStr::from_bytes(rustix::system::uname().machine().to_bytes()));
            }
            _ => {}
        }
    }
}

fn assignment(name: impl AsRef<OsStr>, value: &OsStr) -> OsString {
    [name.as_ref(), value].join(OsStr::new("="))
}
