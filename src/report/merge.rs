//! What merging fragments did, and the lines that were not applied.

use super::changes::Requests;
use super::page::{Report, Row, Style, Text, text};
use super::{fix, names, why};
use crate::kconfig::model::SymbolId;
use crate::kconfig::text::{counted, excerpt};
use crate::reason::merge::{Check, Miss, MissCause, Override, Place, Request, Verdict};
use crate::reason::why::{Hints, Root};

/// `file:line`.
pub fn place(check: &Check, place: Place) -> Text {
    Text::span(format!("{}:{}", check.names[place.fragment], place.line), Style::Place)
}

fn setting(check: &Check, request: &Request) -> Text {
    names::setting(check.config.model(), request.symbol, Some(&request.value))
}

pub fn requests(check: &Check) -> Requests {
    Requests {
        settings: check.requests.iter().map(|request| setting(check, request)).collect(),
        places: check.requests.iter().map(|request| place(check, request.place)).collect(),
    }
}

/// Why a line was not applied, without its place.
pub fn cause(check: &Check, miss: &Miss, hints: &Hints) -> Text {
    let config = &check.config;
    let model = config.model();
    match &miss.cause {
        MissCause::Unreadable(message) => message.into(),
        MissCause::Unknown { name, successor: Some(successor), .. } if hints.architectures_with(name).is_none() => {
            let value = names::current(config, *successor);
            text![
                "unknown symbol ",
                excerpt(name),
                "; it may now be ",
                names::symbol(model, *successor),
                ", which is ",
                value
            ]
        }
        MissCause::Unknown { name, similar, .. } => why::unknown_name(model, name, similar, hints),
        MissCause::Blocked { refusal, root, rivals, contradiction, verdict } => {
            let mut cause = why::refusal(config, refusal);
            if !rivals.is_empty() {
                let rival = |&it: &usize| labelled(check, &check.requests[it]);
                let rivals = rivals.iter().map(rival);
                if matches!(root, Root::Pinned(_)) {
                    return cause.then(conflict(rivals));
                }
                // Edits could remove the nearest obstacle, so it is not what the lines disagree about.
                let wanted = names::setting(model, refusal.symbol, Some(&refusal.wanted));
                let link = contradiction.as_ref().map(|it| text![": ", fix::contradiction(model, it)]);
                return text![wanted, " conflicts with ", Text::list(rivals, 6), link.unwrap_or_default()];
            }
            if is_deeper_cause(*root, refusal.symbol) {
                cause.push(text![". Root cause: ", why::root(config, *root, hints)]);
            }
            let no_rivals = Requests { settings: Vec::new(), places: Vec::new() };
            cause.then(verdict.as_ref().map(|it| self::verdict(it, &no_rivals)).unwrap_or_default())
        }
    }
}

/// `FOO=y (file:line)`.
fn labelled(check: &Check, request: &Request) -> Text {
    text![setting(check, request), " (", place(check, request.place), ")"]
}

fn conflict(rivals: impl ExactSizeIterator<Item = Text>) -> Text {
    text![". It conflicts with ", Text::list(rivals, 6)]
}

/// A sentence to follow a refusal.
pub fn verdict(verdict: &Verdict, requests: &Requests) -> Text {
    match verdict {
        Verdict::Impossible => ". No edits can change that".into(),
        Verdict::GaveUp => ". The search for prerequisites reached its time limit".into(),
        Verdict::ConflictsWith(rivals) => conflict(rivals.iter().map(|&rival| requests.label(rival))),
    }
}

/// Whether a root says more than the nearest obstacle of `symbol` does.
fn is_deeper_cause(root: Root, symbol: SymbolId) -> bool {
    match root {
        Root::Probe(_) | Root::Version(..) => true,
        Root::Fixed(other) | Root::Undefined(other) => other != symbol,
        Root::Setting(_) | Root::Unselected(_) | Root::Pinned(_) | Root::Constant(_) | Root::Range(_) => false,
    }
}

/// `file:line: cause`.
pub fn miss(check: &Check, miss: &Miss, hints: &Hints) -> Text {
    text![place(check, miss.place), ": ", cause(check, miss, hints)]
}

/// `file:line: warning: cause`.
pub fn warning(check: &Check, miss: &Miss, hints: &Hints) -> Text {
    text![place(check, miss.place), ": warning: ", cause(check, miss, hints)]
}

/// `second:1: note: FOO=n overrides FOO=y (first:1)`.
pub fn overridden(check: &Check, Override { earlier, later }: &Override) -> Text {
    text![place(check, later.place), ": note: ", setting(check, later), " overrides ", labelled(check, earlier)]
}

/// "2 lines were not applied".
pub fn summary(misses: usize) -> String {
    format!("{} {} not applied", counted(misses, "line"), if misses == 1 { "was" } else { "were" })
}

/// A line for each override, remark and miss.
pub fn problems(check: &Check, hints: &Hints) -> Report {
    let overrides = check.overrides.iter().map(|it| overridden(check, it));
    let remarks = check.remarks.iter().map(|it| warning(check, it, hints));
    let misses = check.misses.iter().map(|it| miss(check, it, hints));
    Report::of(overrides.chain(remarks).chain(misses).map(Row::new))
}
