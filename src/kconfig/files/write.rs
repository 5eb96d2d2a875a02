//! Writing `.config`, minimal configs and fragments.

use bstr::ByteSlice;

use super::format::{assignment, push_line_part};
use super::sdkconfig;
use crate::kconfig::dialect::{Dialect, Header};
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::{Entry, NodeId, Role, SymbolId, Tri};

fn setting(output: &mut Vec<u8>, config: &Config, symbol: SymbolId) {
    let model = config.model();
    if !model[symbol].kind.is_logic() || config.tri(symbol).is_on() {
        return assignment(output, config, symbol);
    }
    output.extend(b"# ");
    output.extend(&model.dialect.output.prefix);
    push_line_part(output, model.raw_name(symbol));
    output.extend(b" is not set\n");
}

fn comment(output: &mut Vec<u8>, opening: &str, text: &[u8], closing: &str) {
    output.extend(opening.as_bytes());
    push_line_part(output, text);
    output.extend(closing.as_bytes());
}

pub(super) fn title_header(output: &mut Vec<u8>, config: &Config) {
    comment(
        output,
        "#\n# Automatically generated file; DO NOT EDIT.\n# ",
        config.model().raw_prompt(NodeId::ROOT),
        "\n#\n",
    );
}

fn has_line(config: &Config, symbol: SymbolId) -> bool {
    let model = config.model();
    let is_in_visible_choice =
        || model[symbol].member_of.is_some_and(|id| config.state(model[id].symbol).visible.is_on());
    config.state(symbol).written || (model.dialect.output.writes_hidden_members && is_in_visible_choice())
}

/// The whole `.config`. `date` goes into the header in dialects that have one there.
pub fn dot_config(config: &Config, date: Option<&str>) -> Vec<u8> {
    let model = config.model();
    let dialect = &config.model().dialect;
    let mut output = Vec::with_capacity(model.nodes.len() * 16);
    match dialect.output.header {
        Header::Title => title_header(&mut output, config),
        Header::VersionAndDate { .. } | Header::Date => {
            output.extend(b"#\n# Automatically generated make config: don't edit\n");
            if let Header::VersionAndDate { project } = dialect.output.header {
                let version = model.find_option(b"KERNELVERSION").map_or(&[][..], |version| config.text(version));
                comment(&mut output, &format!("# {project} version: "), version, "\n");
            }
            if let Some(date) = date {
                comment(&mut output, "# ", date.as_bytes(), "\n");
            }
            output.extend(b"#\n");
        }
        Header::None => {
            if let Some(rules) = dialect.output.sdkconfig {
                sdkconfig::header(&mut output, model, rules);
            }
        }
    }

    let mut done = vec![false; model.symbols.len()];
    let mut open_menus: Vec<NodeId> = Vec::new();
    let mut after_menu_end = false;
    for node in model.node_ids() {
        match model[node].entry {
            Entry::Config(symbol) | Entry::MenuConfig(symbol) | Entry::ConfigDefault(symbol)
                if model.is_option(symbol) =>
            {
                let is_first = !std::mem::replace(&mut done[symbol.index()], true);
                if dialect.output.writes_everything || (is_first && has_line(config, symbol)) {
                    if std::mem::take(&mut after_menu_end) {
                        output.push(b'\n');
                    }
                    sdkconfig::mark(&mut output, config, symbol);
                    setting(&mut output, config, symbol);
                }
            }
            entry @ (Entry::Menu | Entry::Comment) if config.shows_prompt(node) => {
                comment(&mut output, "\n#\n# ", model.raw_prompt(node), "\n#\n");
                after_menu_end = false;
                let is_filled = || {
                    model
                        .descendants(node)
                        .any(|inner| dialect.output.keeps_empty_ifs || model[inner].entry != Entry::If)
                };
                if entry == Entry::Menu
                    && dialect.output.menu_end_comments
                    && (dialect.output.ends_empty_menus || is_filled())
                {
                    open_menus.push(node);
                }
            }
            _ => {}
        }
        while let Some(menu) = open_menus.pop_if(|menu| model[*menu].end.index() == node.index() + 1) {
            comment(&mut output, "# end of ", model.raw_prompt(menu), "\n");
            after_menu_end = true;
        }
    }
    if let Some(rules) = dialect.output.sdkconfig {
        sdkconfig::deprecated_block(&mut output, config, rules);
    }
    output
}

/// Whether two config files differ in nothing but the date in their header.
pub fn same_contents(dialect: &Dialect, old: &[u8], new: &[u8]) -> bool {
    let date_line = match dialect.output.header {
        Header::VersionAndDate { .. } => 3,
        Header::Date => 2,
        Header::Title | Header::None => return old == new,
    };
    let undated = |text| {
        ByteSlice::lines_with_terminator(text)
            .enumerate()
            .filter(move |&(index, line)| index != date_line || line == b"#\n")
            .map(|(_, line)| line)
    };
    undated(old).eq(undated(new))
}

/// Only what differs from the defaults: a defconfig.
pub fn minimal(config: &Config) -> Vec<u8> {
    if let Some(rules) = config.model().dialect.output.sdkconfig {
        return sdkconfig::minimal(config, rules);
    }
    let model = config.model();
    let mut output = Vec::new();
    let mut done = vec![false; model.symbols.len()];
    for node in model.node_ids() {
        // A `configdefault` before the definition also determines the line's position.
        if let Entry::Config(symbol) | Entry::MenuConfig(symbol) | Entry::ConfigDefault(symbol) = model[node].entry
            && model.is_option(symbol)
            && !std::mem::replace(&mut done[symbol.index()], true)
            && config.belongs_in_minimal(symbol)
        {
            setting(&mut output, config, symbol);
        }
    }
    output
}

/// A fragment that makes these edits when it is merged into another config.
pub fn fragment(config: &Config, edits: &[Edit]) -> Vec<u8> {
    let model = config.model();
    let mut wanted = vec![false; model.symbols.len()];
    for edit in edits {
        match model[edit.symbol].role {
            // A file gives a choice its mode through the members.
            Role::Choice(choice) if config.tri(edit.symbol) != Tri::Yes => {
                for member in model[choice].members.iter() {
                    wanted[member.index()] = true;
                }
            }
            Role::Choice(choice) => {
                if let Some(member) = config.picked(choice) {
                    wanted[member.index()] = true;
                }
            }
            _ => wanted[edit.symbol.index()] = config.state(edit.symbol).written,
        }
    }
    let mut output = Vec::new();
    for symbol in model.options().filter(|symbol| wanted[symbol.index()]) {
        setting(&mut output, config, symbol);
    }
    output
}
