//! Paths to offer in the menu's prompts.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::Project;

/// A config that people often compare with.
pub enum UsualConfig {
    Backup,
    RunningKernel,
}

impl Project {
    /// The paths that start as `typed` does, sorted and spelt in its way. A folder's ends in a slash.
    pub fn completions(&self, typed: &[u8]) -> Vec<Vec<u8>> {
        let (folder, start) = typed.split_at(typed.iter().rposition(|&byte| byte == b'/').map_or(0, |at| at + 1));
        let Ok(entries) = self.typed_path(Path::new(OsStr::from_bytes(folder))).read_dir() else { return Vec::new() };
        let mut paths = Vec::new();
        for entry in entries.flatten() {
            let name = entry.file_name();
            if name.as_bytes().starts_with(start) {
                let slash: &[u8] = if entry.path().is_dir() { b"/" } else { b"" };
                paths.push([folder, name.as_bytes(), slash].concat());
            }
        }
        paths.sort();
        paths
    }

    /// Those that exist, as they would be typed. `config` is the open file.
    pub fn usual_configs(&self, config: &Path) -> Vec<(UsualConfig, PathBuf)> {
        let mut backup = config.as_os_str().to_owned();
        backup.push(".old");
        let running = self.family.running_configs().into_iter().find(|path| path.is_file());
        let backup = Some(PathBuf::from(backup)).filter(|path| path.is_file());
        let backup = backup.map(|path| path.strip_prefix(&self.request.directory).unwrap_or(&path).to_owned());
        let configs = [(UsualConfig::Backup, backup), (UsualConfig::RunningKernel, running)];
        configs.into_iter().filter_map(|(kind, path)| Some((kind, path?))).collect()
    }
}
