//! Make's own flags, which people type from habit. Those that cannot change a config are accepted.

use std::ffi::OsString;

const IGNORED_LETTERS: &str = "BkrRSw";
const IGNORED_FLAGS: [&str; 9] = [
    "--always-make",
    "--keep-going",
    "--no-keep-going",
    "--stop",
    "--no-builtin-rules",
    "--no-builtin-variables",
    "--print-directory",
    "--no-print-directory",
    "--output-sync",
];
/// These may have a number, after `=` or as the next word.
const NUMBER_FLAGS: [&str; 3] = ["--jobs", "--load-average", "--max-load"];

/// A make flag, translated for tconf.
#[derive(Debug, Default)]
pub struct MakeFlag {
    /// The arguments that replace it for tconf's own parser.
    pub words: Vec<OsString>,
    pub next: NextWord,
}

/// Whether the next argument belongs to the flag.
#[derive(Debug, Default, PartialEq, Eq)]
pub enum NextWord {
    #[default]
    Unrelated,
    OptionalNumber,
    Value,
}

pub fn is_number(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit()) && word.parse::<f64>().is_ok()
}

impl MakeFlag {
    /// `None` for any other word.
    pub fn read(word: &str) -> Option<Self> {
        if word.starts_with("--") {
            return Self::long(word);
        }
        Self::letters(word.strip_prefix('-').filter(|letters| !letters.is_empty())?)
    }

    fn long(word: &str) -> Option<Self> {
        let (name, value) = word.split_once('=').map_or((word, None), |(name, value)| (name, Some(value)));
        let flag = |words: &[&str], next| Some(Self { words: words.iter().map(OsString::from).collect(), next });
        match (name, value) {
            ("--quiet", None) => flag(&["-s"], NextWord::Unrelated),
            ("--directory", None) => flag(&["-C"], NextWord::Value),
            ("--directory", Some(folder)) => flag(&["-C", folder], NextWord::Unrelated),
            ("--output-sync", Some(_)) => Some(Self::default()),
            (_, None) if IGNORED_FLAGS.contains(&name) => Some(Self::default()),
            (_, None) if NUMBER_FLAGS.contains(&name) => flag(&[], NextWord::OptionalNumber),
            (_, Some(number)) if NUMBER_FLAGS.contains(&name) && is_number(number) => Some(Self::default()),
            _ => None,
        }
    }

    /// Short flags, which may be joined as in `-skj8`.
    fn letters(letters: &str) -> Option<Self> {
        let mut flag = Self::default();
        for (position, letter) in letters.char_indices() {
            let rest = &letters[position + letter.len_utf8()..];
            match letter {
                's' => {
                    flag.words.push("-s".into());
                    continue;
                }
                _ if IGNORED_LETTERS.contains(letter) => continue,
                'j' | 'l' if rest.is_empty() => flag.next = NextWord::OptionalNumber,
                'j' | 'l' if is_number(rest) => {}
                'O' if ["", "none", "line", "target", "recurse"].contains(&rest) => {}
                'C' => {
                    flag.words.push(format!("-C{rest}").into());
                    if rest.is_empty() {
                        flag.next = NextWord::Value;
                    }
                }
                _ => return None,
            }
            break;
        }
        Some(flag)
    }
}
