//! One test for each folder of `tests/cases`. Its `transcript` holds commands after `$ `, each followed by what it
//! prints and, unless that is 0, its exit status in brackets.
//!
//! `cargo test --test cases NAME` runs one case. `BLESS=1 cargo test cases` rewrites the transcripts.

#[expect(dead_code, reason = "the tests in `program` use the rest")]
#[path = "program/sandbox.rs"]
mod sandbox;

use std::fs;
use std::path::Path;
use std::process::ExitCode;

use libtest_mimic::{Arguments, Failed, Trial};

use sandbox::Sandbox;

/// A shell function for the transcripts, which prints the config without its title.
const SHOW: &str = "show() { sed '1,4{/^#$/d;/^# Automatically/d;/^# Main menu/d;/^# Configuration/d;}' .config; }";

fn main() -> ExitCode {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let mut trials = Vec::new();
    for entry in fs::read_dir(root).unwrap() {
        let entry = entry.unwrap();
        let name = format!("cases::{}", entry.file_name().to_string_lossy());
        let case = entry.path();
        trials.push(Trial::test(name, move || check(&case)));
    }
    assert!(!trials.is_empty(), "tests/cases is empty");
    trials.sort_by(|a, b| a.name().cmp(b.name()));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn check(case: &Path) -> Result<(), Failed> {
    let path = case.join("transcript");
    let expected = fs::read_to_string(&path).map_err(|error| format!("{}: {error}", path.display()))?;
    if !expected.lines().any(|line| line.starts_with("$ ")) {
        return Err(format!("{} has no command", path.display()).into());
    }
    let actual = replay(case, &expected);
    if actual == expected {
        return Ok(());
    }
    if std::env::var_os("BLESS").is_some() {
        return Ok(fs::write(path, actual)?);
    }
    let line = expected.lines().zip(actual.lines()).take_while(|(old, new)| old == new).count() + 1;
    Err(format!("{}:{line} differs\n=== expected\n{expected}=== but got\n{actual}", path.display()).into())
}

/// Runs the transcript's commands in a copy of the case, and returns the new transcript.
fn replay(case: &Path, transcript: &str) -> String {
    let sandbox = Sandbox::new();
    assert!(sandbox.command("cp").arg("-R").arg(case.join(".")).arg(".").status().unwrap().success());
    let mut result = String::new();
    for line in transcript.lines().filter(|line| line.starts_with("$ ") || line.starts_with("//")) {
        result += &format!("{line}\n");
        let Some(command) = line.strip_prefix("$ ") else { continue };
        let ran = sandbox.run(&format!("{SHOW}; {command}"));
        result += &ran.output.replace(sandbox.folder().to_str().unwrap(), "TREE");
        if ran.status != Some(0) {
            result += &format!("[{}]\n", ran.status.unwrap_or(-1));
        }
    }
    result
}
