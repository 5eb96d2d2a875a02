//! Writing the files that the build reads.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::ConfigFile;
use crate::kconfig::dialect::GeneratedSymbols;
use crate::kconfig::eval::Config;
use crate::kconfig::files::generated;
use crate::project::{Error, store};

impl ConfigFile {
    /// `auto.conf` and its companions, as `--syncconfig` writes them.
    pub fn write_generated(&self, config: &Config) -> Result<(), Error> {
        if config.model().dialect.output.generated.symbols == GeneratedSymbols::None {
            return Ok(());
        }
        let project = &self.project;
        let tree = &self.tree;
        let name = |variable: &str, default: &str| {
            PathBuf::from(tree.tool_variables.filled(variable).unwrap_or(default.as_ref()))
        };
        let write = |name: &Path, bytes: &[u8]| {
            let path = project.tool_folder().join(name);
            project.check_confined(&path)?;
            store::write_generated(&path, bytes).map_err(|error| Error::file("write", &path, error))
        };
        let auto_conf = name("KCONFIG_AUTOCONFIG", "include/config/auto.conf");
        let mut rules = auto_conf.clone().into_os_string();
        rules.push(".cmd");
        write(rules.as_ref(), &generated::dependency_rules(config, auto_conf.as_os_str().as_bytes()))?;

        let auto_conf_path = project.tool_folder().join(&auto_conf);
        let old = store::read(&auto_conf_path)?.unwrap_or_default();
        let new = generated::auto_conf(config);
        let stamps = tree.tool_variables.filled("KCONFIG_SPLITCONFIG").map(|folder| project.tool_folder().join(folder));
        let stamps = stamps.unwrap_or_else(|| auto_conf_path.with_file_name(""));
        for stamp in generated::changed_stamps(config, &old, &new) {
            let path = stamps.join(OsStr::from_bytes(&stamp));
            project.check_confined(&path)?;
            store::overwrite(&path, b"").map_err(|error| Error::file("touch", &path, error))?;
        }

        let layout = config.model().dialect.output.generated;
        write(&name("KCONFIG_AUTOHEADER", "include/generated/autoconf.h"), &generated::autoconf_h(config))?;
        if layout.rustc_cfg {
            write(&name("KCONFIG_RUSTCCFG", "include/generated/rustc_cfg"), &generated::rustc_cfg(config))?;
        }
        if layout.tristate_conf {
            write(&name("KCONFIG_TRISTATE", "include/config/tristate.conf"), &generated::tristate_conf(config))?;
        }
        // Written last, since make treats this file as proof that the others are complete.
        write(&auto_conf, &new)
    }
}
