//! Persists the edits in a build folder by writing them to the fragment that the build starts from.

use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::{ConfigFile, ConfigText, lock};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::files::{Listing, keep};
use crate::kconfig::text::listed;
use crate::project::config_file::state::{Concern, ConcernKind, Format, Saved};
use crate::project::paths::resolved;
use crate::project::{Error, shown, store};

/// How many symbols or files a message names.
const MAX_NAMED: usize = 8;

/// The files that a build merges into a new config, in order.
#[derive(Default)]
pub struct BuildFragments {
    pub files: Vec<PathBuf>,
    /// The index of the application's main fragment.
    pub own: Option<usize>,
}

pub struct Kept {
    pub saved: Saved,
    pub changes: Vec<Change>,
    /// A new build will have the same config.
    pub is_complete: bool,
}

impl ConfigFile {
    /// Edits the application's main fragment or, with `into`, another of those that the build merges.
    pub fn keep(&mut self, config: &Config, into: Option<&Path>, dry_run: bool) -> Result<Kept, Error> {
        let project = &self.project;
        let model = self.model();
        if project.family.persistent_fragment(project).is_none() {
            return Err(Error::Other(format!(
                "{} is not made from an application's fragments, so there is nowhere to keep edits",
                self.file.name
            )));
        }
        let fragments = project.family.build_fragments(project)?;
        let position = fragments.position(into.map(|typed| project.typed_path(typed)))?;
        let path = &fragments.files[position];
        let _lock = if dry_run { None } else { self.lock_folder_of(path, lock::SAVE_TIMEOUT)? };
        let texts: Vec<ConfigText> =
            fragments.files.iter().map(|it| ConfigText::require(it)).collect::<Result<_, _>>()?;
        let listings: Vec<Listing> = texts.iter().map(|text| text.listing(model)).collect::<Result<_, _>>()?;
        let old = &texts[position].text;
        let kept = keep(config, &listings, position, old).map_err(|error| Error::file("use", path, error))?;

        let was_written = !dry_run && kept.text != *old;
        if was_written {
            project.check_confined(path)?;
            // The file is probably under version control, so keep its line endings.
            let has_returns = texts[position].bytes.contains_str("\r\n");
            let bytes = if has_returns { kept.text.replace("\n", "\r\n") } else { kept.text.clone() };
            store::replace(path, &bytes, None).map_err(|error| Error::file("write", path, error))?;
            // If the saved config already matches, the build need not regenerate it, which would lose later edits.
            if kept.missed.is_empty() && store::read(&self.file.path)? == Some(self.render(config, &Format::Whole)) {
                project.family.accept_fragment_change(project, position, &bytes)?;
            }
        }
        let file = self.state_of(path, None);
        let missed = kept.missed.iter().map(|&(symbol, overrider)| match overrider {
            Some(index) => {
                format!("{} was not kept: {} sets it later", model.name(symbol), shown(&fragments.files[index]))
            }
            None => format!("{} was not kept: no line in {} gives it this value", model.name(symbol), file.name),
        });
        let idle = listed(kept.idle.iter().map(|&symbol| model.name(symbol)), MAX_NAMED);
        let idle =
            (!kept.idle.is_empty()).then(|| format!("{} has lines that no longer take effect: {idle}", file.name));
        let concerns = missed.chain(idle).map(|summary| Concern::plain(ConcernKind::LostSettings, summary)).collect();
        let is_complete = kept.missed.is_empty();
        Ok(Kept { saved: Saved { file, was_written, concerns }, changes: kept.changes, is_complete })
    }
}

impl BuildFragments {
    fn position(&self, named: Option<PathBuf>) -> Result<usize, Error> {
        let position = match named.map(|path| resolved(&path)) {
            Some(named) => self.files.iter().rposition(|path| resolved(path) == named),
            None => self.own,
        };
        position.ok_or_else(|| {
            let names = listed(self.files.iter().map(|path| shown(path)), MAX_NAMED);
            Error::Other(format!("give `tconf keep` one of the files that the build merges: {names}"))
        })
    }
}
