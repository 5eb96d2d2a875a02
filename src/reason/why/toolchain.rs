//! What a failed probe means for a person: the tool, the version or flag that is missing, and what to do.
//!
//! It is read from the probe's command, the variables that the tree built that from, and `assets/toolchain.toml`.

use std::collections::BTreeMap;
use std::sync::LazyLock;

use bstr::ByteSlice;
use serde::Deserialize;

use super::hints::{Hints, MissingCrossCompiler};
use crate::kconfig::eval::{Config, number};
use crate::kconfig::model::{ExprId, Model, Probe, Relation, Role, SymbolId};

#[derive(Default, Deserialize)]
struct Knowledge {
    cross_tools: Vec<String>,
    probe: Vec<KnownProbe>,
    tool: BTreeMap<String, KnownTool>,
}

#[derive(Deserialize)]
struct KnownProbe {
    contains: Vec<String>,
    meaning: Option<String>,
    advice: String,
}

#[derive(Deserialize)]
struct KnownTool {
    scale: i128,
    if_missing: Option<String>,
    if_unused: Option<String>,
}

/// The tests of the reports fail if the file has a mistake.
static KNOWLEDGE: LazyLock<Knowledge> =
    LazyLock::new(|| toml::from_str(include_str!("../../../assets/toolchain.toml")).unwrap_or_default());

fn known_probe(probe: &Probe) -> Option<&'static KnownProbe> {
    KNOWLEDGE.probe.iter().find(|known| known.contains.iter().any(|text| probe.written.contains_str(text)))
}

/// What to do about the toolchain.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Remedy {
    CrossCompile(MissingCrossCompiler),
    /// A clause from the declared data.
    Advice(&'static str),
}

impl Remedy {
    pub fn for_probe(model: &Model, term: ExprId, hints: &Hints) -> Option<Self> {
        let probe = model.exprs.probe(term).filter(|probe| !probe.skipped)?;
        let known = known_probe(probe);
        let is_cross_tool = |tool: Tool| KNOWLEDGE.cross_tools.iter().any(|name| name.as_bytes() == tool.variable);
        // A probe with a meaning of its own would fail with the right cross compiler too.
        if let Some(missing) = &hints.missing_cross_compiler
            && known.is_none_or(|known| known.meaning.is_none())
            && Tool::in_command(model, &probe.command).is_some_and(is_cross_tool)
        {
            return Some(Self::CrossCompile(missing.clone()));
        }
        known.map(|known| Self::Advice(&known.advice))
    }
}

/// `check.sh ARGS` in `{ check.sh ARGS; } >/dev/null 2>&1 && ...`: a script whose output would say what is wrong.
pub fn silenced_script(command: &[u8]) -> Option<&[u8]> {
    let (inner, _) = command.strip_prefix(b"{ ")?.rsplit_once_str("; } >/dev/null")?;
    words(inner).next()?.ends_with(b".sh").then_some(inner)
}

fn words(command: &[u8]) -> impl Iterator<Item = &[u8]> {
    command.fields_with(|c| c.is_whitespace() || ";|&(){}\"'".contains(c))
}

/// A program that the tree gets from a variable, such as `CC=gcc`.
#[derive(Debug, Clone, Copy)]
pub struct Tool<'a> {
    variable: &'a [u8],
    pub program: &'a [u8],
    /// If the tree was given that too, as in `CC_VERSION_TEXT`.
    pub version: Option<[i128; 3]>,
}

impl<'a> Tool<'a> {
    /// The first one that the command names.
    fn in_command(model: &'a Model, command: &[u8]) -> Option<Self> {
        // The last word of `ccache gcc`, and the first of `gcc -E`.
        let program = |value: &'a [u8]| words(value).take_while(|word| !word.starts_with(b"-")).last();
        words(command).filter(|word| word.len() > 1).find_map(|word| {
            let (variable, value) = model.variables.iter().find(|(_, value)| program(value) == Some(word))?;
            let prefix = [variable, &b"_VERSION"[..]].concat();
            let texts = model.variables.iter().filter(|(name, _)| name.starts_with(&prefix));
            let version = texts.flat_map(|(_, text)| dotted_versions(text)).last();
            Some(Self { variable, program: program(value)?, version })
        })
    }
}

fn dotted_versions(text: &[u8]) -> impl Iterator<Item = [i128; 3]> {
    text.fields_with(|c| !c.is_ascii_digit() && c != '.').filter_map(|word| {
        let parts: Option<Vec<i128>> =
            word.split_str(".").map(|part| part.to_str().ok()?.parse::<u16>().ok().map(i128::from)).collect();
        parts?.try_into().ok()
    })
}

