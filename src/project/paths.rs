//! Showing paths, and following their links.

use std::os::unix::ffi::OsStrExt;
use std::path::{Component, Path, PathBuf};

use crate::kconfig::text::printable;

/// The name of standard input. Every other path in a project is absolute, so `./-` stays a file.
pub const STANDARD_INPUT: &str = "-";

/// A path as text to show: short, if it is under the working folder.
pub fn shown(path: &Path) -> String {
    shown_from(&std::env::current_dir().unwrap_or_default(), path)
}

pub(super) fn shown_from(folder: &Path, path: &Path) -> String {
    if path == Path::new(STANDARD_INPUT) {
        return "standard input".into();
    }
    let short = path.strip_prefix(folder).ok().filter(|rest| !rest.as_os_str().is_empty());
    printable(short.unwrap_or(path).as_os_str().as_bytes()).into_owned()
}

pub(super) fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// An absolute path without `.`, `..` or links, whether it exists or not. A loop of links is left as it is.
pub(super) fn resolved(path: &Path) -> PathBuf {
    follow_links(path, &mut |_, _| {}, &mut 0)
}

/// The first link on the way to `path` that lies in one of the `folders` and leads out of them all.
pub(super) fn link_out_of(folders: &[&Path], path: &Path) -> Option<PathBuf> {
    let folders: Vec<PathBuf> = folders.iter().map(|folder| resolved(folder)).collect();
    let is_inside = |path: &Path| folders.iter().any(|folder| path.starts_with(folder));
    let mut found = None;
    let mut check = |link: &Path, target: &Path| {
        if is_inside(link) && !is_inside(target) {
            found.get_or_insert(link.to_owned());
        }
    };
    follow_links(path, &mut check, &mut 0);
    found
}

/// Calls `visit` with each link on the way, and where it leads in the end.
fn follow_links(path: &Path, visit: &mut dyn FnMut(&Path, &Path), followed: &mut usize) -> PathBuf {
    const MAX_LINKS: usize = 40;
    let mut real = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = real.pop(),
            name => real.push(name),
        }
        if let Ok(target) = std::fs::read_link(&real)
            && *followed < MAX_LINKS
        {
            *followed += 1;
            let target = follow_links(&folder_of(&real).join(target), visit, followed);
            visit(&real, &target);
            real = target;
        }
    }
    real
}
