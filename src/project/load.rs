//! Reading a tree, with answers from its probes or from the cache.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::hash::Hasher;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::disk_host::{Answerer, DiskHost, Trace};
use super::family::Family;
use super::probes::{Pool, Shell};
use super::process::Output;
use super::roots::Roots;
use super::{Error, Project, Tree, Variables, Watch};
use crate::kconfig::diagnostic::{Diagnostic, Message};
use crate::kconfig::model::Model;
use crate::kconfig::syntax;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Answers {
    /// Run make and every probe.
    Fresh,
    /// Run nothing if the cache has all that is asked. The Kconfig files are read either way.
    Cached,
}

/// What the tool itself takes from the build's environment.
const TOOL_VARIABLES: [&str; 16] = [
    "srctree",
    "ARCH",
    "SRCARCH",
    "KERNELVERSION",
    "CC",
    "LD",
    "RUSTC",
    "CC_VERSION_TEXT",
    "CONFIG_",
    "KBUILD_DEFCONFIG",
    "cross_compiling",
    "KCONFIG_DEFCONFIG_LIST",
    "KCONFIG_AUTOCONFIG",
    "KCONFIG_AUTOHEADER",
    "KCONFIG_RUSTCCFG",
    "KCONFIG_TRISTATE",
];

type Pass = (Result<Model, Box<Diagnostic>>, Trace);

impl Project {
    pub fn load(&self, answers: Answers, watch: &Watch) -> Result<Tree, Error> {
        let top = self.top_file()?;
        let uses_cache = !self.request.no_cache && !self.request.no_shell;
        if uses_cache
            && answers == Answers::Cached
            && let Some(tree) = self.load_cached(&top)
        {
            return Ok(tree);
        }

        let mut messages = Vec::new();
        let variables = self.environment(watch, &mut messages)?;
        let (model, trace) = self.fresh_pass(&top, &variables, watch);
        if watch.is_stopped() {
            return Err(Error::Interrupted);
        }
        messages.extend(trace.messages.iter().cloned());
        let model = model.map_err(|mut diagnostic| {
            let hint = self.family.generation_hint().filter(|_| diagnostic.message.starts_with("cannot read"));
            diagnostic.notes.extend(hint.map(str::to_owned));
            Error::Kconfig { diagnostic, earlier: messages.clone() }
        })?;
        let tree = finish(model, &trace, &variables, messages, false);
        if uses_cache && (!self.is_supplied || !trace.answers.is_empty()) {
            self.remember(&variables, trace);
        }
        Ok(tree)
    }

    fn load_cached(&self, top: &Path) -> Option<Tree> {
        let record = self.recall()?;
        let variables = record.variables(self.variables.clone());
        // The same command may give another answer each time, where one probe sets the scene for the next.
        let mut known: FxHashMap<&[u8], VecDeque<&Output>> = FxHashMap::default();
        record.answers.iter().for_each(|(command, output)| known.entry(command).or_default().push_back(output));
        let mut answerer = |command: &[u8]| {
            let output = known.get_mut(command).and_then(VecDeque::pop_front).ok_or("not in the cache")?;
            Ok(Some(output.clone()))
        };
        let (model, trace) = self.pass(top, &variables, &mut answerer);
        let model = model.ok().filter(|_| trace.variables.iter().all(|name| record.knows(name)))?;
        Some(finish(model, &trace, &variables, trace.messages.clone(), true))
    }

    fn fresh_pass(&self, top: &Path, variables: &Variables, watch: &Watch) -> Pass {
        if self.request.no_shell {
            return self.pass(top, variables, &mut |_| Ok(None));
        }
        let shell = Shell { folder: self.work_folder(), variables, watch };
        let mut known = FxHashMap::default();
        if self.has_independent_probes() {
            // A first pass only finds the commands, and they run meanwhile. If there are none, it is the result.
            let (scouted, results) = Pool::run(shell, |pool| {
                let mut answerer =
                    |command: &[u8]| Ok(Some(Output { stdout: pool.submit(command), stderr: Vec::new() }));
                Some(self.pass(top, variables, &mut answerer)).filter(|(_, trace)| trace.answers.is_empty())
            });
            if let Some(pass) = scouted {
                return pass;
            }
            known.extend(results);
        }
        self.pass(top, variables, &mut |command| {
            let run_now = || {
                watch.expect_one_more();
                shell.run(command)
            };
            known.get(command).cloned().unwrap_or_else(run_now).map(Some)
        })
    }

    /// Kbuild's probes only ask about the toolchain, each in a scratch folder of its own.
    fn has_independent_probes(&self) -> bool {
        matches!(self.family, Family::Linux | Family::UBoot) && self.source.join("scripts/Kconfig.include").exists()
    }

    /// The folders in which the tree's own tool looks for a file.
    pub(super) fn roots(&self, variables: &Variables) -> Vec<PathBuf> {
        let work = self.work_folder();
        let mut roots = vec![work.to_owned()];
        roots.extend(variables.filled("srctree").map(|srctree| work.join(srctree)));
        roots.dedup();
        roots
    }

    fn pass(&self, top: &Path, variables: &Variables, answerer: Answerer) -> Pass {
        let mut roots = self.roots(variables);
        let dialect = self.dialect(variables);
        if matches!(self.family, Family::Unknown | Family::Kconfiglib) {
            roots.extend(self.work_folder().join(top).parent().map(Path::to_owned));
            roots.dedup();
        }
        let mut host =
            DiskHost { folders: &roots, roots: Roots::open(&roots), variables, answerer, trace: Trace::default() };
        host.trace.variables.extend(TOOL_VARIABLES.map(|name| name.as_bytes().to_vec()));
        (syntax::parse(top.as_os_str().as_bytes(), dialect, &mut host), host.trace)
    }
}

fn finish(model: Model, trace: &Trace, variables: &Variables, messages: Vec<Message>, is_cached: bool) -> Tree {
    let tool_variables =
        TOOL_VARIABLES.iter().filter_map(|name| Some((OsStr::new(name), variables.get(name)?))).collect();
    Tree { model: Arc::new(model), messages, fingerprint: trace.fingerprint.finish(), is_cached, tool_variables }
}
