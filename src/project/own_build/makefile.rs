//! What the text of a project's Makefiles says about its config. Nothing is run, and no conditional is evaluated.

use std::collections::{BTreeMap, BTreeSet};

const MAX_FILES: usize = 200;
const MAX_INCLUDE_DEPTH: usize = 8;
const MAX_RECIPE_LINES: usize = 100;
/// How many references one expansion may follow, and how long its result may be.
const MAX_REFERENCES: usize = 64;
const MAX_EXPANSION_BYTES: usize = 4096;
/// The file names of the menu programs that tconf can replace.
const MENU_PROGRAMS: [&str; 4] = ["mconf", "nconf", "menuconfig", "menuconfig.py"];

/// A Makefile and those that it includes.
#[derive(Debug, Default)]
pub struct Makefiles {
    /// Each variable's different values, in the order of their assignments.
    values: BTreeMap<String, Vec<String>>,
    exported: BTreeSet<String>,
    targets: BTreeSet<String>,
    /// The targets that have a recipe, and not just prerequisites.
    made: BTreeSet<String>,
    /// Everything in the text that could be the name of a variable.
    names: BTreeSet<String>,
    menu_prerequisites: Vec<String>,
    menu_recipe: Vec<String>,
    included: BTreeSet<String>,
}

/// The rule whose recipe is being read.
struct Rule {
    /// Emptied by the first line of the recipe.
    unmade: Vec<String>,
    is_menu: bool,
    /// What `$<` stands for.
    first_prerequisite: String,
}

/// The command with which `make menuconfig` opens the project's menu, in make syntax.
#[derive(Debug, PartialEq, Eq)]
pub struct MenuCommand {
    /// The variable that holds the program, and nothing else.
    pub variable: Option<String>,
    /// Make wants the program to exist as a file, or builds it.
    pub is_prerequisite: bool,
    pub is_python: bool,
    /// The assignments in front of the program.
    pub environment: Vec<String>,
    pub arguments: Vec<String>,
}

/// Gives the text of an included file, by its path from the folder that make runs in.
pub type ReadFile<'a> = &'a mut dyn FnMut(&str) -> Option<String>;

impl Makefiles {
    pub fn parse(text: &str, read: ReadFile) -> Self {
        let mut makefiles = Self::default();
        makefiles.values.insert("CURDIR".into(), vec![".".into()]);
        makefiles.add_file(text, read, 0);
        makefiles
    }

    fn add_file(&mut self, text: &str, read: ReadFile, depth: usize) {
        for name in text.split(|c: char| !c.is_ascii_alphanumeric() && c != '_') {
            if !self.names.contains(name) {
                self.names.insert(name.to_owned());
            }
        }
        let mut rule = None;
        for line in text.replace("\r\n", "\n").replace("\\\n", " ").lines() {
            let is_recipe = line.starts_with('\t');
            let line = line.split('#').next().unwrap_or_default().trim();
            let words = split_words(line);
            self.add_inline_assignments(&words);
            match words.first().copied() {
                None | Some("ifeq" | "ifneq" | "ifdef" | "ifndef" | "else" | "endif") => {}
                Some(_) if is_recipe => {
                    if let Some(rule) = &mut rule {
                        self.add_recipe(rule, line);
                    }
                }
                Some("include" | "-include" | "sinclude") => {
                    rule = None;
                    for path in &words[1..] {
                        self.include(path, read, depth);
                    }
                }
                Some(_) => rule = self.add_statement(line),
            }
        }
    }

    /// The tool's own variables are often set in front of a command, or inside another variable.
    fn add_inline_assignments(&mut self, words: &[&str]) {
        for (name, value) in words.iter().filter_map(|word| without_silencer(word).split_once('=')) {
            if matches!(name, "KCONFIG_CONFIG" | "KCONFIG_AUTOHEADER" | "CONFIG_") {
                self.assign(name, value.trim_end_matches(';'));
            }
        }
    }

