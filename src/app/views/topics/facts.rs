//! What there is to know about an entry, for the details pane and the full help.

use crate::app::document::Document;
use crate::app::preview::Preview;
use crate::app::settings::theme::Part;
use crate::app::views::prose::{Paragraph, reflow};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::{Expr, ExprId, NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::listed;
use crate::reason::{self, current, link, links, shown, written};

/// `FOO  tristate  m (was n)`.
pub fn heading(document: &Document, node: NodeId) -> Paragraph {
    let (config, model) = (&document.config, document.config.model());
    let (name, rest) = match model[node].symbol() {
        Some(symbol) if model[symbol].role == Role::Named => {
            let before = shown(model, symbol, document.saved.setting(symbol).as_ref());
            let was = if document.is_changed(symbol) { format!(" (was {before})") } else { String::new() };
            (model.name(symbol), format!("{}  {}{was}", model[symbol].kind.as_str(), current(config, symbol)))
        }
        Some(_) => return Paragraph::styled(format!("{}  choice", model.title(node)), Part::Title),
        None => return Paragraph::styled(model.title(node), Part::Title),
    };
    Paragraph { label_part: Part::Title, ..Paragraph::labelled(format!("{name}  "), rest) }
}

/// What pressing `key` would do, naming at most `most` symbols of each kind.
pub fn preview(preview: &Preview, key: &str, most: usize) -> Vec<Paragraph> {
    let (model, symbol) = (preview.after.model(), preview.edit.symbol);
    // That picking a member of a choice drops another goes without saying.
    let is_news = |other: SymbolId| {
        other != symbol && (model[symbol].member_of.is_none() || model[other].member_of != model[symbol].member_of)
    };
    // A string or number that only comes or goes with its prompt is listed under that.
    let changes =
        preview.transaction.changes.iter().filter(|it| is_news(it.symbol) && it.old.is_some() && it.new.is_some());
    let [off, on, changed] = Change::by_kind(changes);
    let kinds = [
        ("turns on", Part::Enabled, &on),
        ("turns off", Part::Warning, &off),
        ("changes", Part::Changed, &changed),
        ("shows", Part::Faint, &preview.shown),
        ("hides", Part::Faint, &preview.hidden),
    ];
    let effects = kinds.into_iter().filter(|(.., symbols)| !symbols.is_empty()).map(|(verb, label_part, symbols)| {
        // Options with a prompt are named first, since those are the ones that a person knows.
        let (mut known, internal): (Vec<_>, Vec<_>) = symbols.iter().partition(|&&it| model.prompt_node(it).is_some());
        known.extend(internal);
        Paragraph { label_part, ..Paragraph::labelled(format!("{verb:<10}"), links(model, &known, most)).indented(2) }
    });
    let effects: Vec<Paragraph> = effects.collect();
    let rest = if effects.is_empty() { ", and nothing else changes" } else { ", which" };
    let lead = Paragraph::labelled(format!("{key} "), format!("sets {}{rest}", preview.after.tri(symbol)));
    [Paragraph { label_part: Part::Key, ..lead }].into_iter().chain(effects).collect()
}

/// Why an option that has a prompt cannot be changed, if it cannot.
pub fn lock(config: &Config, node: NodeId) -> Vec<Paragraph> {
    let model = config.model();
    let is_locked =
        |&symbol: &SymbolId| model.is_option(symbol) && model[node].prompt.is_some() && !config.is_changeable(symbol);
    model[node]
        .symbol()
        .filter(is_locked)
        .map(|symbol| Paragraph::new(reason::lock(config, symbol)))
        .into_iter()
        .collect()
}

pub fn help(config: &Config, node: NodeId, most_lines: usize) -> Vec<Paragraph> {
    let lines = config.model().help(node).into_iter().take(most_lines);
    reflow(lines).into_iter().map(|(indent, text)| Paragraph::new(text).indented(indent)).collect()
}

/// Each condition with its value, those that fail first.
fn conditions(config: &Config, mut terms: Vec<ExprId>, most: usize) -> Option<String> {
    let model = config.model();
    terms.retain(|&term| !matches!(model.exprs[term], Expr::Symbol(it) if model[it].role != Role::Named && config.tri(it).is_on()));
    terms.sort_by_key(|&term| config.eval(term).is_on());
    let mut texts: Vec<String> = Vec::new();
    for &term in terms.iter().take(most) {
        let text = match model.exprs[term] {
            Expr::Or(_) | Expr::Compare(..) => format!("({}) {}", written(model, term), config.eval(term)),
            _ => format!("{} {}", written(model, term), config.eval(term)),
        };
        texts.extend((!texts.contains(&text)).then_some(text));
    }
    texts.extend((terms.len() > most).then(|| "...".to_owned()));
    (!texts.is_empty()).then(|| texts.join(", "))
}

fn with_values(config: &Config, mut symbols: Vec<SymbolId>, most: usize) -> Option<String> {
    symbols.dedup();
    let texts = symbols.iter().map(|&symbol| format!("{} {}", link(config.model(), symbol), config.tri(symbol)));
    (!symbols.is_empty()).then(|| listed(texts, most))
}

/// What the entry needs, what it selects and what selects it, naming at most `most` of each.
pub fn relations(config: &Config, node: NodeId, most: usize) -> Vec<Paragraph> {
    let (model, entry) = (config.model(), &config.model()[node]);
    let dependencies = model.conjuncts(entry.depends);
    let mut prompt_only = model.conjuncts(entry.visible);
    let known: rustc_hash::FxHashSet<_> = dependencies.iter().copied().collect();
    prompt_only.retain(|term| !known.contains(term));
    let mut facts =
        vec![("Needs", conditions(config, dependencies, most)), ("Shown if", conditions(config, prompt_only, most))];
    if let Some(symbol) = entry.symbol().filter(|&symbol| model.is_option(symbol)) {
        let forcers = |selects| {
            with_values(config, reason::owners(&reason::active_forces(config, symbol, selects, Tri::No)), most)
        };
        let targets = |selects| {
            let forces = model.forces[symbol].iter().filter(|&&(_, is_select)| is_select == selects);
            with_values(config, forces.map(|&(target, _)| target).collect(), most)
        };
        let default = config.default_value(symbol);
        facts.splice(
            0..0,
            [("Selected by", forcers(true)), ("Implied by", forcers(false)), ("Range", config.range_text(symbol))],
        );
        facts.extend([("Selects", targets(true)), ("Implies", targets(false))]);
        facts.push(("Default", (default != config.value(symbol)).then(|| shown(model, symbol, Some(&default)))));
    }
    facts.into_iter().filter_map(|(label, text)| Some(Paragraph::labelled(format!("{label:<12}"), text?))).collect()
}

pub fn full_help(document: &Document, node: NodeId) -> Vec<Paragraph> {
    const MOST: usize = 200;
    let (config, model) = (&document.config, document.config.model());
    let mut paragraphs = vec![heading(document, node), Paragraph::default()];
    paragraphs.extend(help(config, node, usize::MAX));
    if paragraphs.len() == 2 {
        paragraphs.push(Paragraph::styled("There is no help for this entry.", Part::Faint));
    }
    paragraphs.push(Paragraph::default());
    paragraphs.extend(relations(config, node, MOST));

    let mut fact = |label: &str, text: String| paragraphs.push(Paragraph::labelled(format!("{label:<12}"), text));
    let symbol = model[node].symbol();
    if let Some(symbol) = symbol {
        for (position, default) in model.defaults[symbol].iter().take(MOST).enumerate() {
            fact(if position == 0 { "Defaults" } else { "" }, reason::quote_default(model, default));
        }
        let idle = model.forced_by[symbol].iter().filter(|force| !config.strength(force).is_on()).map(|force| force.by);
        with_values(config, idle.collect(), MOST).into_iter().for_each(|text| fact("Also from", text));
    }
    fact("Menu", model.full_path(node).join(" > "));
    let definitions = symbol.map_or(std::slice::from_ref(&node), |symbol| &model.definitions[symbol]);
    fact("Defined at", listed(definitions.iter().map(|&node| model.place(model[node].at)), MOST));
    paragraphs
}
