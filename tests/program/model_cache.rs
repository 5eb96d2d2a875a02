//! The parsed tree that the menu leaves in the cache.

use crate::sandbox::{Sandbox, wait_until};
use crate::terminal::Pty;

const MODELS: &str = "../home/.cache/tconf/models";

/// `rsource` makes the parser change to Kconfiglib's dialect, which the cached model must keep.
fn tree() -> Sandbox {
    let sandbox = Sandbox::with(concat!(
        "mainmenu \"Cached\"\n",
        "config MINE\n bool \"Mine\"\n select HELPER\n",
        "config HELPER\n bool\n",
        "config CC\n string\n default \"$(shell,sh ./cc) $(FLAVOUR)\"\n",
        "choice\n prompt \"Pick\"\n default B\nconfig A\n bool \"a\"\nconfig B\n bool \"b\"\nendchoice\n",
        "$(warning-if,y,mind the gap)\n",
        "rsource \"size\"\nosource \"optional\"\nsource \"parts/*\"\n",
    ));
    sandbox.write("cc", "echo one");
    sandbox.write("size", "config SIZE\n int \"Size\"\n range 1 9\n default 3\n");
    sandbox.write("parts/a", "config PART_A\n def_bool y\n");
    sandbox
}

fn cached_model(sandbox: &Sandbox) -> Option<String> {
    sandbox.names(MODELS).iter().find(|name| !name.starts_with('.')).map(|name| format!("{MODELS}/{name}"))
}

fn cache_model(sandbox: &Sandbox) -> String {
    let mut menu = Pty::start(sandbox, "exec tconf");
    menu.sees("Mine");
    wait_until(|| cached_model(sandbox).is_some(), || "no model was cached".into());
    menu.signal("TERM").ends_with(1);
    cached_model(sandbox).unwrap()
}

/// The messages and the config, which must not depend on the cache.
fn written(sandbox: &Sandbox, command: &str) -> String {
    let run = |flag| sandbox.run(&format!("{command} {flag} -s --allyesconfig 2>&1 && cat .config && rm .config"));
    let cached = run("--cached-probes").succeeds().output;
    assert_eq!(cached, run("--no-cache").succeeds().output);
    cached
}

#[test]
fn only_the_menu_caches_a_model_and_it_gives_what_parsing_gives() {
    let sandbox = tree();
    let parsed = written(&sandbox, "tconf");
    assert!(parsed.contains("mind the gap") && parsed.contains("CONFIG_HELPER=y\nCONFIG_CC=\"one \""), "{parsed}");
    assert_eq!(cached_model(&sandbox), None);

    let model = cache_model(&sandbox);
    assert_eq!(written(&sandbox, "tconf"), parsed);
    // A model that fails its check is removed, so this one was used.
    assert_eq!(cached_model(&sandbox), Some(model));
}

#[test]
fn a_cached_model_is_dropped_when_anything_that_it_was_made_from_changes() {
    let same_size_and_time = "cp -p size old && sed s/3/4/ old >size && touch -r old size && tconf";
    for (command, expected) in [
        (same_size_and_time, "CONFIG_SIZE=4"),
        ("printf 'config LATE\\n def_bool y\\n' >optional && tconf", "CONFIG_LATE=y"),
        ("printf 'config PART_B\\n def_bool y\\n' >parts/b && tconf", "CONFIG_PART_B=y"),
        ("echo 'echo two' >cc && tconf --listnewconfig >/dev/null && tconf", "CONFIG_CC=\"two \""),
        ("export FLAVOUR=lime && tconf --listnewconfig >/dev/null && tconf", "CONFIG_CC=\"one lime\""),
        ("cp \"$(command -v tconf)\" another-build && ./another-build", "CONFIG_SIZE=3"),
    ] {
        let sandbox = tree();
        cache_model(&sandbox);
        let config = written(&sandbox, command);
        assert!(config.contains(expected), "{command}: {config}");
        assert_eq!(cached_model(&sandbox), None, "{command}");
    }
}

#[test]
fn a_damaged_model_is_passed_over() {
    let sandbox = tree();
    let model = cache_model(&sandbox);
    let whole = std::fs::read(sandbox.path(&model)).unwrap();
    let renamed = bstr::ByteSlice::replace(&whole[..], "HELPER", "HELPED");
    let flipped = (0..whole.len()).rev().step_by(whole.len() / 16).map(|at| {
        let mut bytes = whole.clone();
        bytes[at] ^= 1;
        bytes
    });
    for damaged in flipped.chain([renamed, whole[..whole.len() / 2].to_vec(), Vec::new()]) {
        sandbox.write(&model, damaged);
        assert!(written(&sandbox, "tconf").contains("CONFIG_HELPER=y"));
        assert_eq!(cached_model(&sandbox), None);
    }
}

#[test]
fn a_cached_menu_notices_a_file_that_a_probe_has_written_anew() {
    let sandbox = Sandbox::with("$(shell,cp template generated)\nsource \"generated\"\n");
    sandbox.write("template", "config MINE\n bool \"Mine\"\n");
    sandbox.run("cp template generated").succeeds();
    cache_model(&sandbox);
    sandbox.write("template", "config MINE\n bool \"Renewed\"\n");
    Pty::start(&sandbox, "exec tconf").sees("Renewed").signal("TERM").ends_with(1);
}
