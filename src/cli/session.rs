//! What every command starts with: the tree, read, and its config file.

use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use super::args::Arguments;
use super::{Failure, output};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, Loaded, ProblemKind};
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::reason;
use crate::kconfig::text::{counted, excerpt, listed};
use crate::project::{Answers, ConfigText, Error, Project, Request, Task, Tree, Watch, shown};

pub struct Session<'a> {
    pub arguments: &'a Arguments,
    pub project: Project,
    pub tree: Tree,
    /// How many warnings `KCONFIG_WERROR` would count.
    pub warnings: std::cell::Cell<usize>,
}

pub fn request(arguments: &Arguments, task: Task) -> Result<Request, Failure> {
    let common = &arguments.common;
    let directory =
        std::env::current_dir().map_err(|error| Error::file("find", Path::new("the working folder"), error))?;
    let named = std::env::var("TCONF_DIALECT").ok().filter(|name| !name.is_empty() && common.dialect.is_none());
    let named = named.map(|name| {
        name.parse()
            .map_err(|known| Failure::Usage(format!("TCONF_DIALECT is `{}`, but {known}", excerpt(name.as_bytes()))))
    });
    Ok(Request {
        directory,
        kconfig: arguments.kconfig.clone().or(common.top.clone()),
        config: common.config.clone(),
        assignments: arguments.assignments.clone(),
        environment: std::env::vars_os().collect(),
        dialect: common.dialect.clone().or(named.transpose()?),
        task,
        no_cache: common.no_cache,
        no_shell: common.no_shell,
    })
}

/// A command's standard output is its result, so there `$(info)` goes to standard error.
pub fn show_messages(messages: &[Message], is_command: bool) {
    for message in messages {
        match message {
            Message::Info(text) if !is_command => output::line(text),
            _ => output::error(message.text()),
        }
    }
}

/// Reads the tree, naming a command that takes long, and stopping all of them on a signal.
fn load_watched(project: &Project, answers: Answers) -> Result<Tree, Error> {
    const PATIENCE: Duration = Duration::from_secs(3);
    let (watch, signalled, loaded) =
        (Watch::default(), Arc::new(AtomicBool::new(false)), Arc::new(AtomicBool::new(false)));
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&loaded));
        _ = signal_hook::flag::register(signal, Arc::clone(&signalled));
    }
    let (running, ended) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        let (watch, signalled) = (&watch, &signalled);
        _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let mut named = String::new();
            while ended.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
                if signalled.load(Ordering::SeqCst) {
                    watch.stop();
                    output::error(&Error::Interrupted.to_string());
                    std::process::exit(1);
                }
                if let Some((command, _)) = watch.progress().oldest.filter(|(it, age)| *age > PATIENCE && *it != named)
                {
                    output::error(&format!("tconf: still waiting for `{command}` (Ctrl-C stops it)"));
                    named = command;
                }
            }
        });
        let result = project.load(answers, watch);
        drop(running);
        result
    });
    loaded.store(true, Ordering::SeqCst);
    if signalled.load(Ordering::SeqCst) { Err(Error::Interrupted) } else { result }
}

impl<'a> Session<'a> {
    /// For a command that may write a config.
    pub fn for_writing(arguments: &'a Arguments, task: Task) -> Result<Self, Failure> {
        Self::of(arguments, Project::locate(request(arguments, task)?)?)
    }

    pub fn of(arguments: &'a Arguments, project: Project) -> Result<Self, Failure> {
        Self::open(arguments, project, if arguments.common.cached_probes { Answers::Cached } else { Answers::Fresh })
    }

    pub fn for_reading(arguments: &'a Arguments, task: Task) -> Result<Self, Failure> {
        Self::open(arguments, Project::locate(request(arguments, task)?)?, Answers::Cached)
    }

