//! What make does to its variables before a Makefile sees them: `MAKEFLAGS`, and `~` in a path.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use crate::project::{MAKE_VARIABLES, Project, Request};

/// These hold paths too, besides [`MAKE_VARIABLES`].
const FILE_VARIABLES: [&str; 8] = [
    "KCONFIG_ALLCONFIG",
    "KBUILD_DEFCONFIG",
    "KBUILD_KCONFIG",
    "DEFCONFIG",
    "DOTCONFIG",
    "BR2_CONFIG",
    "BR2_DEFCONFIG",
    "LSMOD",
];

impl Request {
    /// Adds the variables of `MAKEFLAGS`, which override the environment but not the command line, and expands `~`.
    pub fn with_make_conventions(mut self) -> Self {
        let flags = ["GNUMAKEFLAGS", "MAKEFLAGS"].iter().filter_map(|name| self.environment.get(name));
        let mut inherited: Vec<_> = flags.flat_map(|flags| assignments_in(flags.as_bytes())).collect();
        inherited.retain(|(name, _)| self.assignments.iter().all(|(typed, _)| typed != name));
        if !inherited.is_empty() && !self.is_from_a_kconfig_recipe() {
            self.assignments.splice(..0, inherited);
        }

        let home = self.environment.filled("HOME").map(OsStr::to_owned);
        let expand = |value: &OsStr| {
            let paths = value.as_bytes().split_str(":").map(|path| Path::new(OsStr::from_bytes(path)));
            let paths: Vec<_> = paths.map(|path| expand_tilde(path, home.as_deref()).into_os_string()).collect();
            paths.join(OsStr::new(":"))
        };
        for path_name in MAKE_VARIABLES.iter().chain(&FILE_VARIABLES) {
            for (_, value) in self.assignments.iter_mut().filter(|(name, _)| name == path_name) {
                *value = expand(value);
            }
            if let Some(value) = self.environment.get(path_name).map(expand) {
                self.environment.set(path_name, value);
            }
        }
        self
    }

    /// Whether `MAKEFLAGS` has `-n`, `-q` or `-t`, under which make runs no recipe.
    fn is_make_dry_run(&self) -> bool {
        let letters = self.environment.text("MAKEFLAGS").split(' ').next().unwrap_or_default();
        let letters = letters.strip_prefix('-').unwrap_or(letters);
        let is_group = letters.bytes().all(|letter| b"BdeikLnpqrRsStw".contains(&letter));
        is_group && letters.contains(['n', 'q', 't'])
    }

    /// Whether make runs tconf in place of the project's own tool, and not in place of another make. The project's
    /// Makefile has then acted on `MAKEFLAGS` already, and an `O=` in it must not be applied twice.
    fn is_from_a_kconfig_recipe(&self) -> bool {
        if self.environment.get("MAKELEVEL").is_none() {
            return false;
        }
        self.kconfig.is_some()
            || Project::locate(Self { is_read_only: true, ..self.clone() }).is_ok_and(|project| project.is_supplied)
    }
}

impl Project {
    /// Whether this run is to write a file, although `MAKEFLAGS` asks for a dry run.
    pub fn would_write_in_dry_run(&self) -> bool {
        !self.request.is_read_only && self.request.is_make_dry_run()
    }
}

/// The `NAME=value` words among make's flags.
fn assignments_in(flags: &[u8]) -> Vec<(OsString, OsString)> {
    let mut words = vec![Vec::new()];
    let mut bytes = flags.iter().copied().peekable();
    while let Some(byte) = bytes.next() {
        let literal = match byte {
            b' ' | b'\t' => {
                words.push(Vec::new());
                continue;
            }
            b'\\' => bytes.next(),
            b'$' => bytes.next_if_eq(&b'$'),
            _ => None,
        };
        if let Some(word) = words.last_mut() {
            word.push(literal.unwrap_or(byte));
        }
    }
    let assignments = words.iter().filter_map(|word| as_assignment(OsStr::from_bytes(word)));
    assignments.map(|(name, value)| (name.into(), value.into())).collect()
}

/// The name and value of `NAME=value` or `NAME:=value`.
pub fn as_assignment(word: &OsStr) -> Option<(&str, &OsStr)> {
    let (name, value) = word.as_bytes().split_once_str("=")?;
    let name = name.to_str().ok()?.trim_end_matches(':');
    let is_name = name.starts_with(|first: char| !first.is_ascii_digit())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    is_name.then_some((name, OsStr::from_bytes(value)))
}

/// Replaces a leading `~` or `~user` with that home folder, if it is known.
pub fn expand_tilde(path: &Path, home: Option<&OsStr>) -> PathBuf {
    let Some(rest) = path.as_os_str().as_bytes().strip_prefix(b"~") else { return path.to_owned() };
    let (user, rest) = rest.split_at(rest.find_byte(b'/').unwrap_or(rest.len()));
    let folder = if user.is_empty() { home.map(|home| home.as_bytes().to_vec()) } else { home_of(user) };
    folder.map_or_else(|| path.to_owned(), |folder| OsString::from_vec([&folder, rest].concat()).into())
}

fn home_of(user: &[u8]) -> Option<Vec<u8>> {
    const HOME_FIELD: usize = 5;
    let users = std::fs::read("/etc/passwd").ok()?;
    let entry = users.lines().find(|line| line.split_str(":").next() == Some(user))?;
    entry.split_str(":").nth(HOME_FIELD).map(<[u8]>::to_vec)
}

#[cfg(test)]
mod tests {
    #[test]
    fn flags_are_skipped_and_escapes_undone() {
        let found = super::assignments_in(br"ks -j8 --jobserver-auth=3,4 --eval=X=1 -- CC=ccache\ gcc A:=$$b\\");
        assert_eq!(found, [("CC".into(), "ccache gcc".into()), ("A".into(), r"$b\".into())]);
    }
}
