//! The key help, made from the keymap.

use super::page::Page;
use crate::app::action::Action;
use crate::app::command::Route;
use crate::app::context::Context;
use crate::report::{Report, Row, Style, Text};

const MARKERS: [(&str, &str); 8] = [
    ("[*] [ ]", "On, off"),
    ("<*> <M> < >", "Built in, module, off"),
    ("{*} {M}", "Selected: it can be a module or built in, but not off"),
    ("-*- -M- - -", "Cannot be changed now"),
    ("(X) ( )", "Picked in a choice, not picked"),
    ("(NEW)", "The file does not mention it"),
    ("*", "At the end of a line: changed since the file was read"),
    ("~", "At the end of a line: provisional, until the compiler probes have ended"),
];

const IN_TEXT: [(&str, &str); 4] = [
    ("Tab", "In a search: go to the results, where the keys above work"),
    ("Ctrl-U Ctrl-K", "Delete to the start, to the end"),
    ("Ctrl-W", "Delete a word"),
    ("Ctrl-A Ctrl-E", "To the start, to the end"),
];

pub struct Keys;

impl Page for Keys {
    fn route(&self) -> Route {
        Route::Keys
    }

    fn title(&self, _cx: &Context) -> String {
        "Keys".into()
    }

    fn report(&self, cx: &mut Context) -> Report {
        let actions: Vec<Action> = Action::all().collect();
        // One width for all groups, which would otherwise each get their own.
        let labels = actions.iter().map(|&action| cx.settings.keymap.labels(action).chars().count());
        let others = IN_TEXT.iter().chain(&MARKERS).map(|(keys, _)| keys.len());
        let width = labels.chain(others).max().unwrap_or_default();
        let row = |keys: &str, text: &str| Row::cells([Text::span(format!("{keys:<width$}"), Style::Key), text.into()]);
        let mut page = Report::default();
        for group in actions.chunk_by(|one, other| one.group() == other.group()) {
            page.add(group[0].group(), group.iter().map(|&it| row(&cx.settings.keymap.labels(it), it.description())));
        }
        page.add("While typing", IN_TEXT.map(|(keys, text)| row(keys, text)));
        page.add("Markers", MARKERS.map(|(marker, text)| row(marker, text)));
        page
    }
}