    fn open(arguments: &'a Arguments, project: Project, answers: Answers) -> Result<Self, Failure> {
        project.notes.iter().for_each(|note| output::error(&format!("tconf: {note}")));
        let tree = load_watched(&project, answers)?;
        show_messages(&tree.messages, arguments.command.is_some());
        if let Some(note) = reason::skipped_commands(&tree.model) {
            output::error(&format!("tconf: warning: {note}"));
        }
        Ok(Self { arguments, project, tree, warnings: 0.into() })
    }

    pub fn model(&self) -> &Model {
        &self.tree.model
    }

    pub fn is_set(&self, variable: &str) -> bool {
        self.project.variable(variable).is_some_and(|value| !value.is_empty())
    }

    /// A progress message, in the form that conf gives them.
    pub fn announce(&self, text: &str) {
        match self.arguments.command {
            _ if self.arguments.common.silent => {}
            Some(_) => output::error(&format!("tconf: {text}")),
            None => output::line(&format!("#\n# {text}\n#")),
        }
    }

    pub fn warn(&self, text: &str) {
        self.warnings.set(self.warnings.get() + 1);
        output::error(text);
    }

    /// Reads a file's lines, and warns of those that cannot be used.
    pub fn listing(&self, file: &ConfigText) -> Result<Listing, Failure> {
        let (listing, name) = (file.listing(self.model())?, shown(&file.path));
        let names_unknown = self.project.variable("KCONFIG_WARN_UNKNOWN_SYMBOLS").is_some();
        for problem in &listing.problems {
            if names_unknown || !matches!(problem.kind, ProblemKind::Unknown { .. }) {
                self.warn(&format!("{name}:{}: warning: {}", problem.line, problem.message));
            }
        }
        Ok(listing)
    }

    /// Loads a file, and warns if it was made for another architecture or compiler.
    pub fn load(&self, file: &ConfigText) -> Result<(Loaded, Listing), Failure> {
        let listing = self.listing(file)?;
        let loaded = Loaded::new(self.tree.model.clone(), &listing);
        if let Some(mismatch) = self.project.mismatch(&self.tree, &file.bytes) {
            let findings = reason::audit(&loaded.config, &listing);
            let lost = reason::losses(self.model(), &findings);
            if mismatch.is_certain || !lost.is_empty() {
                output::error(&format!("tconf: warning: {} {}", shown(&file.path), mismatch.message));
            }
            if !lost.is_empty() {
                let names: Vec<String> = lost.iter().map(|finding| finding.subject(self.model())).collect();
                output::error(&format!(
                    "tconf: warning: that loses {}: {}",
                    counted(lost.len(), "setting"),
                    listed(names.iter(), 8)
                ));
            }
        }
        Ok((loaded, listing))
    }

    /// The config file, or what the project starts from without one.
    pub fn start(&self) -> Result<(Loaded, Listing), Failure> {
        let Some(file) = self.project.starting_file(&self.tree)? else {
            return Ok((Loaded::nothing(self.tree.model.clone()), Listing::default()));
        };
        let (mut loaded, listing) = self.load(&file)?;
        if file.path != self.project.config_path {
            self.announce(&format!("using defaults found in {}", shown(&file.path)));
            loaded.is_current = false;
        }
        Ok((loaded, listing))
    }

    /// Warns of each symbol that is selected past its dependencies, and was not in `before`.
    pub fn warn_of_unmet(&self, config: &Config, before: Option<&Config>) {
        for symbol in config.unmet().filter(|&symbol| before.is_none_or(|before| !before.state(symbol).is_unmet())) {
            self.warn(&super::report::unmet(config, symbol));
        }
    }

    /// False if the file already said the same.
    pub fn save(&self, config: &Config) -> Result<bool, Failure> {
        Ok(self.project.save(self.model(), &self.project.config_path, &self.project.render(config))?)
    }

    /// The option that the user named, or an error that says what they may have meant.
    pub fn option(&self, name: &[u8]) -> Result<SymbolId, Failure> {
        self.model().find_typed(name).ok_or_else(|| Failure::because(self.unknown(name)))
    }

    pub fn unknown(&self, name: &[u8]) -> String {
        reason::unknown(self.model(), name, &self.project.defined_elsewhere(&self.tree))
    }
}
