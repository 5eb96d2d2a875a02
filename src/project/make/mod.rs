//! Asking a project's Makefile for the environment that it gives to its own Kconfig tool.

pub(super) mod conventions;
mod rule;
mod safety;

use std::ffi::{OsStr, OsString};
use std::io::ErrorKind;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::process::Command;

use bstr::ByteSlice;

pub(super) use self::safety::is_plain_path;
use self::safety::{blanked_settings, could_run};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::text::{excerpt, printable};
use crate::project::{Error, Project, Variables, Watch, shown, store};

/// The Makefiles treat a target of this name as a config target, and so read no `.config`. Its rule is a pattern rule,
/// which ranks below the explicit rule for a recursive make and above the Makefile's own `%config`.
const TARGET: &str = "tconf-env_defconfig";
const RULE: &str = "tconf-%_defconfig";
const MARK: &str = "TCONF-ENVIRONMENT";
const SOURCE_NAME_COULD_RUN: &str = "make would evaluate the name of the source folder";
/// Make's internal variables.
const MAKE_STATE: [&str; 6] = ["MAKEFLAGS", "MFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "GNUMAKEFLAGS", "sub_make_done"];

/// How a project's Makefile is asked.
#[derive(Debug, Clone, Copy)]
pub struct MakeQuery {
    /// Targets to make first, such as one that generates Kconfig files.
    pub prerequisites: &'static str,
    /// Shell commands to run after those, each with its `;`.
    pub preparation: &'static str,
    /// A file that those put in the build folder.
    pub generates: Option<&'static str>,
    /// Make text for the assignments that the Makefile puts in front of its tool's command.
    pub tool_environment: &'static str,
    /// The target that writes the small Makefile by which `make`, and tconf, can be run in a build folder.
    pub build_folder_target: Option<&'static str>,
    /// The folder in the source tree that the Makefile creates when there is no `O`.
    pub default_output: Option<&'static str>,
    /// Variables that go on make's command line even when they are unset.
    pub always_passed: &'static [&'static str],
    /// More arguments for make. They come last, so that nothing that the user typed overrides them.
    pub words: &'static [&'static str],
}

impl MakeQuery {
    pub const KBUILD: Self = Self {
        prerequisites: "",
        preparation: "",
        generates: None,
        tool_environment: "",
        build_folder_target: Some("outputmakefile"),
        default_output: None,
        always_passed: &[],
        words: &[],
    };
}

impl Project {
    pub(super) fn environment_from_make(&self, watch: &Watch, messages: &mut Vec<Message>) -> Result<Variables, Error> {
        let query = match self.family.make_query() {
            Some(query) if !self.is_run_by_build => query,
            _ => return Ok(self.variables.clone()),
        };
        if self.is_supplied || self.request.no_shell {
            return Ok(self.guessed_environment());
        }
        let withheld = self.withheld_from_make(messages)?;
        let obstacle = if could_run(self.source.as_os_str()) {
            SOURCE_NAME_COULD_RUN.to_owned()
        } else {
            match self.ask_make(query, &withheld, watch) {
                Ok(Some(variables)) => return Ok(variables),
                Ok(None) => "make is not installed".to_owned(),
                // Most Makefiles refuse a folder with a space in its name.
                Err(Error::Other(refusal)) if !is_plain_path(&self.source) => refusal,
                Err(error) => return Err(error),
            }
        };
        messages.push(Message::Warning(format!("tconf: warning: guessing the build's environment, since {obstacle}")));
        Ok(self.guessed_environment())
    }

    /// A make command as the user would run it, for a target that includes `config`. Fails if make would evaluate
    /// user-supplied text.
    pub(super) fn make_with_config(&self, config: &Path, messages: &mut Vec<Message>) -> Result<Command, Error> {
        if could_run(self.source.as_os_str()) {
            return Err(Error::Other(SOURCE_NAME_COULD_RUN.into()));
        }
        let blanks = blanked_settings(&store::read(config)?.unwrap_or_default()).map_err(|(number, line)| {
            let file = shown(config);
            let line = excerpt(line);
            Error::Other(format!("{file}:{number} is `{line}`, which make or a shell would evaluate"))
        })?;
        // What tconf has added is for the Kconfig tool, and the Makefile would take it for the user's choice.
        let users = self.variables.iter().filter(|(name, _)| self.request.environment.get(name).is_some());
        let mut make = self.make_command(&users.collect(), &self.withheld_from_make(messages)?);
        make.args(blanks);
        Ok(make)
    }

