//! Runs each folder of `tests/cases`. Its `transcript` holds commands after `$ `, each followed by what it prints
//! and, unless that is 0, its exit status in brackets. `BLESS=1 cargo test cases` rewrites the transcripts.

use std::fs;
use std::path::Path;

use crate::sandbox::Sandbox;

fn replay(case: &Path, transcript: &str) -> String {
    let sandbox = Sandbox::new();
    assert!(sandbox.command("cp").arg("-R").arg(case.join(".")).arg(".").status().unwrap().success());
    let mut result = String::new();
    let is_remark = |line: &str| line.starts_with("//");
    for line in transcript.lines().filter(|line| line.starts_with("$ ") || is_remark(line)) {
        result += &format!("{line}\n");
        let Some(command) = line.strip_prefix("$ ") else { continue };
        // `show` prints the config without its title.
        let ran = sandbox.run(&format!("show() {{ sed '1,4{{/^#$/d;/^# Automatically/d;/^# Main menu/d;/^# Configuration/d;}}' .config; }}; {command}"));
        result += &ran.output.replace(sandbox.folder().to_str().unwrap(), "TREE");
        if ran.status != Some(0) {
            result += &format!("[{}]\n", ran.status.unwrap_or(-1));
        }
    }
    result
}

#[test]
fn every_case_prints_its_transcript() {
    let mut failed = Vec::new();
    let cases: Vec<_> = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases")).unwrap().collect();
    assert!(!cases.is_empty());
    for case in cases.into_iter().map(|entry| entry.unwrap().path()) {
        let expected = fs::read_to_string(case.join("transcript")).unwrap();
        assert!(expected.contains("$ "), "{} has no command", case.display());
        let actual = replay(&case, &expected);
        if actual != expected && std::env::var_os("BLESS").is_some() {
            fs::write(case.join("transcript"), actual).unwrap();
        } else if actual != expected {
            eprintln!("=== {}: expected\n{expected}=== but got\n{actual}", case.display());
            failed.push(case);
        }
    }
    assert!(failed.is_empty(), "{failed:?}");
}
