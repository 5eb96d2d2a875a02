//! What is written, and when a save is refused.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Baseline, ConfigFile, Relation, lock};
use crate::kconfig::dialect::Header;
use crate::kconfig::eval::Config;
use crate::kconfig::files::{self, Compression, Listing, decode};
use crate::project::config_file::state::{ConcernKind, Format, SaveOutcome, SaveRequest, Saved};
use crate::project::paths::{STANDARD_INPUT, resolved};
use crate::project::{Answers, Error, shown, store};
use crate::reason::why::unapplied_edits;
use crate::report;

impl ConfigFile {
    /// Saves or exports, unless the user must confirm something first. A full config becomes the open file.
    pub fn save(&mut self, config: &Config, request: &SaveRequest) -> Result<SaveOutcome, Error> {
        if self.tree.answers == Answers::Provisional {
            return Err(Error::Other("the compiler probes have not run, so the values are not final".into()));
        }
        let typed = request.path.as_ref().map(|typed| {
            if typed.as_os_str() == STANDARD_INPUT { "/dev/stdout".into() } else { self.project.typed_path(typed) }
        });
        let other = typed.filter(|path| resolved(path) != resolved(&self.file.path));
        let is_open_file = other.is_none();
        let is_whole = request.format == Format::Whole;
        let path = other.unwrap_or_else(|| self.file.path.clone());

        let mut concerns = self.concerns(config);
        // A fragment holds nothing but the edits.
        let is_partial = matches!(request.format, Format::Fragment(_) | Format::Kept);
        concerns.retain(|it| !is_partial || it.kind == ConcernKind::CachedAnswers);
        if !request.has_consent && concerns.iter().any(|concern| concern.kind.needs_consent()) {
            return Ok(SaveOutcome::NeedsConsent(concerns));
        }

        if request.format == Format::Kept {
            return Ok(SaveOutcome::Done(self.keep(config, request.path.as_deref(), &request.bases, false)?.saved));
        }
        let _lock = self.lock_folder_of(&path, lock::SAVE_TIMEOUT)?;
        let text = self.render(config, &request.format);
        let old = if store::is_stream(&path) { None } else { store::read(&path)? };
        let compression = old.as_deref().and_then(|old| compression_to_keep(&path, old));
        let is_same = old.as_deref().is_some_and(|old| {
            let unpacked = compression.and_then(|_| decode::plain_config(old).ok());
            files::same_contents(&self.model().dialect, unpacked.as_deref().unwrap_or(old), &text)
        });
        if old.is_some() && !is_same && !request.overwrites {
            if !(is_open_file && is_whole) {
                return Ok(SaveOutcome::Exists(self.state_of(&path, None).name));
            } else if old.as_deref() != self.file.bytes.as_deref() {
                return Ok(SaveOutcome::ChangedOnDisk);
            }
        }

        let bytes: Arc<[u8]> = match old {
            Some(old) if is_same => old.into(),
            _ => {
                let bytes = compression.map_or(Ok(text.clone()), |format| format.compress(&text));
                let bytes = bytes.map_err(|error| Error::file("compress", &path, error))?;
                self.replace(&path, &bytes, old.as_deref(), is_whole || is_open_file)?;
                bytes.into()
            }
        };
        let file = self.state_of(&path, Some(bytes));
        if is_whole {
            if !is_same {
                concerns.extend(self.next_step(&file));
            }
            self.file = file.clone();
            self.baseline = Some(Baseline::saved(config, Relation::Same));
            concerns.extend(self.follow_up_header(config, !is_same));
        }
        Ok(SaveOutcome::Done(Saved { file, was_written: !is_same, concerns }))
    }

    /// Saves non-interactively. If another writer has changed the file since it was opened, this run's edits are
    /// applied on top of that. If they cannot be applied, nothing is written.
    pub fn save_unattended(&mut self, config: &Config) -> Result<Saved, Error> {
        let was_locked = self.lock.is_some();
        self.lock()?;
        let saved = self.save_or_merge(config);
        self.lock.take_if(|_| !was_locked);
        saved
    }

    /// Writes a minimal config or a fragment non-interactively.
    pub fn export(&mut self, config: &Config, path: &Path, format: Format) -> Result<Saved, Error> {
        self.force_save(config, SaveRequest { path: Some(path.to_owned()), format, ..SaveRequest::default() })
    }

    fn force_save(&mut self, config: &Config, request: SaveRequest) -> Result<Saved, Error> {
        match self.save(config, &SaveRequest { overwrites: true, has_consent: true, ..request })? {
            SaveOutcome::Done(saved) => Ok(saved),
            _ => Err(Error::file("write", &self.file.path, "the save was refused")),
        }
    }

