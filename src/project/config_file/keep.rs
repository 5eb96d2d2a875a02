//! Keeps the edits in a file that is tracked: a defconfig, or one of the fragments that a config is made from.

use std::path::{Path, PathBuf};

use bstr::ByteSlice;

use super::{ConfigFile, ConfigText, lock};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::files::{Listing, assignment};
use crate::kconfig::model::SymbolId;
use crate::kconfig::text::listed;
use crate::project::config_file::state::{Concern, ConcernKind, Format, Saved};
use crate::project::paths::resolved;
use crate::project::{Error, shown, store};
use crate::reason::keep::{KeptFragment, Layers, OffStyle, keep};

/// How many symbols or files a message names.
const MAX_NAMED: usize = 8;

/// The files that make up a new config, in order.
#[derive(Default)]
pub struct BuildFragments {
    pub files: Vec<PathBuf>,
    /// The index of the application's main fragment.
    pub own: Option<usize>,
}

pub struct Kept {
    pub saved: Saved,
    pub changes: Vec<Change>,
    /// The files will give the same config.
    pub is_complete: bool,
    /// The file's bytes, before and after.
    pub texts: [Vec<u8>; 2],
}

impl ConfigFile {
    /// Edits `into`, which is applied after `bases`. Both are as they were typed. With neither, it is the file that the
    /// build makes the config from, or the one that was named last time.
    pub fn keep(
        &mut self,
        config: &Config,
        into: Option<&Path>,
        bases: &[PathBuf],
        dry_run: bool,
    ) -> Result<Kept, Error> {
        let is_builds_own = bases.is_empty() && self.project.family.persistent_fragment(&self.project).is_some();
        let (files, position) = if is_builds_own {
            let fragments = self.project.family.build_fragments(&self.project)?;
            let position = fragments.position(into.map(|typed| self.project.typed_path(typed)))?;
            (fragments.files, position)
        } else {
            let files = self.tracked_files(into, bases)?;
            let position = files.len() - 1;
            (files, position)
        };
        let path = &files[position];
        let lock = if dry_run { None } else { self.lock_folder_of(path, lock::SAVE_TIMEOUT)? };
        let (old, kept) = self.edited(config, &files, position, is_builds_own)?;

        let was_written = !dry_run && (kept.text != old || !path.exists());
        if was_written {
            self.project.check_confined(path)?;
            store::replace(path, &kept.text, None).map_err(|error| Error::file("write", path, error))?;
            // If the saved config already matches, the build need not regenerate it, which would lose later edits.
            let is_saved =
                || Ok::<_, Error>(store::read(&self.file.path)? == Some(self.render(config, &Format::Whole)));
            if is_builds_own && kept.missed.is_empty() && is_saved()? {
                self.project.family.accept_fragment_change(&self.project, position, &kept.text)?;
            }
        }
        drop(lock);
        let mut file = self.state_of(path, None);
        let mut concerns = self.concerns_of_keeping(&kept, &files, &file.name);
        if !dry_run
            && !is_builds_own
            && let Err(error) = self.remember_keep(path, &files[..position])
        {
            concerns.push(Concern::plain(ConcernKind::NextStep, error.reason()));
        }
        file.remembered = self.file.remembered.clone();
        let is_complete = kept.missed.is_empty();
        Ok(Kept {
            saved: Saved { file, was_written, concerns },
            changes: kept.changes,
            is_complete,
            texts: [old, kept.text],
        })
    }

    /// The bases, and then the file to edit.
    fn tracked_files(&self, into: Option<&Path>, bases: &[PathBuf]) -> Result<Vec<PathBuf>, Error> {
        let project = &self.project;
        let mut files = Vec::new();
        let own = match (into, &self.file.remembered.keep) {
            (Some(typed), _) => project.existing_defconfig(&self.tree, typed).unwrap_or(project.typed_path(typed)),
            (None, Some(target)) if bases.is_empty() => {
                files.clone_from(&target.bases);
                target.file.clone()
            }
            (None, _) => {
                return Err(Error::Other(
                    "name the defconfig or the fragment to keep the edits in: tconf keep FILE".into(),
                ));
            }
        };
        // Without its bases, a fragment would grow into a whole defconfig.
        if let Some(target) = &self.file.remembered.keep
            && bases.is_empty()
            && target.file == resolved(&own)
        {
            files.clone_from(&target.bases);
        }
        for base in bases {
            match project.existing_defconfig(&self.tree, base) {
                Some(path) => files.push(path),
                None => files.extend(project.fragments(&self.tree, base)?.into_iter().map(|file| file.path)),
            }
        }
        if let Some(path) = files.iter().chain([&own]).find(|path| path.is_relative() || store::is_stream(path)) {
            return Err(Error::file("use", path, "it is not a regular file"));
        }
        let is_own = |path: &PathBuf| resolved(path) == resolved(&own);
        if is_own(&self.file.path) || files.iter().any(is_own) {
            return Err(Error::file("keep the edits in", &own, "it is the config itself, or one of the bases"));
        }
        files.push(own);
        Ok(files)
    }

