//! The paths that a `source` pattern matches. coreboot's patterns cover a thousand folders, so this takes the kinds of
//! files from the folder listings, where the `glob` crate would make a system call for each.

use std::os::fd::OwnedFd;

use bstr::ByteSlice;
use glob::{MatchOptions, Pattern};
use rustix::fs::{AtFlags, Dir, FileType, Mode, OFlags};

pub fn is_pattern(path: &[u8]) -> bool {
    path.find_byteset("*?[").is_some()
}

/// Sorted. A relative pattern starts at `root`, and so do its matches.
pub fn expand(root: &OwnedFd, pattern: &[u8]) -> Vec<Vec<u8>> {
    let parts: Vec<&[u8]> = pattern.split_str("/").filter(|part| !matches!(*part, b"" | b".")).collect();
    let mut paths = vec![if pattern.starts_with(b"/") { b"/".to_vec() } else { Vec::new() }];
    for (position, &part) in parts.iter().enumerate() {
        let is_last = position + 1 == parts.len();
        if is_pattern(part) {
            // Python and the C library read `**` as `*`.
            let Ok(wanted) = Pattern::new(&part.to_str_lossy().replace("**", "*")) else { return Vec::new() };
            paths = paths.iter().flat_map(|folder| matches_in(root, folder, &wanted, !is_last)).collect();
        } else {
            for path in paths.iter_mut() {
                path.extend(part);
            }
            paths.retain(|path| !is_last || rustix::fs::statat(root, &path[..], AtFlags::SYMLINK_NOFOLLOW).is_ok());
        }
        if !is_last {
            for path in &mut paths {
                path.push(b'/');
            }
        }
    }
    paths.sort();
    paths
}

/// `folder` is empty, or ends in a slash.
fn matches_in(root: &OwnedFd, folder: &[u8], wanted: &Pattern, only_folders: bool) -> Vec<Vec<u8>> {
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let name = if folder.is_empty() { b"." } else { folder };
    let listing = rustix::fs::openat(root, name, OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty()).and_then(Dir::new);
    let entries = listing.into_iter().flat_map(|listing| listing.map_while(Result::ok));
    let matches = entries.filter(|entry| {
        let name = entry.file_name().to_bytes();
        let is_ruled_out = matches!(name, b"." | b"..") || (only_folders && entry.file_type() == FileType::RegularFile);
        !is_ruled_out && wanted.matches_with(&name.to_str_lossy(), options)
    });
    matches.map(|entry| [folder, entry.file_name().to_bytes()].concat()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn follows_links_to_folders_and_passes_over_hidden_ones() {
        let folder = tempfile::tempdir().unwrap();
        for name in ["b/Kconfig", "a/Kconfig", "a/Kconfig.debug", ".hidden/Kconfig", "c/other"] {
            std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
            std::fs::write(folder.path().join(name), "").unwrap();
        }
        std::os::unix::fs::symlink("b", folder.path().join("link")).unwrap();
        let root = rustix::fs::open(folder.path(), OFlags::DIRECTORY, Mode::empty()).unwrap();
        let found = |pattern: &str| expand(&root, pattern.as_bytes()).join(&b' ').to_str_lossy().into_owned();
        assert_eq!(found("*/Kconfig"), "a/Kconfig b/Kconfig link/Kconfig");
        assert_eq!(found("./[ab]//**.debug"), "a/Kconfig.debug");
        assert_eq!(found("c/../?/other"), "c/../c/other");
        assert_eq!(found("absent/*") + &found("[") + &found("a/absent"), "");
        let whole = folder.path().display();
        assert_eq!(found(&format!("{whole}/c/*")), format!("{whole}/c/other"));
    }
}
