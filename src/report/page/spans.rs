//! A sentence as a list of spans, so that links and colours need no markers inside strings.

use std::borrow::Cow;
use std::fmt;

use unicode_width::UnicodeWidthStr;

use crate::kconfig::model::{SymbolId, Tri};

/// What a span stands for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Plain,
    Symbol(SymbolId),
    /// The value of a bool or tristate.
    Level(Tri),
    /// A file and a line.
    Place,
    Heading,
    Faint,
    /// Something that is lost or wrong.
    Warning,
    /// Something that is on, or met.
    Good,
    Changed,
    /// A key to press, or a command to type.
    Key,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Span {
    /// Printable.
    pub text: String,
    pub style: Style,
}

/// Displays as plain text.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Text(Vec<Span>);

/// Joins strings and texts into one [`Text`].
macro_rules! text {
    ($($part:expr),* $(,)?) => {
        $crate::report::page::Text::default()$(.then($part))*
    };
}
pub(crate) use text;

impl Text {
    pub fn span(text: impl Into<String>, style: Style) -> Self {
        let text = text.into();
        Self(if text.is_empty() { Vec::new() } else { vec![Span { text, style }] })
    }

    pub fn then(mut self, other: impl Into<Self>) -> Self {
        self.push(other);
        self
    }

    pub fn push(&mut self, other: impl Into<Self>) {
        self.0.extend(other.into().0);
    }

    pub fn join(parts: impl IntoIterator<Item = Self>, separator: &str) -> Self {
        let mut joined = Self::default();
        for (position, part) in parts.into_iter().enumerate() {
            if position > 0 {
                joined.push(separator);
            }
            joined.push(part);
        }
        joined
    }

    /// `A`, `A and B`, or `A, B and 7 more`, naming at most `max`.
    pub fn list(items: impl ExactSizeIterator<Item = Self>, max: usize) -> Self {
        let total = items.len();
        let mut shown: Vec<Self> = items.take(max).collect();
        if total > shown.len() {
            shown.push(format!("{} more", total - shown.len()).into());
        }
        match shown.pop() {
            Some(last) if !shown.is_empty() => Self::join(shown, ", ").then(" and ").then(last),
            last => last.unwrap_or_default(),
        }
    }

    pub fn spans(&self) -> &[Span] {
        &self.0
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn width(&self) -> usize {
        self.0.iter().map(|span| span.text.width()).sum()
    }

    /// The symbols that it names.
    pub fn symbols(&self) -> impl Iterator<Item = SymbolId> {
        self.0.iter().filter_map(|span| match span.style {
            Style::Symbol(symbol) => Some(symbol),
            _ => None,
        })
    }

    /// Gives the plain spans this style.
    pub fn styled(mut self, style: Style) -> Self {
        for span in self.0.iter_mut().filter(|span| span.style == Style::Plain) {
            span.style = style;
        }
        self
    }

    /// For the start of a sentence. A name or a path keeps its case.
    pub fn capitalized(mut self) -> Self {
        if let Some(Span { text, style: Style::Plain }) = self.0.first_mut()
            && let Some(first) = text.get_mut(..1)
        {
            first.make_ascii_uppercase();
        }
        self
    }
}

impl From<String> for Text {
    fn from(text: String) -> Self {
        Self::span(text, Style::Plain)
    }
}

impl From<&str> for Text {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl From<&String> for Text {
    fn from(text: &String) -> Self {
        text.clone().into()
    }
}

impl From<Cow<'_, str>> for Text {
    fn from(text: Cow<'_, str>) -> Self {
        text.into_owned().into()
    }
}

impl From<&Self> for Text {
    fn from(text: &Self) -> Self {
        text.clone()
    }
}

impl From<Tri> for Text {
    fn from(level: Tri) -> Self {
        Self::span(level.as_str(), Style::Level(level))
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|span| f.write_str(&span.text))
    }
}
