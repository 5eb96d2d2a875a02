//! The modes of the kernel's `conf`.

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use super::args::{Arguments, Mode};
use super::session::{self, Session};
use super::{Done, Failure, ask, fill, output, report};
use crate::kconfig::eval::{Config, Walk};
use crate::kconfig::files::{self, Listing, Loaded};
use crate::kconfig::model::NodeId;
use crate::kconfig::text::printable;
use crate::project::{Project, Task, shown};

pub fn run(arguments: &Arguments, mode: &Mode) -> Done {
    let task = match mode {
        Mode::Defconfig(Some(name)) => Task::Defconfig(name.clone()),
        Mode::Defconfig(None) | Mode::AllDefault | Mode::All(_) | Mode::Random => Task::Fill,
        _ => Task::Edit,
    };
    let mut project = Project::locate(session::request(arguments, task)?)?;
    if let Mode::Defconfig(Some(name)) = mode {
        project = project.for_task(Task::Defconfig(project.defconfig_path(name)));
    }
    let mut session = Session::of(arguments, project)?;

    let (config, listing) = match mode {
        Mode::Defconfig(None) if !session.project.has_default_defconfig() => {
            fill::run(&mut session, &Mode::AllDefault)?
        }
        Mode::Defconfig(name) => {
            let (loaded, listing) = session.load(&session.project.defconfig(&session.tree, name.as_deref())?)?;
            (loaded.into_completed(), listing)
        }
        Mode::AllDefault | Mode::All(_) | Mode::Random => fill::run(&mut session, mode)?,
        _ => {
            let (loaded, listing) = session.start()?;
            stop_on_warnings(&session)?;
            (update(&session, mode, loaded)?, listing)
        }
    };
    session.warn_of_unmet(&config, None);
    stop_on_warnings(&session)?;
    match mode {
        Mode::ListNew | Mode::HelpNew => list_new(&config, *mode == Mode::HelpNew),
        _ => return write(&session, mode, &config, &listing),
    }
    Ok(())
}

fn stop_on_warnings(session: &Session) -> Done {
    if session.warnings.get() > 0 && session.project.variable("KCONFIG_WERROR").is_some() {
        return Err(Failure::because("stopping, since KCONFIG_WERROR makes warnings errors"));
    }
    Ok(())
}

/// The modes that start from the config file.
fn update(session: &Session, mode: &Mode, loaded: Loaded) -> Result<Config, Failure> {
    Ok(match mode {
        Mode::Sync if session.is_set("KCONFIG_NOSILENTUPDATE") && !loaded.is_current => {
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

fn write(session: &Session, mode: &Mode, config: &Config, listing: &Listing) -> Done {
    let project = &session.project;
    if session.is_set("KCONFIG_WARN_CHANGED_INPUT") {
        warn_of_changed_input(config, listing);
    }
    match mode {
        Mode::SaveDefconfig(name) => {
            project.export(session.model(), &project.typed_path(name), &project.render_minimal(config))?;
        }
        Mode::Sync => {
            if !session.is_set("KCONFIG_NOSILENTUPDATE") {
                session.save(config)?;
            }
            project.sync(&session.tree, config)?;
        }
        _ => {
            let outcome = if session.save(config)? { "configuration written to" } else { "No change to" };
            session.announce(&format!("{outcome} {}", shown(&project.config_path)));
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
        let name = printable(&model.dialect.prefix) + model.name(line.symbol);
        output::error(&format!("  {name}: {} -> {}", line.value, config.value(line.symbol)));
    }
}

fn list_new(config: &Config, with_help: bool) {
    let model = config.model();
    let mut text = Vec::new();
    let mut walk = Walk::new(model, NodeId::ROOT);
    let mut settled = FxHashSet::default();
    while let Some(node) = walk.advance(config) {
        if model.dialect.hidden_parents_are_old && !config.shows_prompt(node) {
            settled.extend(model[node].symbol());
        }
        match model[node].symbol().filter(|symbol| config.is_new(*symbol) && !settled.contains(symbol)) {
            Some(_) if with_help => text.extend(format!("-----\n\n{}\n-----\n", report::help(config, node)).bytes()),
            Some(symbol) => files::assignment(&mut text, config, symbol),
            None => {}
        }
    }
    // The lines can be added to a config as they are, so only what a terminal would obey is spelt out.
    let mut safe = Vec::with_capacity(text.len());
    for (start, end, character) in text.char_indices() {
        let is_obeyed = (crate::kconfig::text::is_unsafe(character) && !"\n\t".contains(character))
            || (0x80..0xa0).contains(&text[start]);
        safe.extend(if is_obeyed {
            printable(&text[start..end]).as_bytes().to_vec()
        } else {
            text[start..end].to_vec()
        });
    }
    output::bytes(&safe);
}
