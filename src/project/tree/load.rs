//! Reading a tree, with answers from its probes or from the cache.

use std::collections::VecDeque;
use std::ffi::OsStr;
use std::hash::{Hash, Hasher};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::disk_host::{Answerer, DiskHost, HostCall, Trace};
use super::model_cache::{self, Uncached};
use super::read_ahead::ReadAhead;
use super::source_roots::Roots;
use super::{Answers, CachedReading, Tree};
use crate::kconfig::diagnostic::{Diagnostic, FaultKind, Message};
use crate::kconfig::dialect::Dialect;
use crate::kconfig::host::Host;
use crate::kconfig::model::Model;
use crate::kconfig::syntax;
use crate::kconfig::text::{excerpt, listed};
use crate::project::probes::cache::Record;
use crate::project::probes::python::Python;
use crate::project::probes::{Output, Pool, Shell};
use crate::project::{Error, MAKE_VARIABLES, Project, Request, Variables, Watch};

/// What the tool itself takes from the build's environment.
const TOOL_VARIABLES: [&str; 17] = [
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
    "KCONFIG_SPLITCONFIG",
];

type Pass = (Result<Model, Box<Diagnostic>>, Trace);

/// Answers commands from a record, and fails for any other.
fn answers_of(record: &Record) -> impl FnMut(&[u8]) -> Result<Option<Output>, String> {
    // The same command may give another answer each time, where one probe changes what the next one sees.
    let mut known: FxHashMap<&[u8], VecDeque<&Output>> = FxHashMap::default();
    for (command, output) in &record.answers {
        known.entry(command).or_default().push_back(output);
    }
    move |command| Ok(Some(known.get_mut(command).and_then(VecDeque::pop_front).ok_or("not in the cache")?.clone()))
}

impl Project {
    /// Runs make and every probe.
    pub fn load(&self, watch: &Watch) -> Result<Tree, Error> {
        let top = self.top_file()?;
        let mut messages = Vec::new();
        let variables = self.family.environment(self, watch, &mut messages)?;
        let (model, mut trace) = self.fresh_pass(&top, &variables, watch);
        if watch.is_stopped() {
            return Err(Error::Interrupted);
        }
        messages.extend(trace.messages.iter().cloned());
        let model = model.map_err(|mut diagnostic| {
            if diagnostic.kind == FaultKind::UnreadableFile
                && let Some(hint) = self.family.generation_hint()
            {
                diagnostic.notes.push(hint.to_owned());
            }
            if self.variables_left_to_the_build(&variables, &trace).is_some() {
                diagnostic.notes.extend(self.own_menu_advice().map(|advice| format!("pass NAME=value, or {advice}")));
            }
            Error::Kconfig { diagnostic, earlier: messages.clone() }
        })?;
        let mut tree = self.finish(model, &trace, &variables, messages);
        if self.uses_cache() && (!self.is_supplied || !trace.answers.is_empty()) {
            tree.uncached = self.model_cache_path().map(|path| Uncached::new(path, &mut trace));
            self.write_cache(&variables, trace.variables, trace.answers);
        }
        Ok(tree)
    }

    /// Runs nothing. `None` unless the cache has every answer that the tree asks for.
    pub fn load_cached(&self) -> Option<Tree> {
        if !self.uses_cache() {
            return None;
        }
        let top = &self.top_file().ok()?;
        let record = self.read_cache()?;
        let variables = record.variables(self.variables.clone());
        let path = self.model_cache_path()?;
        let dialect = self.dialect(&variables);
        let recalled =
            model_cache::read(&path, &dialect, self.host(top, &dialect, &variables, &mut answers_of(&record)));
        let is_recalled = recalled.is_some();
        let (model, mut trace) = match recalled {
            Some(recalled) => recalled,
            None => {
                let (model, trace) = self.pass(top, &variables, &mut answers_of(&record));
                (model.ok()?, trace)
            }
        };
        let calls = postcard::to_stdvec(&trace.calls).ok()?;
        let uncached = (!is_recalled).then(|| Uncached::new(path, &mut trace));
        trace.variables.iter().all(|name| record.knows(name)).then(|| {
            let tree = self.finish(model, &trace, &variables, trace.messages.clone());
            Tree { answers: Answers::Cached, cached: Some(Arc::new(CachedReading { record, calls })), uncached, ..tree }
        })
    }

