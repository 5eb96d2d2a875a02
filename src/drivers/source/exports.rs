//! The functions and variables that a C or assembler file exports.

use bstr::ByteSlice;

use super::directives;
use super::lexer::{Lexer, is_name};
use super::words_with;
use crate::drivers::condition::{Branches, Condition};

const TRACEPOINT: &str = "__tracepoint_";
const STATIC_CALL: &str = "__SCK__";

/// Each name in an `EXPORT_SYMBOL` or a macro like it, with the condition from the `#if` lines around it.
pub fn exports(text: &[u8]) -> Vec<(String, Condition)> {
    let names: Vec<(usize, String)> = words_with(text, "EXPORT_")
        .filter_map(|(at, end)| Some((at, exported(&text[at..end], &text[end..])?)))
        .collect();
    if names.is_empty() {
        return Vec::new();
    }
    let mut directives = directives::all(text).into_iter().peekable();
    let mut branches = Branches::default();
    let mut end_of_directive = 0;
    let mut all = Vec::new();
    for (at, name) in names {
        while let Some(directive) = directives.next_if(|directive| directive.at < at) {
            directive.follow(&mut branches);
            end_of_directive = directive.at + super::lexer::line_length(&text[directive.at..]);
        }
        // In a `#define`, the name is a parameter.
        if at >= end_of_directive {
            all.extend(branches.condition().map(|when| (name, when)));
        }
    }
    all
}

fn exported(macro_name: &[u8], after: &[u8]) -> Option<String> {
    const MAX_ARGUMENT_BYTES: usize = 300;
    if !macro_name.starts_with(b"EXPORT_") && !macro_name.contains_str("EXPORT_SYMBOL") {
        return None;
    }
    let tokens: Vec<&[u8]> = Lexer::new(&after[..after.len().min(MAX_ARGUMENT_BYTES)]).take(3).collect();
    let [b"(", name, b")" | b","] = tokens[..] else { return None };
    let prefix = match macro_name {
        _ if macro_name.contains_str("TRACEPOINT") => TRACEPOINT,
        _ if macro_name.contains_str("STATIC_CALL") => STATIC_CALL,
        _ => "",
    };
    is_name(name).then(|| format!("{prefix}{}", name.as_bstr()))
}

/// The name that [`exports`] gives for a linker's symbol. A tracepoint or a static call has several symbols.
pub fn export_name(symbol: &str) -> String {
    let aliases = [
        ("__traceiter_", TRACEPOINT),
        ("__SCK__tp_func_", TRACEPOINT),
        ("__SCT__tp_func_", TRACEPOINT),
        ("__SCT__", STATIC_CALL),
    ];
    let renamed = aliases.iter().find_map(|(alias, prefix)| Some(format!("{prefix}{}", symbol.strip_prefix(alias)?)));
    renamed.unwrap_or_else(|| symbol.to_owned())
}
