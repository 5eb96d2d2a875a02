//! The modes of the kernel's `conf`.

mod ask;
mod fill;
mod fragments;
mod list_new;

use std::io::IsTerminal;
use std::path::Path;

use super::args::goals::Batch;
use super::args::{Arguments, Mode};
use super::context::{self, Context};
use super::{Done, Failure, output};
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, Loaded, dot_config};
use crate::kconfig::text::printable;
use crate::project::config_file::state::Format;
use crate::project::{Error, Project, Request, Task};

/// Runs the mode, and then merges the `NAME.config` targets. With no mode there are only those.
pub fn run(arguments: &Arguments, batch: &Batch) -> Done {
    let mode = batch.mode.as_ref();
    let only_reads = batch.only_reads();
    let project = locate(arguments, mode, only_reads)?;
    if mode == Some(&Mode::Defconfig(None))
        && let Some(path) = project.plain_defconfig()
    {
        return run(arguments, &Batch { mode: Some(Mode::Defconfig(Some(path))), ..batch.clone() });
    }
    let mut context = Context::for_writing(arguments, project)?;
    let fragments = fragments::find(&context, &batch.fragments)?;
    // Do not hold the lock while waiting for answers. Saving merges in other writers' changes.
    let asks_a_person = matches!(mode, Some(Mode::Old | Mode::Sync | Mode::AskAll)) && std::io::stdin().is_terminal();

    let (config, listing) = match mode {
        Some(Mode::Defconfig(None)) if !context.project().has_default_defconfig() => {
            fill::run(&mut context, &Mode::AllDefault, None)?
        }
        Some(Mode::Defconfig(name)) => from_defconfig(&mut context, name.as_deref())?,
        Some(mode @ (Mode::AllDefault | Mode::All(_) | Mode::Random)) => {
            fill::run(&mut context, mode, batch.seed.as_deref())?
        }
        // As with make, fragments are not merged into the fallback defaults used when there is no config.
        None if !context.project().config_path.exists() => {
            (Config::new(context.tree().model.clone()), Listing::default())
        }
        _ => {
            if !only_reads && !asks_a_person {
                context.file.lock()?;
            }
            let opened = context.open()?;
            stop_on_warnings(&context)?;
            (update(&context, mode.unwrap_or(&Mode::OldDefault), opened.loaded)?, opened.listing)
        }
    };
    let config = match mode {
        _ if fragments.is_empty() => config,
        Some(_) => fragments::merge_in_turn(&context, as_written(&config)?, &fragments)?,
        None => fragments::merge_in_turn(&context, listing.clone(), &fragments)?,
    };
    // Where dependencies override `select`, trees rely on that and their tool does not warn.
    if !config.model().dialect.evaluation.select_needs_dependencies {
        context.warn_of_unmet(&config, None);
    }
    stop_on_warnings(&context)?;
    match mode {
        Some(Mode::ListNew | Mode::HelpNew) => list_new::run(&config, mode == Some(&Mode::HelpNew)),
        _ => write(&mut context, mode.unwrap_or(&Mode::OldDefault), &config, &listing)?,
    }
    Ok(())
}

fn locate(arguments: &Arguments, mode: Option<&Mode>, is_read_only: bool) -> Result<Project, Failure> {
    let task = match mode {
        Some(Mode::Defconfig(Some(name))) => Task::Defconfig(name.clone()),
        Some(Mode::Defconfig(None) | Mode::AllDefault | Mode::All(_) | Mode::Random) => Task::Fill,
        _ => Task::Edit,
    };
    let project = Project::locate(Request { is_read_only, ..context::request(arguments, task)? })?;
    // For a missing `KCONFIG_CONFIG`, conf takes the defaults, and so must this.
    if is_read_only && arguments.common.config.is_some() {
        project.require_config()?;
    }
    Ok(match mode {
        Some(Mode::Defconfig(Some(name))) => project.for_task(Task::Defconfig(project.defconfig_path(name))),
        _ => project,
    })
}

