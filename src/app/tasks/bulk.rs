//! Changing all marked rows in one step.

use rustc_hash::FxHashSet;

use super::history::{commit, commit_request};
use crate::app::action::Action;
use crate::app::command::Wanted;
use crate::app::context::Context;
use crate::app::document::request::{Request, edits_back_to};
use crate::kconfig::eval::{Edit, NamedEdit};
use crate::kconfig::model::{NodeId, SymbolId, Tri};
use crate::kconfig::text::counted;
use crate::reason::bulk::{self, Bulk};
use crate::reason::why::Refusal;
use crate::report::{self, Row, Style, Text, entry, names, text};

const MAX_NAMED: usize = 2;

fn options_of(cx: &Context, nodes: &[NodeId]) -> Vec<SymbolId> {
    let model = cx.model();
    let mut seen = FxHashSet::default();
    let symbols = nodes.iter().filter_map(|&node| model[node].symbol());
    symbols.filter(|&symbol| model.is_option(symbol) && seen.insert(symbol)).collect()
}

/// The edits that the action asks for, and the options that it does not suit.
fn wanted(cx: &Context, action: Action, options: &[SymbolId]) -> (Vec<Edit>, Vec<SymbolId>) {
    let config = cx.config();
    match action {
        Action::Yes => bulk::for_level(config, options, Tri::Yes),
        Action::Module => bulk::for_level(config, options, Tri::Module),
        Action::No => bulk::for_level(config, options, Tri::No),
        Action::Take => {
            let mut seen = FxHashSet::default();
            let edits = options.iter().filter_map(|&option| cx.other.as_ref()?.edit_for(config, option));
            (edits.filter(|edit| seen.insert(edit.symbol)).collect(), Vec::new())
        }
        _ => (options.iter().map(|&symbol| Edit { symbol, value: None }).collect(), Vec::new()),
    }
}

pub fn apply(cx: &mut Context, action: Action, nodes: &[NodeId]) {
    let options = options_of(cx, nodes);
    if action == Action::Revert {
        let edits = edits_back_to(cx.config(), &cx.document.saved, &options);
        return if edits.is_empty() { cx.say("None of these has been edited") } else { commit(cx, edits) };
    }
    let (mut wanted, unsuited) = wanted(cx, action, &options);
    let goals = wanted.iter().filter_map(bulk::goal).collect();
    let Bulk { edits, mut missed, .. } = Bulk::new(cx.config(), &wanted);
    // What the probes may still allow is recorded, and judged when they end.
    missed.retain(|goal| !cx.freshness.may_change(goal.symbol));
    let refused: FxHashSet<SymbolId> = missed.iter().map(|goal| goal.symbol).collect();
    wanted.retain(|edit| !refused.contains(&edit.symbol));

    let changes_nothing = edits.is_empty();
    if !changes_nothing || (!cx.document.is_final && !wanted.is_empty()) {
        let request = Request::Each(wanted.iter().map(|edit| NamedEdit::new(cx.model(), edit)).collect());
        commit_request(cx, request, edits);
    }
    if changes_nothing {
        cx.say(if cx.freshness.is_provisional() { "Noted, until the compiler probes end" } else { "Nothing changes" });
    }
    if !unsuited.is_empty() {
        let names = names::symbols(cx.model(), &unsuited, MAX_NAMED);
        cx.status.text.push(text![". That value does not suit ", names]);
    }
    let config = cx.config();
    let refusals = missed.iter().map(|goal| Refusal::new(config, goal.symbol, &goal.value(config)));
    cx.not_applied = refusals.map(|refusal| report::why::refusal(config, &refusal)).collect();
    if !missed.is_empty() {
        let symbols: Vec<SymbolId> = missed.iter().map(|goal| goal.symbol).collect();
        let names = names::symbols(cx.model(), &symbols, MAX_NAMED);
        cx.warn(text![&cx.status.text, ". Could not change ", names]);
        cx.refused = Some(Wanted::Lines(goals));
        cx.offer(Action::Fix, "for a plan");
        cx.offer(Action::Notices, "for the reasons");
    }
}

/// What each key would do to the marked rows.
pub fn preview(cx: &Context, nodes: &[NodeId]) -> Vec<Row> {
    let config = cx.config();
    let options = options_of(cx, nodes);
    let mut rows = Vec::new();
    let actions = [Action::Take, Action::Yes, Action::Module, Action::No, Action::Default];
    for action in actions.into_iter().filter(|&action| cx.applies(action)) {
        let (wanted, unsuited) = wanted(cx, action, &options);
        let Bulk { after, missed, .. } = Bulk::new(config, &wanted);
        let changes = after.changes_since(config);
        let marked: FxHashSet<SymbolId> = options.iter().copied().collect();
        let is_change = |symbol| marked.contains(&symbol) && config.value(symbol) != after.value(symbol);
        let count = changes.iter().filter(|change| is_change(change.symbol)).count();
        let key = Text::span(cx.settings.keymap.label(action), Style::Key);
        let mut lead = text![key, " changes ", if count == 0 { "nothing".into() } else { counted(count, "option") }];
        if !missed.is_empty() || !unsuited.is_empty() {
            lead.push(Text::span(format!(" ({} cannot)", missed.len() + unsuited.len()), Style::Faint));
        }
        let effects = entry::Consequences { edited: &options, changes: &changes, shown: &[], hidden: &[] };
        rows.push(Row::new(lead));
        let breaches = report::requirements::breaches(&cx.document.file.remembered.lists, config, &after);
        rows.extend(breaches.into_iter().map(|row| row.indented(2)));
        rows.extend(entry::consequences(cx.model(), &effects, 2));
    }
    rows
}