    /// The bytes of `files[position]`, and what they become.
    fn edited(
        &self,
        config: &Config,
        files: &[PathBuf],
        position: usize,
        is_builds_own: bool,
    ) -> Result<(Vec<u8>, KeptFragment), Error> {
        let project = &self.project;
        let model = self.model();
        let mut listings: Vec<Listing> = Vec::new();
        let mut old = Vec::new();
        let mut own = 0;
        for (at, path) in files.iter().enumerate() {
            let is_new = at == position && !is_builds_own && !path.exists();
            let file = if is_new { ConfigText::decode(path, Vec::new().into())? } else { ConfigText::require(path)? };
            let plain = file.listing(model)?;
            let text = file.text.clone();
            if at == position {
                if file.bytes.lines().count() != text.lines().count() || file.bytes.contains(&0) {
                    return Err(Error::file(
                        "keep the edits in",
                        path,
                        "it is not plain text with LF or CR LF line ends",
                    ));
                }
                old = file.bytes.to_vec();
            }
            // What a file includes counts as a base of its own lines.
            let whole = project.family.preprocess_defconfig(project, file)?;
            if whole.text != text {
                listings.push(whole.listing(model)?);
            }
            if at == position {
                own = listings.len();
            }
            if at == position || whole.text == text {
                listings.push(plain);
            }
        }
        let off_style = if is_builds_own { OffStyle::EqualsN } else { OffStyle::NotSet };
        let layers = Layers { listings: &listings, own, text: &old, off_style, ignored: &self.set_by_build(config) };
        let kept = keep(config, &layers).map_err(|error| Error::file("use", &files[position], error))?;
        Ok((old, kept))
    }

    /// The options that the project's `savedefconfig` leaves out, such as the path of the defconfig itself.
    fn set_by_build(&self, config: &Config) -> Vec<SymbolId> {
        let model = self.model();
        let mut text = Vec::new();
        for &symbol in &model.text_symbols {
            assignment(&mut text, config, symbol);
        }
        let kept = self.project.family.postprocess_minimal(&self.project, text.clone());
        let lines = model.text_symbols.iter().zip(text.lines_with_terminator());
        if kept.len() >= text.len() {
            Vec::new()
        } else {
            lines.filter(|it| !kept.contains_str(it.1)).map(|it| *it.0).collect()
        }
    }

    fn concerns_of_keeping(&self, kept: &KeptFragment, files: &[PathBuf], name: &str) -> Vec<Concern> {
        let model = self.model();
        let missed =
            kept.missed.iter().map(|&(symbol, overrider)| match overrider.and_then(|index| files.get(index)) {
                Some(later) => format!("{} was not kept: {} sets it later", model.name(symbol), shown(later)),
                None => format!("{} was not kept: no line in {name} gives it this value", model.name(symbol)),
            });
        let idle = listed(kept.idle.iter().map(|&symbol| model.name(symbol)), MAX_NAMED);
        let idle = (!kept.idle.is_empty()).then(|| format!("{name} has lines that no longer take effect: {idle}"));
        let numbers = listed(kept.unused_lines.iter().map(usize::to_string), MAX_NAMED);
        let unused = (!kept.unused_lines.is_empty()).then(|| {
            format!("{name} has lines that are ignored or name no option: {numbers}; `tconf merge --dry-run` says why")
        });
        missed.chain(idle).chain(unused).map(|summary| Concern::plain(ConcernKind::LostSettings, summary)).collect()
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
