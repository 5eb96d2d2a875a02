//! The parts of a `sdkconfig` that a `.config` lacks, and the minimal form, `sdkconfig.defaults`.

use bstr::ByteSlice;

use super::{DEFAULT_MARK, DEPRECATED_END, DEPRECATED_START, GENERATED_NOTICE};
use crate::kconfig::dialect::{RenameRule, Sdkconfig};
use crate::kconfig::eval::{Config, number};
use crate::kconfig::files::format::{assignment, push_line_part, push_quoted};
use crate::kconfig::model::{Kind, Model, SymbolId};

fn title(output: &mut Vec<u8>, model: &Model, rules: Sdkconfig, kind: &str) {
    output.extend(format!("# {} ", rules.framework).bytes());
    if rules.header_has_version {
        push_line_part(output, &model.sdkconfig.framework_version);
        output.push(b' ');
    }
    output.extend(format!("Project {kind}\n#\n").bytes());
}

pub fn header(output: &mut Vec<u8>, model: &Model, rules: Sdkconfig) {
    output.extend([b"#\n", GENERATED_NOTICE, b"\n"].concat());
    title(output, model, rules, "Configuration");
}

/// Appends the `# default:` line, if the symbol gets one.
pub fn mark(output: &mut Vec<u8>, config: &Config, symbol: SymbolId) {
    let marks = config.model().dialect.output.sdkconfig.is_some_and(|rules| rules.marks_defaults);
    if marks && config.is_marked_as_default(symbol) {
        output.extend([DEFAULT_MARK, b"\n"].concat());
    }
}

/// Each value again under its old names: once for every definition of its symbol, as the tool has it.
pub fn deprecated_block(output: &mut Vec<u8>, config: &Config, rules: Sdkconfig) {
    let model = config.model();
    let mut lines = Vec::new();
    for symbol in model.node_ids().filter_map(|node| model[node].symbol()) {
        let is_written = model.is_option(symbol) && config.state(symbol).written;
        if is_written && let Some(old_names) = model.sdkconfig.old_names.get(model.raw_name(symbol)) {
            for old in old_names {
                deprecated_line(&mut lines, config, symbol, old, rules.renames);
            }
        }
    }
    if !lines.is_empty() {
        output.extend([b"\n", DEPRECATED_START, b"\n", &lines, DEPRECATED_END, b"\n"].concat());
    }
}

fn deprecated_line(output: &mut Vec<u8>, config: &Config, symbol: SymbolId, old: &[u8], rule: RenameRule) {
    let model = config.model();
    let text = config.text(symbol);
    let kind = model[symbol].kind;
    let is_on = config.tri(symbol).is_on();
    let is_inverted = model.sdkconfig.rename_by_old.get(old).is_some_and(|rename| rename.is_inverted);
    let name = [&model.dialect.output.prefix, old].concat();
    if rule != RenameRule::Value && is_inverted {
        return output.extend([&name[..], if is_on || kind.is_text() { b"=n\n" } else { b"=y\n" }].concat());
    }
    if kind.is_logic() && is_on == is_inverted {
        return output.extend([b"# ", &name[..], b" is not set\n"].concat());
    }
    output.extend([&name[..], b"="].concat());
    match kind {
        Kind::String => push_quoted(output, text, false),
        Kind::Hex if rule == RenameRule::Value && number::hex_digits(text).is_none() => {
            push_line_part(output, &[b"0x", text].concat());
        }
        _ => push_line_part(output, if is_inverted && kind.is_logic() { b"y" } else { text }),
    }
    output.push(b'\n');
}

/// What `idf.py save-defconfig` writes.
pub fn minimal(config: &Config, rules: Sdkconfig) -> Vec<u8> {
    let model = config.model();
    let menu = if rules.minimal_header_names_menu { " or menuconfig [D] key" } else { "" };
    let mut output =
        format!("# This file was generated using {}{menu}. It can be edited manually.\n", rules.save_command)
            .into_bytes();
    title(&mut output, model, rules, "Minimal Configuration");
    // The build reads the chip from this file, and uses its default if it finds none.
    let target = model.find_option(rules.target_symbol.as_bytes());
    if let Some(target) = target
        && config.text(target) != rules.default_target.as_bytes()
    {
        mark(&mut output, config, target);
        if rules.indents_marked_header && rules.marks_defaults && config.is_marked_as_default(target) {
            output = output.lines_with_terminator().flat_map(|line| [b"    ", line].concat()).collect();
        }
        assignment(&mut output, config, target);
    }
    for symbol in model.options().filter(|&symbol| config.belongs_in_minimal(symbol)) {
        mark(&mut output, config, symbol);
        assignment(&mut output, config, symbol);
    }
    output
}
