//! Facts from outside the model that make an explanation more exact.

use rustc_hash::FxHashMap;

use super::source::Source;
use crate::kconfig::model::ExprId;

/// For symbols that this tree does not define, the other architectures that do.
pub type OtherArchSymbols = FxHashMap<Vec<u8>, Vec<String>>;

/// What each failed probe script says is wrong, as printable text, by the command of its probe.
pub type ScriptMessages = FxHashMap<Vec<u8>, String>;

/// The tree was read for another architecture than the compiler builds for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MissingCrossCompiler {
    pub architecture: String,
    /// The usual value of `CROSS_COMPILE` for it.
    pub prefix: String,
}

/// Every part is optional: without it, explanations say less.
#[derive(Debug, Clone, Default)]
pub struct Hints {
    /// `None` until they have been looked up.
    pub other_arch_symbols: Option<OtherArchSymbols>,
    pub script_messages: ScriptMessages,
    pub missing_cross_compiler: Option<MissingCrossCompiler>,
    pub source: Option<Source>,
}

impl Hints {
    /// Adds what a later lookup found.
    pub fn extend(&mut self, found: Self) {
        self.other_arch_symbols = found.other_arch_symbols.or(self.other_arch_symbols.take());
        self.script_messages.extend(found.script_messages);
        self.missing_cross_compiler = found.missing_cross_compiler;
    }

    /// The other architectures that define an option of this name.
    pub fn architectures_with(&self, name: &[u8]) -> Option<&[String]> {
        self.other_arch_symbols.as_ref()?.get(name).map(Vec::as_slice)
    }
}

/// The hints that an answer can use. Each takes time to find, so only these are looked up.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Lookups {
    /// It names a symbol that the tree does not define.
    pub other_architectures: bool,
    /// The failed probes that it names.
    pub probes: Vec<ExprId>,
}

impl Lookups {
    pub fn for_undefined_name() -> Self {
        Self { other_architectures: true, probes: Vec::new() }
    }

    pub fn for_probe(term: ExprId) -> Self {
        Self { other_architectures: false, probes: vec![term] }
    }

    /// Adds `other`, and returns what of it was new.
    pub fn add(&mut self, mut other: Self) -> Self {
        other.other_architectures &= !self.other_architectures;
        other.probes.retain(|probe| !self.probes.contains(probe));
        self.other_architectures |= other.other_architectures;
        self.probes.extend(&other.probes);
        other
    }
}

impl FromIterator<Self> for Lookups {
    fn from_iter<I: IntoIterator<Item = Self>>(parts: I) -> Self {
        let mut all = Self::default();
        for part in parts {
            all.add(part);
        }
        all
    }
}
