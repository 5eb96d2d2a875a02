//! Kconfiglib's preprocessor functions that a tree writes in Python, such as Zephyr's devicetree functions.
//! The host calls them; nothing here imitates one.

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use super::Parser;
use crate::kconfig::host::{PythonAnswer, PythonCall};
use crate::kconfig::model::Location;
use crate::kconfig::text::{excerpt, printable};

#[derive(Default)]
pub struct PythonModule {
    /// The module's source, once it has been looked up. Empty if there is none.
    text: Option<Vec<u8>>,
    /// Names that the module is known not to define. Most are environment variables.
    lacks: FxHashSet<Vec<u8>>,
}

impl Parser<'_> {
    /// `None` if the tree has no Python function of this name.
    pub(super) fn call_python(
        &mut self,
        name: &[u8],
        arguments: &[Vec<u8>],
        at: Location,
    ) -> Result<Option<Vec<u8>>, String> {
        if self.python_module_text().is_empty() && !arguments.is_empty() {
            let name = excerpt(name);
            return Err(format!("`{name}` is not a built-in function or a macro, and there is no kconfigfunctions.py"));
        }
        if self.python_module_text().is_empty() || self.python.lacks.contains(name) {
            return Ok(None);
        }
        let text = |bytes: &[u8]| bytes.to_str_lossy().into_owned();
        let mut call =
            PythonCall { name: text(name), arguments: arguments.iter().map(|it| text(it)).collect(), at: None };
        let mut answer = self.host.python(&call)?;
        if answer == Some(PythonAnswer::NeedsPlace) {
            call.at = Some((text(&self.model[at.file].name), at.line));
            answer = self.host.python(&call)?;
        }
        match answer {
            Some(PythonAnswer::Value(value)) => return Ok(Some(value.into_bytes())),
            Some(PythonAnswer::Failed(cause)) => {
                return Err(format!("the Python function `{}` failed: {}", excerpt(name), printable(cause.as_bytes())));
            }
            None if !arguments.is_empty() || self.module_seems_to_define(name) => {
                return Err(format!("`{}` is a Python function of this tree, which --no-shell forbids", excerpt(name)));
            }
            _ => self.python.lacks.insert(name.to_vec()),
        };
        Ok(None)
    }

    fn python_module_text(&mut self) -> &[u8] {
        self.python.text.get_or_insert_with(|| {
            let module = self.host.variable(b"KCONFIG_FUNCTIONS").unwrap_or(b"kconfigfunctions".to_vec());
            let search_path = self.host.variable(b"PYTHONPATH").unwrap_or_default();
            let mut folders =
                search_path.split_str(":").filter(|it| !it.is_empty()).chain([&b"."[..], b"scripts/kconfig"]);
            folders
                .find_map(|folder| self.host.read(&[folder, b"/", &module, b".py"].concat()).ok())
                .unwrap_or_default()
        })
    }

    /// A function without arguments looks like an environment variable. If Python may not be run, search the source.
    fn module_seems_to_define(&mut self, name: &[u8]) -> bool {
        let module = self.python_module_text();
        [b"\"", b"'"].iter().any(|&quote| module.contains_str([quote, name, quote, b":"].concat()))
    }
}
