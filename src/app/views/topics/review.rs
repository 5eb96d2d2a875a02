//! All that saving would change.

use rustc_hash::FxHashSet;

use super::{notices, section};
use crate::app::document::Document;
use crate::app::views::prose::{Links, Paragraph, Target};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::text::counted;
use crate::reason::{link, shown};

/// `FOO  n -> y  Its prompt`.
pub fn change(config: &Config, change: &Change) -> String {
    let (model, symbol) = (config.model(), change.symbol);
    let [old, new] = [&change.old, &change.new].map(|value| shown(model, symbol, value.as_ref()));
    let prompt = model.prompt_node(symbol).filter(|_| model.is_option(symbol)).map(|node| model.title(node));
    format!("{}  {old} -> {new}  {}", link(model, symbol), prompt.unwrap_or_default())
}

pub fn paragraphs(document: &Document) -> Vec<Paragraph> {
    let (config, model) = (&document.config, document.config.model());
    let mut edits = document.edits();
    edits.sort_by_key(|edit| model.home(edit.symbol));
    let edited: FxHashSet<_> = edits.iter().map(|edit| edit.symbol).collect();
    let line = |text: String, symbol| Paragraph::new(text).with_links(Links::Whole(Target::Symbol(symbol)));

    let mut paragraphs = Vec::new();
    let edits = edits.iter().map(|edit| {
        let symbol = edit.symbol;
        let new = edit.value.clone().or(config.setting(symbol));
        let note = match &edit.value {
            None => " (the default)",
            Some(value) if config.setting(symbol).as_ref() != Some(value) => " (not in effect now)",
            Some(_) => "",
        };
        line(change(config, &Change { symbol, old: document.saved.setting(symbol), new }) + note, symbol)
    });
    section(&mut paragraphs, "Your edits", edits);
    let followed = document.changes.iter().filter(|it| !edited.contains(&it.symbol));
    section(&mut paragraphs, "What followed from them", followed.map(|it| line(change(config, it), it.symbol)));
    let follow_ups = document.follow_ups.changes.iter().zip(&document.follow_ups.reasons).map(|(it, reason)| {
        let [old, new] = [&it.old, &it.new].map(|value| shown(model, it.symbol, value.as_ref()));
        line(format!("{}  {old} -> {new}, since {reason}", link(model, it.symbol)), it.symbol)
    });
    section(&mut paragraphs, "Follow-ups, not applied yet", follow_ups);

    let findings = document.findings.iter().filter(|_| document.file.bytes.is_some());
    section(&mut paragraphs, "Lines that did not hold on loading", findings.map(|it| notices::finding(document, it)));
    let others = match (&document.file.bytes, document.new_symbols().len()) {
        (None, _) => Some(format!("{} does not exist yet, and saving creates it.", document.file.name)),
        (_, 0) if paragraphs.is_empty() && document.saving_would_change_file() => {
            Some("No setting changes, but saving rewrites the file in the tree's own layout.".into())
        }
        (_, 0) => paragraphs.is_empty().then(|| "There are no changes.".into()),
        (_, count) => Some(format!("Saving also adds {}.", counted(count, "new symbol"))),
    };
    paragraphs
        .extend(others.iter().filter(|_| !paragraphs.is_empty()).map(|_| Paragraph::default()).collect::<Vec<_>>());
    paragraphs.extend(others.map(Paragraph::new));
    paragraphs
}
