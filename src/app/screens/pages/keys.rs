//! The key help, made from the keymap. It fits two screens of 80x24.

use super::page::Page;
use crate::app::action::{Action, LISTED_TOGETHER};
use crate::app::command::Route;
use crate::app::context::Context;
use crate::app::screens::behaviour::KeyHint;
use crate::app::settings::KeySet;
use crate::report::{Report, Row, Style, Text};

/// Below this width there is one entry to a row.
const TWO_COLUMNS: u16 = 78;

type Entry = (String, String);

pub struct Keys {
    /// Of the screen that the help was asked from.
    hints: Vec<KeyHint>,
}

impl Keys {
    pub fn new(hints: Vec<KeyHint>) -> Self {
        Self { hints }
    }

    fn of_screen(&self, cx: &Context) -> Vec<Entry> {
        let mut entries = Vec::new();
        if cx.settings.key_set == KeySet::Mconf {
            entries.push(("a letter".into(), "To its entry".into()));
            entries.push(("Left Right".into(), "Choose a button".into()));
            entries.push(("Esc Esc".into(), "Leave the menu".into()));
        }
        for hint in &self.hints {
            let (key, word) = match *hint {
                KeyHint::Bound(action, _)
                    if action == Action::Keys || !has_key(cx, action) && action != Action::Open =>
                {
                    continue;
                }
                KeyHint::Bound(action, word) if is_short_for(word, action) => {
                    (cx.settings.keymap.label(action), action.brief())
                }
                KeyHint::Bound(action, word) => (cx.settings.keymap.label(action), word),
                KeyHint::Fixed(key, word) => (key.into(), word),
            };
            entries.push((key, Text::from(word).capitalized().to_string()));
        }
        entries
    }

    /// An action that the screen's own entries cover is not listed again.
    fn entry(&self, action: Action, cx: &Context) -> Option<Entry> {
        let alone = [action];
        let is_whole = |actions: &&[Action]| actions.iter().all(|&it| has_key(cx, it) || !cx.applies(it));
        let together = LISTED_TOGETHER.into_iter().find(|actions| actions.contains(&action));
        let is_split = together.is_some_and(|actions| !is_whole(&actions));
        let together = together.filter(is_whole).unwrap_or(&alone);
        let is_hinted = self.hints.iter().any(|hint| matches!(hint, KeyHint::Bound(it, _) if [*it] == together));
        // In mconf's menus those keys choose a button.
        let is_taken = action == Action::Forward && cx.settings.key_set == KeySet::Mconf;
        if together[0] != action || is_hinted || is_taken || action == Action::Keys || !has_key(cx, action) {
            return None;
        }
        let applicable = together.iter().filter(|&&action| cx.applies(action));
        let keys: Vec<String> = applicable.filter_map(|&action| cx.settings.keymap.short_label(action)).collect();
        let text = if is_split {
            Text::from(action.name().replace('_', " ")).capitalized().to_string()
        } else {
            action.brief().into()
        };
        Some((keys.join(" "), text))
    }
}

/// The palette lists the actions that have none.
fn has_key(cx: &Context, action: Action) -> bool {
    cx.applies(action) && cx.settings.keymap.keys(action).next().is_some()
}

/// Whether the hint is only a word of what the action does everywhere.
fn is_short_for(hint: &str, action: Action) -> bool {
    let stands_alone = LISTED_TOGETHER.iter().all(|actions| !actions.contains(&action));
    stands_alone && action.brief().to_lowercase().contains(hint)
}

fn markers(cx: &Context) -> Vec<Entry> {
    let has_modules = cx.applies(Action::Module);
    let markers = [
        ("[*] [ ]", "On, off", true),
        ("<*> <M>", "Built in, module", has_modules),
        ("{*} {M}", "Selected: cannot be off", has_modules),
        ("-*- - -", "Cannot be changed now", true),
        ("(X) ( )", "Picked, not picked", true),
        ("(NEW)", "Not in the file", true),
        ("▎ ●", "Changed, marked", true),
        ("~", "The probes may change it", cx.freshness.is_provisional()),
    ];
    markers.into_iter().filter(|marker| marker.2).map(|(sign, text, _)| (sign.into(), text.into())).collect()
}

/// Down the first column, and then the second.
fn rows(entries: &[Entry], columns: usize) -> Vec<Row> {
    let height = entries.len().div_ceil(columns);
    let row = |line: usize| {
        let in_row = (0..columns).map(|column| entries.get(line + column * height).cloned().unwrap_or_default());
        Row::cells(in_row.flat_map(|(keys, text)| [Text::span(keys, Style::Key), text.into()]))
    };
    (0..height).map(row).collect()
}

impl Page for Keys {
    fn route(&self) -> Route {
        Route::Keys
    }

    fn title(&self, _cx: &Context) -> String {
        "Keys".into()
    }

    fn report(&self, cx: &mut Context) -> Report {
        let columns = if cx.size.0 >= TWO_COLUMNS { 2 } else { 1 };
        let mut page = Report::default();
        page.add("Markers", rows(&markers(cx), columns));
        page.add("On this screen", rows(&self.of_screen(cx), columns));
        let actions: Vec<Action> = Action::all().collect();
        for group in actions.chunk_by(|one, other| one.group() == other.group()) {
            let entries: Vec<Entry> = group.iter().filter_map(|&action| self.entry(action, cx)).collect();
            page.add(group[0].group(), rows(&entries, columns));
        }
        page
    }
}
