//! Writing the files that the build reads.

use std::ffi::OsStr;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use super::{Error, Project, Tree, store};
use crate::kconfig::eval::Config;
use crate::kconfig::files::generated;

impl Project {
    pub fn sync(&self, tree: &Tree, config: &Config) -> Result<(), Error> {
        let name = |variable: &str, default: &str| {
            PathBuf::from(tree.tool_variables.filled(variable).unwrap_or(default.as_ref()))
        };
        let write = |name: &Path, bytes: &[u8]| {
            let path = self.work_folder().join(name);
            store::write_generated(&path, bytes).map_err(|error| Error::file("write", &path, error))
        };
        let auto_conf = name("KCONFIG_AUTOCONFIG", "include/config/auto.conf");
        let mut rules = auto_conf.clone().into_os_string();
        rules.push(".cmd");
        write(rules.as_ref(), &generated::dependency_rules(config, auto_conf.as_os_str().as_bytes()))?;

        let auto_conf_path = self.work_folder().join(&auto_conf);
        let (old, new) = (store::read(&auto_conf_path)?.unwrap_or_default(), generated::auto_conf(config));
        for stamp in generated::changed_stamps(config, &old, &new) {
            let path = auto_conf_path.with_file_name(OsStr::from_bytes(&stamp));
            let touch = || std::fs::File::create(&path).map(drop);
            let touched =
                touch().or_else(|_| std::fs::create_dir_all(path.parent().unwrap_or(&path)).and_then(|()| touch()));
            touched.map_err(|error| Error::file("touch", &path, error))?;
        }

        let layout = config.model().dialect.generated;
        write(&name("KCONFIG_AUTOHEADER", "include/generated/autoconf.h"), &generated::autoconf_h(config))?;
        if layout.rustc_cfg {
            write(&name("KCONFIG_RUSTCCFG", "include/generated/rustc_cfg"), &generated::rustc_cfg(config))?;
        }
        if layout.tristate_conf {
            write(&name("KCONFIG_TRISTATE", "include/config/tristate.conf"), &generated::tristate_conf(config))?;
        }
        // Last, since make takes this file as the sign that all the others are done.
        write(&auto_conf, &new)
    }
}