/// Why a probe gave n.
#[derive(Debug, Clone)]
pub enum ProbeFailure<'a> {
    /// It was not run.
    Skipped,
    /// A clause from the declared data.
    Known(&'static str),
    Script {
        name: &'a [u8],
        tool: Option<Tool<'a>>,
    },
    /// A whole command failed.
    Check {
        check: Vec<u8>,
        tool: Option<Tool<'a>>,
    },
    /// The tool refused a flag or an instruction.
    Rejected {
        argument: Vec<u8>,
        tool: Tool<'a>,
    },
}

impl<'a> ProbeFailure<'a> {
    pub fn new(model: &'a Model, probe: &'a Probe) -> Self {
        if probe.skipped {
            return Self::Skipped;
        }
        if let Some(meaning) = known_probe(probe).and_then(|known| known.meaning.as_deref()) {
            return Self::Known(meaning);
        }
        let tool = Tool::in_command(model, &probe.command);
        if let Some(script) = silenced_script(&probe.command) {
            let name = words(script).next().and_then(|path| path.rsplit_str("/").next()).unwrap_or_default();
            return Self::Script { name, tool };
        }
        let argument = probe.written.split_once_str(",").and_then(|(_, rest)| rest.strip_suffix(b")"));
        let argument = argument.unwrap_or(&probe.written).trim_ascii().replace("$(comma)", ",");
        match tool {
            // An argument that names the tool is a whole command. Any other is what the macro passes to the tool.
            Some(tool) if !argument.contains_str([b"$(", tool.variable, b")"].concat()) => {
                Self::Rejected { argument, tool }
            }
            _ => Self::Check { check: argument, tool },
        }
    }
}

/// A comparison that should hold and does not, of a number with the version that a probe gave.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct VersionMismatch {
    pub tool: Vec<u8>,
    /// How the version would have to compare with `limit`.
    pub relation: Relation,
    pub limit: i128,
    pub found: Found,
    /// What one major version counts for in these numbers, if that is known.
    pub scale: Option<i128>,
    pub remedy: Option<Remedy>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Found {
    Version(i128),
    /// The probe found no such tool.
    Missing,
    /// Another tool does its job, as GCC does for Clang.
    Unused,
    /// The probe was not run.
    Skipped,
}

impl VersionMismatch {
    /// `None` unless one side is an option called `TOOL_VERSION` that has a probe as its default.
    pub fn new(config: &Config, relation: Relation, [left, right]: [SymbolId; 2]) -> Option<Self> {
        let model = config.model();
        let probe_of = |symbol| model.defaults[symbol].iter().find_map(|default| model.exprs.probe(default.value));
        let (symbol, limit) = if probe_of(left).is_some() { (left, right) } else { (right, left) };
        let probe = probe_of(symbol)?;
        if !model[symbol].kind.is_number() || model[symbol].role != Role::Named || config.is_changeable(symbol) {
            return None;
        }
        let subject = model.raw_name(symbol).strip_suffix(b"_VERSION")?.to_ascii_lowercase();
        let known = KNOWLEDGE.tool.get(&*subject.to_str_lossy());
        let value = |symbol| number::in_comparison(model, (symbol, config.text(symbol)));
        let was_asked = config.active_default(symbol).is_some_and(|default| model.exprs.probe(default.value).is_some());
        let found = match value(symbol).unwrap_or(0) {
            _ if probe.skipped => Found::Skipped,
            0 if was_asked => Found::Missing,
            0 => Found::Unused,
            version => Found::Version(version),
        };
        let advice = match found {
            Found::Missing => known.and_then(|known| known.if_missing.as_deref()),
            Found::Unused => known.and_then(|known| known.if_unused.as_deref()),
            Found::Version(_) | Found::Skipped => None,
        };
        // A probe may ask one tool about another, as for the LLVM inside rustc. The symbol then names the subject.
        let tool = Tool::in_command(model, &probe.command).filter(|tool| tool.variable.eq_ignore_ascii_case(&subject));
        Some(Self {
            tool: tool.map_or(subject, |tool| tool.program.to_vec()),
            relation: if symbol == left { relation } else { mirrored(relation) },
            limit: value(limit)?,
            found,
            scale: known.map(|known| known.scale),
            remedy: advice.map(Remedy::Advice),
        })
    }
}

/// The same comparison with its sides swapped.
fn mirrored(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::Greater,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::Greater => Relation::Less,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
        Relation::Equal | Relation::Unequal => relation,
    }
}

/// The options that read a command which was not run.
pub fn options_with_skipped_probes(model: &Model) -> Vec<SymbolId> {
    let mut affected = vec![false; model.symbols.len()];
    for &symbol in &model.order {
        let mut is_affected = false;
        model.for_each_read(symbol, |read, _, term| {
            let is_skipped = term.and_then(|term| model.exprs.probe(term)).is_some_and(|probe| probe.skipped);
            is_affected |= is_skipped || (affected[read.index()] && model[read].role != Role::Named);
        });
        affected[symbol.index()] = is_affected;
    }
    model.options().filter(|symbol| affected[symbol.index()]).collect()
}
