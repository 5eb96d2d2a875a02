//! Running tconf from the `menuconfig` recipe of a project that has no file under `families/`.

use super::Hook;
use crate::kconfig::text::printable;
use crate::project::Project;
use crate::project::paths::shown_from;

impl Project {
    /// The make command that runs `program` where the recipe runs the project's menu.
    pub(in crate::project) fn stand_in_command(&self, program: &str) -> Option<String> {
        let build = self.own_build.as_ref()?;
        let menu = build.makefiles.menu_command()?;
        let mut words = vec!["make".to_owned()];
        if build.folder != self.request.directory {
            words.push(format!("-C {}", shell_word(&shown_from(&self.request.directory, &build.folder))));
        }
        match menu.variable {
            Some(variable) => {
                words.push(format!("{variable}={program} menuconfig"));
                // Or make would look for a file of that name, or build the project's menu over it.
                if menu.is_prerequisite {
                    words.push(format!("-o {program}"));
                }
            }
            // With no variable to override, a rule of our own repeats the recipe's command.
            None => {
                let command = [menu.environment, vec![program.to_owned()], menu.arguments].concat().join(" ");
                let rule = format!("tconf-menu: ; @{}", printable(command.as_bytes()));
                words.push(format!("--eval={} tconf-menu", shell_word(&rule)));
            }
        }
        Some(words.join(" "))
    }

    pub(super) fn stand_in_hook(&self, program: &str) -> Option<Hook> {
        Some(Hook {
            usual_command: "make menuconfig".into(),
            parts: Vec::new(),
            one_line: self.stand_in_command(program)?,
            remarks: vec!["Add the variables that you usually give to make.".into()],
            touched: Vec::new(),
        })
    }
}

/// Quoted, if a shell would change it.
fn shell_word(text: &str) -> String {
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}