/// A defconfig is a file, or else a rule in the architecture's Makefile.
fn from_defconfig(context: &mut Context, name: Option<&Path>) -> Result<(Config, Listing), Failure> {
    let Some(target) = context.project().defconfig_rule(context.tree(), name) else {
        let opened = context.start_from(&context.project().defconfig(context.tree(), name)?)?;
        return Ok((opened.loaded.into_completed(), opened.listing));
    };
    let program = std::env::current_exe().map_err(|error| Error::file("find", Path::new("tconf"), error))?;
    let made = context::watched(|watch| context.project().run_defconfig_rule(&target, &program, watch))?;
    for line in &made.messages {
        output::error(line);
    }
    let opened = context.start_from(&made.config)?;
    Ok((opened.loaded.into_unedited(), opened.listing))
}

/// The lines of the file that saving would write, for the next step to start from as it would under make.
fn as_written(config: &Config) -> Result<Listing, Failure> {
    Listing::read(config.model(), &dot_config(config, None)).map_err(|error| Failure::because(error.to_string()))
}

fn stop_on_warnings(context: &Context) -> Done {
    if context.warnings.get() > 0 && context.project().variable("KCONFIG_WERROR").is_some() {
        return Err(Failure::because("stopping, since KCONFIG_WERROR makes warnings errors"));
    }
    Ok(())
}

/// The modes that start from the config file.
fn update(context: &Context, mode: &Mode, loaded: Loaded) -> Result<Config, Failure> {
    Ok(match mode {
        Mode::Sync if context.project().is_set("KCONFIG_NOSILENTUPDATE") && !loaded.is_current => {
            return Err(Failure::because(
                "the configuration requires explicit update, and KCONFIG_NOSILENTUPDATE is set",
            ));
        }
        Mode::Old | Mode::Sync | Mode::AskAll => ask::run(loaded.into_unedited(), *mode == Mode::AskAll)?,
        Mode::SaveDefconfig(_) => loaded.into_reevaluated(),
        Mode::Convert { from, to } => loaded.config.converted(*from, *to),
        _ => loaded.into_unedited(),
    })
}

fn write(context: &mut Context, mode: &Mode, config: &Config, listing: &Listing) -> Done {
    if context.project().is_set("KCONFIG_WARN_CHANGED_INPUT") {
        warn_of_changed_input(config, listing);
    }
    match mode {
        Mode::SaveDefconfig(name) => {
            let path = name.clone().map_or_else(|| context.project().savedefconfig_path(), Ok)?;
            let saved = context.file.export(config, &path, Format::Minimal)?;
            context.warn_of_concerns(&saved.concerns);
            if name.is_none() {
                context.announce(&format!("minimal configuration written to {}", saved.file.name));
            }
        }
        Mode::Sync => {
            context.file.lock()?;
            context.file.plan_to_generate();
            if !context.project().is_set("KCONFIG_NOSILENTUPDATE") {
                context.save(config)?;
            }
            context.file.write_generated(config)?;
            context.warn_of_concerns(context.file.header_left_stale().as_slice());
        }
        _ => {
            let outcome = if context.save(config)? { "configuration written to" } else { "No change to" };
            context.announce(&format!("{outcome} {}", context.file.state().name));
        }
    }
    Ok(())
}

fn warn_of_changed_input(config: &Config, listing: &Listing) {
    let model = config.model();
    let mut lines = listing.final_lines(model);
    lines.retain(|line| config.value(line.symbol) != line.value);
    lines.sort_by_key(|line| model.definitions[line.symbol].first());
    if !lines.is_empty() {
        output::error("warning: user-provided values changed by Kconfig:");
    }
    for line in lines {
        let name = printable(&model.dialect.output.prefix) + model.name(line.symbol);
        output::error(&format!("  {name}: {} -> {}", line.value, config.value(line.symbol)));
    }
}
