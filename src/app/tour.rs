//! The demo's tour: one sentence that stays in sight, and moves on as the user does what it says.

use serde::Deserialize;

use super::action::Action;
use super::command::Route;
use super::input::keymap::Keymap;
use crate::kconfig::eval::Config;
use crate::kconfig::model::NodeId;
use crate::report::{Style, Text};

#[derive(Deserialize)]
pub struct Tour {
    steps: Vec<Step>,
    #[serde(skip)]
    position: usize,
}

#[derive(Deserialize)]
struct Step {
    /// An action's name in braces stands for its key.
    text: String,
    /// The last step has none.
    until: Option<Condition>,
}

#[derive(Deserialize)]
#[serde(rename_all = "snake_case")]
enum Condition {
    /// A name and a value.
    Setting(String, String),
    /// The cursor of a menu is on this option.
    Cursor(String),
    Why,
    Fix,
    Review,
}

/// What the user is looking at.
pub struct View {
    pub route: Option<Route>,
    pub menu_entry: Option<NodeId>,
}

impl Tour {
    pub fn of_demo() -> Option<Self> {
        toml::from_str(include_str!("../../assets/demo/tour.toml")).ok()
    }

    /// A user who has already made a later step's edit goes on from there.
    pub fn follow(&mut self, config: &Config, view: &View) {
        let is_done = |position: usize| match &self.steps[position].until {
            Some(it @ Condition::Setting(..)) => it.holds(config, view),
            Some(it) => position == self.position && it.holds(config, view),
            None => false,
        };
        if let Some(last_done) = (self.position..self.steps.len()).rev().find(|&position| is_done(position)) {
            self.position = last_done + 1;
        }
    }

    pub fn text(&self, keymap: &Keymap) -> Text {
        let mut line = Text::span(format!("Tour {} of {}", self.position + 1, self.steps.len()), Style::Changed);
        line.push("  ");
        for (position, part) in self.steps[self.position].text.split(['{', '}']).enumerate() {
            match Action::all().find(|action| position % 2 == 1 && action.name() == part) {
                Some(action) => line.push(Text::span(keymap.label(action), Style::Key)),
                None => line.push(part),
            }
        }
        line
    }
}

impl Condition {
    fn holds(&self, config: &Config, view: &View) -> bool {
        let model = config.model();
        match self {
            Self::Setting(name, value) => {
                model.find_option(name.as_bytes()).is_some_and(|it| config.value(it).as_bytes() == value.as_bytes())
            }
            Self::Cursor(name) => {
                let symbol = view.menu_entry.and_then(|node| model[node].symbol());
                symbol.is_some_and(|symbol| model.raw_name(symbol) == name.as_bytes())
            }
            Self::Why => matches!(view.route, Some(Route::Why(_))),
            Self::Fix => matches!(view.route, Some(Route::Fix(_))),
            Self::Review => view.route == Some(Route::Review),
        }
    }
}
