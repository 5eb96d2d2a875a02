//! The event loop: events become messages, and effects are carried out.

mod capabilities;
pub mod decoder;
mod event_loop;
mod events;
pub mod files;
pub mod hook;
pub mod jobs;
mod painter;
mod screen;
mod startup;

use std::io::IsTerminal;

use self::capabilities::{Capabilities, Level};
pub use crate::app::settings::KeySet;
use crate::app::settings::Settings;
use crate::kconfig::files::decode;
use crate::project::{Error, Project, Tree, shown, store, user_folders};

pub struct Options {
    pub no_details: bool,
    pub no_mouse: bool,
    pub key_set: Option<KeySet>,
}

/// Runs the menu on a project, using `preloaded` as its tree if given. Returns what to print after the menu closes.
pub fn run(project: Project, preloaded: Option<Tree>, options: &Options) -> Result<Vec<String>, Error> {
    let capabilities = Capabilities::from_environment();
    let (settings, mistake) = settings(options, capabilities);
    let (sender, receiver) = std::sync::mpsc::channel();
    let loading = startup::Loading::begin(project, preloaded, &sender)?;
    let mut screen = screen::Screen::enter(capabilities, settings.mouse)
        .map_err(|error| Error::Other(format!("cannot use the terminal: {error}")))?;
    events::listen(&sender)?;
    let (started, typed_ahead) = loading.wait(&receiver, &mut screen, &settings)?;
    event_loop::EventLoop::new(started, loading, settings, mistake, screen, sender).run(typed_ahead, &receiver)
}

pub fn check_available() -> Result<(), Error> {
    let problem = match std::env::var("TERM") {
        _ if !std::io::stdin().is_terminal() || !std::io::stdout().is_terminal() => "needs a terminal",
        Ok(name) if name == "dumb" => "cannot be drawn with TERM=dumb",
        _ => return Ok(()),
    };
    Err(Error::Other(format!(
        "the menu {problem}. Without one, use a batch mode such as --olddefconfig, or `tconf set`; see --help"
    )))
}

/// The settings in force, and what is wrong with the user's file if it was not used.
fn settings(options: &Options, capabilities: Capabilities) -> (Settings, Option<String>) {
    let standard = Settings::standard();
    let own = user_folders::settings_file().and_then(|path| {
        let text = store::read(&path).transpose()?.map_err(|error| error.reason());
        let text =
            text.and_then(|bytes| decode::text(bytes).map_err(|error| Error::file("use", &path, error).reason()));
        Some(text.and_then(|text| {
            let overlaid = standard.overlaid(&String::from_utf8_lossy(&text));
            overlaid.map_err(|mistake| format!("{}:{}: {}", shown(&path), mistake.line, mistake.message))
        }))
    });
    let (mut settings, mistake) = match own {
        Some(Ok(settings)) => (settings, None),
        Some(Err(mistake)) => (standard, Some(format!("{mistake}; the default settings apply"))),
        None => (standard, None),
    };
    settings.use_key_set(options.key_set.unwrap_or(settings.key_set));
    settings.details &= !options.no_details;
    settings.mouse &= !options.no_mouse && capabilities.level == Level::Xterm;
    settings.whole_tree |= std::env::var_os("MENUCONFIG_MODE").is_some_and(|mode| mode == "single_menu");
    settings.use_theme(&std::env::var("MENUCONFIG_COLOR").unwrap_or_default());
    if capabilities.level < Level::Xterm || std::env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty()) {
        settings.drop_colours();
    }
    (settings, mistake)
}
