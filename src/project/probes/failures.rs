//! Asking a failed probe script what is wrong, by running it again without discarding its output.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;

use bstr::ByteSlice;

use super::{Shell, Watch};
use crate::kconfig::text::excerpt;
use crate::project::{Project, Tree};
use crate::reason::{FailedScript, Hints, ScriptMessages, Sentence, failed_scripts, plain_text};

impl Project {
    /// What `explain` says with all the hints that it can use. It is called twice, since most are slow to find.
    pub fn explained(
        &self,
        tree: &Tree,
        hints: Hints,
        watch: &Watch,
        explain: impl Fn(&Hints) -> Vec<Sentence>,
    ) -> Vec<Sentence> {
        let draft = plain_text(&explain(&hints));
        explain(&self.hints_for(tree, hints, &draft, watch))
    }

    /// Adds to `hints` what would improve `draft`, a text that was made with them. Each part takes time to find.
    pub fn hints_for(&self, tree: &Tree, mut hints: Hints, draft: &str, watch: &Watch) -> Hints {
        if Hints::wants_elsewhere(draft) {
            hints.elsewhere = self.defined_elsewhere(tree);
        }
        hints.script_messages = self.script_messages(tree, watch, |script| script.is_named_in(draft));
        hints
    }

    /// For [`Hints::script_messages`].
    pub fn script_messages(
        &self,
        tree: &Tree,
        watch: &Watch,
        is_wanted: impl Fn(&FailedScript) -> bool,
    ) -> ScriptMessages {
        // A tree that is read without a shell has no failed probe, so nothing runs under --no-shell.
        let scripts = failed_scripts(&tree.model).into_iter().filter(is_wanted);
        let mut variables = self.variables.clone();
        tree.tool_variables.iter().for_each(|(name, value)| variables.set(name, value));
        for (name, value) in &tree.model.variables {
            variables.set(OsStr::from_bytes(name), OsStr::from_bytes(value));
        }
        let shell = Shell { folder: self.work_folder(), variables: &variables, watch };
        let run = |command: &[u8]| {
            watch.expect_one_more();
            shell.run(command).ok()
        };
        let message = |script: FailedScript| {
            let output = run(&script.command)?;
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
            Some((script.probe, excerpt(said.strip_suffix(b".").unwrap_or(&said)) + &needed.unwrap_or_default()))
        };
        scripts.filter_map(message).collect()
    }
}

/// On one line, without the stars that frame it.
fn first_paragraph(output: &[u8]) -> Option<Vec<u8>> {
    let lines = output.lines().map(|line| line.trim_start_with(|c| c == '*' || c.is_whitespace()));
    let paragraph = lines.skip_while(|line| line.is_empty()).take_while(|line| !line.is_empty());
    let words: Vec<&[u8]> = paragraph.flat_map(|line| line.fields_with(char::is_whitespace)).collect();
    (!words.is_empty()).then(|| words.join(&b' '))
}