    /// Runs nothing, and takes every probe's answer as empty. `None` if the tree cannot be read that way.
    pub fn load_provisional(&self) -> Option<Tree> {
        let request = Request { no_shell: true, ..self.request.clone() };
        let tree = Self { request, ..self.clone() }.load(&Watch::default()).ok()?;
        Some(Tree { answers: Answers::Provisional, messages: Vec::new(), ..tree })
    }

    /// Runs make and the probes again for a tree from the cache. `None` if nothing has changed.
    pub fn recheck(&self, tree: &Tree, watch: &Watch) -> Result<Option<Tree>, Error> {
        // The files come last, since make or a probe may write one of them.
        if let Some(cached) = &tree.cached
            && self.answers_are_unchanged(&cached.record, watch)
            && self.present_fingerprint(cached) == Some(tree.fingerprint)
        {
            return Ok(None);
        }
        Ok(Some(self.load(watch)?).filter(|fresh| fresh.fingerprint != tree.fingerprint))
    }

    /// Independent probes can be checked without parsing, which saves the memory of a second model.
    fn answers_are_unchanged(&self, record: &Record, watch: &Watch) -> bool {
        let asked =
            self.family.has_independent_probes(self).then(|| self.family.environment(self, watch, &mut Vec::new()));
        let Some(Ok(variables)) = asked else { return false };
        record.agrees_with(&variables) && {
            let shell = Shell { folder: self.work_folder(), variables: &variables, watch };
            let ((), results) =
                Pool::run(shell, |pool| record.answers.iter().for_each(|(command, _)| _ = pool.submit(command)));
            let results: FxHashMap<_, _> = results.into_iter().collect();
            record
                .answers
                .iter()
                .all(|(command, output)| results.get(command).is_some_and(|it| it.as_ref() == Ok(output)))
        }
    }

    /// Repeats the parser's calls with the files as they are now, and without parsing.
    fn present_fingerprint(&self, cached: &CachedReading) -> Option<u64> {
        let calls: Vec<HostCall> = postcard::from_bytes(&cached.calls).ok()?;
        let variables = cached.record.variables(self.variables.clone());
        let mut answerer = answers_of(&cached.record);
        let mut host = self.host(&self.top_file().ok()?, &self.dialect(&variables), &variables, &mut answerer);
        for call in calls {
            host.repeat(call);
        }
        Some(host.trace.fingerprint.finish())
    }

    fn uses_cache(&self) -> bool {
        !self.request.no_cache && !self.request.no_shell
    }

