//! The key help, made from the keymap.

use super::section;
use crate::app::Action;
use crate::app::input::keymap::Keymap;
use crate::app::settings::theme::Part;
use crate::app::views::prose::Paragraph;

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

pub fn paragraphs(keymap: &Keymap) -> Vec<Paragraph> {
    let line = |keys: &str, text: &str| Paragraph {
        label_part: Part::Key,
        ..Paragraph::labelled(format!("{keys:<20} "), text)
    };
    let (mut paragraphs, actions) = (Vec::new(), Action::all().collect::<Vec<_>>());
    for group in actions.chunk_by(|a, b| a.group() == b.group()) {
        section(
            &mut paragraphs,
            group[0].group(),
            group.iter().map(|&action| line(&keymap.labels(action), action.description())),
        );
    }
    section(&mut paragraphs, "While typing", IN_TEXT.into_iter().map(|(keys, text)| line(keys, text)));
    section(&mut paragraphs, "Markers", MARKERS.into_iter().map(|(marker, text)| line(marker, text)));
    paragraphs
}