    fn assign(&mut self, name: &str, value: &str) {
        let value = value.trim().trim_matches(['"', '\'']);
        let values = self.values.entry(name.to_owned()).or_default();
        // Two values are enough to know that the variable is ambiguous.
        if values.len() < 2 && value != format!("$({name})") && !values.iter().any(|known| known == value) {
            values.push(value.to_owned());
        }
    }

    /// Adds an assignment or a rule.
    fn add_statement(&mut self, line: &str) -> Option<Rule> {
        let Some((at, _)) = outside_references(line).find(|(_, character)| ":=".contains(*character)) else {
            self.exported.extend(line.strip_prefix("export ").into_iter().flat_map(split_words).map(str::to_owned));
            return None;
        };
        let left = split_words(line[..at].trim_end_matches(['?', '+', '!']));
        let right = line[at..].trim_start_matches(':');
        if let Some(value) = right.strip_prefix('=') {
            let name = *left.last()?;
            self.assign(name, value);
            if left.contains(&"export") {
                self.exported.insert(name.to_owned());
            }
            return None;
        }
        let targets: Vec<String> = left.iter().map(|&target| target.to_owned()).collect();
        self.targets.extend(targets.clone());
        let prerequisites = split_words(right.split(';').next().unwrap_or_default());
        let first_prerequisite = prerequisites.first().copied().unwrap_or_default().to_owned();
        let mut rule = Rule { unmade: targets, is_menu: left.contains(&"menuconfig"), first_prerequisite };
        if rule.is_menu {
            self.menu_prerequisites.extend(prerequisites.into_iter().map(str::to_owned));
        }
        if let Some((_, recipe)) = right.split_once(';') {
            self.add_recipe(&mut rule, recipe);
        }
        Some(rule)
    }

    fn add_recipe(&mut self, rule: &mut Rule, line: &str) {
        self.made.extend(rule.unmade.drain(..));
        let has_room = self.menu_recipe.len() < MAX_RECIPE_LINES;
        if rule.is_menu && has_room && rule.first_prerequisite.len() <= MAX_EXPANSION_BYTES {
            self.menu_recipe.push(line.replacen("$<", &rule.first_prerequisite, MAX_REFERENCES));
        }
    }

    fn include(&mut self, path: &str, read: ReadFile, depth: usize) {
        // A leading variable that comes from the environment is most often the top of the tree.
        let from_top = path.split_once(")/").and_then(|(_, rest)| self.expand(rest, OnAmbiguity::TakeFirst));
        for path in self.expand(path, OnAmbiguity::TakeFirst).into_iter().chain(from_top) {
            if depth == MAX_INCLUDE_DEPTH || self.included.len() == MAX_FILES || self.included.contains(&path) {
                return;
            }
            if let Some(text) = read(&path) {
                self.included.insert(path);
                return self.add_file(&text, read, depth + 1);
            }
        }
    }

    /// Gives a variable the value that it has on make's command line.
    pub fn set(&mut self, name: &str, value: &str) {
        self.values.insert(name.to_owned(), vec![value.to_owned()]);
    }

    /// The first value that a variable is given, as it is written.
    pub fn written(&self, name: &str) -> Option<&str> {
        self.values.get(name)?.first().map(String::as_str)
    }

    /// `None` unless the Makefile determines the value unambiguously.
    pub fn value(&self, name: &str) -> Option<String> {
        self.expand(&format!("$({name})"), OnAmbiguity::GiveUp)
    }

