//! What every command starts with: the tree, read, and its config file.

use std::path::Path;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};

use super::args::{Arguments, Command};
use super::{Failure, output};
use crate::kconfig::diagnostic::Message;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, ProblemKind};
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::text::excerpt;
use crate::project::config_file::state::{Concern, ConcernKind, Opened};
use crate::project::{ConfigFile, ConfigText, Error, Project, Request, Task, Tree, Watch, shown};
use crate::reason::SimilarNames;
use crate::reason::fix::Goal;
use crate::reason::requirements::held_goals;
use crate::reason::why::{Hints, Lookups};
use crate::report;

/// Prints what [`ConfigFile`] has to say. Every rule about opening and saving is there, not here.
pub struct Context<'a> {
    pub arguments: &'a Arguments,
    pub file: ConfigFile,
    /// How many warnings `KCONFIG_WERROR` would count.
    pub warnings: std::cell::Cell<usize>,
    /// False for a command whose own report tells how the lists stand.
    pub says_unmet_lists: bool,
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
    let request = Request {
        directory,
        kconfig: arguments.kconfig.clone().or(common.top.clone()),
        config: common.config.clone(),
        assignments: arguments.make.assignments.clone(),
        environment: std::env::vars_os().collect(),
        dialect: common.dialect.clone().or(named.transpose()?),
        task,
        is_read_only: false,
        may_lack_tree: false,
        no_cache: common.no_cache,
        no_shell: common.no_shell,
        on_lock_wait: None,
    };
    Ok(request.with_make_conventions())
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

/// Whether a signal has come, and whether no command is running, so that a signal may end the program at once.
static SIGNALS: LazyLock<(Arc<AtomicBool>, Arc<AtomicBool>)> = LazyLock::new(|| {
    let (signalled, is_idle) = (Arc::default(), Arc::default());
    for signal in [SIGINT, SIGTERM, SIGHUP] {
        _ = signal_hook::flag::register_conditional_default(signal, Arc::clone(&is_idle));
        _ = signal_hook::flag::register(signal, Arc::clone(&signalled));
    }
    (signalled, is_idle)
});

/// After a batch mode, a signal would end the program at once. The menu has to restore the terminal first.
pub fn leave_signals_to_the_menu() {
    let (_, is_idle) = &*SIGNALS;
    is_idle.store(false, Ordering::SeqCst);
}

/// Does work that runs commands, naming one that takes long, and stopping all of them on a signal.
pub fn watched<T>(work: impl FnOnce(&Watch) -> Result<T, Error>) -> Result<T, Error> {
    const SLOW_COMMAND: Duration = Duration::from_secs(3);
    let watch = Watch::default();
    let (signalled, is_idle) = &*SIGNALS;
    is_idle.store(false, Ordering::SeqCst);
    let (running, ended) = mpsc::channel::<()>();
    let result = std::thread::scope(|scope| {
        let watch = &watch;
        _ = std::thread::Builder::new().spawn_scoped(scope, move || {
            let mut named = String::new();
            while ended.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
                if signalled.load(Ordering::SeqCst) {
                    watch.stop();
                    output::error(&Error::Interrupted.to_string());
                    std::process::exit(1);
                }
                if let Some((command, _)) =
                    watch.progress().oldest.filter(|(it, age)| *age > SLOW_COMMAND && *it != named)
                {
                    output::error(&format!("tconf: still waiting for `{command}` (Ctrl-C stops it)"));
                    named = command;
                }
            }
        });
        let result = work(watch);
        drop(running);
        result
    });
    is_idle.store(true, Ordering::SeqCst);
    if signalled.load(Ordering::SeqCst) { Err(Error::Interrupted) } else { result }
}

impl<'a> Context<'a> {
    /// For a command that changes the config. Unless it is a dry run, other writers wait until it has ended.
    pub fn for_editing(arguments: &'a Arguments, dry_run: bool) -> Result<Self, Failure> {
        let request = Request { is_read_only: dry_run, ..request(arguments, Task::Edit)? };
        let mut context = Self::for_writing(arguments, Project::locate(request)?)?;
        if !dry_run {
            context.file.lock()?;
        }
        Ok(context)
    }