    fn fresh_pass(&self, top: &Path, variables: &Variables, watch: &Watch) -> Pass {
        if self.request.no_shell {
            return self.pass(top, variables, &mut |_| Ok(None));
        }
        let shell = Shell { folder: self.work_folder(), variables, watch };
        let mut known = FxHashMap::default();
        if self.family.has_independent_probes(self) {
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
        let mut python = Python::new(shell);
        self.pass(top, variables, &mut |command| {
            if let Some(answer) = python.run(command) {
                return answer.map(Some);
            }
            let run_now = || {
                watch.expect_one_more();
                shell.run(command)
            };
            known.get(command).cloned().unwrap_or_else(run_now).map(Some)
        })
    }

    /// The folders in which the tree's own tool looks for a file.
    pub(in crate::project) fn roots(&self, variables: &Variables) -> Vec<PathBuf> {
        let work = self.work_folder();
        let mut roots = vec![work.to_owned()];
        roots.extend(variables.filled("srctree").map(|srctree| work.join(srctree)));
        roots.dedup();
        roots
    }

    fn pass(&self, top: &Path, variables: &Variables, answerer: Answerer) -> Pass {
        let dialect = self.dialect(variables);
        let name = top.as_os_str().as_bytes();
        let mut host = self.host(top, &dialect, variables, answerer);
        host.read_ahead = ReadAhead::start(self.source_roots(top, variables), name, variables.clone());
        (syntax::parse(name, dialect, &mut host), host.trace)
    }

    fn source_roots(&self, top: &Path, variables: &Variables) -> Roots {
        let mut roots = self.roots(variables);
        if self.family.sources_beside_top_file() {
            roots.extend(self.work_folder().join(top).parent().map(Path::to_owned));
            roots.dedup();
        }
        Roots::open(&roots)
    }

    fn host<'a>(
        &self,
        top: &Path,
        dialect: &Dialect,
        variables: &'a Variables,
        answerer: Answerer<'a>,
    ) -> DiskHost<'a> {
        let mut host = DiskHost {
            roots: self.source_roots(top, variables),
            read_ahead: None,
            commands_may_write: !self.family.has_independent_probes(self),
            variables,
            answerer,
            trace: Trace::default(),
        };
        // These choose the starting defconfig and the dialect, even where no Kconfig file reads them.
        for name in &TOOL_VARIABLES {
            _ = host.variable(name.as_bytes());
        }
        (top, dialect).hash(&mut host.trace.fingerprint);
        host
    }

    fn dialect(&self, variables: &Variables) -> Dialect {
        let mut dialect = self.request.dialect.clone().unwrap_or_else(|| self.family.dialect(self, variables));
        // Kbuild hides this variable from its tool.
        if self.is_supplied
            && let Some(prefix) = variables.get("CONFIG_")
        {
            dialect.output.prefix = prefix.as_bytes().to_vec();
        }
        dialect
    }

    fn finish(&self, model: Model, trace: &Trace, variables: &Variables, mut messages: Vec<Message>) -> Tree {
        let tool_variables: Variables =
            TOOL_VARIABLES.iter().filter_map(|name| Some((OsStr::new(name), variables.get(name)?))).collect();
        messages.extend(self.symbols_given_as_variables(&model, trace));
        messages.extend(self.variables_left_to_the_build(variables, trace));
        let fingerprint = trace.fingerprint.finish();
        let answers = Answers::Fresh;
        Tree { model: Arc::new(model), messages, answers, fingerprint, cached: None, uncached: None, tool_variables }
    }

    /// The Makefile of an unknown project is not asked, so a variable that it would set reads as empty.
    fn variables_left_to_the_build(&self, variables: &Variables, trace: &Trace) -> Option<Message> {
        let build = self.own_build.as_ref()?;
        if self.is_run_by_make() {
            return None;
        }
        let is_tools = |name: &[u8]| TOOL_VARIABLES.iter().any(|known| name == known.as_bytes());
        let is_mentioned = |name: &[u8]| build.makefiles.mentions(&String::from_utf8_lossy(name));
        let unset = trace.variables.iter().filter(|name| variables.get(OsStr::from_bytes(name)).is_none());
        let names: Vec<String> =
            unset.filter(|name| is_mentioned(name) && !is_tools(name)).map(|name| excerpt(name)).collect();
        (!names.is_empty()).then(|| {
            let advice = self.own_menu_advice().map(|advice| format!(", or {advice}")).unwrap_or_default();
            Message::Warning(format!(
                "tconf: warning: the tree reads {}, which its Makefile may set, and tconf takes as empty: pass NAME=value{advice}",
                listed(names.into_iter(), 8)
            ))
        })
    }

    /// Warns of each `NAME=value` on the command line that was more likely meant to set the symbol of that name.
    fn symbols_given_as_variables(&self, model: &Model, trace: &Trace) -> Vec<Message> {
        let is_symbol = |name: &OsStr| {
            model.find_typed(name.as_bytes()).is_some_and(|symbol| model.prompt_node(symbol).is_some())
                && !trace.variables.contains(name.as_bytes())
                && !MAKE_VARIABLES.iter().any(|known| name == *known)
        };
        let words = self.request.assignments.iter().filter(|(name, _)| is_symbol(name));
        let words = words.map(|(name, value)| excerpt(&[name.as_bytes(), b"=", value.as_bytes()].concat()));
        let warning =
            |word| format!("tconf: warning: {word} was taken as a variable; `tconf set {word}` sets the symbol");
        words.map(warning).map(Message::Warning).collect()
    }
}