    /// Every make that tconf runs starts here.
    fn make_command(&self, variables: &Variables, withheld: &Variables) -> Command {
        let mut make = Command::new("make");
        make.env_clear().envs(variables.iter().filter(|(name, _)| withheld.get(name).is_none()));
        for name in &MAKE_STATE {
            make.env_remove(name);
        }
        make.current_dir(&self.source).env("PWD", &self.source).args(["-s", "--no-print-directory"]);
        make
    }

    /// The user's `NAME=value` words, for make's command line.
    fn typed_assignments(&self, withheld: &Variables) -> Vec<OsString> {
        let typed = self.request.assignments.iter().filter(|(name, _)| withheld.get(name).is_none());
        typed.filter_map(|(name, _)| Some(assignment(name, self.variables.get(name)?))).collect()
    }

    /// `None` if there is no make to ask.
    fn ask_make(&self, query: MakeQuery, withheld: &Variables, watch: &Watch) -> Result<Option<Variables>, Error> {
        let output = self.make_output();
        store::create_folder(output).map_err(|error| Error::file("create", output, error))?;
        let is_new_folder = output != self.source && !output.join("Makefile").exists();
        let may_create = self.scratch.is_none() && !self.request.is_read_only;
        let target = if is_new_folder && may_create { query.build_folder_target } else { None };
        let first_attempt =
            target.map(|target| store::with_folder_owner(output, || self.run_make(query, target, withheld, watch)));
        match first_attempt {
            // Kbuild refuses to write that Makefile for a source tree that has been built in.
            None | Some(Err(Error::Other(_))) => self.run_make(query, "", withheld, watch),
            Some(answer) => answer,
        }
    }

    fn run_make(
        &self,
        query: MakeQuery,
        extra_target: &str,
        withheld: &Variables,
        watch: &Watch,
    ) -> Result<Option<Variables>, Error> {
        let mut make = self.make_command(&self.variables, withheld);
        let MakeQuery { prerequisites, preparation, tool_environment, .. } = query;
        make.arg("--eval").arg(format!(
            "{RULE}: {prerequisites} {extra_target} ; @{preparation} echo {MARK}; {tool_environment} env -0"
        ));
        make.args(
            query.always_passed.iter().map(|name| assignment(name, self.variables.get(name).unwrap_or_default())),
        );
        make.args(self.typed_assignments(withheld));
        if self.make_output() != self.source {
            make.arg(assignment("O", self.make_output().as_os_str()));
        }
        let finished = match watch.run(make.args(query.words).arg(TARGET), "make, for the build's environment") {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(Error::Interrupted),
            other => other.map_err(|error| Error::Other(format!("cannot run make: {error}")))?,
        };
        let Some((_, listing)) = finished.stdout.split_once_str(&format!("{MARK}\n")) else {
            let said = last_lines(&finished.stderr);
            return Err(Error::Other(format!("make could not give the build's environment:\n  {said}")));
        };
        let pairs = listing.split_str("\0").filter_map(|pair| pair.split_once_str("="));
        let answered = pairs.map(|(name, value)| (OsStr::from_bytes(name), OsStr::from_bytes(value)));
        let mut variables: Variables = withheld.iter().chain(answered).collect();
        for name in &MAKE_STATE {
            variables.remove(name);
        }
        Ok(Some(variables))
    }

    /// The variables that the Makefile would most likely set, guessed without running anything.
    pub(super) fn guessed_environment(&self) -> Variables {
        let mut variables = self.variables.clone();
        variables.set_if_unset("srctree", self.plain_source_name());
        let llvm = self.variables.text("LLVM");
        let cross = self.variables.text("CROSS_COMPILE");
        for (name, gnu, clang) in [
            ("CC", "gcc", "clang"),
            ("LD", "ld", "ld.lld"),
            ("NM", "nm", "llvm-nm"),
            ("AR", "ar", "llvm-ar"),
            ("OBJCOPY", "objcopy", "llvm-objcopy"),
        ] {
            let program = match llvm {
                "" => format!("{cross}{gnu}"),
                folder if folder.ends_with('/') => format!("{folder}{clang}"),
                version if version.starts_with('-') => format!("{clang}{version}"),
                _ => clang.to_owned(),
            };
            variables.set_if_unset(name, program);
        }
        self.family.guess_environment(self, &mut variables);
        variables
    }
}

/// The last lines of make's error output, indented for an error message.
fn last_lines(stderr: &[u8]) -> String {
    let mut lines: Vec<_> = stderr.lines().rev().take(10).map(printable).collect();
    lines.reverse();
    lines.join("\n  ")
}

fn assignment(name: impl AsRef<OsStr>, value: &OsStr) -> OsString {
    [name.as_ref(), value].join(OsStr::new("="))
}
