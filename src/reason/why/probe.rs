//! What a failed probe means for a person: the tool, and the version or flag that is missing.
//!
//! All of it is read from the probe's command and from the variables that the tree used to build that command.

use bstr::ByteSlice;

use super::hints::Hints;
use crate::kconfig::eval::{Config, number};
use crate::kconfig::model::{Expr, ExprId, Model, Probe, Relation, SymbolId};
use crate::kconfig::text::excerpt;

/// A probe that runs a script of the tree and discards its output, which would say what is wrong.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FailedScript {
    /// The probe's command: the key of [`Hints::script_messages`].
    pub probe: Vec<u8>,
    /// The part of it whose output is discarded.
    pub command: Vec<u8>,
}

impl FailedScript {
    /// Whether an explanation says that it failed.
    pub fn is_named_in(&self, text: &str) -> bool {
        text.contains(&format!("{} failed", script_name(&self.command)))
    }
}

fn script_name(command: &[u8]) -> String {
    excerpt(words(command).next().and_then(|path| path.rsplit_str("/").next()).unwrap_or_default())
}

/// The probes that ran a script and gave n.
pub fn failed_scripts(model: &Model) -> Vec<FailedScript> {
    let failed =
        (0..model.exprs.count()).map(ExprId::new).filter(|&term| model.exprs[term] == Expr::Symbol(SymbolId::NO));
    let probes = failed.filter_map(|term| model.exprs.probe(term)).filter(|probe| !probe.skipped);
    let mut scripts: Vec<FailedScript> = Vec::new();
    for probe in probes {
        let Some(command) = silenced_script(&probe.command) else { continue };
        if scripts.iter().all(|known| known.command != command) {
            scripts.push(FailedScript { probe: probe.command.to_vec(), command: command.to_vec() });
        }
    }
    scripts
}

/// `check.sh ARGS` in `{ check.sh ARGS; } >/dev/null 2>&1 && ...`.
fn silenced_script(command: &[u8]) -> Option<&[u8]> {
    let (inner, _) = command.strip_prefix(b"{ ")?.rsplit_once_str("; } >/dev/null")?;
    words(inner).next()?.ends_with(b".sh").then_some(inner)
}

fn words(command: &[u8]) -> impl Iterator<Item = &[u8]> {
    command.fields_with(|c| c.is_whitespace() || ";|&(){}\"'".contains(c))
}

/// A program that the tree gets from a variable, such as `CC=gcc`.
struct Tool<'a> {
    variable: &'a [u8],
    program: &'a [u8],
}

impl<'a> Tool<'a> {
    /// The first one that the command names.
    fn in_command(model: &'a Model, command: &[u8]) -> Option<Self> {
        // The last word of `ccache gcc`, and the first of `gcc -E`.
        let program = |value: &'a [u8]| words(value).take_while(|word| !word.starts_with(b"-")).last();
        words(command).filter(|word| word.len() > 1).find_map(|word| {
            let (variable, value) = model.variables.iter().find(|(_, value)| program(value) == Some(word))?;
            Some(Self { variable, program: program(value)? })
        })
    }

    /// With the version, if the tree was also given that, as in `CC_VERSION_TEXT`.
    fn describe(&self, model: &Model) -> String {
        let prefix = [self.variable, b"_VERSION"].concat();
        let texts = model.variables.iter().filter(|(name, _)| name.starts_with(&prefix));
        match texts.flat_map(|(_, text)| dotted_versions(text)).last() {
            Some([major, minor, patch]) => format!("{} {major}.{minor}.{patch}", excerpt(self.program)),
            None => excerpt(self.program),
        }
    }
}

fn dotted_versions(text: &[u8]) -> impl Iterator<Item = [i128; 3]> {
    text.fields_with(|c| !c.is_ascii_digit() && c != '.').filter_map(|word| {
        let parts: Option<Vec<i128>> =
            word.split_str(".").map(|part| part.to_str().ok()?.parse::<u16>().ok().map(i128::from)).collect();
        parts?.try_into().ok()
    })
}

