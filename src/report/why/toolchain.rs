//! Failed probes, wrong versions, and what to do about them.

use crate::kconfig::model::{ExprId, Model, Relation};
use crate::kconfig::text::{counted, excerpt};
use crate::reason::why::Hints;
use crate::reason::why::toolchain::{Found, ProbeFailure, Remedy, Tool, VersionMismatch, options_with_skipped_probes};
use crate::report::page::{Style, Text, text};

/// A name in a style of its own, so that it keeps its case at the start of a sentence.
fn program(name: &[u8]) -> Text {
    Text::span(excerpt(name), Style::Key)
}

fn tool(tool: &Tool) -> Text {
    match tool.version {
        Some([major, minor, patch]) => text![program(tool.program), format!(" {major}.{minor}.{patch}")],
        None => program(tool.program),
    }
}

/// "gcc 12.2.0 does not accept `-mfoo`".
pub fn probe_failure(model: &Model, term: ExprId, hints: &Hints) -> Text {
    let Some(probe) = model.exprs.probe(term) else { return Text::default() };
    match ProbeFailure::new(model, probe) {
        ProbeFailure::Skipped => text!["the probe `", excerpt(&probe.written), "` was not run (--no-shell)"],
        ProbeFailure::Known(meaning) => meaning.into(),
        ProbeFailure::Script { name, tool: subject } => {
            let mut failure = text![program(name), " failed"];
            if let Some(subject) = subject {
                failure.push(text![" for ", tool(&subject)]);
            }
            if let Some(message) = hints.script_messages.get(&probe.command[..]) {
                failure.push(text![": ", message]);
            }
            failure
        }
        ProbeFailure::Check { check, tool: None } => text!["the check `", excerpt(&check), "` failed"],
        ProbeFailure::Check { check, tool: Some(subject) } => {
            text![tool(&subject), " fails the check `", excerpt(&check), "`"]
        }
        ProbeFailure::Rejected { argument, tool: subject } => {
            text![tool(&subject), " does not accept `", excerpt(&argument), "`"]
        }
    }
}

/// "pahole 1.16 or later is needed, but 1.13 was found".
pub fn version(mismatch: &VersionMismatch) -> Text {
    let name = program(&mismatch.tool);
    let limit = dotted(mismatch.limit, mismatch.scale);
    let needed = match mismatch.relation {
        Relation::GreaterOrEqual => format!("{limit} or later"),
        Relation::LessOrEqual => format!("{limit} or earlier"),
        Relation::Greater => format!("newer than {limit}"),
        Relation::Less => format!("older than {limit}"),
        Relation::Equal => limit,
        Relation::Unequal => format!("other than {limit}"),
    };
    let found = match mismatch.found {
        Found::Version(version) => text![dotted(version, mismatch.scale), " was found"],
        Found::Missing => text![&name, " was not found"],
        Found::Unused => text![&name, " is not in use"],
        Found::Skipped => "its version was not asked for (--no-shell)".into(),
    };
    text![name, " ", needed, " is needed, but ", found]
}

/// Without a known scale the number stays as the tree has it, since 110000 is 11.0.0 for GCC and 1.100.0 for Rust.
fn dotted(version: i128, scale: Option<i128>) -> String {
    match scale {
        None => format!("version {version}"),
        Some(100) => format!("{}.{}", version / 100, version % 100),
        Some(scale) => format!("{}.{}.{}", version / scale, version % scale / 100, version % 100),
    }
}

/// A clause that says what to do.
pub fn advice(remedy: &Remedy) -> Text {
    match remedy {
        Remedy::CrossCompile(missing) => {
            let variable = Text::span(format!("CROSS_COMPILE={}", missing.prefix), Style::Key);
            text!["pass ", variable, " or LLVM=1, since this compiler does not build for ", &missing.architecture]
        }
        Remedy::Advice(advice) => (*advice).into(),
    }
}

/// Names the options that depend on a command which was not run, if there are any.
pub fn skipped_commands(model: &Model) -> Option<String> {
    if !model.exprs.has_skipped_probes() {
        return None;
    }
    let names: Vec<_> = options_with_skipped_probes(model).into_iter().map(|symbol| model.name(symbol)).collect();
    let count = counted(names.len(), "symbol");
    Some(format!(
        "--no-shell ran no command, so {count} and all that depends on them may be wrong: {}",
        names.join(" ")
    ))
}
