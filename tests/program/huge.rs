//! Input at and past the limits. The limit on processor time only stops a run that has turned quadratic.

use std::fmt::Write;

use crate::sandbox::{Ran, Sandbox};

fn bounded(sandbox: &Sandbox, arguments: &str) -> Ran {
    sandbox.run(&format!("ulimit -v 1500000; ulimit -t 60; tconf {arguments}"))
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

#[test]
fn a_chain_of_100_000_dependencies() {
    let sandbox = Sandbox::with(format!(
        "config S0\n bool \"s\"\n{}",
        lines(100_000, |i| format!("config S{}\n bool \"s\"\n default y\n depends on S{i}\n", i + 1))
    ));
    bounded(&sandbox, "why S100000").succeeds().says("it needs S99999");
    bounded(&sandbox, "-s set S0=y").succeeds().says("S100000=y");
    assert!(sandbox.read(".config").ends_with("CONFIG_S100000=y\n"));
}

#[test]
fn a_menu_of_100_000_entries() {
    let sandbox = Sandbox::with(lines(100_000, |i| format!("config S{i}\n bool \"s\"\n")));
    bounded(&sandbox, "--oldconfig").succeeds().says("(S99999) [N/y/?] (NEW)");
    assert!(sandbox.read(".config").ends_with("# CONFIG_S99999 is not set\n"));
}

#[test]
fn a_symbol_with_20_000_selectors_and_an_expression_as_long() {
    let any = lines(20_000, |i| format!("S{i} || "));
    let sandbox = Sandbox::with(format!(
        "config T\n bool\nconfig U\n def_bool {any}n\n{}",
        lines(20_000, |i| format!("config S{i}\n bool \"s\"\n select T\n"))
    ));
    bounded(&sandbox, "--allyesconfig").succeeds();
    bounded(&sandbox, "why T").succeeds().says("and 19994 more");
    assert!(sandbox.read(".config").contains("CONFIG_T=y\nCONFIG_U=y\n"));
}

#[test]
fn nesting_up_to_the_limits_works() {
    let term = format!("{}A{}", "(A && ".repeat(250), ")".repeat(250));
    let sandbox = Sandbox::with(format!(
        "config A\n bool \"a\"\n{}config B\n bool \"b\"\n depends on {term}\n{}",
        "if A\n".repeat(1990),
        "endif\n".repeat(1990)
    ));
    bounded(&sandbox, "set --resolve B=y").succeeds().says("A  n -> y");
}

#[test]
fn past_each_limit_comes_a_clear_refusal() {
    let mut doubling = "a0 := 0123456789\n".to_owned();
    let mut calls = "f0 =\n".to_owned();
    for i in 0..60 {
        _ = writeln!(doubling, "a{} := $(a{i})$(a{i})", i + 1);
        _ = writeln!(calls, "f{} = $(f{i})$(f{i})", i + 1);
    }
    for (kconfig, words) in [
        ("if A\n".repeat(100_000), "blocks are nested deeper than the limit"),
        (format!("if {}A\n", "(".repeat(100_000)), "nested deeper than the limit"),
        (format!("if {}A\n", "!".repeat(100_000)), "nested deeper than the limit"),
        (format!("$(info,{}x{})\n", "$(".repeat(10_000), ")".repeat(10_000)), "too deep"),
        ("f = $(f,$(1))\n$(f,x)\n".to_owned(), "too deep"),
        (doubling, "expands to more than the limit"),
        (format!("{calls}$(f60)\n"), "more than the limit"),
        ("x := $(shell,yes)\n".to_owned(), "prints more than the limit"),
        ("source \"/dev/zero\"\n".to_owned(), "not a regular file"),
        ("source \"./$(filename)\"\n".to_owned(), "nested deeper than the limit"),
        ("%".repeat(5000), "no Kconfig file"),
    ] {
        bounded(&Sandbox::with(kconfig), "--alldefconfig").fails_saying(words).says("Kconfig:");
    }
}

#[test]
fn a_file_that_is_too_large_is_refused_packed_or_not() {
    let sandbox = Sandbox::with("source \"big\"\n");
    std::fs::File::create(sandbox.path("big")).unwrap().set_len(1 << 32).unwrap();
    bounded(&sandbox, "--alldefconfig").fails_saying("larger than the limit of 64 MiB");
    sandbox.write("Kconfig", "");
    sandbox.run("yes '#' | head -c 70000000 | gzip -1 >bomb").succeeds();
    for input in ["bomb", "/dev/zero"] {
        bounded(&sandbox, &format!("--defconfig={input}")).fails_saying("larger than the limit of 64 MiB");
    }
}
