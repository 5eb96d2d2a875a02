//! `localmodconfig` as make runs it: where the list of modules comes from, and the project's own steps around it.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::process::Command;

use super::inputs::read_input;
use crate::drivers::index::DriverIndex;
use crate::drivers::local_modules::{self, Request, Trimmed};
use crate::drivers::module_list::ModuleList;
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::Tri;
use crate::kconfig::text::excerpt;
use crate::project::{ConfigText, Error, Project, Watch, shown};

impl Project {
    /// The modules in `file`, in the file or the output of the program that `LSMOD` names, or in the running kernel.
    pub fn loaded_modules(&self, file: Option<&Path>, watch: &Watch) -> Result<ModuleList, Error> {
        let from_variable = if file.is_none() { self.variables.filled("LSMOD").map(Path::new) } else { None };
        // Make looks in the build folder.
        let in_output = from_variable.map(|path| self.output.join(path)).filter(|path| path.is_file());
        let path = match file.or(from_variable).map(|typed| self.typed_path(typed)) {
            Some(path) if path.exists() => path,
            Some(path) => in_output.unwrap_or(path),
            None if Path::new("/proc/modules").exists() => "/proc/modules".into(),
            None => {
                return Err(Error::Other(
                    "the running kernel has no modules: name a list of them, or set LSMOD".into(),
                ));
            }
        };
        let list = ModuleList::read(&if from_variable.is_some() && is_program(&path) {
            self.output_of(&path, watch)?
        } else {
            read_input(&path)?
        });
        if list.names.is_empty() {
            return Err(Error::Other(format!("{} lists no module; `tconf mod2noconfig` drops them all", shown(&path))));
        }
        if !list.is_plausible() {
            let hint = "give the output of `lsmod`, or use `tconf hardware` for a list of devices";
            return Err(Error::Other(format!("{} is not a list of modules: {hint}", shown(&path))));
        }
        Ok(list)
    }

    fn output_of(&self, program: &Path, watch: &Watch) -> Result<Vec<u8>, Error> {
        if self.request.no_shell {
            return Err(Error::file("run", program, "--no-shell was given"));
        }
        let output = watch
            .run(&mut Command::new(program), &shown(program))
            .map_err(|error| Error::file("run", program, error))?;
        if output.stdout.is_empty() && !output.stderr.is_empty() {
            return Err(Error::file("run", program, excerpt(output.stderr.trim_ascii())));
        }
        Ok(output.stdout)
    }

    /// What `make localmodconfig` prefers to the defaults when there is no config file.
    pub fn running_kernel_config(&self) -> Option<ConfigText> {
        if self.config_path.exists() {
            return None;
        }
        ConfigText::read(Path::new("/proc/config.gz")).ok().flatten()
    }

    /// The edits of `localmodconfig`, or of `localyesconfig` with `builds_in`.
    pub fn keep_only_modules(
        &self,
        base: &Config,
        index: &DriverIndex,
        modules: &ModuleList,
        builds_in: bool,
    ) -> Trimmed {
        let model = base.model();
        let options = self.family.machine_options();
        let find =
            |names: &[&str]| names.iter().filter_map(|name| model.find_option(name.as_bytes())).collect::<Vec<_>>();
        let kept_options = find(options.always_kept);
        let paths = self.variables.text("LMC_KEEP").split(':').map(|path| path.trim_start_matches("./"));
        let kept_paths: Vec<String> = paths.filter(|path| !path.is_empty()).map(str::to_owned).collect();
        let request = Request { modules, kept_paths: &kept_paths, kept_options: &kept_options, builds_in };
        let mut trimmed = local_modules::trim(base, index, &request);

        for path in
            kept_paths.iter().filter(|path| !model.files.iter().any(|file| file.name.starts_with(path.as_bytes())))
        {
            trimmed
                .remarks
                .push(format!("LMC_KEEP names {}, where there is no Kconfig file", excerpt(path.as_bytes())));
        }
        let off = kept_options.into_iter().filter(|&symbol| !base.tri(symbol).is_on() && base.is_changeable(symbol));
        trimmed.edits.extend(off.map(|symbol| Edit::tri(symbol, Tri::Module)));
        for symbol in find(options.key_files)
            .into_iter()
            .filter(|&it| base.is_changeable(it) && base.value(it) != base.default_value(it))
        {
            let file = base.text(symbol);
            let exists =
                [&self.output, &self.source].iter().any(|folder| folder.join(OsStr::from_bytes(file)).exists());
            if !exists && !file.starts_with(b"pkcs11:") {
                trimmed.remarks.push(format!(
                    "{} is set back to its default: there is no file {}",
                    model.name(symbol),
                    excerpt(file)
                ));
                trimmed.edits.push(Edit { symbol, value: None });
            }
        }
        trimmed.finish(base);
        trimmed
    }
}

/// Some file systems mark every file executable, so the mode alone does not show that this is a program.
fn is_program(path: &Path) -> bool {
    let is_executable = std::fs::metadata(path).is_ok_and(|it| it.is_file() && it.permissions().mode() & 0o111 != 0);
    is_executable && [&b"#!"[..], b"\x7fELF"].iter().any(|start| crate::project::store::head(path).starts_with(start))
}
