//! Where the files go that are made from a config, such as a minimal defconfig.

use std::path::PathBuf;

use super::Project;

impl Project {
    /// The build folder if there is one, so that the source tree stays clean. Relative to the working folder if it
    /// lies in that.
    pub fn export_folder(&self) -> PathBuf {
        if self.output == self.source {
            return PathBuf::new();
        }
        self.output.strip_prefix(&self.request.directory).unwrap_or(&self.output).to_owned()
    }
}
