//! Device tree source, with its includes and its overrides of labelled nodes. Macros are not expanded.

use rustc_hash::FxHashMap;

use super::device_tree::Nodes;
use super::{Machine, Unread};
use crate::kconfig::text::excerpt;

/// Resolves an include. Takes the including file's path (`None` for the input itself) and the included name, and
/// returns the included file's path and text.
pub type Includer<'a> = &'a dyn Fn(Option<&str>, &str) -> Option<(String, Vec<u8>)>;

const MAX_INCLUDES: usize = 200;

pub fn is_dts(text: &str) -> bool {
    let opens_node = |line: &str| line.ends_with('{') && line.starts_with(['/', '&']);
    // A board's file may do nothing but include others.
    let starts = ["/dts-v1/", "compatible =", "#include ", "/include/"];
    text.lines().map(str::trim).any(|line| starts.iter().any(|start| line.starts_with(start)) || opens_node(line))
}

pub fn read(text: &str, includer: Includer, machine: &mut Machine) {
    let mut reader = Reader {
        nodes: Nodes::new(),
        labels: FxHashMap::default(),
        open: Vec::new(),
        included: Vec::new(),
        includes: 0,
        has_macro_labels: false,
        includer,
        unread: Vec::new(),
    };
    reader.read_file(None, text);
    if !reader.open.is_empty() {
        reader.unread.push(Unread { file: None, line: Some(text.lines().count()), reason: "a `}` is missing".into() });
    }
    machine.unread.append(&mut reader.unread);
    reader.nodes.add_to(machine);
}

/// The strings of each `compatible` property. Nothing else is parsed, so this is quick enough for a whole tree.
pub fn compatible_lists(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let pieces = || text.split("compatible");
    let starts_statement = |before: &str| before.ends_with(|c: char| c.is_whitespace() || c == '{' || c == ';');
    pieces().zip(pieces().skip(1)).filter(move |(before, _)| starts_statement(before)).filter_map(|(_, after)| {
        let values = tokens(after.trim_start().strip_prefix('=')?).take_while(|&token| token != ";");
        Some(values.filter_map(|value| value.strip_prefix('"')?.strip_suffix('"')).collect())
    })
}

struct Reader<'a> {
    nodes: Nodes,
    labels: FxHashMap<String, usize>,
    /// The nodes whose braces are open.
    open: Vec<usize>,
    /// The files being read, and how many have been.
    included: Vec<String>,
    includes: usize,
    has_macro_labels: bool,
    includer: Includer<'a>,
    unread: Vec<Unread>,
}