    /// For anything that writes a file, or says what would be written: every probe is run.
    pub fn for_writing(arguments: &'a Arguments, project: Project) -> Result<Self, Failure> {
        if project.would_write_in_dry_run() {
            return Err(Failure::Usage("MAKEFLAGS asks for a dry run (-n, -q or -t), so nothing is written".into()));
        }
        Self::load(arguments, project, arguments.common.cached_probes)
    }

    /// For a command that only answers a question. It creates nothing, and may use cached probes.
    pub fn for_reading(arguments: &'a Arguments, task: Task) -> Result<Self, Failure> {
        Self::load(arguments, Self::locate_for_reading(arguments, task)?, true)
    }

    /// The first half of [`Self::for_reading`], for a command that starts other work before the tree is read.
    pub fn locate_for_reading(arguments: &Arguments, task: Task) -> Result<Project, Failure> {
        let reads_config_file = task == Task::Edit;
        let may_lack_tree = matches!(arguments.command, Some(Command::Check { .. } | Command::Diff(_)));
        let project = Project::locate(Request { is_read_only: true, may_lack_tree, ..request(arguments, task)? })?;
        if reads_config_file && project.has_named_config() {
            project.require_config()?;
        }
        Ok(project)
    }

    pub fn load(arguments: &'a Arguments, project: Project, may_use_cache: bool) -> Result<Self, Failure> {
        project.notes.iter().for_each(|note| output::error(&format!("tconf: {note}")));
        let cached = may_use_cache.then(|| project.load_cached()).flatten();
        let tree = cached.map_or_else(|| watched(|watch| project.load(watch)), Ok)?;
        show_messages(&tree.messages, arguments.command.is_some());
        if let Some(note) = report::why::skipped_commands(&tree.model) {
            output::error(&format!("tconf: warning: {note}"));
        }
        let project = project.reporting_lock_waits(|folder| {
            output::error(&format!("tconf: waiting for another writer to release the lock on {}", shown(folder)));
        });
        Ok(Self { arguments, file: ConfigFile::new(project, tree), warnings: 0.into(), says_unmet_lists: true })
    }

    pub fn project(&self) -> &Project {
        self.file.project()
    }

    pub fn tree(&self) -> &Tree {
        self.file.tree()
    }

    pub fn model(&self) -> &Model {
        self.file.model()
    }

    /// The settings that the remembered lists need of this config.
    pub fn spared(&self, config: &Config) -> Vec<Goal> {
        held_goals(&self.file.state().remembered.lists, config)
    }

