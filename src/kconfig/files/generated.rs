//! What the build reads: `auto.conf`, `autoconf.h` and their companions.

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::format::{assignment, push_line_part, push_quoted};
use super::write::title_header;
use crate::kconfig::dialect::GeneratedSymbols;
use crate::kconfig::eval::{Config, number};
use crate::kconfig::model::{Kind, NodeId, Role, SymbolId, Tri};
use crate::kconfig::text::close_raw_string;

/// The symbols that the files list, in the order of the C tools' hash table.
fn listed(config: &Config) -> Vec<SymbolId> {
    let model = config.model();
    let has_negatives = model.dialect.output.generated.symbols == GeneratedSymbols::WithNegatives;
    let is_listed = |&symbol: &SymbolId| match (model[symbol].role, model[symbol].kind) {
        (Role::Named, Kind::String) => config.state(symbol).written,
        (_, Kind::Unknown) => false,
        (Role::Choice(_), _) => has_negatives && !model.raw_name(symbol).is_empty(),
        (Role::Named, kind) => {
            has_negatives || (config.state(symbol).written && (kind.is_text() || config.tri(symbol).is_on()))
        }
        _ => false,
    };
    let mut symbols: Vec<SymbolId> = model.symbol_ids().filter(is_listed).collect();
    symbols.sort_by_cached_key(|&symbol| model.table_position(symbol));
    symbols
}

fn push_name(output: &mut Vec<u8>, opening: &str, config: &Config, symbol: SymbolId) {
    output.extend(opening.as_bytes());
    output.extend(&config.model().dialect.output.prefix);
    push_line_part(output, config.model().raw_name(symbol));
}

/// The value as a compiler needs it: a hex has its `0x`.
fn literal(config: &Config, symbol: SymbolId) -> Vec<u8> {
    let text = config.text(symbol);
    let lacks_prefix = config.model()[symbol].kind == Kind::Hex && number::hex_digits(text).is_none();
    [if lacks_prefix { &b"0x"[..] } else { b"" }, &text.replace("\r", " ")].concat()
}

pub fn auto_conf(config: &Config) -> Vec<u8> {
    let mut output = Vec::new();
    title_header(&mut output, config);
    for symbol in listed(config) {
        if config.model().dialect.output.generated.quotes_strings {
            assignment(&mut output, config, symbol);
        } else {
            push_name(&mut output, "", config, symbol);
            output.push(b'=');
            push_line_part(&mut output, config.text(symbol));
            output.push(b'\n');
        }
    }
    output
}

pub fn tristate_conf(config: &Config) -> Vec<u8> {
    let mut output = Vec::new();
    title_header(&mut output, config);
    for symbol in listed(config).into_iter().filter(|&symbol| config.model()[symbol].kind == Kind::Tristate) {
        push_name(&mut output, "", config, symbol);
        output.extend(if config.tri(symbol) == Tri::Yes { b"=Y\n" } else { b"=M\n" });
    }
    output
}

pub fn autoconf_h(config: &Config) -> Vec<u8> {
    let model = config.model();
    let has_negatives = model.dialect.output.generated.symbols == GeneratedSymbols::WithNegatives;
    let mut output = b"/*\n".to_vec();
    // The tools that quote strings in auto.conf also pad this comment.
    let padding = if model.dialect.output.generated.quotes_strings { &b" *\n"[..] } else { b"" };
    output.extend([padding, b" * Automatically generated file; DO NOT EDIT.\n * "].concat());
    push_line_part(&mut output, &model.raw_prompt(NodeId::ROOT).replace("*/", "* /").replace("\r", " "));
    output.extend([b"\n", padding, b" */\n"].concat());
    for symbol in listed(config) {
        push_name(&mut output, "#define ", config, symbol);
        output.extend(if config.tri(symbol) == Tri::Module { &b"_MODULE "[..] } else { b" " });
        let value = literal(config, symbol);
        match model[symbol].kind {
            Kind::String if model.dialect.output.raw_strings => {
                push_quoted(&mut output, &close_raw_string(&value), true)
            }
            Kind::String => push_quoted(&mut output, &value, false),
            Kind::Int | Kind::Hex if has_negatives && config.text(symbol).is_empty() => output.push(b'0'),
            Kind::Int | Kind::Hex => push_line_part(&mut output, &value),
            _ => output.push(if config.tri(symbol).is_on() { b'1' } else { b'0' }),
        }
        output.push(b'\n');
    }
    output
}

