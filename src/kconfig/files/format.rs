//! The text of one assignment, which all output formats share.

use crate::kconfig::eval::Config;
use crate::kconfig::model::{Kind, SymbolId};

/// Appends text from the tree or the environment, with newlines replaced by spaces.
pub(super) fn push_line_part(output: &mut Vec<u8>, text: &[u8]) {
    output.extend(text.iter().map(|&byte| if byte == b'\n' { b' ' } else { byte }));
}

pub(super) fn push_quoted(output: &mut Vec<u8>, text: &[u8], raw: bool) {
    output.push(b'"');
    for &byte in text {
        if !raw && matches!(byte, b'"' | b'\\') {
            output.push(b'\\');
        }
        push_line_part(output, &[byte]);
    }
    output.push(b'"');
}

/// Appends `CONFIG_X=value` and a line feed. n is written like any other value.
pub fn assignment(output: &mut Vec<u8>, config: &Config, symbol: SymbolId) {
    let model = config.model();
    output.extend(&model.dialect.output.prefix);
    push_line_part(output, model.raw_name(symbol));
    output.push(b'=');
    match (model[symbol].kind, config.text(symbol)) {
        (Kind::String, text) => push_quoted(output, text, model.dialect.output.raw_strings),
        (Kind::Int, b"") if model.dialect.output.writes_everything => output.push(b'0'),
        (_, text) => push_line_part(output, text),
    }
    output.push(b'\n');
}
