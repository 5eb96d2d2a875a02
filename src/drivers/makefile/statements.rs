//! The lines of a Makefile: assignments, conditionals and includes. Rules are skipped.

use super::variables::{Operator, Variables, Word, arguments, find_outside_brackets, non_empty_condition};
use crate::drivers::condition::{Branches, Condition, Outcomes, Term, config_symbol};
use crate::drivers::tree::{FileId, Tree, join};

const MAX_INCLUDE_DEPTH: usize = 8;

pub struct Reader<'a> {
    tree: &'a Tree<'a>,
    pub variables: Variables,
    branches: Branches,
    /// The files being read, outermost first.
    including: Vec<FileId>,
}

impl<'a> Reader<'a> {
    pub fn new(tree: &'a Tree<'a>, folder: &str) -> Self {
        let mut variables = Variables::new();
        // A leading slash marks a path from the top of the tree.
        for (name, path) in [("src", folder), ("obj", folder), ("srctree", ""), ("objtree", "")] {
            variables.set(name, Word::plain(&format!("/{path}")));
        }
        Self { tree, variables, branches: Branches::default(), including: Vec::new() }
    }

    pub fn read(&mut self, file: FileId) {
        if self.including.contains(&file) || self.including.len() > MAX_INCLUDE_DEPTH {
            return;
        }
        self.including.push(file);
        let text = String::from_utf8_lossy(&self.tree.read(file)).replace("\\\r\n", " ").replace("\\\n", " ");
        let mut lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        while let Some(line) = lines.next()
            && self.variables.spend(1)
        {
            match first_word(line) {
                ("", "") => {}
                ("define", _) => _ = lines.find(|line| *line == "endef"),
                ("ifdef" | "ifndef" | "ifeq" | "ifneq", _) => {
                    let test = self.test(line);
                    self.branches.enter(Outcomes::exact(test));
                }
                ("else", rest) => {
                    let test = self.test(rest);
                    self.branches.otherwise(Outcomes::exact(test));
                }
                ("endif", _) => self.branches.leave(),
                ("include" | "-include" | "sinclude", names) => {
                    let tree = self.tree;
                    let names = self.variables.expand(names);
                    for file in names.iter().filter_map(|name| tree.find(&join("", &name.text))) {
                        self.read(file);
                    }
                }
                ("export" | "override", rest) => self.assignment(rest),
                _ => self.assignment(line),
            }
        }
        self.including.pop();
    }

    fn assignment(&mut self, line: &str) {
        let Some(equals) = find_outside_brackets(line, b"=") else { return };
        let left = &line[..equals];
        let value = &line[equals + 1..];
        let operator = match left.bytes().last() {
            Some(b':') => Operator::Immediate,
            Some(b'+') => Operator::Append,
            Some(b'?') => Operator::IfUnset,
            _ => Operator::Deferred,
        };
        let name = left.trim_end_matches([':', '+', '?']).trim_end();
        if find_outside_brackets(name, b": \t").is_some() {
            return;
        }
        if let [name] = &self.variables.expand(name)[..] {
            let when = self.branches.condition().unwrap_or_default().and(&name.when);
            let is_certain = when.is_always() && !self.branches.is_inside();
            self.variables.assign(&name.text, operator, value, when, is_certain);
            // `list-$(CONFIG_A) := ...` replaces `list-y` if A is y.
            if matches!(operator, Operator::Immediate | Operator::Deferred)
                && !self.branches.is_inside()
                && let Some(term) = name.when.single()
            {
                self.variables.keep_only_when(&name.text, &Condition::any([Term { values: "nm", ..term }]));
            }
        }
    }

    /// A test that does not depend on the config is ignored, so both of its branches are read.
    fn test(&mut self, line: &str) -> Condition {
        let (keyword, rest) = first_word(line);
        let (condition, is_negated) = match keyword {
            "ifdef" | "ifndef" => {
                let name = self.variables.expand(rest);
                let symbol = name.first().and_then(|name| config_symbol(&name.text));
                (Condition::any(symbol.map(Term::on)), keyword == "ifndef")
            }
            "ifeq" | "ifneq" => (self.equality(rest).unwrap_or_default(), keyword == "ifneq"),
            _ => return Condition::default(),
        };
        if is_negated { condition.negated() } else { condition }
    }

    fn equality(&mut self, text: &str) -> Option<Condition> {
        let [left, right] = arguments(text.strip_prefix('(')?.strip_suffix(')')?)[..] else { return None };
        let (varying, fixed) = if left.contains('$') { (left, right.trim()) } else { (right, left.trim()) };
        match (&self.variables.expand(varying)[..], fixed) {
            (words, "") => Some(non_empty_condition(words).negated()),
            ([word], "y" | "m") if word.text == "y" => {
                // After `$(subst m,y,...)` or the like, a y may have been an m.
                let is_bare = !varying.trim().contains([' ', ':']);
                let term = word.when.single()?;
                Some(Condition::any([if is_bare { Term { values: fixed, ..term } } else { term }]))
            }
            _ => None,
        }
    }
}

fn first_word(line: &str) -> (&str, &str) {
    let (word, rest) = line.split_at(line.find([' ', '\t', '(']).unwrap_or(line.len()));
    (word, rest.trim())
}