pub fn rustc_cfg(config: &Config) -> Vec<u8> {
    let mut output = Vec::new();
    for symbol in listed(config) {
        if config.model()[symbol].kind.is_logic() {
            if !config.tri(symbol).is_on() {
                continue;
            }
            push_name(&mut output, "--cfg=", config, symbol);
            output.push(b'\n');
        }
        push_name(&mut output, "--cfg=", config, symbol);
        output.push(b'=');
        push_quoted(&mut output, &literal(config, symbol), false);
        output.push(b'\n');
    }
    output
}

/// The make rules that remake `auto_conf` when a Kconfig file, or a variable that one reads, changes.
pub fn dependency_rules(config: &Config, auto_conf: &[u8]) -> Vec<u8> {
    let model = config.model();
    let is_newer_layout = model.dialect.output.generated.names_autoconfig_first;
    let mut seen = rustc_hash::FxHashSet::default();
    let names = model.files.iter().map(|file| &file.name[..]).filter(|&name| seen.insert(name));
    let mut files: Vec<Vec<u8>> = names.map(|name| [b"\t", name, b" \\\n"].concat()).collect();
    let target = if is_newer_layout { b"$(autoconfig)" } else { auto_conf };
    let tests = model.variables.iter().map(|(name, value)| {
        let value = value.replace("\n", " ");
        let gap = if is_newer_layout { &b"\n"[..] } else { b"" };
        [gap, b"ifneq \"$(", name, b")\" \"", &value, b"\"\n", target, b": FORCE\nendif\n"].concat()
    });
    let tests = tests.collect::<Vec<_>>().concat();
    if is_newer_layout {
        let rule = b"\n$(autoconfig): $(deps_config)\n$(deps_config): ;\n";
        return [b"autoconfig := ", auto_conf, b"\n\ndeps_config := \\\n", &files.concat(), rule, &tests].concat();
    }
    files.reverse();
    [
        b"deps_config := \\\n",
        &files.concat()[..],
        b"\n",
        auto_conf,
        b": $(deps_config)\n\n",
        &tests,
        b"\n$(deps_config): ;\n",
    ]
    .concat()
}

/// The stamp files to touch, relative to the folder of `auto.conf`: those of the symbols that differ
/// between two versions of it.
pub fn changed_stamps(config: &Config, old: &[u8], new: &[u8]) -> Vec<Vec<u8>> {
    let dialect = &config.model().dialect;
    let values = |text| -> FxHashMap<&[u8], &[u8]> {
        ByteSlice::lines(text)
            .filter_map(|line| line.strip_prefix(&dialect.output.prefix[..])?.split_once_str("="))
            .collect()
    };
    let old = values(old);
    let new = values(new);
    let changed = new.keys().filter(|name| old.get(*name) != new.get(*name));
    let names = changed.chain(old.keys().filter(|name| !new.contains_key(*name)));
    // A name from a damaged file must not escape the folder.
    let safe = names.filter(|name| {
        !name.is_empty() && name.iter().all(|&byte| byte.is_ascii_alphanumeric() || b"_-".contains(&byte))
    });
    safe.map(|name| {
        if dialect.output.generated.nested_stamps {
            [name.to_ascii_lowercase().replace("_", "/").trim_start_with(|c| c == '/'), b".h"].concat()
        } else {
            name.to_vec()
        }
    })
    .collect()
}
