//! What a typed or pasted query could mean to the driver index.

use crate::drivers::condition::is_symbol_name;
use crate::drivers::id::{Bus, Id};
use crate::drivers::machine::ids_on_line;
use crate::drivers::tree::{Tree, split};
use crate::kconfig::model::Model;

/// What linkers, compilers, depmod and the module loader put before the name of a missing symbol.
const BEFORE_SYMBOL: [&str; 7] = [
    "undefined reference to",
    "undefined references to",
    "undefined symbol",
    "undefined hidden symbol",
    "unknown symbol",
    "implicit declaration of function",
    "call to undeclared function",
];
const DRIVER_LABEL: &str = "kernel driver in use:";
const MODULES_LABEL: &str = "kernel modules:";

#[derive(Debug, PartialEq, Eq)]
pub enum Meaning<'a> {
    /// A module, a folder, a device, a driver or a function.
    Word(&'a str),
    /// From a `.ko` file's name, or a line of `lsmod`.
    Module(&'a str),
    Ids(Vec<Id>),
    Compatibles(Vec<Id>),
    /// From an error message, or written as a call.
    Symbol(&'a str),
    /// From `lspci -k`.
    Bound {
        driver: Option<&'a str>,
        modules: Vec<&'a str>,
    },
    Source {
        path: &'a str,
        line: Option<usize>,
    },
}

impl<'a> Meaning<'a> {
    pub fn new(model: &Model, typed: &'a str) -> Option<Self> {
        let word = typed.trim().as_bytes();
        let is_option = model.strip_prefix(word).len() < word.len() || model.find_option(word).is_some();
        if is_option && !word.iter().any(u8::is_ascii_lowercase) { None } else { Self::parse(typed) }
    }

    pub fn parse(typed: &'a str) -> Option<Self> {
        let typed = typed.trim();
        let words: Vec<&str> = typed.split_whitespace().collect();
        let pasted = missing_symbol(typed).map(Self::Symbol).or_else(|| bound(typed)).or_else(|| source(&words));
        let pasted = pasted.or_else(|| missing_module(typed).map(Self::Module));
        if pasted.is_some() {
            return pasted;
        }
        if let Some(ids) = ids_on_line(typed) {
            return Some(Self::Ids(ids));
        }
        let quoted: Vec<&str> = typed.split('"').skip(1).step_by(2).collect();
        if !quoted.is_empty() && (typed.starts_with('"') || typed.trim_start_matches('.').starts_with("compatible")) {
            return Some(Self::Compatibles(quoted.iter().map(|name| Id::named(Bus::DeviceTree, name)).collect()));
        }
        match words[..] {
            [word] if word.contains('=') => None,
            [word] => {
                let module = module_file(word).map(Self::Module);
                module.or_else(|| function(word).map(Self::Symbol)).or(Some(Self::Word(word)))
            }
            // A line of `lsmod` starts with a name, a size and a count.
            [name, size, users, ..]
                if size.len() > 3 && size.parse::<u64>().is_ok() && users.parse::<i64>().is_ok() =>
            {
                Some(Self::Module(name))
            }
            _ => None,
        }
    }
}

/// `e1000e`, for `kernel/drivers/net/e1000e.ko.xz`.
pub fn module_file(path: &str) -> Option<&str> {
    let (name, ending) = split(path).1.rsplit_once(".ko")?;
    ["", ".xz", ".gz", ".zst"].contains(&ending).then_some(name)
}

fn is_name_char(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

/// What follows a phrase that is given in lower case.
fn after<'a>(text: &'a str, phrase: &str) -> Option<&'a str> {
    Some(&text[text.to_ascii_lowercase().find(phrase)? + phrase.len()..])
}

fn missing_symbol(text: &str) -> Option<&str> {
    // modpost: `"name" [module.ko] undefined!`
    if let Some((before, _)) = text.split_once("] undefined") {
        return before.rsplit('"').nth(1).filter(|name| is_symbol_name(name));
    }
    let rest =
        BEFORE_SYMBOL.iter().find_map(|phrase| after(text, phrase).filter(|it| !it.starts_with(is_name_char)))?;
    let rest = rest.trim_start_matches(|c| !is_name_char(c));
    let (name, following) = rest.split_at(rest.find(|c| !is_name_char(c)).unwrap_or(rest.len()));
    // As in "Unknown symbol in module".
    let is_prose = !name.contains('_') && following.strip_prefix(' ').is_some_and(|it| it.starts_with(is_name_char));
    (!name.is_empty() && !is_prose).then_some(name)
}

/// `modprobe: FATAL: Module name not found`.
fn missing_module(text: &str) -> Option<&str> {
    let (name, rest) = after(text, "module ")?.split_once(' ')?;
    rest.starts_with("not found").then_some(name)
}

/// `name()`, or `name+0x12/0x40` from a stack trace.
fn function(word: &str) -> Option<&str> {
    let name = word.strip_suffix("()").or(word.split_once("+0x").map(|(name, _)| name));
    name.filter(|name| is_symbol_name(name))
}

fn bound(text: &str) -> Option<Meaning<'_>> {
    let value = |label: &str| {
        let line = after(text, label)?.lines().next()?;
        // Pasted lines may have been joined.
        let end = line.to_ascii_lowercase().find(MODULES_LABEL).unwrap_or(line.len());
        Some(line[..end].trim()).filter(|value| !value.is_empty())
    };
    let driver = value(DRIVER_LABEL);
    let names = value(MODULES_LABEL).unwrap_or_default().split([',', ' ']);
    let modules: Vec<&str> = names.filter(|name| !name.is_empty()).collect();
    (driver.is_some() || !modules.is_empty()).then_some(Meaning::Bound { driver, modules })
}

/// The first word that is a source file's path. Among other words it needs a folder or a line to count as one.
fn source<'a>(words: &[&'a str]) -> Option<Meaning<'a>> {
    // As editors take it: `file +123` or `+123 file`.
    let editor_line = words.iter().find_map(|word| word.strip_prefix('+')?.parse().ok());
    words.iter().find_map(|word| {
        let (path, line) = place(word)?;
        let line = line.or(editor_line);
        (words.len() == 1 || line.is_some() || path.contains('/')).then_some(Meaning::Source { path, line })
    })
}

/// `file`, `file:12`, `file:12:3:`, `file+12`, `file(12)` or `file#L12`, perhaps in quotes or brackets.
fn place(word: &str) -> Option<(&str, Option<usize>)> {
    let is_path_char = |c: char| c.is_alphanumeric() || "_-./~+@".contains(c);
    let word = word.trim_start_matches(['(', '[', '<', '"', '\'', '`', '‘']);
    let word = word.split_once("://").map_or(word, |(_, address)| address);
    let run = &word[..word.find(|c| !is_path_char(c)).unwrap_or(word.len())];
    let has_line = |(_, digits): &(&str, &str)| digits.parse::<usize>().is_ok();
    let path = run.rsplit_once('+').filter(has_line).map_or(run, |(path, _)| path).trim_end_matches('.');
    let name = split(path).1;
    if name.starts_with('.') || !(Tree::is_source(name) || name.ends_with(".o")) {
        return None;
    }
    let rest = &word[path.len()..];
    let number = [":", "+", "(", "#L", "#n"].iter().find_map(|separator| rest.strip_prefix(separator));
    let digits = number.and_then(|number| number.split(|c: char| !c.is_ascii_digit()).next());
    Some((path, digits.and_then(|digits| digits.parse().ok())))
}
