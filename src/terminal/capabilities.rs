//! The terminal's capabilities, from `TERM` and the locale.

/// Each level includes the ones before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    /// Moves, scrolls, erases to the end of a line, and has bold, underlined and reversed text.
    Vt100,
    /// Also hides the cursor, and erases a number of characters.
    Vt220,
    /// Also has, or ignores, colours, the alternate screen, the mouse and bracketed paste.
    Xterm,
}

#[derive(Debug, Clone, Copy)]
pub struct Capabilities {
    pub level: Level,
    pub has_unicode: bool,
}

impl Capabilities {
    pub fn from_environment() -> Self {
        let level = level_of(&std::env::var("TERM").unwrap_or_default());
        Self { level, has_unicode: level == Level::Xterm && is_utf8_locale() }
    }
}

/// DEC's terminals are named `vt`, a model number, and perhaps a variant.
fn level_of(name: &str) -> Level {
    let model = name.strip_prefix("vt").and_then(|rest| rest.split(|it: char| !it.is_ascii_digit()).next());
    match model.and_then(|digits| digits.parse::<u32>().ok()) {
        Some(..200) => Level::Vt100,
        Some(_) => Level::Vt220,
        None => Level::Xterm,
    }
}

/// Whether the first locale variable that is set names UTF-8.
fn is_utf8_locale() -> bool {
    let mut values = ["LC_ALL", "LC_CTYPE", "LANG"].into_iter().filter_map(|name| std::env::var(name).ok());
    values.find(|value| !value.is_empty()).is_some_and(|value| value.to_lowercase().replace('-', "").contains("utf8"))
}

#[cfg(test)]
mod tests {
    use super::Level::{Vt100, Vt220, Xterm};

    #[test]
    fn only_the_names_of_dec_terminals_lower_the_level() {
        let names = ["vt100", "vt102-w", "vt220", "vt420pc", "vte-256color", "screen", ""];
        assert_eq!(names.map(super::level_of), [Vt100, Vt100, Vt220, Vt220, Xterm, Xterm, Xterm]);
    }
}
