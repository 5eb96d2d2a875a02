//! coreboot, and the payloads in its tree that are configured with its tool.

use std::path::{Path, PathBuf};

use crate::kconfig::dialect::Dialect;
use crate::project::families::{Family, Folder};
use crate::project::hook::{self, Hook};
use crate::project::make::MakeQuery;
use crate::project::own_build::bundled_dialect;
use crate::project::{Error, Project, Tree, Variables};

/// The generated files by the variables that name them, in the folder `obj`.
const GENERATED: [(&str, &str); 4] = [
    ("KCONFIG_AUTOHEADER", "config.h"),
    ("KCONFIG_AUTOCONFIG", "auto.conf"),
    ("KCONFIG_SPLITCONFIG", "config/"),
    ("KCONFIG_RUSTCCFG", "cb-config.rustcfg"),
];

#[derive(Debug)]
pub struct Coreboot;

impl Family for Coreboot {
    fn name(&self) -> &'static str {
        "coreboot"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["src/Kconfig", "src/mainboard", "util/xcompile"])
            || folder.says("src/Kconfig", "mainmenu \"coreboot")
    }

    fn top_files(&self) -> &'static [&'static str] {
        &["src/Kconfig"]
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        if project.request.config.is_none()
            && let Some(path) = project.variables.filled("DOTCONFIG")
        {
            project.config_path = project.source.join(path);
        }
        project.refuse_build_folder()
    }

    fn dialect(&self, project: &Project, _: &Variables) -> Dialect {
        dialect_of_tool(&project.source)
    }

    fn make_query(&self) -> Option<MakeQuery> {
        Some(MakeQuery {
            words: &[
                // Without this, merely reading the Makefile downloads the git submodules.
                "UPDATED_SUBMODULES=1",
                // These keep it from creating the build folder, and its tool's makefile in there.
                "NOMKDIR=1",
                "objk=unused",
                "--assume-old=unused/Makefile.real",
            ],
            build_folder_target: None,
            ..MakeQuery::KBUILD
        })
    }

    fn guess_environment(&self, project: &Project, variables: &mut Variables) {
        variables.set_if_unset("top", &project.source);
        variables.set_if_unset("src", "src");
        name_generated_files(variables);
    }

    fn default_configs(&self, _: &Project, _: &Tree) -> Option<Vec<PathBuf>> {
        Some(Vec::new())
    }

    fn savedefconfig_path(&self, project: &Project) -> Result<PathBuf, Error> {
        Ok(project.source.join(project.variables.filled("DEFCONFIG").unwrap_or("defconfig".as_ref())))
    }

    fn plain_defconfig(&self, project: &Project) -> Option<PathBuf> {
        Some(project.variables.filled("KBUILD_DEFCONFIG").map_or("configs/defconfig".into(), PathBuf::from))
    }
}

/// libpayload and coreinfo. Their Makefiles look for compilers as they are read, so they are not asked.
#[derive(Debug)]
pub struct Payload;

impl Family for Payload {
    fn name(&self) -> &'static str {
        "coreboot payload"
    }

    fn is_source_root(&self, folder: Folder) -> bool {
        folder.has(&["Kconfig"])
            && folder.says("Makefile", "../../util/kconfig")
            && Coreboot.is_source_root(Folder(&folder.0.join("../..")))
    }

    fn prepare(&self, project: &mut Project) -> Result<(), Error> {
        name_generated_files(&mut project.variables);
        Coreboot.prepare(project)
    }

    fn dialect(&self, project: &Project, _: &Variables) -> Dialect {
        let mut dialect = dialect_of_tool(&project.source.join("../.."));
        if Folder(&project.source).says("Makefile", "CONFIG_LP_") {
            dialect.output.prefix = b"CONFIG_LP_".to_vec();
        }
        dialect
    }

    fn hook(&self, project: &Project, program: &str) -> Option<Hook> {
        Some(hook::for_make(&[&project.source], program, ""))
    }

    fn savedefconfig_path(&self, project: &Project) -> Result<PathBuf, Error> {
        Coreboot.savedefconfig_path(project)
    }

    fn plain_defconfig(&self, project: &Project) -> Option<PathBuf> {
        Coreboot.plain_defconfig(project)
    }
}

fn dialect_of_tool(root: &Path) -> Dialect {
    bundled_dialect(root).map_or_else(Dialect::coreboot, Dialect::with_coreboot_patches)
}

fn name_generated_files(variables: &mut Variables) {
    variables.set_if_unset("obj", "build");
    let folder = PathBuf::from(variables.get("obj").unwrap_or_default());
    for (name, file) in &GENERATED {
        variables.set_if_unset(name, folder.join(file));
    }
}
