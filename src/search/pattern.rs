//! Regular expressions over names.

use regex::bytes::{Regex, RegexBuilder};

use crate::kconfig::model::Model;

/// These keep the slowest pattern quick on the largest tree.
const MAX_LENGTH: usize = 400;
const MAX_COMPILED_BYTES: usize = 32 << 10;

pub enum Parsed {
    Pattern(Regex),
    TooCostly,
    Text,
}

fn looks_like_pattern(text: &str) -> bool {
    let has_class = text.find('[').is_some_and(|start| text[start..].contains(']'));
    let has_sign = text.contains(['^', '$', '|']) || [".*", ".+", "\\d", "\\w"].iter().any(|sign| text.contains(sign));
    // `$(TOPDIR)` and `${HOME}` are parts of values.
    (has_class || has_sign) && !text.contains("$(") && !text.contains("${")
}

pub fn parse(model: &Model, text: &str) -> Parsed {
    if !looks_like_pattern(text) {
        return Parsed::Text;
    }
    if text.len() > MAX_LENGTH {
        return Parsed::TooCostly;
    }
    let mut builder = RegexBuilder::new(&with_optional_prefix(model, text));
    builder.unicode(false).case_insensitive(true).size_limit(MAX_COMPILED_BYTES);
    match builder.build() {
        Ok(regex) => Parsed::Pattern(regex),
        Err(regex::Error::CompiledTooBig(_)) => Parsed::TooCostly,
        Err(_) => Parsed::Text,
    }
}

/// Names are matched without `CONFIG_`, which people type all the same.
fn with_optional_prefix(model: &Model, text: &str) -> String {
    let mut pattern = String::new();
    for part in text.split_inclusive(['^', '|', '(']) {
        let prefix = part.len() - model.strip_prefix(part.as_bytes()).len();
        if prefix > 0 {
            pattern.push_str(&format!("^(?:{})?", &part[..prefix]));
        }
        pattern.push_str(&part[prefix..]);
    }
    pattern
}
