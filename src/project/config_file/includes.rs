//! `#include` in a defconfig, which some builds follow before their tool reads the file.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::ConfigText;
use crate::kconfig::limits::MIB;
use crate::project::Error;

/// Where to look for what the file at this path includes.
type SearchPath<'a> = &'a dyn Fn(&Path) -> Vec<PathBuf>;

impl ConfigText {
    pub(in crate::project) fn with_includes(self, folders: SearchPath) -> Result<Self, Error> {
        Ok(Self { text: self.expanded(folders, 0)?, ..self })
    }

    fn expanded(&self, folders: SearchPath, depth: usize) -> Result<Vec<u8>, Error> {
        const MAX_DEPTH: usize = 8;
        let mut output = Vec::new();
        for line in self.text.lines() {
            match line.strip_prefix(b"#include").map(|rest| rest.trim_with(|c| " \t<>\"".contains(c))) {
                Some(_) if depth == MAX_DEPTH || output.len() > MIB => {
                    return Err(Error::file(
                        "use",
                        &self.path,
                        "its #include lines nest too deep or bring in too much",
                    ));
                }
                Some(name) => {
                    let name = Path::new(OsStr::from_bytes(name));
                    let found = Self::first_of(folders(&self.path).into_iter().map(|folder| folder.join(name)))?;
                    let included = found.ok_or_else(|| Error::file("include", name, "there is no such file"))?;
                    output.extend(included.expanded(folders, depth + 1)?);
                }
                None => output.extend([line, b"\n"].concat()),
            }
        }
        Ok(output)
    }
}
