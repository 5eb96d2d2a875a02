//! The parts of a `sdkconfig` that a `.config` lacks, and the minimal form, `sdkconfig.defaults`.

use bstr::ByteSlice;

use super::{DEFAULT_MARK, DEPRECATED_END, DEPRECATED_START, GENERATED_NOTICE};
use crate::kconfig::dialect::{RenameRule, Sdkconfig};
use crate::kconfig::eval::{Config, number};
use crate::kconfig::files::write::{assignment, push_line_part, push_quoted};
use crate::kconfig::model::{Kind, Model, SymbolId};

fn title(output: &mut Vec<u8>, model: &Model, rules: Sdkconfig, kind: &str) {
    output.extend(b"# Espressif IoT Development Framework (ESP-IDF) ");
    if rules.header_has_version {
        push_line_part(output, &model.sdkconfig.idf_version);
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
        let old_names = model.sdkconfig.old_names.get(model.raw_name(symbol)).filter(|_| is_written);
        old_names.into_iter().flatten().for_each(|old| deprecated_line(&mut lines, config, symbol, old, rules.renames));
    }
    if !lines.is_empty() {
        output.extend([b"\n", DEPRECATED_START, b"\n", &lines, DEPRECATED_END, b"\n"].concat());
    }
}

fn deprecated_line(output: &mut Vec<u8>, config: &Config, symbol: SymbolId, old: &[u8], rule: RenameRule) {
    let (model, text) = (config.model(), config.text(symbol));
    let (kind, is_on) = (model[symbol].kind, config.tri(symbol).is_on());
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
        format!("# This file was generated using idf.py save-defconfig{menu}. It can be edited manually.\n")
            .into_bytes();
    title(&mut output, model, rules, "Minimal Configuration");
    // The build reads the chip from this file, and takes esp32 if it finds none.
    let target = model.find_option(b"IDF_TARGET").filter(|&target| config.text(target) != b"esp32");
    if let Some(target) = target {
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
