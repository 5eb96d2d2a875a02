//! Which architecture and compiler a Linux config was made for.

use bstr::ByteSlice;

use crate::kconfig::text::excerpt;
use crate::project::Variables;
use crate::reason::why::MissingCrossCompiler;

/// A config that was made for another architecture or compiler than the present ones.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Mismatch {
    /// What differs, and what to pass instead.
    pub message: String,
    /// If false, it is only reported when settings are lost.
    pub is_certain: bool,
    pub is_other_architecture: bool,
}

fn is_plain_word(text: &str, also: &str) -> bool {
    !text.is_empty() && text.len() <= 100 && text.chars().all(|c| c.is_ascii_alphanumeric() || also.contains(c))
}

/// The `ARCH` in a config's header. It goes to make, so it is only ever a plain word.
pub fn architecture(config: &[u8]) -> Option<String> {
    let title = config.lines().take(8).find_map(|line| line.trim_ascii().strip_prefix(b"# Linux/"))?;
    let arch = title.split_str(" ").next()?.to_str().ok()?;
    is_plain_word(arch, "_").then(|| arch.to_owned())
}

/// The folder under `arch/` for a value of `ARCH`.
pub fn source_architecture(arch: &str) -> &str {
    match arch {
        "x86_64" | "i386" => "x86",
        "sparc32" | "sparc64" => "sparc",
        "parisc64" => "parisc",
        "sh64" => "sh",
        other => other,
    }
}

/// The `ARCH` that Kbuild takes when none is given.
pub fn host_architecture() -> String {
    let machine = rustix::system::uname().machine().to_string_lossy().into_owned();
    let families = [
        ("x86", "x86"),
        ("aarch64", "arm64"),
        ("arm64", "arm64"),
        ("arm", "arm"),
        ("ppc", "powerpc"),
        ("s390", "s390"),
    ];
    let families = families.into_iter().chain(["riscv", "mips", "loongarch", "parisc"].map(|name| (name, name)));
    match families.into_iter().find(|(start, _)| machine.starts_with(start)) {
        Some((_, arch)) => arch.to_owned(),
        None if machine.ends_with("86") => "x86".to_owned(),
        None => machine,
    }
}

/// The usual prefix of a cross compiler for an architecture.
fn usual_prefix(arch: &str) -> String {
    match source_architecture(arch) {
        "arm" => "arm-linux-gnueabihf-".into(),
        "arm64" => "aarch64-linux-gnu-".into(),
        "x86" => "x86_64-linux-gnu-".into(),
        "s390" => "s390x-linux-gnu-".into(),
        other @ ("riscv" | "loongarch" | "sparc" | "powerpc") => format!("{other}64-linux-gnu-"),
        other => format!("{other}-linux-gnu-"),
    }
}

/// A compiler, by the first line that it prints for `--version`.
#[derive(PartialEq)]
struct Compiler<'a> {
    is_clang: bool,
    /// Of a GCC for another machine than this one.
    prefix: &'a str,
    version: &'a str,
}

impl<'a> Compiler<'a> {
    fn new(text: &'a str) -> Self {
        let (program, version) = text.split_once(' ').unwrap_or((text, ""));
        let prefix = program.rfind("gcc").map_or("", |at| &program[..at]);
        let is_native = prefix.as_bytes().starts_with(rustix::system::uname().machine().to_bytes());
        Self { is_clang: text.contains("clang"), prefix: if is_native { "" } else { prefix }, version }
    }
}

/// Whether this machine's own GCC cannot build for the architecture.
fn is_foreign(arch: &str) -> bool {
    ![host_architecture().as_str(), "um"].contains(&source_architecture(arch))
}

/// `None` unless the tree was read for another architecture with this machine's own GCC.
pub fn missing_cross_compiler(variables: &Variables) -> Option<MissingCrossCompiler> {
    variables.filled("SRCARCH")?;
    let arch = variables.filled("ARCH")?.to_str().filter(|arch| is_plain_word(arch, "_"))?;
    let compiler = Compiler::new(variables.filled("CC_VERSION_TEXT")?.to_str()?);
    let is_missing = is_foreign(arch) && !compiler.is_clang && compiler.prefix.is_empty();
    is_missing.then(|| MissingCrossCompiler { architecture: arch.to_owned(), prefix: usual_prefix(arch) })
}

/// Compares a config's text with the variables that the tree was read with.
pub fn mismatch(variables: &Variables, config: &[u8], knows_compiler: bool) -> Option<Mismatch> {
    let arch = variables.filled("ARCH")?.to_str()?;
    let made_for = architecture(config);
    let recorded = config
        .lines()
        .find_map(|line| line.trim_ascii().strip_prefix(b"CONFIG_CC_VERSION_TEXT=\"")?.strip_suffix(b"\""));
    let recorded = recorded.and_then(|text| text.to_str().ok()).filter(|text| !text.is_empty());
    let present = variables.text("CC_VERSION_TEXT");
    let theirs = recorded.map(Compiler::new);
    let ours = Compiler::new(present);

    let target = made_for.as_deref().unwrap_or(arch);
    let is_cross = is_foreign(target);
    let toolchain = match &theirs {
        Some(theirs) if theirs.is_clang => (!ours.is_clang).then(|| "LLVM=1".to_owned()),
        Some(theirs) if is_plain_word(theirs.prefix, "_.-") => Some(format!("CROSS_COMPILE={}", theirs.prefix)),
        _ if is_cross && (ours.prefix.is_empty() || target != arch) => {
            Some(format!("CROSS_COMPILE={}", usual_prefix(target)))
        }
        _ => None,
    };

    let names_folder = |name: &str| source_architecture(name) == name;
    let is_same_arch = source_architecture(target) == source_architecture(arch)
        && (target == arch || names_folder(target) || names_folder(arch));
    if !is_same_arch {
        let toolchain = toolchain.map(|toolchain| format!(" {toolchain}")).unwrap_or_default();
        let message = format!("was made for {target}, not {}: pass ARCH={target}{toolchain}", excerpt(arch.as_bytes()));
        return Some(Mismatch { message, is_certain: true, is_other_architecture: true });
    }
    if !knows_compiler {
        return None;
    }
    let theirs = theirs?;
    let advice = match toolchain {
        Some(toolchain) if theirs.prefix.is_empty() || theirs.prefix != ours.prefix => {
            format!(" (pass {toolchain})")
        }
        _ if ours.is_clang && !theirs.is_clang => " (leave out LLVM=1)".into(),
        _ => String::new(),
    };
    if theirs == ours {
        let message = format!("was made for {target}, and the compiler is this machine's own{advice}");
        return (is_cross && !ours.is_clang && ours.prefix.is_empty()).then_some(Mismatch {
            message,
            is_certain: false,
            is_other_architecture: false,
        });
    }
    let [recorded, present] = [recorded.unwrap_or_default(), present].map(|text| excerpt(text.as_bytes()));
    Some(Mismatch {
        message: format!("was made with another compiler{advice}: \"{recorded}\", not \"{present}\""),
        is_certain: true,
        is_other_architecture: false,
    })
}
