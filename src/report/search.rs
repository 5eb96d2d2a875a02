//! What is said of the hits of a search, and how to search.

use super::{Report, Row, Style, Text};
use crate::kconfig::eval::{Config, Listed};
use crate::kconfig::text::{excerpt, listed};
use crate::reason::why::{Access, access};
use crate::search::{Hit, Note, Query, Reason, Refusal, STATES};

pub const UNAVAILABLE: &str = "Unavailable: no config for real hardware can have it here";

/// Why the hit matched, unless that was by its name, prompt or help.
pub fn reason(config: &Config, hit: &Hit) -> Option<String> {
    Some(match hit.reason.as_ref()? {
        Reason::Drivers(_, phrase) => phrase.clone(),
        Reason::Value => format!("its value is {}", excerpt(config.text(config.model()[hit.node].symbol()?))),
        Reason::Term(term) => format!("for \"{term}\""),
    })
}

/// The reason, and the words that the hit lacks.
pub fn remark(config: &Config, query: &Query, hit: &Hit) -> Option<String> {
    let left_out = (!hit.left_out.is_empty()).then(|| format!("without {}", quoted(&query.spell(hit.left_out))));
    let parts: Vec<String> = reason(config, hit).into_iter().chain(left_out).collect();
    (!parts.is_empty()).then(|| parts.join(", "))
}

/// Why the hit cannot be changed, in a word or two.
pub fn state(config: &Config, hit: &Hit) -> Option<&'static str> {
    if !hit.is_available {
        return Some("unavailable");
    }
    let access = access(config, hit.node)?;
    // The menu lists an option whose prompt is hidden if it is on and has visible entries under it.
    let is_listed = Listed::default().includes(config, hit.node);
    Some(super::why::access(if is_listed { Access::Locked } else { access }))
}

pub fn note(note: &Note) -> String {
    match note {
        Note::Drivers(sentence) => sentence.clone(),
        Note::Refused(Refusal::CostlyPattern) => "this regular expression is too large; shorten it".into(),
        Note::Refused(Refusal::UnknownFilter(filter)) => {
            let known: Vec<String> = STATES.iter().map(|(name, _)| format!("is:{name}")).collect();
            format!("{} is not a filter; there are {}", excerpt(filter.as_bytes()), known.join(", "))
        }
        Note::UnknownNames(names) => {
            let names: Vec<String> = names.iter().map(|name| excerpt(name.as_bytes())).collect();
            format!("not defined in this configuration's Kconfig files: {}", listed(names.iter(), 5))
        }
        Note::Guessed(words) => format!("no option has the word {}; these hits have a similar one", quoted(words)),
        Note::LeftOut(words) => format!("no option matches every word; the first hit leaves out {}", quoted(words)),
    }
}

fn quoted(words: &[impl AsRef<str>]) -> String {
    let words: Vec<String> = words.iter().map(|word| format!("\"{}\"", excerpt(word.as_ref().as_bytes()))).collect();
    words.join(", ")
}

/// For the empty search screen. Pasting is offered only where there are drivers to find.
pub fn guide(has_drivers: bool) -> Report {
    let row = |(example, meaning): (&str, &str)| Row::cells([Text::from(example), Text::span(meaning, Style::Faint)]);
    let mut kinds = vec![
        ("your own words", "a feature, a program, a product, or part of a name"),
        ("^USB.*HID$", "a regular expression over names"),
        ("a pasted line", "from a config file or a checker"),
    ];
    if has_drivers {
        kinds.push(("e1000e  8086:1533", "a module, a driver or a hardware id"));
        kinds.push(("fs/ext4/inode.c:120", "a file, a line, an exported function, a linker's error"));
    }
    let filters = [
        ("=y  =m  =n  =on", "by value"),
        ("is:changed  is:new", "edited and not saved; not in the config file"),
        ("is:nondefault", "different from the default"),
        ("is:visible  is:hidden", "shown in the menus, or not"),
        ("is:locked", "shown, and cannot be changed"),
        ("in:here  in:sound", "below the open menu; below a menu with this word"),
    ];
    let mut report = Report::default();
    report.add("Search for", kinds.into_iter().map(row));
    report.add("Add a filter", filters.map(row));
    report
}
