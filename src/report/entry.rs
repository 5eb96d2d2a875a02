//! What there is to know about an entry of the menu: its help, its conditions, and what it builds.

use super::page::{Report, Row, Style, Text, text};
use super::{names, why};
use crate::drivers::index::Facts;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Expr, ExprId, NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::{counted, listed};
use crate::reason::why::{ForceKind, active_forces, owners};

/// `FOO  tristate  m (was n)`. `saved` is the config in the file.
pub fn heading(config: &Config, saved: &Config, node: NodeId) -> Row {
    let model = config.model();
    let title = |text: String| Text::span(text, Style::Heading);
    Row::new(match model[node].symbol() {
        Some(symbol) if model[symbol].role == Role::Named => {
            let kind = model[symbol].kind.as_str();
            let mut heading = text![title(model.name(symbol).into()), "  ", kind, "  ", names::current(config, symbol)];
            if config.setting(symbol) != saved.setting(symbol) {
                heading.push(text![" (was ", names::current(saved, symbol), ")"]);
            }
            heading
        }
        Some(_) => title(format!("{}  choice", model.title(node))),
        None => title(model.title(node).into()),
    })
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

/// Each condition with its value, those that fail first.
fn conditions(config: &Config, mut terms: Vec<ExprId>, max: usize) -> Text {
    let model = config.model();
    let is_open_choice =
        |term| matches!(model.exprs[term], Expr::Symbol(it) if model[it].role != Role::Named && config.tri(it).is_on());
    terms.retain(|&term| !is_open_choice(term));
    terms.sort_by_key(|&term| config.eval(term).is_on());
    let mut texts: Vec<Text> = Vec::new();
    for term in terms {
        let text = why::term_with_value(config, term);
        if texts.len() > max || !texts.contains(&text) {
            texts.push(text);
        }
    }
    Text::list(texts.into_iter(), max)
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
    let conditions = [
        fact("Depends on", conditions(config, dependencies, max)),
        fact("Shown if", conditions(config, prompt_only, max)),
    ];
    let Some(symbol) = entry.symbol().filter(|&symbol| model.is_option(symbol)) else {
        return conditions.into_iter().flatten().collect();
    };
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
    facts.extend(conditions);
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
    let mut report = Report::of([heading(config, saved, node)]);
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
        [] if part_of.is_empty() => "Builds".to_owned(),
        [] => format!("Part of {}:", listed(part_of.iter().map(|module| format!("{module}.ko")), 1)),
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
