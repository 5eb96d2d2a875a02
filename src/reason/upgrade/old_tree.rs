//! The tree that the old config was made for: its prompts, help and Makefile objects are evidence of renames.

use std::sync::Arc;

use bstr::ByteSlice;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::kconfig::model::{Model, SymbolId};

/// Shorter help, such as "Say Y here.", says nothing about which option it is.
const SHORTEST_HELP_WORDS: usize = 8;

/// By option name, the objects and folders that Makefiles build for it.
type Objects = FxHashMap<Vec<u8>, Vec<Vec<u8>>>;

pub struct OldTree {
    pub(super) model: Arc<Model>,
    old_objects: Objects,
    new_objects: Objects,
}

/// What an option is, apart from its name. Each part is normalised, and empty if the option lacks it.
#[derive(Default)]
pub(super) struct Description {
    pub prompt: Vec<u8>,
    pub help: Vec<u8>,
    pub objects: Vec<u8>,
}

impl OldTree {
    /// The two functions read a file of the old and of the new tree, by its path from the top.
    pub fn new(
        old: Arc<Model>,
        new: &Model,
        read_old: impl Fn(&[u8]) -> Option<Vec<u8>>,
        read_new: impl Fn(&[u8]) -> Option<Vec<u8>>,
    ) -> Self {
        Self { old_objects: objects(&old, new, read_old), new_objects: objects(new, &old, read_new), model: old }
    }

    pub(super) fn describe_old(&self, name: &[u8]) -> Option<Description> {
        Some(Description::new(&self.model, self.model.find_option(name)?, &self.old_objects))
    }

    pub(super) fn describe_new(&self, model: &Model, symbol: SymbolId) -> Description {
        Description::new(model, symbol, &self.new_objects)
    }
}

impl Description {
    fn new(model: &Model, symbol: SymbolId, objects: &Objects) -> Self {
        let Some(node) = model.home(symbol) else { return Self::default() };
        let normalised = |text: &[u8]| {
            text.fields_with(|c| !c.is_alphanumeric()).collect::<Vec<_>>().join(&b' ').to_ascii_lowercase()
        };
        let help = normalised(model.bytes(model[node].help));
        Self {
            prompt: normalised(model.raw_prompt(node)),
            help: if help.split_str(" ").count() < SHORTEST_HELP_WORDS { Vec::new() } else { help },
            objects: objects.get(model.raw_name(symbol)).map(|objects| objects.join(&b' ')).unwrap_or_default(),
        }
    }

    pub fn parts(&self) -> [&[u8]; 3] {
        [&self.prompt, &self.help, &self.objects]
    }
}

/// From 0 to 1: the share of their distinct words that two normalised texts have in common.
pub(super) fn text_similarity(first: &[u8], second: &[u8]) -> f64 {
    let [first, second] =
        [first, second].map(|text| text.split_str(" ").filter(|it| !it.is_empty()).collect::<FxHashSet<_>>());
    2.0 * first.intersection(&second).count() as f64 / (first.len() + second.len()).max(1) as f64
}

/// Reads only the Makefiles beside the options that `other` lacks.
fn objects(model: &Model, other: &Model, read: impl Fn(&[u8]) -> Option<Vec<u8>>) -> Objects {
    let unshared = model.options().filter(|&symbol| other.find_option(model.raw_name(symbol)).is_none());
    let files = unshared.filter_map(|symbol| model.home(symbol)).map(|node| &model[model[node].at.file].name);
    let folders: FxHashSet<&[u8]> =
        files.map(|file| &file[..file.rfind_byte(b'/').map_or(0, |slash| slash + 1)]).collect();
    let marker = [b"-$(", &model.dialect.output.prefix[..]].concat();
    let mut objects = Objects::default();
    for folder in folders {
        let texts = ["Makefile", "Kbuild"].into_iter().filter_map(|name| read(&[folder, name.as_bytes()].concat()));
        for text in texts {
            for line in text.replace("\\\n", " ").lines() {
                let Some((name, rest)) = line.split_once_str(&marker).and_then(|(_, rest)| rest.split_once_str(")"))
                else {
                    continue;
                };
                let built = rest
                    .fields_with(|c| c.is_whitespace() || c == '=')
                    .filter(|it| it.ends_with(b".o") || it.ends_with(b"/"));
                objects.entry(name.to_vec()).or_default().extend(built.map(|object| [folder, object].concat()));
            }
        }
    }
    objects.values_mut().for_each(|list| list.sort());
    objects
}
