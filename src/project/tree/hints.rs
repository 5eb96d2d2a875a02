//! Looking up the facts outside the model that an explanation can use.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use bstr::ByteSlice;

use crate::kconfig::model::ExprId;
use crate::kconfig::text::excerpt;
use crate::project::probes::Shell;
use crate::project::toolchain::missing_cross_compiler;
use crate::project::{Project, Tree, Watch};
use crate::reason::why::toolchain::silenced_script;
use crate::reason::why::{Hints, Lookups, ScriptMessages};

impl Project {
    pub fn look_up(&self, tree: &Tree, lookups: &Lookups, watch: &Watch) -> Hints {
        Hints {
            other_arch_symbols: lookups.other_architectures.then(|| self.other_arch_symbols(tree)),
            script_messages: self.script_messages(tree, &lookups.probes, watch),
            missing_cross_compiler: missing_cross_compiler(&tree.tool_variables),
            source: None,
        }
    }

    /// Asks each failed probe script what is wrong, by running it again without discarding its output.
    fn script_messages(&self, tree: &Tree, terms: &[ExprId], watch: &Watch) -> ScriptMessages {
        let probes = terms.iter().filter_map(|&term| tree.model.exprs.probe(term)).filter(|probe| !probe.skipped);
        let mut commands: Vec<&[u8]> = probes.map(|probe| &*probe.command).collect();
        commands.sort_unstable();
        commands.dedup();
        let mut variables = self.variables.clone();
        for (name, value) in tree.tool_variables.iter() {
            variables.set(name, value);
        }
        for (name, value) in &tree.model.variables {
            variables.set(OsStr::from_bytes(name), OsStr::from_bytes(value));
        }
        let shell = Shell { folder: self.work_folder(), variables: &variables, watch };
        let run = |command: &[u8]| {
            watch.expect_one_more();
            shell.run(command).ok()
        };
        let message = |command: &[u8]| {
            let output = run(silenced_script(command)?)?;
            let said = first_paragraph(&[output.stderr, output.stdout].concat())?;
            // A script that finds no tool has no version to compare, and so does not say which it needs.
            let is_missing = |(_, program): &&(Vec<u8>, Vec<u8>)| {
                !program.is_empty()
                    && said.contains_str([b"'", &program[..], b"'"].concat())
                    && !said.iter().any(u8::is_ascii_digit)
            };
            let tool = tree.model.variables.iter().find(is_missing).map(|(name, _)| name.to_ascii_lowercase());
            let needed = tool.filter(|tool| tool.iter().all(u8::is_ascii_alphanumeric)).and_then(|tool| {
                let version = run(&[self.family.minimum_version_command()?.as_bytes(), b" ", &tool].concat())?.stdout;
                (!version.is_empty()).then(|| format!("; version {} or later is needed", excerpt(version.trim_ascii())))
            });
            Some((command.to_vec(), excerpt(said.strip_suffix(b".").unwrap_or(&said)) + &needed.unwrap_or_default()))
        };
        commands.into_iter().filter_map(message).collect()
    }
}

/// On one line, without the stars that frame it.
fn first_paragraph(output: &[u8]) -> Option<Vec<u8>> {
    let lines = output.lines().map(|line| line.trim_start_with(|c| c == '*' || c.is_whitespace()));
    let paragraph = lines.skip_while(|line| line.is_empty()).take_while(|line| !line.is_empty());
    let words: Vec<&[u8]> = paragraph.flat_map(|line| line.fields_with(char::is_whitespace)).collect();
    (!words.is_empty()).then(|| words.join(&b' '))
}