impl Reader<'_> {
    fn read_file(&mut self, file: Option<&str>, text: &str) {
        let mut statement: Vec<&str> = Vec::new();
        let mut line: usize = 1;
        for token in tokens(text) {
            let problem = match token {
                _ if token.starts_with(char::is_whitespace) || token.starts_with("/*") || token.starts_with("//") => {
                    None
                }
                _ if is_directive(token) => {
                    let name = token.strip_prefix("#include").and_then(|rest| rest.split(['"', '<', '>']).nth(1));
                    name.and_then(|name| self.include(file, name))
                }
                _ if statement.last() == Some(&"/include/") => {
                    statement.pop();
                    self.include(file, token.trim_matches('"'))
                }
                "{" => self.begin_node(&std::mem::take(&mut statement)),
                "}" => {
                    statement.clear();
                    self.open.pop().is_none().then(|| "this `}` closes nothing".to_owned())
                }
                ";" => self.end_statement(&std::mem::take(&mut statement)),
                _ => {
                    statement.push(token);
                    None
                }
            };
            let file = || file.map(|file| excerpt(file.as_bytes()));
            self.unread.extend(problem.map(|reason| Unread { file: file(), line: Some(line), reason }));
            line += token.matches('\n').count();
        }
    }

    fn include(&mut self, from: Option<&str>, name: &str) -> Option<String> {
        // Headers hold only constants.
        if name.ends_with(".h") {
            return None;
        }
        let found = (self.includer)(from, name)
            .filter(|(path, _)| self.includes < MAX_INCLUDES && !self.included.contains(path));
        let Some((path, text)) = found else {
            return Some(format!("cannot include {}, so its devices are missing", excerpt(name.as_bytes())));
        };
        self.includes += 1;
        self.included.push(path.clone());
        self.read_file(Some(&path), &String::from_utf8_lossy(&text));
        self.included.pop();
        None
    }

    /// `&label`, or `&{/a/path}`.
    fn referred(&mut self, reference: &str) -> Option<usize> {
        match reference.strip_prefix("&{") {
            Some(path) => {
                let names = path.trim_end_matches('}').split('/').filter(|name| !name.is_empty());
                Some(names.fold(Nodes::ROOT, |parent, name| self.nodes.child(parent, name)))
            }
            None => self.labels.get(reference.strip_prefix('&')?).copied(),
        }
    }

    fn begin_node(&mut self, head: &[&str]) -> Option<String> {
        let name = head.last().copied().unwrap_or_default();
        let parent = self.open.last().copied().unwrap_or(Nodes::ROOT);
        // An overlay refers to labels that it does not define.
        let node = if name == "/" { Some(Nodes::ROOT) } else { self.referred(name) };
        let node = node.unwrap_or_else(|| self.nodes.child(parent, name));
        self.labels.extend(head.iter().filter_map(|word| word.strip_suffix(':')).map(|label| (label.to_owned(), node)));
        self.open.push(node);
        // Report this only once, since such files repeat it throughout.
        if head.iter().any(|word| word.ends_with("):")) && !std::mem::replace(&mut self.has_macro_labels, true) {
            return Some("a macro makes this label, so devices may be missed; give the compiled .dtb instead".into());
        }
        name.is_empty().then(|| "this node has no name".to_owned())
    }

    fn end_statement(&mut self, statement: &[&str]) -> Option<String> {
        let open = self.open.last().copied();
        match *statement {
            ["/delete-node/", name] => {
                let node = self.referred(name).or_else(|| Some(self.nodes.child(open?, name)))?;
                self.nodes.delete(node);
            }
            ["/delete-property/", name] => self.nodes.set(open?, name, Vec::new()),
            [.., "="] => return Some("this property has no value".into()),
            [name, "=", ref values @ ..] => {
                let strings = values.iter().filter_map(|value| value.strip_prefix('"')?.strip_suffix('"'));
                let strings: Vec<String> = strings.map(str::to_owned).collect();
                if name == "compatible" && strings.is_empty() {
                    return Some("this `compatible` is not a string; give the compiled .dtb instead".into());
                }
                self.nodes.set(open?, name, strings);
            }
            _ => {}
        }
        None
    }
}

/// Property names such as `#size-cells` start with `#` too.
fn is_directive(text: &str) -> bool {
    let word =
        text.strip_prefix('#').and_then(|rest| rest.split(|c: char| !c.is_ascii_alphabetic() && c != '-').next());
    matches!(word, Some("" | "include" | "define" | "undef" | "if" | "ifdef" | "ifndef" | "elif" | "else" | "endif"))
}

/// Splits all of the text, spaces and comments included.
fn tokens(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let through = |from: usize, end: &str| text[from..].find(end).map_or(text.len(), |at| from + at + end.len());
        let length = match first {
            '/' if text.starts_with("/*") => through(2, "*/"),
            '/' if text.starts_with("//") => through(2, "\n"),
            '&' if text.starts_with("&{") => through(2, "}"),
            '#' if is_directive(text) => {
                text.match_indices('\n').map(|(at, _)| at).find(|&at| !text[..at].ends_with('\\')).unwrap_or(text.len())
            }
            '"' => text
                .match_indices('"')
                .skip(1)
                .find(|(at, _)| !text[..*at].ends_with('\\'))
                .map_or(text.len(), |it| it.0 + 1),
            '{' | '}' | ';' | '=' | ':' => 1,
            _ if first.is_whitespace() => text.len() - text.trim_start().len(),
            _ => {
                let ends = |&(at, c): &(usize, char)| {
                    c.is_whitespace() || "{};=\":".contains(c) || at > 0 && text[at..].starts_with("/*")
                };
                text.char_indices().find(ends).map_or(text.len(), |(at, c)| at + usize::from(c == ':'))
            }
        };
        let token;
        (token, text) = text.split_at(length);
        Some(token)
    })
}
