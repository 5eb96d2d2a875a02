//! The list of entries.

use rustc_hash::FxHashSet;

use super::entry::EntryRow;
use super::panel::{self, Panel};
use super::pen::Canvas;
use crate::app::Action;
use crate::app::context::Context;
use crate::app::layout::Layout;
use crate::app::mconf::hotkey;
use crate::app::screens::behaviour::Behaviour;
use crate::app::screens::menu::{Filter, Menu};
use crate::app::settings::KeySet;
use crate::app::settings::theme::Part;
use crate::kconfig::eval::Listed;
use crate::kconfig::model::{Entry, NodeId};
use crate::reason::why::strongest_selectors;

const MAX_SIDE_WIDTH: usize = 34;

pub fn draw(cx: &Context, menu: &Menu, layout: &Layout, canvas: &mut Canvas) {
    let length = menu.rows.len();
    let position = panel::position(menu.cursor, length);
    Panel { path: &path(cx, menu), position, top: menu.cursor.top, length }.draw(layout, canvas);
    if let Some(narrowing) = &menu.narrowing {
        panel::field("&", &narrowing.field, narrowing.is_typing && cx.dialog.is_none(), layout, canvas);
    }
    if menu.rows.is_empty() {
        canvas.row(layout.list, 0).skip(3).put(&why_empty(cx, menu), Part::Faint);
    }

    let in_name = |text: &str| menu.narrowing.as_ref().map(|it| it.highlights(text)).unwrap_or_default();
    let has_hotkeys = cx.settings.key_set == KeySet::Mconf && !menu.is_typing();
    let in_prompt = |text: &str| if has_hotkeys { Vec::from_iter(hotkey(text).map(|it| it.0)) } else { in_name(text) };
    let marked: FxHashSet<NodeId> = menu.marked().into_iter().collect();
    let shown = menu.rows.iter().enumerate().skip(menu.cursor.top).take(layout.list.height.into());
    for (line, (position, row)) in shown.enumerate() {
        // An option that is on keeps its row, prompt or not, while an entry under it is visible.
        let is_hidden = !Listed::default().includes(cx.config(), row.node);
        let row = EntryRow {
            node: row.node,
            depth: row.depth,
            is_selected: position == menu.cursor.position,
            is_marked: marked.contains(&row.node),
            is_dim: is_hidden,
            number: None,
            suffix: [novelty(cx, row.node), arrow(cx, menu, row.node)].concat(),
            note: note(cx, row.node, is_hidden),
            side_width: usize::from(layout.list.width / 3).min(MAX_SIDE_WIDTH),
            is_hit: false,
            names: cx.settings.names,
            in_prompt: &in_prompt,
            in_name: &in_name,
        };
        row.draw(cx, &mut canvas.row(layout.list, line));
    }
}

fn path(cx: &Context, menu: &Menu) -> Vec<String> {
    match (menu.filter, &cx.other) {
        (Filter::All, _) if menu.is_outline() => vec!["Whole tree".into()],
        (Filter::All, _) if menu.page == NodeId::ROOT => vec![cx.model().title(NodeId::ROOT).into()],
        (Filter::All, _) => cx.model().full_path(menu.page),
        (Filter::Differs, Some(other)) => vec![format!("Differences from {}", other.name)],
        (filter, _) => vec![format!("Whole tree, only what is {}", filter.describe())],
    }
}

fn why_empty(cx: &Context, menu: &Menu) -> String {
    match menu.filter {
        _ if menu.narrowing.is_some() => "No row matches".into(),
        Filter::All => {
            format!("Nothing is visible here ({} shows hidden entries)", cx.settings.keymap.label(Action::Hidden))
        }
        Filter::Differs => "No option with a prompt differs".into(),
        filter => format!("Nothing is {}", filter.describe()),
    }
}

fn novelty(cx: &Context, node: NodeId) -> &'static str {
    let is_new = cx.model()[node].symbol().is_some_and(|symbol| cx.config().is_new(symbol));
    if is_new && !cx.document.file.is_optional_and_absent() { " (NEW)" } else { "" }
}

/// What follows the prompt of an entry that has a page.
fn arrow(cx: &Context, menu: &Menu, node: NodeId) -> &'static str {
    let config = cx.config();
    let model = cx.model();
    let has_entries = || cx.shows_hidden || model.children(node).any(|child| Listed::default().includes(config, child));
    if !model[node].is_page() || menu.is_unfolded(node) {
        ""
    } else if has_entries() || matches!(model[node].entry, Entry::Choice(_)) {
        "  --->"
    } else {
        "  ----"
    }
}

fn note(cx: &Context, node: NodeId, is_hidden: bool) -> String {
    let config = cx.config();
    let model = cx.model();
    let is_selected = |&it: &_| model.is_option(it) && config.state(it).floor.is_on() && config.tri(it).is_on();
    let selected = model[node].symbol().filter(is_selected);
    match selected.and_then(|symbol| strongest_selectors(config, symbol).first().copied()) {
        Some(selector) => format!("by {}", model.name(selector)),
        None if model[node].prompt.is_none() => "no prompt".into(),
        None if is_hidden => "hidden".into(),
        None => String::new(),
    }
}
