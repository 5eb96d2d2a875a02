//! The search field and its hits, one to a row.

use rustc_hash::FxHashSet;

use super::entry::EntryRow;
use super::panel::{self, Panel};
use super::pen::{Canvas, padded};
use crate::app::Indexing;
use crate::app::context::Context;
use crate::app::layout::Layout;
use crate::app::screens::behaviour::Behaviour;
use crate::app::screens::search::{Focus, Search};
use crate::app::settings::Names;
use crate::app::settings::theme::Part;
use crate::kconfig::model::NodeId;
use crate::reason::requirements::Values;
use crate::report::page::cut;
use crate::report::page::layout::wrap;
use crate::report::{self, Report, Row, Style, Text};
use crate::search::Hit;

pub fn draw(cx: &Context, search: &Search, layout: &Layout, canvas: &mut Canvas) {
    let length = search.hits.len();
    let position = panel::position(search.cursor, length);
    Panel { path: &["Search".into()], position, top: search.cursor.top, length }.draw(layout, canvas);
    let is_in_results = search.focus == Focus::Results;
    panel::field("/", &search.field, !is_in_results && cx.dialog.is_none(), layout, canvas);
    if let Some((_, list)) = search.list.and_then(|position| cx.lists.as_ref()?.get(position)) {
        let count = report::requirements::count(list, Values::Tree(cx.config()));
        let mut pen = canvas.row(layout.field, 1);
        pen.skip(1).cursor(search.is_on_list).skip(4).put(&format!("All that {} needs", list.name), Part::Menu);
        pen.put(&format!("  --->  {count}"), Part::Faint);
    }
    if search.hits.is_empty() {
        let mut area = padded(layout.list);
        if layout.is_roomy {
            area.y += 1;
            area.height = area.height.saturating_sub(1);
        }
        canvas.lines(area, &wrap(&without_hits(cx, search), area.width.into()).lines);
    }

    let query = &search.query;
    let side_width = side_width(cx, search).min(usize::from(layout.list.width) / 2);
    let marked: FxHashSet<NodeId> = search.marked().into_iter().collect();
    let shown = search.hits.iter().enumerate().skip(search.cursor.top).take(layout.list.height.into());
    for (line, (position, hit)) in shown.enumerate() {
        let row = EntryRow {
            node: hit.node,
            depth: 0,
            is_selected: position == search.cursor.position && !search.is_on_list,
            is_marked: marked.contains(&hit.node),
            is_dim: !hit.is_available,
            number: (is_in_results && line < 9).then_some(line + 1),
            suffix: if cx.model()[hit.node].is_page() { "  --->".into() } else { String::new() },
            note: report::search::state(cx.config(), hit).unwrap_or_default().into(),
            side_width,
            is_hit: true,
            names: Names::Always,
            in_prompt: &|text| query.highlights(text),
            in_name: &|text| query.highlights_in_name(text),
        };
        row.draw(cx, &mut canvas.row(layout.list, line));
    }

    // Without the pane, the frame says why the selected hit was found.
    let remark =
        search.hits.get(search.cursor.position).and_then(|hit| report::search::remark(cx.config(), query, hit));
    if let Some(remark) = remark
        && layout.details.is_none()
        && layout.is_roomy
    {
        let mut pen = canvas.row(panel::bottom_line(layout.frame), 0);
        pen.put(&format!(" {} ", cut(&remark, pen.room().saturating_sub(20))), Part::Text);
    }
}

/// Room for the names and notes of the first hits. It does not change as the list scrolls.
fn side_width(cx: &Context, search: &Search) -> usize {
    const MEASURED: usize = 30;
    const MIN_WIDTH: usize = 24;
    let model = cx.model();
    let width = |hit: &Hit| {
        let name = model[hit.node].symbol().map_or(0, |symbol| model.raw_name(symbol).len());
        name + report::search::state(cx.config(), hit).map_or(0, |state| 2 + state.len())
    };
    search.hits.iter().take(MEASURED).map(width).fold(MIN_WIDTH, usize::max)
}

fn without_hits(cx: &Context, search: &Search) -> Report {
    let faint = |text| Text::span(text, Style::Faint);
    let text = match &search.note {
        Some(note) => report::search::note(note).into(),
        None if search.query.is_empty() => return report::search::guide(cx.has_drivers),
        None if search.awaits_drivers && matches!(&cx.drivers, Indexing::Loading(_)) => faint("Reading the drivers..."),
        None if search.list.is_some() => faint("No option matches"),
        None => faint("Nothing matches"),
    };
    Report::of([Row::new(text).indented(2)])
}
