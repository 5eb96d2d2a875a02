//! The settings file, laid over the defaults.

pub mod theme;

use std::collections::BTreeMap;
use std::ops::Range;

use ratatui::style::{Modifier, Style};
use serde::Deserialize;
use toml::Spanned;

use super::action::Action;
use super::input::key::Key;
use super::input::keymap::Keymap;
use crate::kconfig::text::excerpt;
use theme::{PART_NAMES, Part, Theme, parse_style};

const DEFAULTS: &str = include_str!("../../../assets/settings.toml");
const VERSION: u32 = 1;

type Table<T> = BTreeMap<Spanned<String>, T>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct SettingsFile {
    version: Option<Spanned<u32>>,
    theme: Option<Spanned<String>>,
    key_set: Option<KeySet>,
    mouse: Option<bool>,
    details: Option<bool>,
    long_details: Option<bool>,
    details_characters: Option<usize>,
    symbol_names: Option<bool>,
    whole_tree: Option<bool>,
    #[serde(default)]
    keys: Table<Spanned<Keys>>,
    #[serde(default)]
    themes: BTreeMap<String, Table<Spanned<String>>>,
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "a key in quotes, or a list of them")]
enum Keys {
    One(String),
    Several(Vec<String>),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum KeySet {
    #[default]
    Tconf,
    Mconf,
}

/// When a row shows its symbol's name.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Names {
    #[default]
    WhereTheyFit,
    Always,
    Never,
}

#[derive(Debug, Clone, Default)]
pub struct Settings {
    pub key_set: KeySet,
    pub keymap: Keymap,
    pub theme: Theme,
    pub mouse: bool,
    pub details: bool,
    pub long_details: bool,
    /// How much text the pane shows without `long_details`, if that is limited.
    pub details_characters: Option<usize>,
    pub names: Names,
    pub whole_tree: bool,
    /// Each theme's own parts, by their place in [`PART_NAMES`].
    themes: BTreeMap<String, Vec<(usize, Style)>>,
    theme_name: String,
}

/// What is wrong in a settings file.
#[derive(Debug, PartialEq, Eq)]
pub struct Mistake {
    pub line: usize,
    pub message: String,
}

impl Settings {
    pub fn standard() -> Self {
        // A test shows that the embedded file has no mistake.
        Self::default().overlaid(DEFAULTS).unwrap_or_default()
    }

    pub fn overlaid(&self, text: &str) -> Result<Self, Mistake> {
        let mistake = |span: Range<usize>, message: String| Mistake {
            line: 1 + text.bytes().take(span.start).filter(|&byte| byte == b'\n').count(),
            message: excerpt(message.as_bytes()),
        };
        let file: SettingsFile = toml::from_str(text)
            .map_err(|error| mistake(error.span().unwrap_or_default(), error.message().to_owned()))?;
        if let Some(version) = file.version.filter(|version| *version.get_ref() != VERSION) {
            return Err(mistake(version.span(), format!("this tconf reads version {VERSION}, not {version}")));
        }
        let mut settings = self.clone();
        settings.mouse = file.mouse.unwrap_or(self.mouse);
        settings.details = file.details.unwrap_or(self.details);
        settings.long_details = file.long_details.unwrap_or(self.long_details);
        settings.details_characters = file.details_characters.or(self.details_characters);
        settings.names = match file.symbol_names {
            Some(true) => Names::Always,
            Some(false) => Names::Never,
            None => self.names,
        };
        settings.key_set = file.key_set.unwrap_or(self.key_set);
        settings.whole_tree = file.whole_tree.unwrap_or(self.whole_tree);

        // Such a file was written when `open` was the only action of its kind.
        if file.keys.contains_key("open") && !file.keys.contains_key("select") {
            settings.keymap.bind(Action::Select, &[]);
        }
        let mut taken: Vec<Key> = Vec::new();
        for (name, keys) in &file.keys {
            let action = Action::all().find(|action| action.name() == name.get_ref());
            let action = action.ok_or_else(|| mistake(name.span(), format!("there is no action `{name}`")))?;
            let start = taken.len();
            for word in match keys.get_ref() {
                Keys::One(word) => std::slice::from_ref(word),
                Keys::Several(words) => words,
            } {
                match word.parse() {
                    Ok(key) if taken.contains(&key) => {
                        return Err(mistake(keys.span(), format!("`{word}` is bound twice")));
                    }
                    Ok(key) => taken.push(key),
                    Err(()) => return Err(mistake(keys.span(), format!("there is no key `{word}`"))),
                }
            }
            settings.keymap.bind(action, &taken[start..]);
        }
        for &key in taken.iter().filter(|key| !taken.contains(&key.as_received())) {
            settings.keymap.bind_alike(key.as_received(), key);
        }
        for (theme, parts) in file.themes {
            let known = settings.themes.entry(theme).or_default();
            // The default colours of parts that came later may not be readable on this theme's own background.
            if parts.contains_key("text") {
                let bold = Style::new().add_modifier(Modifier::BOLD);
                known.extend([Part::Menu, Part::Focus].map(|part| (part as usize, Style::new())));
                known.extend([Part::Marked, Part::Module].map(|part| (part as usize, bold)));
            }
            for (name, words) in parts {
                let part = PART_NAMES.iter().position(|part| part == name.get_ref());
                let part = part.ok_or_else(|| mistake(name.span(), format!("a theme has no part `{name}`")))?;
                let unknown = |word| mistake(words.span(), format!("`{word}` is not a colour or a style"));
                known.push((part, parse_style(words.get_ref()).map_err(unknown)?));
            }
        }
        match file.theme {
            Some(name) if !settings.use_theme(name.get_ref()) => {
                Err(mistake(name.span(), format!("there is no theme `{name}`")))
            }
            _ => {
                settings.use_theme(&settings.theme_name.clone());
                Ok(settings)
            }
        }
    }

