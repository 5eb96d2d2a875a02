//! How each part of the screen looks.

use ratatui::style::{Color, Modifier, Style};

use crate::kconfig::model::Tri;
use crate::report;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Part {
    #[default]
    Text,
    Title,
    Faint,
    Rule,
    Cursor,
    Enabled,
    Changed,
    Link,
    /// An entry that opens a menu.
    Menu,
    Match,
    Key,
    Warning,
    Focus,
    Marked,
    Status,
    Module,
    Off,
    Alert,
}

impl Part {
    /// For a span of a report. Only a symbol that can be selected looks like a link.
    pub fn of(style: report::Style, can_be_selected: bool) -> Self {
        use report::Style as S;
        match style {
            S::Symbol(_) if can_be_selected => Self::Link,
            S::Plain | S::Symbol(_) | S::Level(Tri::No) => Self::Text,
            S::Level(Tri::Module) => Self::Module,
            S::Level(Tri::Yes) | S::Good => Self::Enabled,
            S::Place | S::Faint => Self::Faint,
            S::Heading => Self::Title,
            S::Warning => Self::Warning,
            S::Changed => Self::Changed,
            S::Key => Self::Key,
        }
    }
}

/// In the order of [`Part`].
pub const PART_NAMES: [&str; 18] = [
    "text", "title", "faint", "rule", "cursor", "enabled", "changed", "link", "menu", "match", "key", "warning",
    "focus", "marked", "status", "module", "off", "alert",
];

/// By the number that a terminal knows them by.
pub const COLOURS: [Color; 16] = [
    Color::Black,
    Color::Red,
    Color::Green,
    Color::Yellow,
    Color::Blue,
    Color::Magenta,
    Color::Cyan,
    Color::Gray,
    Color::DarkGray,
    Color::LightRed,
    Color::LightGreen,
    Color::LightYellow,
    Color::LightBlue,
    Color::LightMagenta,
    Color::LightCyan,
    Color::White,
];

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Theme(pub [Style; PART_NAMES.len()]);

impl Theme {
    pub fn style(&self, part: Part) -> Style {
        self.0[part as usize]
    }
}

/// From words such as `bold red on white`. The error is the word that is not understood.
pub fn parse_style(text: &str) -> Result<Style, &str> {
    let colour = |word: &str| {
        let (name, offset) = word.strip_prefix("bright-").map_or((word, 0), |name| (name, 8));
        let names = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"];
        names.iter().position(|&known| known == name).map(|number| COLOURS[number + offset])
    };
    let mut style = Style::new();
    let mut words = text.split_whitespace();
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underline" => style.add_modifier(Modifier::UNDERLINED),
            "reverse" => style.add_modifier(Modifier::REVERSED),
            "on" => {
                let background = words.next().ok_or(word)?;
                style.bg(colour(background).ok_or(background)?)
            }
            _ => style.fg(colour(word).ok_or(word)?),
        };
    }
    Ok(style)
}
