//! The words that people use and no tree holds, from `assets/vocabulary`. Its format is in `docs/search.md`.

use rustc_hash::FxHashMap;

use super::words::{self, is_filler, stem};
use crate::kconfig::model::{Entry, Model, NodeId};

/// One list of files for each project.
const PROJECTS: &[&[&str]] = &[
    &[
        include_str!("../../assets/vocabulary/linux-system.txt"),
        include_str!("../../assets/vocabulary/linux-storage.txt"),
        include_str!("../../assets/vocabulary/linux-network.txt"),
        include_str!("../../assets/vocabulary/linux-devices.txt"),
    ],
    &[include_str!("../../assets/vocabulary/buildroot.txt")],
    &[include_str!("../../assets/vocabulary/u-boot.txt")],
    &[include_str!("../../assets/vocabulary/busybox.txt")],
    &[include_str!("../../assets/vocabulary/coreboot.txt")],
    &[include_str!("../../assets/vocabulary/esp-idf.txt")],
    &[include_str!("../../assets/vocabulary/klipper.txt")],
    &[include_str!("../../assets/vocabulary/openwrt.txt")],
    &[include_str!("../../assets/vocabulary/zephyr.txt")],
];
const SYNONYMS: &str = include_str!("../../assets/vocabulary/words.txt");

pub struct Term {
    pub text: &'static str,
    /// How many words a query must have to hold all of it.
    pub length: usize,
    /// An index into `Vocabulary::entries`.
    pub entry: usize,
}

/// One word of a term.
#[derive(Clone, Copy)]
pub struct Use {
    pub term: usize,
    /// A filler word is not, unless the term has no others.
    pub is_needed: bool,
}

#[derive(Default)]
pub struct Vocabulary {
    /// For each line, the entries of the tree that it leads to, most wanted first.
    pub entries: Vec<Vec<NodeId>>,
    pub terms: Vec<Term>,
    /// By stem.
    pub uses: FxHashMap<String, Vec<Use>>,
    /// The terms by their words run together, so that `hyper v` is `hyperv`.
    pub joined: FxHashMap<String, Vec<usize>>,
    /// Each word of the terms, with its stem.
    pub stems: FxHashMap<&'static str, String>,
    /// The phrases that trees use, by the stem of a term's words run together.
    pub synonyms: FxHashMap<String, Vec<&'static str>>,
}

/// The terms of each line, and what stands after the separator.
fn lines(file: &'static str, separator: &'static str) -> impl Iterator<Item = (&'static str, &'static str)> {
    file.lines().filter(|line| !line.starts_with('#')).filter_map(move |line| line.split_once(separator))
}

enum Target {
    Option(&'static str),
    Prompt(&'static str),
}

fn targets(text: &'static str) -> Vec<Target> {
    let mut targets = Vec::new();
    for (position, part) in text.split('"').enumerate() {
        if position % 2 == 1 {
            targets.push(Target::Prompt(part));
        } else {
            targets.extend(part.split_whitespace().map(Target::Option));
        }
    }
    targets
}

fn run_together(term: &str) -> String {
    words::split(term).collect()
}

impl Vocabulary {
    pub fn new(model: &Model) -> Self {
        Self::from_files(model, PROJECTS, SYNONYMS)
    }

    pub fn from_files(model: &Model, projects: &[&[&'static str]], synonyms: &'static str) -> Self {
        let mut pages: FxHashMap<&[u8], Vec<NodeId>> = FxHashMap::default();
        for node in model.node_ids().filter(|&node| matches!(model[node].entry, Entry::Menu | Entry::Choice(_))) {
            pages.entry(model.raw_prompt(node)).or_default().push(node);
        }
        let find = |target: &Target| match target {
            Target::Option(name) => Vec::from_iter(model.find_option(name.as_bytes()).and_then(|it| model.home(it))),
            Target::Prompt(prompt) => pages.get(prompt.as_bytes()).cloned().unwrap_or_default(),
        };
        let mut found_by_project = Vec::new();
        for files in projects {
            let mut found = Vec::new();
            for (terms, text) in files.iter().flat_map(|file| lines(file, ": ")) {
                let nodes: Vec<NodeId> = targets(text).iter().flat_map(find).collect();
                if !nodes.is_empty() {
                    found.push((terms, nodes));
                }
            }
            found_by_project.push(found);
        }

        // Projects share names and mean other things by them, so only the list that fits the tree best is used.
        let mut vocabulary = Self::default();
        for (terms, nodes) in found_by_project.into_iter().rev().max_by_key(Vec::len).unwrap_or_default() {
            for term in terms.split(',') {
                vocabulary.add_term(term.trim());
            }
            vocabulary.entries.push(nodes);
        }
        for (terms, phrases) in lines(synonyms, " = ") {
            for term in terms.split(',') {
                let known = vocabulary.synonyms.entry(stem(&run_together(term))).or_default();
                known.extend(phrases.split('|').chain(terms.split(',')).map(str::trim));
            }
        }
        vocabulary
    }

    fn add_term(&mut self, text: &'static str) {
        let term = self.terms.len();
        let mut stems: Vec<String> = Vec::new();
        for word in words::split(text) {
            let stem = self.stems.entry(word).or_insert_with(|| stem(word));
            if !stems.contains(stem) {
                stems.push(stem.clone());
            }
        }
        let is_all_filler = stems.iter().all(|stem| is_filler(stem));
        let mut length = 0;
        for stem in stems {
            let is_needed = is_all_filler || !is_filler(&stem);
            length += usize::from(is_needed);
            self.uses.entry(stem).or_default().push(Use { term, is_needed });
        }
        self.joined.entry(run_together(text)).or_default().push(term);
        self.terms.push(Term { text, length, entry: self.entries.len() });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_the_files_is_a_comment_or_an_entry() {
        let files = PROJECTS.iter().flat_map(|files| files.iter().map(|file| (*file, ": ")));
        let mut count = 0;
        for (file, separator) in files.chain([(SYNONYMS, " = ")]) {
            assert!(file.contains("model-labelled") || file.contains("Model-labelled"), "{}", &file[..80]);
            for line in file.lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
                let (terms, text) = line.split_once(separator).unwrap_or_else(|| panic!("no separator in {line}"));
                assert!(terms.split(',').all(|term| words::split(term).next().is_some()), "{line}");
                assert_eq!(terms, terms.to_lowercase());
                assert!(text.matches('"').count() % 2 == 0 && !targets(text).is_empty(), "{line}");
                count += terms.split(',').count();
            }
        }
        assert!(count > 1000);
    }
}