    /// False if there is none of that name.
    pub fn use_theme(&mut self, name: &str) -> bool {
        let Some(own) = self.themes.get(name) else { return false };
        for &(part, style) in self.themes.get("default").into_iter().flatten().chain(own) {
            self.theme.0[part] = style;
        }
        self.theme_name = name.to_owned();
        true
    }

    /// To be called once, after every file has been laid over the defaults.
    pub fn use_key_set(&mut self, key_set: KeySet) {
        self.key_set = key_set;
        if key_set == KeySet::Mconf {
            self.keymap.free_letters_for_hotkeys();
        }
    }

    pub fn drop_colours(&mut self) {
        self.use_theme("mono");
        self.theme.0.iter_mut().for_each(|style| (style.fg, style.bg) = (None, None));
    }
}

#[cfg(test)]
mod tests {
    use ratatui::style::Color;

    use super::*;

    #[test]
    fn every_action_has_a_plain_key_by_default() {
        let settings = Settings::default().overlaid(DEFAULTS).unwrap();
        for action in Action::all().filter(|&action| action != Action::Open) {
            assert!(settings.keymap.keys(action).any(|key| matches!(key, Key::Char(_))), "{action:?}");
        }
    }

    #[test]
    fn a_version_1_file_changes_only_what_it_names() {
        let text =
            "version = 1\ntheme = \"mine\"\nmouse = false\n[keys]\nsave = \"w\"\n[themes.mine]\nlink = \"red\"\n";
        let settings = Settings::standard().overlaid(text).unwrap();
        assert_eq!(settings.keymap.action(Key::Char('w')), Some(Action::Save));
        assert_eq!(settings.keymap.action(Key::Char('s')), None);
        assert_eq!(settings.keymap.label(Action::Why), ":why");
        assert_eq!(settings.theme.style(Part::Link).fg, Some(Color::Red));
        assert_eq!(settings.theme.style(Part::Enabled).fg, Some(Color::Green));
        assert!(!settings.mouse && settings.details);
    }

    #[test]
    fn settings_of_earlier_releases_keep_every_binding_and_colour() {
        let stored = [
            include_str!("../../../tests/stored/28e8307/settings.toml"),
            include_str!("../../../tests/stored/25ff959/settings.toml"),
        ];
        for text in stored {
            let settings = Settings::standard().overlaid(text).unwrap();
            let SettingsFile { keys, .. } = toml::from_str(text).unwrap();
            assert!(keys.len() > 30);
            for (name, words) in keys {
                let Keys::Several(words) = words.into_inner() else { panic!("{name} has no list") };
                for word in words {
                    let action = settings.keymap.action(word.parse().unwrap());
                    assert_eq!(action.unwrap().name(), name.get_ref(), "{word}");
                }
            }
            assert_eq!(settings.theme.style(Part::Text).bg, Some(Color::Cyan));
            assert_ne!(settings.theme.style(Part::Menu).fg, Some(Color::Cyan));
        }
        assert_eq!(Settings::standard().overlaid(stored[1]).unwrap().details_characters, Some(120));
    }

    #[test]
    fn a_users_binding_wins_over_every_default_key() {
        let standard = Settings::standard();
        for key in Action::all().flat_map(|action| standard.keymap.keys(action)) {
            let Key::Char(letter @ '!'..='~') = key else { continue };
            let settings = standard.overlaid(&format!("[keys]\nredraw = '{letter}'\n")).unwrap();
            assert_eq!(settings.keymap.action(key), Some(Action::Redraw), "{letter}");
        }
    }

    #[test]
    fn mistakes_name_their_line() {
        for (text, line, word) in [
            ("mouse = true\nmous = 1\n", 2, "mous"),
            ("\n[keys]\nsave = [\"s\"]\nfly = \"F\"\n", 4, "fly"),
            ("[keys]\nsave = \"ctrl-alt-s\"\n", 2, "ctrl-alt-s"),
            ("[keys]\nquit = \"e\"\nsave = \"e\"\n", 3, "twice"),
            ("[themes.default]\n\nlink = \"bold mauve\"\n", 3, "mauve"),
            ("theme = \"absent\"\n", 1, "absent"),
            ("\nversion = 2\n", 2, "version 1"),
            ("details = true\n[keys\n", 2, ""),
        ] {
            let mistake = Settings::standard().overlaid(text).unwrap_err();
            assert!(mistake.line == line && mistake.message.contains(word), "{text}: {mistake:?}");
        }
    }
}
