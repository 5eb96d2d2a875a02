//! What matters in a pasted line: of a config file, a checker, a diff, C code or `lspci`.

use crate::kconfig::model::Model;

const MAX_NAMES: usize = 50;

/// None for what a person would type: a name, or a name with some words.
pub fn names(model: &Model, line: &str) -> Vec<String> {
    let line = without_colours(line);
    if let Some(name) = leading_name(model, &line) {
        let others = prefixed_names(model, &line).into_iter().filter(|other| *other != name);
        return std::iter::once(name.to_owned()).chain(others).collect();
    }
    let names = prefixed_names(model, &line);
    let has_pattern = line.contains(['^', '|']) && !line.contains(' ') || line.contains(".*") || line.ends_with('$');
    let words =
        line.split_whitespace().filter(|word| !word.starts_with('=') && !word.contains("is:") && !word.contains("in:"));
    let is_plain = |word: &str| word.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
    let is_typed = names.len() == 1 && words.clone().count() <= 3 && words.clone().all(is_plain);
    let is_class = !line.contains(' ') && line.contains('[') && !line.starts_with('[');
    if has_pattern || is_typed || is_class { Vec::new() } else { names }
}

/// The maker and the product in a line of `lspci` that has no ids: `00:1f.6 Kind: Maker Product (rev 10)`.
pub fn device_name(line: &str) -> Option<&str> {
    let (slot, rest) = line.split_once(' ')?;
    let is_slot_letter = |letter: char| letter.is_ascii_hexdigit() || letter == ':' || letter == '.';
    if !slot.contains(':') || !slot.contains('.') || !slot.chars().all(is_slot_letter) {
        return None;
    }
    let (_, name) = rest.split_once(": ")?;
    name.split(" (rev ").next()
}

/// `NAME=value`, `# NAME is not set` or `NAME: missing`, after any sign of a list or a diff.
fn leading_name<'a>(model: &Model, line: &'a str) -> Option<&'a str> {
    let line = line.trim_start_matches(['#', '-', '+', '*', '<', '>', ' ', '\t']);
    let (name, rest) = line.split_at(line.find(|letter| !is_name_letter(letter))?);
    let has_prefix = model.strip_prefix(name.as_bytes()).len() < name.len();
    let is_upper_case = !name.contains(|letter: char| letter.is_lowercase()) && name.contains(char::is_uppercase);
    // `NAME =m` is a name and a filter, and `console=ttyS0` is a value.
    let is_name = if rest.starts_with('=') || rest.starts_with(" = ") || rest.trim_end() == " is not set" {
        has_prefix
            || is_upper_case
            || model.find_option(name.as_bytes()).is_some()
            || is_set_to_logic(model, name, rest)
    } else {
        // Kernel messages start in the same way, with `PCI:` or `ACPI:`.
        let is_verdict = rest.starts_with(':') && rest.split_whitespace().count() <= 2;
        is_verdict && model.find_option(name.as_bytes()).is_some()
    };
    is_name.then_some(name)
}

fn is_set_to_logic(model: &Model, name: &str, rest: &str) -> bool {
    let value = rest.trim_start_matches([' ', '=']);
    model.find_typed(name.as_bytes()).is_some_and(|it| model[it].kind.is_number() || matches!(value, "y" | "m" | "n"))
}

fn prefixed_names<'a>(model: &Model, line: &'a str) -> Vec<String> {
    let is_name = |word: &&'a str| {
        let bare = model.strip_prefix(word.as_bytes());
        let has_prefix = bare.len() < word.len() && !bare.is_empty() && word.starts_with(char::is_uppercase);
        // Where names carry their own prefix, as `BR2_` in Buildroot.
        let is_bare_name =
            model.dialect.output.prefix.is_empty() && word.contains('_') && model.find_option(bare).is_some();
        has_prefix || is_bare_name
    };
    let mut names: Vec<String> = Vec::new();
    for name in line.split(|letter| !is_name_letter(letter)).filter(is_name).take(MAX_NAMES) {
        if !names.iter().any(|known| known == name) {
            names.push(name.to_owned());
        }
    }
    names
}

fn is_name_letter(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// Without sequences such as `ESC [ 1 ; 31 m`, of which a paste may have lost the ESC.
fn without_colours(line: &str) -> String {
    let mut parts = line.split('[');
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let after_numbers = part.trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == ';');
        let is_colour = after_numbers.len() < part.len() || plain.ends_with('\x1b');
        match after_numbers.strip_prefix('m') {
            Some(rest) if is_colour => plain.push_str(rest),
            _ => plain.extend(["[", part]),
        }
    }
    plain.replace('\x1b', "")
}