/// Why a probe gave n: "gcc 12.2.0 does not accept `-mfoo`".
pub fn failure(model: &Model, probe: &Probe, hints: &Hints) -> String {
    if probe.skipped {
        return format!("the probe `{}` was not run (--no-shell)", excerpt(&probe.written));
    }
    let tool = Tool::in_command(model, &probe.command);
    if let Some(script) = silenced_script(&probe.command).map(script_name) {
        let subject = tool.map(|tool| format!(" for {}", tool.describe(model))).unwrap_or_default();
        return match hints.script_messages.get(&probe.command[..]) {
            Some(message) => format!("{script} failed{subject}: {message}"),
            None => format!("{script} failed{subject}"),
        };
    }
    let argument = probe.written.split_once_str(",").and_then(|(_, rest)| rest.strip_suffix(b")"));
    let argument = argument.unwrap_or(&probe.written).replace("$(comma)", ",");
    let Some(tool) = tool else { return format!("the check `{}` failed", excerpt(argument.trim_ascii())) };
    // An argument that names the tool is a whole command. Any other is what the macro passes to the tool.
    if argument.contains_str([b"$(", tool.variable, b")"].concat()) {
        format!("{} fails the check `{}`", tool.describe(model), excerpt(argument.trim_ascii()))
    } else {
        format!("{} does not accept `{}`", tool.describe(model), excerpt(argument.trim_ascii()))
    }
}

/// For a comparison that should hold and does not, of a number with a version that a probe gave:
/// "pahole 1.16 or later is needed, but 1.13 was found".
pub fn wrong_version(config: &Config, relation: Relation, left: SymbolId, right: SymbolId) -> Option<String> {
    let model = config.model();
    let probe_of = |symbol| model.defaults[symbol].iter().find_map(|default| model.exprs.probe(default.value));
    let (symbol, limit) = if probe_of(left).is_some() { (left, right) } else { (right, left) };
    let probe = probe_of(symbol).filter(|_| model[symbol].kind.is_number())?;
    let subject = model.raw_name(symbol).split_once_str("_VERSION")?.0.to_ascii_lowercase();
    if probe.skipped {
        return Some(failure(model, probe, &Hints::default()));
    }
    // A probe may ask one tool about another, as for the LLVM inside rustc. The symbol then names the subject.
    let tool = Tool::in_command(model, &probe.command).filter(|tool| tool.variable.eq_ignore_ascii_case(&subject));
    let tool = excerpt(tool.map_or(&subject, |tool| tool.program));
    let value = |symbol| number::in_comparison(model, (symbol, config.text(symbol)));
    let (found, limit) = (value(symbol).unwrap_or(0), value(limit)?);
    let scale = major_scale(model, found, limit);
    let limit = dotted(limit, scale);
    let needed = match (relation, symbol == left) {
        (Relation::GreaterOrEqual, true) | (Relation::LessOrEqual, false) => format!("{limit} or later"),
        (Relation::LessOrEqual, true) | (Relation::GreaterOrEqual, false) => format!("{limit} or earlier"),
        (Relation::Greater, true) | (Relation::Less, false) => format!("newer than {limit}"),
        (Relation::Less, true) | (Relation::Greater, false) => format!("older than {limit}"),
        (Relation::Equal, _) => limit,
        (Relation::Unequal, _) => format!("other than {limit}"),
    };
    let was_asked = config.active_default(symbol).is_some_and(|default| model.exprs.probe(default.value).is_some());
    Some(match found {
        0 if was_asked => format!("{tool} {needed} is needed, but {tool} was not found"),
        0 => format!("{tool} {needed} is needed, but {tool} is not in use"),
        _ => format!("{tool} {needed} is needed, but {} was found", dotted(found, scale)),
    })
}

/// What a major version counts for in these numbers: 116 is 1.16, 120200 is 12.2.0, and 108100 may be 1.81.0.
fn major_scale(model: &Model, found: i128, limit: i128) -> i128 {
    let mut known = model.variables.iter().flat_map(|(_, text)| dotted_versions(text));
    let has_wide_minor = known.any(|[major, minor, patch]| major * 100_000 + minor * 100 + patch == found && found > 0);
    match limit.max(found) {
        ..100 => 1,
        100..10_000 => 100,
        // With two digits for the minor version this would be 10.50 or later, which no tool has reached.
        105_000..110_000 => 100_000,
        _ if has_wide_minor => 100_000,
        _ => 10_000,
    }
}

fn dotted(version: i128, scale: i128) -> String {
    match scale {
        1 => version.to_string(),
        100 => format!("{}.{}", version / 100, version % 100),
        _ => format!("{}.{}.{}", version / scale, version % scale / 100, version % 100),
    }
}
