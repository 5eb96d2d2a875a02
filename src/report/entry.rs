//! What there is to know about an entry of the menu: its help, its conditions, and what it builds.

use rustc_hash::FxHashSet;

use super::page::{Report, Row, Style, Text, cut, text};
use super::{names, why};
use crate::drivers::index::Facts;
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::{Entry, Expr, ExprId, Kind, Model, NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::{counted, listed, printable};
use crate::reason::why::{ForceKind, active_forces, owners};

/// The option's name, or what else the entry is.
pub fn subject(model: &Model, node: NodeId) -> String {
    match (model[node].entry, model[node].symbol()) {
        (Entry::Choice(_), _) => "Choice".into(),
        (_, Some(symbol)) => model.name(symbol).into(),
        (Entry::Comment, None) => "Comment".into(),
        (_, None) => "Menu".into(),
    }
}

/// `tristate · m (was n)`. `saved` is the config in the file.
pub fn facts(config: &Config, saved: &Config, option: SymbolId) -> Text {
    let kind = Text::span(format!("{} · ", config.model()[option].kind.as_str()), Style::Faint);
    let mut facts = text![kind, names::current(config, option)];
    if config.setting(option) != saved.setting(option) {
        facts.push(Text::span(format!(" (was {})", names::current(saved, option)), Style::Changed));
    }
    facts
}

/// The value in the notation of the kernel's own menus. A string is cut to `max_text` columns.
pub fn marker(config: &Config, node: NodeId, max_text: usize) -> Text {
    let model = config.model();
    let Some(symbol) = model[node].symbol().filter(|&symbol| model[symbol].kind != Kind::Unknown) else {
        return "   ".into();
    };
    let state = config.state(symbol);
    if model[symbol].kind.is_text() {
        let text = if config.setting(symbol).is_some() { config.text(symbol) } else { &[] };
        return format!("{:<3}", format!("({})", cut(&printable(text), max_text))).into();
    }
    let sign = [' ', 'M', '*'][state.value as usize];
    let marker = match model[symbol].role {
        Role::Choice(_) if !config.is_changeable(symbol) => return "   ".into(),
        _ if model[symbol].member_of.is_some() && state.visible == Tri::Yes => {
            if state.value.is_on() { "(X)" } else { "( )" }.into()
        }
        _ if !config.is_changeable(symbol) => format!("-{sign}-"),
        _ if config.is_two_valued(symbol) => format!("[{sign}]"),
        _ if state.floor.is_on() => format!("{{{sign}}}"),
        _ => format!("<{sign}>"),
    };
    Text::span(marker, if state.value.is_on() { Style::Level(state.value) } else { Style::Faint })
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

/// What else an edit would do.
pub struct Consequences<'a> {
    pub edited: &'a [SymbolId],
    pub changes: &'a [Change],
    /// The options whose prompts appear, and those whose prompts disappear.
    pub shown: &'a [SymbolId],
    pub hidden: &'a [SymbolId],
}

/// `Space sets y, which`, and the consequences.
pub fn preview(model: &Model, lead: Text, effects: &Consequences, max: usize) -> Vec<Row> {
    let mut rows = consequences(model, effects, max);
    let rest = if rows.is_empty() { ", and nothing else changes" } else { ", which" };
    rows.insert(0, Row::new(lead.then(rest)));
    rows
}

/// A row for each kind, naming at most `max` symbols.
pub fn consequences(model: &Model, effects: &Consequences, max: usize) -> Vec<Row> {
    // That picking a member of a choice drops another goes without saying.
    let group = |symbol: SymbolId| model.choice_of(symbol).map_or(symbol, |choice| choice.symbol);
    let edited: FxHashSet<SymbolId> = effects.edited.iter().map(|&symbol| group(symbol)).collect();
    // A string or number that only comes or goes with its prompt is listed under that. A bool that goes is turned off.
    let is_news = |it: &&Change| {
        !edited.contains(&group(it.symbol))
            && (model[it.symbol].kind.is_logic() || it.old.is_some() && it.new.is_some())
    };
    let [off, on, changed] = Change::by_kind(effects.changes.iter().filter(is_news));
    let kinds = [
        ("turns on", Style::Good, on),
        ("turns off", Style::Warning, off),
        ("changes", Style::Changed, changed),
        ("shows", Style::Faint, effects.shown.to_vec()),
        ("hides", Style::Faint, effects.hidden.to_vec()),
    ];
    let mut rows = Vec::new();
    for (verb, style, mut symbols) in kinds.into_iter().filter(|(.., symbols)| !symbols.is_empty()) {
        // Options with a prompt are named first, since those are the ones that a person knows.
        symbols.sort_by_key(|&it| model.prompt_node(it).is_none());
        rows.push(Row::cells([Text::span(verb, style), names::symbols(model, &symbols, max)]).indented(2));
    }
    rows
}

/// Help is broken into lines for 80 columns. This joins those that only continue a paragraph.
pub fn help(config: &Config, node: NodeId) -> Vec<Row> {
    const FULL_LINE: usize = 45;
    let mut paragraphs: Vec<(usize, String)> = Vec::new();
    let mut may_continue = false;
    for line in config.model().help(node) {
        let text = line.trim_start();
        let indent = line.len() - text.len();
        let first_word = text.split(' ').next().unwrap_or_default();
        let is_item = ["-", "*", "o", "+"].contains(&first_word)
            || first_word.strip_suffix(['.', ')']).is_some_and(|it| it.parse::<u8>().is_ok());
        let is_table = text.contains("   ");
        let continues = may_continue && !text.is_empty() && !is_item && !is_table;
        match paragraphs.last_mut() {
            Some((start, paragraph)) if continues && (*start..*start + 4).contains(&indent) => {
                paragraph.push(' ');
                paragraph.push_str(text);
            }
            _ => paragraphs.push((indent, text.to_owned())),
        }
        may_continue = line.len() >= FULL_LINE && !is_table;
    }
    paragraphs.into_iter().map(|(indent, text)| Row::new(text).indented(indent)).collect()
}

/// A row with a label, unless there is nothing to say.
fn fact(label: &str, text: Text) -> Option<Row> {
    (!text.is_empty()).then(|| Row::cells([Text::span(label, Style::Faint), text]))
}

/// A row for each term, met or not. Those that fail come first.
fn conditions(config: &Config, label: &str, mut terms: Vec<ExprId>) -> Vec<Row> {
    let model = config.model();
    let is_open_choice =
        |term| matches!(model.exprs[term], Expr::Symbol(it) if model[it].role != Role::Named && config.tri(it).is_on());
    terms.retain(|&term| !is_open_choice(term));
    terms.sort_by_key(|&term| config.eval(term));
    let mut seen = FxHashSet::default();
    let mut rows = Vec::new();
    for term in terms {
        let written = names::expression(model, term);
        if !seen.insert(written.to_string()) {
            continue;
        }
        let text = match (config.eval(term), model.exprs[term]) {
            (Tri::Yes, _) => text![Text::span("✓ ", Style::Good), written],
            (Tri::Module, _) => text![Text::span("✓ ", Style::Good), written, " (", Tri::Module, ")"],
            (Tri::No, Expr::Symbol(_) | Expr::Or(_)) => text![Text::span("✗ ", Style::Warning), written],
            (Tri::No, _) => text![Text::span("✗ ", Style::Warning), why::term_with_value(config, term)],
        };
        rows.extend(fact(if rows.is_empty() { label } else { "" }, text));
    }
    rows
}

fn with_values(config: &Config, mut symbols: Vec<SymbolId>, max: usize) -> Text {
    symbols.dedup();
    let texts = symbols.iter().map(|&it| text![names::symbol(config.model(), it), " (", config.tri(it), ")"]);
    Text::list(texts, max)
}

/// What the entry depends on, what it selects and what selects it, naming at most `max` of each.
pub fn relations(config: &Config, node: NodeId, max: usize) -> Vec<Row> {
    let model = config.model();
    let entry = &model[node];
    let dependencies = model.conjuncts(entry.depends);
    let mut prompt_only = model.conjuncts(entry.visible);
    prompt_only.retain(|term| !dependencies.contains(term));
    let conditions =
        [conditions(config, "Depends on", dependencies), conditions(config, "Shown if", prompt_only)].concat();
    let Some(symbol) = entry.symbol().filter(|&symbol| model.is_option(symbol)) else { return conditions };
    let forcers = |kind| with_values(config, owners(&active_forces(config, symbol, kind, Tri::No)), max);
    let targets = |selects| {
        let forces = model.forces[symbol].iter().filter(|&&(_, is_select)| is_select == selects);
        with_values(config, forces.map(|&(target, _)| target).collect(), max)
    };
    let mut facts = vec![
        fact("Selected by", forcers(ForceKind::Select)),
        fact("Implied by", forcers(ForceKind::Imply)),
        fact("Range", config.range_text(symbol).unwrap_or_default().into()),
    ];
    facts.extend(conditions.into_iter().map(Some));
    facts.extend([fact("Selects", targets(true)), fact("Implies", targets(false))]);
    let default = config.default_value(symbol);
    if default != config.value(symbol) {
        facts.push(fact("Default", names::value(model, symbol, Some(&default))));
    }
    facts.into_iter().flatten().collect()
}

/// All that is known. `built` is what the option builds, if the driver index has been loaded.
pub fn full(config: &Config, saved: &Config, node: NodeId, built: Option<&Facts>) -> Report {
    const MAX_NAMED: usize = 200;
    let model = config.model();
    let mut heading = Text::span(subject(model, node), Style::Heading);
    if let Some(option) = model[node].symbol().filter(|&symbol| model.is_option(symbol)) {
        heading.push(text!["  ", facts(config, saved, option)]);
    }
    let mut report = Report::saying(heading);
    let mut help = help(config, node);
    if help.is_empty() {
        help.push(Row::new(Text::span("There is no help for this entry.", Style::Faint)));
    }
    report.add_rows(help);

    let mut facts = relations(config, node, MAX_NAMED);
    let symbol = model[node].symbol();
    if let Some(symbol) = symbol {
        for (position, default) in model.defaults[symbol].iter().take(MAX_NAMED).enumerate() {
            facts.extend(fact(if position == 0 { "Defaults" } else { "" }, names::default(model, default)));
        }
        let idle = model.forced_by[symbol].iter().filter(|force| !config.strength(force).is_on());
        facts.extend(fact("Also from", with_values(config, idle.map(|force| force.by).collect(), MAX_NAMED)));
    }
    facts.extend(fact("Menu", model.full_path(node).join(" > ").into()));
    let definitions = symbol.map_or(std::slice::from_ref(&node), |symbol| &model.definitions[symbol]);
    facts.extend(fact("Defined at", listed(definitions.iter().map(|&it| model.place(model[it].at)), MAX_NAMED).into()));
    facts.extend(built.into_iter().flat_map(|built| built_in_full(built, MAX_NAMED)));
    report.add_rows(facts);
    report
}

/// The folder that holds all the files, with its last slash.
fn common_folder(files: &[String]) -> &str {
    let Some(first) = files.first() else { return "" };
    let mut folders = first.rmatch_indices('/').map(|(at, _)| &first[..=at]);
    folders.find(|folder| files.iter().all(|file| file.starts_with(folder))).unwrap_or_default()
}

/// `igb.ko from 10 files in drivers/net/igb/, for PCI 8086:1533 and 34 more`.
pub fn built_in_brief(Facts { modules, part_of, files, devices }: &Facts) -> Row {
    let lead = match &modules[..] {
        [] if part_of.len() == 1 && files.len() == 1 => format!("Part of {}.ko:", part_of[0]),
        [] => "Builds".to_owned(),
        [module] => format!("{module}.ko from"),
        _ => format!("{} from", counted(modules.len(), "module")),
    };
    let source = match (&files[..], common_folder(files)) {
        ([file], _) => file.clone(),
        (_, "") => counted(files.len(), "file"),
        (_, folder) => format!("{} in {folder}", counted(files.len(), "file")),
    };
    let devices = if devices.is_empty() { String::new() } else { format!(", for {}", listed(devices.iter(), 1)) };
    Row::new(Text::span(format!("{lead} {source}{devices}"), Style::Faint))
}

/// A row for each kind of fact, naming at most `max`.
pub fn built_in_full(Facts { modules, part_of, files, devices }: &Facts, max: usize) -> Vec<Row> {
    let folder = if files.len() > 1 { common_folder(files) } else { "" };
    let names = listed(files.iter().map(|file| &file[folder.len()..]), max);
    let facts = [
        (if modules.len() > 1 { "Modules" } else { "Module" }, listed(modules.iter(), max)),
        ("Part of", listed(part_of.iter(), max)),
        ("Source", if folder.is_empty() { names } else { format!("{folder}: {names}") }),
        ("Devices", listed(devices.iter(), max)),
    ];
    facts.into_iter().filter_map(|(label, text)| fact(label, text.into())).collect()
}
