//! Lines that look like settings and have no effect, and how to spell them so that they do.

use bstr::ByteSlice;

use crate::kconfig::eval::number;
use crate::kconfig::model::{Kind, Model, SymbolId};
use crate::kconfig::text::excerpt;

pub(super) fn is_name_byte(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"_-./".contains(&byte)
}

/// Pasted text has no-break and zero-width spaces. In Latin-1 those are not UTF-8, and decode to the replacement.
pub(super) fn is_blank(character: char) -> bool {
    character.is_whitespace() || matches!(character, char::REPLACEMENT_CHARACTER | '\u{200b}' | '\u{feff}')
}

/// The option that a word names, even without its prefix or in lower case.
pub(super) fn loosely_named(model: &Model, word: &[u8]) -> Option<SymbolId> {
    let bare = model.strip_prefix(word);
    let in_upper_case = || if bare == word { None } else { model.find_option(&bare.to_ascii_uppercase()) };
    model.find_option(bare).or_else(in_upper_case)
}

/// Strips what mail quoting, a diff, a list bullet, another comment syntax or `grep -n` puts before a setting.
pub(super) fn without_decoration(line: &[u8]) -> &[u8] {
    let head = line.split_str("=").next().unwrap_or_default().trim_end_with(|c| " :".contains(c));
    let after_place = head.rfind_byte(b':').filter(|&colon| !head[..colon].contains(&b' '));
    let line = after_place.map_or(line, |colon| &line[colon + 1..]);
    line.trim_start_with(|c| !c.is_ascii_alphanumeric() && c != '_')
}

/// Whether the words after a name are `is not set`, allowing for a typo.
pub(super) fn resembles_not_set(rest: &[u8]) -> bool {
    let words = rest.fields_with(is_blank).take(4).map(|word| word.to_ascii_lowercase());
    let words: Vec<String> = words.map(|word| word.chars().filter(char::is_ascii_alphabetic).collect()).collect();
    let text = words.join(" ");
    words.starts_with(&["is", "not", "set"].map(String::from))
        || ["not set", "unset", "is unset", "isnt set"].contains(&text.as_str())
        || (text.len() < 16 && strsim::osa_distance(&text, "is not set") <= 1)
}

/// Finds a setting inside `text`, the rest of a line, as `cat` produces when a file has no final newline. In a comment,
/// a setting after a space is only a mention.
pub(super) fn swallowed<'a>(model: &Model, text: &'a [u8], is_comment: bool) -> Option<&'a [u8]> {
    const MAX_SEARCHED_BYTES: usize = 4096;
    let text = &text[text.len().saturating_sub(MAX_SEARCHED_BYTES)..];
    let prefix = &model.dialect.output.prefix[..];
    // The start of the prefixed option name that ends at `end`.
    let name_before = |end: usize| {
        let first = text[..end].iter().rposition(|&byte| !is_name_byte(byte)).map_or(0, |last| last + 1);
        let mut starts =
            (first.max(end.saturating_sub(200))..end).filter(|&start| text[start..end].starts_with(prefix));
        starts.find(|start| model.find_option(&text[start + prefix.len()..end]).is_some())
    };
    let assigned = text.find_iter("=").filter_map(name_before).find(|&start| {
        let before = &text[..start];
        let is_in_comment = is_comment || before.contains(&b'#');
        !is_in_comment || (!prefix.is_empty() && before.last().is_some_and(u8::is_ascii_alphanumeric))
    });
    let unset = || {
        let start = name_before(text.strip_suffix(b" is not set")?.len())?;
        let start = text[..start].strip_suffix(b"# ")?.len();
        (!is_comment || text[..start].last().is_some_and(u8::is_ascii_alphanumeric)).then_some(start)
    };
    assigned.or_else(unset).map(|start| &text[start..])
}

pub(super) fn describe_swallowed(line: &[u8], setting: &[u8]) -> String {
    format!("`{}` holds a second setting, which is ignored: put {} on its own line", excerpt(line), excerpt(setting))
}

pub(super) fn prefixed(model: &Model, symbol: SymbolId) -> String {
    excerpt(&[&model.dialect.output.prefix, model.raw_name(symbol)].concat())
}

/// Says that the line is ignored, as the tree's own tool ignores it, and how to write it.
pub(super) fn respelling(model: &Model, line: &[u8], symbol: SymbolId, value: &[u8]) -> String {
    if line.starts_with(b"-") && !line.starts_with(b"- ") {
        return format!("`{}` is ignored: a diff removes this line, so delete it", excerpt(line));
    }
    let kind = model[symbol].kind;
    let name = prefixed(model, symbol);
    let bare = value.trim_with(|c| c.is_whitespace() || "\"'`\u{201c}\u{201d}\u{201e}\u{2018}\u{2019}".contains(c));
    let first_word = bare.fields_with(is_blank).next().unwrap_or_default().trim_end_with(|c| ";,`".contains(c));
    let advice = match (kind, &first_word.to_ascii_lowercase()[..]) {
        (Kind::String, _) => format!("write {name}=\"{}\"", excerpt(bare)),
        (Kind::Bool | Kind::Tristate, b"y" | b"yes" | b"1" | b"true" | b"on") => format!("write {name}=y"),
        (Kind::Bool | Kind::Tristate, b"n" | b"no" | b"0" | b"false" | b"off") => format!("write # {name} is not set"),
        (Kind::Tristate, b"m") => format!("write {name}=m"),
        (Kind::Bool, b"m") => format!("a bool cannot be a module: write {name}=y"),
        (Kind::Bool, _) => "the value of a bool is y or n".into(),
        (Kind::Tristate, _) => "the value of a tristate is y, m or n".into(),
        _ if number::is_valid(&model.dialect, kind, first_word) => format!("write {name}={}", excerpt(first_word)),
        (Kind::Hex, _) => "the value must be a hexadecimal number".into(),
        _ => "the value must be a decimal number without leading zeros".into(),
    };
    let has_odd_blank = kind != Kind::String && line.chars().any(|it| it.is_whitespace() && !it.is_ascii());
    let blanks = if has_odd_blank { ", with plain spaces" } else { "" };
    format!("`{}` is ignored: {advice}{blanks}", excerpt(line))
}