    fn save_or_merge(&mut self, config: &Config) -> Result<Saved, Error> {
        let path = self.file.path.clone();
        let present = if store::is_stream(&path) { None } else { store::read(&path)? };
        let edits = match &self.baseline {
            Some(Baseline { config: base, relation, .. }) if present.is_some() => match relation {
                Relation::Same if present.as_deref() == self.file.bytes.as_deref() => None,
                Relation::Same | Relation::Merged => Some(config.edits_since(base)),
                Relation::Replaces => None,
            },
            _ => None,
        };
        let Some(edits) = edits else { return self.force_save(config, SaveRequest::default()) };

        let mut theirs = Self::new(self.project.clone(), self.tree.clone());
        let mut merged = theirs.switch_to(&path)?.loaded.config;
        merged.apply(&edits);
        let mut held = edits;
        held.retain(|edit| edit.value.as_ref() == Some(&config.value(edit.symbol)));
        if let Some(refusal) = unapplied_edits(&merged, &held).first() {
            let refusal = report::why::refusal(&merged, refusal);
            return Err(Error::file("write", &path, format!("it has changed since it was read, and now {refusal}")));
        }
        theirs.lock = self.lock.take();
        let saved = theirs.force_save(&merged, SaveRequest::default());
        self.lock = theirs.lock;
        saved.inspect(|_| self.baseline = Some(Baseline::saved(config, Relation::Merged)))
    }

    pub(super) fn render(&self, config: &Config, format: &Format) -> Vec<u8> {
        match format {
            Format::Whole | Format::Kept => files::dot_config(config, self.header_date().as_deref()),
            Format::Minimal => self.project.family.minimal_config(&self.project, config),
            Format::Fragment(edits) => files::fragment(config, edits),
        }
    }

    fn header_date(&self) -> Option<String> {
        let is_dated = matches!(self.model().dialect.output.header, Header::VersionAndDate { .. } | Header::Date);
        (is_dated && !self.project.is_set("KCONFIG_NOTIMESTAMP")).then(|| {
            let seconds = self.project.variables.text("SOURCE_DATE_EPOCH").parse().ok();
            let pinned = seconds.and_then(|seconds| jiff::Timestamp::from_second(seconds).ok());
            let time = pinned.unwrap_or_else(jiff::Timestamp::now).to_zoned(jiff::tz::TimeZone::system());
            time.strftime("%a %b %e %H:%M:%S %Y").to_string()
        })
    }

    /// Writes the bytes, unless the existing file is not a config. With `keeps_old`, the existing file becomes the
    /// backup.
    fn replace(&self, path: &Path, bytes: &[u8], old: Option<&[u8]>, keeps_old: bool) -> Result<(), Error> {
        let refusal = |cause: String| Error::Other(format!("will not overwrite {}: {cause}", shown(path)));
        if let Some(old) = old {
            let text = decode::plain_config(old).map_err(|error| match decode::config(old) {
                Ok(_) => refusal("it is a kernel image; take its config with `tconf --defconfig=IMAGE`".into()),
                Err(_) => refusal(error.to_string()),
            })?;
            // What was opened is known to be a config.
            if self.file.bytes.as_deref() != Some(old) {
                Listing::read(self.model(), &text).map_err(|error| refusal(error.to_string()))?;
            }
        }
        let backup = if keeps_old { old.map(|old| (self.backup_path(path), old)) } else { None };
        let written = if keeps_old && self.project.is_set("KCONFIG_OVERWRITECONFIG") {
            store::overwrite(path, bytes)
        } else {
            store::replace(path, bytes, backup)
        };
        written.map_err(|error| Error::file("write", path, error))
    }

    /// `PATH.old`, unless the new config was made from that, as by `tconf upgrade .config.old`.
    fn backup_path(&self, path: &Path) -> PathBuf {
        let with = |ending: &str| PathBuf::from(OsString::from_iter([path.as_os_str(), ending.as_ref()]));
        let usual = with(".old");
        if self.started_from == Some(resolved(&usual)) { with(".old.1") } else { usual }
    }
}

impl Baseline {
    fn saved(config: &Config, relation: Relation) -> Self {
        Self { config: config.clone(), audit: None, toolchain_warning: None, toolchain_lines: Vec::new(), relation }
    }
}

/// A file stays compressed only if its extension says so, since no build can read a compressed `.config`.
fn compression_to_keep(path: &Path, old: &[u8]) -> Option<Compression> {
    Compression::of(old).filter(|format| path.extension().is_some_and(|ending| ending == format.extension()))
}
