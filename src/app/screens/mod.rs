//! The screens. A new one is a folder here, or a file in `pages`, and a line in [`Screen::open`].

pub mod behaviour;
pub mod cursor;
pub mod marks;
pub mod menu;
pub mod pages;
pub mod palette;
pub mod search;

use self::behaviour::{Behaviour, KeyHint};
use self::menu::Menu;
use self::pages::{
    PageScreen, checklist, fix, hardware, help, keys, lists, local_modules, notices, review, upgrade, why,
};
use self::palette::Palette;
use self::search::Search;
use super::command::Route;
use super::context::Context;
use crate::kconfig::model::NodeId;

/// What fills the terminal. `ui` has one way to draw each kind.
pub enum Screen {
    Menu(Menu),
    Search(Search),
    Palette(Palette),
    Page(PageScreen),
}

/// Where a screen is opened from.
pub struct Origin {
    pub open_menu: NodeId,
    pub hints: Vec<KeyHint>,
}

impl Screen {
    pub fn open(route: Route, origin: Origin, cx: &Context) -> Self {
        match route {
            Route::Entry(node) => Self::Menu(Menu::showing(cx.model(), node)),
            Route::Inside(page) => Self::Menu(Menu::inside(cx.config(), page)),
            Route::Differences => Self::Menu(Menu::of_differences()),
            Route::Search => Self::Search(Search::new(origin.open_menu)),
            Route::Palette => Self::Palette(Palette::new(cx)),
            Route::Help(node) => Self::page(help::Help(node)),
            Route::Why(symbol) => Self::page(why::Why::new(symbol)),
            Route::Fix(wanted) => Self::page(fix::Fix::new(wanted, cx)),
            Route::Review => Self::page(review::Review),
            Route::Notices => Self::page(notices::Notices),
            Route::Lists => Self::page(lists::Lists),
            Route::Checklist(source) => Self::page(checklist::Checklist(source)),
            Route::Upgrade => Self::page(upgrade::Upgrade::new(cx)),
            Route::Hardware(file) => Self::page(hardware::Hardware::new(file)),
            Route::LocalModules { file, builds_in } => Self::page(local_modules::LocalModules::new(file, builds_in)),
            Route::Keys => Self::page(keys::Keys::new(origin.hints)),
        }
    }

    fn page(page: impl pages::Page + 'static) -> Self {
        Self::Page(PageScreen::new(Box::new(page)))
    }

    pub fn behaviour(&self) -> &dyn Behaviour {
        match self {
            Self::Menu(it) => it,
            Self::Search(it) => it,
            Self::Palette(it) => it,
            Self::Page(it) => it,
        }
    }

    pub fn behaviour_mut(&mut self) -> &mut dyn Behaviour {
        match self {
            Self::Menu(it) => it,
            Self::Search(it) => it,
            Self::Palette(it) => it,
            Self::Page(it) => it,
        }
    }
}
