//! Files as editors, Windows and gzip leave them.

use crate::sandbox::Sandbox;

const KCONFIG: &str = "config A\n\tbool \"a\"\n\thelp\n\t  Text.\n\nconfig N\n\tint \"n\"\n\tdepends on A && \\\n\t\tA\nconfig S\n\tstring \"s\"\nconfig B\n\tbool \"b\"\n\tdefault y\n";
const CONFIG: &str = "CONFIG_A=y\nCONFIG_N=5\nCONFIG_S=\"é x\"\n# CONFIG_B is not set\n";

fn variants(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let windows = text.replace('\n', "\r\n");
    let utf16 =
        |unit: fn(u16) -> [u8; 2], mark: &str| format!("{mark}{windows}").encode_utf16().flat_map(unit).collect();
    vec![
        ("crlf", windows.clone().into()),
        ("cr", text.replace('\n', "\r").into()),
        ("mark", format!("\u{feff}{text}").into()),
        ("utf-16le", utf16(u16::to_le_bytes, "\u{feff}")),
        ("utf-16be", utf16(u16::to_be_bytes, "\u{feff}")),
        ("utf-16 without a mark", utf16(u16::to_le_bytes, "")),
        ("no final newline", text.trim_end().into()),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("leading blanks", text.lines().map(|line| format!("  {line}\n")).collect::<String>().into()),
        ("latin-1 and gbk", [b"# caf\xe9 \xd6\xd0\x81\\\n", text.as_bytes()].concat()),
    ]
}

#[track_caller]
fn assert_clean_result(sandbox: &Sandbox, variant: &str) {
    assert_eq!(sandbox.run("LC_ALL=C tconf -s --defconfig=input").succeeds().output, "", "{variant}");
    assert!(sandbox.read(".config").ends_with(CONFIG), "{variant}: {}", sandbox.read(".config"));
}

#[test]
fn a_config_reads_the_same_in_any_dress() {
    for (variant, bytes) in variants(CONFIG) {
        let sandbox = Sandbox::with(KCONFIG);
        sandbox.write("input", bytes);
        assert_clean_result(&sandbox, variant);
    }
}

#[test]
fn a_kconfig_file_reads_the_same_in_any_dress() {
    for (variant, bytes) in variants(KCONFIG) {
        let sandbox = Sandbox::with(bytes);
        sandbox.write("input", CONFIG);
        assert_clean_result(&sandbox, variant);
    }
}

#[test]
fn a_gzipped_config_is_read_and_stays_gzipped() {
    let sandbox = Sandbox::new();
    sandbox.write("my tree/Kconfig", KCONFIG);
    sandbox.write("my tree/my config", CONFIG);
    sandbox.run("gzip 'my tree/my config' && tconf -C 'my tree' --config 'my config.gz' set N=6").succeeds();
    sandbox.run("gzip -dc 'my tree/my config.gz'").succeeds().says("CONFIG_A=y\nCONFIG_N=6\n");
}

#[test]
fn long_lines_and_output_are_not_cut_and_other_bytes_are_kept() {
    let sandbox = Sandbox::with("config L\n string \"l\"\nconfig O\n string\n default \"$(shell,printf %09000d 7)\"\n");
    let line = [b"CONFIG_L=\"\xe9", &[b'x'; 200_000][..], b"\"\n"].concat();
    sandbox.write(".config", &line);
    sandbox.run("tconf --olddefconfig").succeeds();
    let expected = [line, format!("CONFIG_O=\"{:09000}\"\n", 7).into()].concat();
    assert!(std::fs::read(sandbox.path(".config")).unwrap().ends_with(&expected));
}

#[test]
fn what_is_plainly_no_config_is_refused_and_kept() {
    for (bytes, reason) in
        [(&b"\x7fELF\x02\x01\0\0\0"[..], "binary"), (b"CC = gcc\nall: a.o\n\t$(CC) -o a a.o\n", "line 1 is `CC = gcc`")]
    {
        let sandbox = Sandbox::with(KCONFIG);
        sandbox.write(".config", bytes);
        for arguments in ["--olddefconfig", "--allnoconfig", "set A=y", "KCONFIG_CONFIG=other --savedefconfig=.config"]
        {
            sandbox.run(&format!("tconf {arguments}")).fails_saying(reason);
            assert_eq!(std::fs::read(sandbox.path(".config")).unwrap(), bytes);
        }
    }
}