    /// [`Project::look_up`], which a signal can stop.
    pub fn look_up(&self, lookups: &Lookups) -> Result<Hints, Failure> {
        Ok(watched(|watch| Ok(self.project().look_up(self.tree(), lookups, watch)))?)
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

    /// Warns of the lines of a file that cannot be used.
    pub fn warn_of_problems(&self, name: &str, listing: &Listing) {
        let names_unknown = self.project().variable("KCONFIG_WARN_UNKNOWN_SYMBOLS").is_some();
        for problem in
            listing.problems.iter().filter(|it| names_unknown || !matches!(it.kind, ProblemKind::Unknown { .. }))
        {
            let text = format!("{name}:{}: warning: {}", problem.line, problem.message);
            if problem.is_tolerated { output::error(&text) } else { self.warn(&text) }
        }
    }

    /// The config file, or what the project starts from without one.
    pub fn open(&mut self) -> Result<Opened, Failure> {
        let opened = self.file.open()?;
        Ok(self.reported(opened))
    }

    /// Another file, from which a new config is made.
    pub fn start_from(&mut self, text: &ConfigText) -> Result<Opened, Failure> {
        let opened = self.file.start_from(text)?;
        Ok(self.reported(opened))
    }

    /// Another file, only to look at.
    pub fn read(&self, path: &Path) -> Result<Opened, Failure> {
        Ok(self.reported(self.file.read(&ConfigText::require(path)?)?))
    }

    fn reported(&self, opened: Opened) -> Opened {
        let file = &opened.file;
        self.warn_of_problems(file.source_name(), &opened.listing);
        // A quiet make may be between two steps of a rule, where a fragment has turned settings off on purpose.
        let is_quiet_step = self.arguments.common.silent && self.project().is_run_by_build();
        if let Some(warning) = &file.toolchain_warning {
            output::error(&format!("tconf: warning: {warning}"));
            let lost: Vec<_> = opened.toolchain_losses().into_iter().map(|(_, loss)| loss).collect();
            if !lost.is_empty() && !is_quiet_step {
                output::error(&format!("tconf: warning: that loses {}", report::audit::subjects(&lost)));
            }
        }
        if let Some(name) = &file.defaults {
            self.announce(&format!("using defaults found in {name}"));
        }
        opened
    }

    /// Warns of each symbol that is selected past its dependencies, and was not in `before`.
    pub fn warn_of_unmet(&self, config: &Config, before: Option<&Config>) {
        for symbol in config.unmet().filter(|&symbol| before.is_none_or(|before| !before.state(symbol).is_unmet())) {
            self.warn(&super::conf_texts::unmet(config, symbol));
        }
    }

    /// False if the file already said the same.
    pub fn save(&mut self, config: &Config) -> Result<bool, Failure> {
        let saved = self.file.save_unattended(config)?;
        self.warn_of_concerns(&saved.concerns);
        Ok(saved.was_written)
    }

    /// As [`Self::save`]. A dry run only gives the same warnings.
    pub fn save_unless_dry(&mut self, config: &Config, dry_run: bool) -> Result<bool, Failure> {
        if dry_run {
            self.warn_of_concerns(&self.file.concerns(config));
        }
        Ok(!dry_run && self.save(config)?)
    }

    pub fn warn_of_concerns(&self, concerns: &[Concern]) {
        let is_news = |concern: &&Concern| match concern.kind {
            // The user passed --cached-probes, and another toolchain was reported on opening.
            ConcernKind::CachedAnswers | ConcernKind::OtherToolchain => false,
            // A quiet build runs the batch modes, and expects them to be as quiet as conf.
            ConcernKind::LostSettings | ConcernKind::Renamed => {
                self.arguments.command.is_some() || !self.arguments.common.silent
            }
            ConcernKind::UnmetList => {
                self.says_unmet_lists && !(self.arguments.common.silent && self.project().is_run_by_build())
            }
            ConcernKind::BreaksBuild | ConcernKind::BreaksList | ConcernKind::TreeWarning => true,
            ConcernKind::NextStep => !self.arguments.common.silent,
        };
        concerns.iter().filter(is_news).for_each(|it| output::error(&it.warning()));
    }

    /// The last line of a command that changes the config.
    pub fn announce_outcome(&self, dry_run: bool, written: bool) {
        let name = &self.file.state().name;
        let outcome = if dry_run {
            format!("dry run: {name} was not written")
        } else if written {
            format!("configuration written to {name}")
        } else {
            format!("no change to {name}")
        };
        self.announce(&outcome);
    }

    /// The option that the user named, or an error that says what they may have meant.
    pub fn option(&self, name: &[u8]) -> Result<SymbolId, Failure> {
        match self.model().find_typed(name) {
            Some(symbol) => Ok(symbol),
            None => Err(self.unknown(name, &self.look_up(&Lookups::for_undefined_name())?)),
        }
    }

    pub fn unknown(&self, name: &[u8], hints: &Hints) -> Failure {
        let model = self.model();
        let name = model.strip_prefix(name);
        let similar = SimilarNames::new(model).find(name);
        Failure::because(report::why::unknown_name(model, name, &similar, hints).to_string())
    }
}
