//! Defconfigs that are rules in an architecture's Makefile, such as `ppc64le_defconfig`.
//!
//! Make runs the rule in a temporary build folder, where this program stands in for `conf`. So the rule is the tree's
//! own, nothing is compiled, and the user's config is untouched if it fails.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use bstr::ByteSlice;

use super::safety::{is_plain_path, temporary_folder};
use super::{MARK, RULE, TARGET, assignment, last_lines};
use crate::kconfig::text::printable;
use crate::project::{ConfigText, Error, Project, Tree, Watch, store};

/// Emptying these leaves Kbuild no host program to build, so it takes the `conf` that is there.
const HOST_PROGRAMS: [&str; 5] = ["hostprogs=", "hostprogs-y=", "hostprogs-always-y=", "always=", "always-y="];

/// What a rule has made.
pub struct RuleResult {
    pub config: ConfigText,
    /// The printable lines of make's standard error, and the seed of a random config.
    pub messages: Vec<String>,
}

impl Project {
    /// The target to ask make for, if the defconfig of this name may be a rule. `None` names the architecture's own.
    pub fn defconfig_rule(&self, tree: &Tree, name: Option<&Path>) -> Option<String> {
        let makefile = self.source.join("arch").join(tree.tool_variables.filled("SRCARCH")?).join("Makefile");
        let target = name.map_or(tree.default_defconfig_name(), Path::as_os_str).to_str()?;
        // Make and a shell both read the name.
        let is_plain = target.starts_with(|first: char| first.is_ascii_alphanumeric())
            && target.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.+".contains(&byte));
        if !is_plain || !target.ends_with("config") || self.is_supplied || !makefile.is_file() {
            return None;
        }
        // As with make, an explicit rule takes priority over the tree's file, and the user's own file over both.
        let is_spelt_out = name.is_some_and(|name| !self.typed_path(name).exists()) && has_rule(&makefile, target);
        // Other rules have computed names, which only make can list.
        let may_be_computed =
            target.contains('_') && !target.ends_with(".config") && !self.has_defconfig_file(tree, name);
        (is_spelt_out || may_be_computed).then(|| target.to_owned())
    }

    /// Whether some architecture's Makefile has an explicit rule of this name, such as arm64's `virtconfig`.
    pub fn has_architecture_rule(&self, target: &str) -> bool {
        let mut architectures = std::fs::read_dir(self.source.join("arch")).into_iter().flatten().flatten();
        architectures.any(|folder| has_rule(&folder.path().join("Makefile"), target))
    }

    /// Runs a target that [`Self::defconfig_rule`] gave. `program` is the path of tconf.
    pub fn run_defconfig_rule(&self, target: &str, program: &Path, watch: &Watch) -> Result<RuleResult, Error> {
        let failure = |cause: &str| Error::Other(format!("cannot make {target}: {cause}"));
        if self.request.no_shell {
            return Err(failure("it is no plain defconfig file, and --no-shell forbids asking make for a rule"));
        }
        if !is_plain_path(&self.source) {
            return Err(failure("it is no plain defconfig file, and make would misread the source folder's name"));
        }
        let scratch = temporary_folder()?;
        let tools = scratch.path().join("scripts/kconfig");
        store::create_folder(&tools)
            .and_then(|()| std::os::unix::fs::symlink(program, tools.join("conf")))
            .map_err(|error| Error::file("create", &tools, error))?;

        let mut withheld = self.withheld_from_make(&mut Vec::new())?;
        withheld.set("KCONFIG_CONFIG", "");
        let mut make = self.make_command(&self.variables, &withheld);
        // Answers that are cached for a temporary folder would never be used again.
        make.env("XDG_CACHE_HOME", scratch.path());
        let mut recipe = OsString::from(format!("{RULE}: ; +@make -f "));
        recipe.push(self.source.join("Makefile"));
        recipe.push(format!(" {target} && echo {MARK}"));
        make.arg("--eval").arg(recipe);
        make.args(self.typed_assignments(&withheld));
        make.arg(assignment("O", scratch.path().as_os_str()));
        make.args(HOST_PROGRAMS);
        // Kbuild would refuse a build folder for a source tree that has a config of its own.
        make.arg(assignment("building_out_of_srctree", OsStr::new("")));
        make.arg(assignment("VPATH", self.source.as_os_str()));
        let finished = match watch.run(make.arg(TARGET), &format!("make {target}")) {
            Ok(finished) => finished,
            Err(error) if error.kind() == std::io::ErrorKind::Interrupted => return Err(Error::Interrupted),
            Err(error) => {
                return Err(failure(&format!("it is no plain defconfig file, and make cannot be run: {error}")));
            }
        };
        if !finished.stdout.contains_str(MARK) {
            return Err(failure(&format!("make failed:\n  {}", last_lines(&finished.stderr))));
        }
        let config = ConfigText::read(&scratch.path().join(".config"))?;
        let config = config.ok_or_else(|| failure("make wrote no config"))?;
        let seed = finished.stdout.lines().filter(|line| line.starts_with(b"KCONFIG_SEED="));
        let messages = seed.chain(finished.stderr.lines()).map(|line| printable(line).into_owned()).collect();
        Ok(RuleResult { config: ConfigText { path: target.into(), ..config }, messages })
    }
}

fn has_rule(makefile: &Path, target: &str) -> bool {
    let text = store::read(makefile).ok().flatten().unwrap_or_default();
    let mut after_name = text.lines().filter_map(|line| line.strip_prefix(target.as_bytes()));
    after_name.any(|rest| rest.trim_ascii_start().starts_with(b":") && !rest.contains_str(":="))
}
