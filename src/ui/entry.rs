//! What a menu row and a search hit have in common.

use super::pen::cut;
use crate::app::context::Context;
use crate::app::settings::theme::Part;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Entry, Kind, NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::printable;

/// The value in the notation of the kernel's own menus.
pub fn marker(config: &Config, node: NodeId, widest_text: usize) -> (String, Part) {
    let model = config.model();
    let Some(symbol) = model[node].symbol().filter(|&symbol| model[symbol].kind != Kind::Unknown) else {
        return ("   ".into(), Part::Text);
    };
    let state = config.state(symbol);
    if model[symbol].kind.is_text() {
        let text = if config.setting(symbol).is_some() { config.text(symbol) } else { &[] };
        return (format!("{:<3}", format!("({})", cut(&printable(text), widest_text))), Part::Text);
    }
    let sign = [' ', 'M', '*'][state.value as usize];
    let marker = match model[symbol].role {
        Role::Choice(_) if !config.is_changeable(symbol) => "   ".into(),
        _ if model[symbol].member_of.is_some() && state.visible == Tri::Yes => {
            if state.value.is_on() { "(X)" } else { "( )" }.into()
        }
        _ if !config.is_changeable(symbol) => format!("-{sign}-"),
        _ if config.is_two_valued(symbol) => format!("[{sign}]"),
        _ if state.floor.is_on() => format!("{{{sign}}}"),
        _ => format!("<{sign}>"),
    };
    let is_marked = state.value.is_on() && !marker.trim().is_empty();
    (marker, if is_marked { Part::Enabled } else { Part::Text })
}

/// The mark at the end of a row: `*` for a changed value, `~` for one that the probes may still change.
pub fn state_mark(cx: &Context, option: Option<SymbolId>) -> (&'static str, Part) {
    match option {
        Some(symbol) if cx.document.is_changed(symbol) => (" * ", Part::Changed),
        Some(symbol) if cx.freshness.may_change(symbol) => (" ~ ", Part::Faint),
        _ => ("   ", Part::Text),
    }
}

/// The prompt, and for a choice what is picked.
pub fn label(config: &Config, node: NodeId) -> String {
    let model = config.model();
    let title = model.title(node);
    let picked = model[node].symbol().and_then(|symbol| match model[symbol].role {
        Role::Choice(choice) => config.shown_node(config.picked(choice)?),
        _ => None,
    });
    match (model[node].entry, picked) {
        (Entry::Comment, _) => format!("*** {title} ***"),
        (_, Some(member)) => format!("{title} ({})", model.title(member)),
        _ => title.into_owned(),
    }
}