    pub fn mentions(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn exports(&self, name: &str) -> bool {
        self.exported.contains(name)
    }

    pub fn has_target(&self, name: &str) -> bool {
        self.targets.contains(name)
    }

    /// Whether some rule makes a file of this name, in any folder.
    pub fn makes_file_named(&self, name: &str) -> bool {
        let ends_in_name = |path: &str| path.rsplit(['/', ')']).next() == Some(name);
        self.made.iter().any(|target| ends_in_name(self.unaliased(target)))
    }

    fn expand(&self, text: &str, on_ambiguity: OnAmbiguity) -> Option<String> {
        let mut text = text.to_owned();
        for _ in 0..MAX_REFERENCES {
            let Some(start) = text.rfind('$') else { return Some(text) };
            let end = start + text[start..].find([')', '}'])?;
            let inside = text[start + 1..end].strip_prefix(['(', '{'])?;
            let value = match (inside.split_once(' '), self.values.get(inside).map(Vec::as_slice)) {
                (Some(("abspath" | "realpath" | "strip", argument)), _) => argument.trim(),
                (_, Some([value])) => value,
                (_, Some([first, ..])) if on_ambiguity == OnAmbiguity::TakeFirst => first,
                _ => return None,
            };
            text = [&text[..start], value, &text[end + 1..]].concat();
            if text.len() > MAX_EXPANSION_BYTES {
                return None;
            }
        }
        None
    }

    /// If the word is a single variable reference, the variable's unexpanded value.
    fn unaliased<'a>(&'a self, mut word: &'a str) -> &'a str {
        for _ in 0..MAX_REFERENCES {
            let Some(value) = variable_name(word).and_then(|name| self.written(name)) else { break };
            word = value;
        }
        word
    }

    /// Where conditionals choose between two menus, the one in Python is for hosts that cannot build the other.
    pub fn menu_command(&self) -> Option<MenuCommand> {
        let commands = self.menu_recipe.iter().flat_map(|line| line.split(';')).flat_map(|line| line.split("&&"));
        let menus = commands.filter_map(|command| {
            let words: Vec<&str> = split_words(command).into_iter().map(without_silencer).collect();
            self.as_menu_command(&words)
        });
        menus.min_by_key(|menu| menu.is_python)
    }

    fn as_menu_command(&self, words: &[&str]) -> Option<MenuCommand> {
        let is_python = |word: &str| word.to_ascii_lowercase().contains("python") && !word.contains('=');
        let is_assignment = |word: &str| {
            !is_python(word) && split_words(self.unaliased(word)).first().is_some_and(|first| first.contains('='))
        };
        let is_prelude = |word: &str| matches!(word, "" | "if" | "!" | "env" | "-m") || is_python(word);
        let position = words.iter().position(|word| !is_prelude(word) && !is_assignment(word))?;
        let before = &words[..position];
        let program = words[position];
        let file = split_words(self.unaliased(program)).into_iter().find(|word| !is_python(word) && *word != "-m")?;
        let name = MENU_PROGRAMS.into_iter().find(|name| file.ends_with(name))?;
        let has_interpreter = before.iter().any(|word| is_python(word));
        Some(MenuCommand {
            variable: if has_interpreter { None } else { variable_name(program).map(str::to_owned) },
            is_prerequisite: self.menu_prerequisites.iter().any(|prerequisite| prerequisite == program),
            is_python: name.starts_with("menuconfig"),
            environment: before.iter().filter(|word| is_assignment(word)).map(|&word| word.to_owned()).collect(),
            arguments: words[position + 1..].iter().map(|&word| word.to_owned()).collect(),
        })
    }
}

/// What to do with a variable that is given several values.
#[derive(Clone, Copy, PartialEq, Eq)]
enum OnAmbiguity {
    TakeFirst,
    GiveUp,
}

/// `NAME`, for `$(NAME)` or `${NAME}`.
fn variable_name(word: &str) -> Option<&str> {
    let name = word.strip_prefix('$')?.strip_prefix(['(', '{'])?.strip_suffix([')', '}'])?;
    let is_plain = !name.is_empty() && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
    is_plain.then_some(name)
}

/// Without the `@`, or the variable such as `$(Q)`, that keeps make from echoing a command.
fn without_silencer(word: &str) -> &str {
    let word = word.trim_start_matches(['@', '+']);
    let Some(end) = word.find(')') else { return word };
    let (head, rest) = word.split_at(end + 1);
    let starts_a_word = rest.starts_with(|c: char| c == '$' || c.is_ascii_alphabetic());
    if head == "$(Q)" || (variable_name(head).is_some() && starts_a_word) { rest } else { word }
}

/// The characters that are not inside parentheses or braces, with their offsets.
fn outside_references(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut depth = 0usize;
    text.char_indices().filter(move |(_, character)| {
        match character {
            '(' | '{' => depth += 1,
            ')' | '}' => depth = depth.saturating_sub(1),
            _ => {}
        }
        depth == 0
    })
}

/// Splits at white space, but not inside a reference such as `$(dir $(X))`.
fn split_words(text: &str) -> Vec<&str> {
    let mut words = Vec::new();
    let mut start = 0;
    for (at, _) in outside_references(text).filter(|(_, character)| character.is_ascii_whitespace()) {
        words.push(&text[start..at]);
        start = at + 1;
    }
    words.push(&text[start..]);
    words.retain(|word| !word.is_empty());
    words
}

/// Runs every query on a Makefile whose includes all resolve to itself.
#[cfg(any(test, fuzzing))]
pub fn check_makefile(bytes: &[u8]) {
    let text = String::from_utf8_lossy(bytes);
    let makefiles = Makefiles::parse(&text, &mut |_| Some(text.to_string()));
    assert!(makefiles.included.len() <= MAX_FILES);
    assert!(makefiles.value("KCONFIG_CONFIG").is_none_or(|value| !value.contains('$')));
    makefiles.makes_file_named("autoconf.h");
    let variable = makefiles.menu_command().and_then(|menu| menu.variable);
    assert!(variable.is_none_or(|name| name.chars().all(|c| c.is_ascii_graphic() && !"$;'\"`".contains(c))));
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(text: &str) -> Makefiles {
        Makefiles::parse(text, &mut |_| None)
    }

    #[test]
    fn a_value_is_given_only_if_it_is_certain() {
        let value = |text| parse(text).value("KCONFIG_CONFIG");
        assert_eq!(value("OUT = out\r\nKCONFIG_CONFIG ?= ${OUT}/a # note\r\n").as_deref(), Some("out/a"));
        assert_eq!(value("x:\n\t$(Q)KCONFIG_CONFIG=\"b\" \\\n\t conf\n").as_deref(), Some("b"));
        assert_eq!(value("ifdef A\nD = a\nelse\nD = b\nendif\nKCONFIG_CONFIG = $(D)\n"), None);
        assert_eq!(value("KCONFIG_CONFIG = $(shell pwd)/a\n"), None);
    }

    #[test]
    fn a_variable_is_offered_only_if_it_is_the_whole_program() {
        let variable = |text| parse(text).menu_command().map(|menu| menu.variable);
        assert_eq!(variable("M = t/mconf\nmenuconfig: $(M)\n\t$(Q)$< Kconfig\n"), Some(Some("M".into())));
        assert_eq!(variable("M = t/menuconfig.py\nmenuconfig:\n\t$(PYTHON) $(M) Kconfig\n"), Some(None));
        assert_eq!(variable("menuconfig:\n\t$(MAKE) -C t mconf\n"), None);
    }

    #[test]
    fn of_two_rules_the_one_that_runs_mconf_counts() {
        let text = "ifdef MAC\nmenuconfig: kmenuconfig\n\tmenuconfig.py a\nelse\nmenuconfig: t/mconf\n\t@$< b\nendif\n";
        let menu = parse(text).menu_command().unwrap();
        assert!(!menu.is_python);
        assert_eq!(menu.arguments, ["b"]);
    }

    #[test]
    fn loops_and_broken_references_end() {
        for text in ["A = $(A)$(A)\nKCONFIG_CONFIG = $(A)\ninclude a b $(A)\n", "=\n:\nmenuconfig:;$<\ninclude $é) $)"]
        {
            check_makefile(text.as_bytes());
        }
    }
}
