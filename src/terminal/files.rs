//! Config files, as the app wants them.

use std::path::{Path, PathBuf};

use crate::app::document::File;
use crate::app::{Expect, Format, SaveOutcome, SaveRequest};
use crate::kconfig::eval::Config;
use crate::kconfig::files;
use crate::project::{ConfigText, Error, Mismatch, Project, Tree, shown, store};

pub fn describe(project: &Project, tree: &Tree, path: &Path, bytes: Option<&[u8]>) -> File {
    let mismatch = bytes.and_then(|bytes| project.mismatch(tree, bytes));
    let mismatch = mismatch.map(|Mismatch { message, is_certain }| (message, is_certain));
    File { path: path.to_owned(), name: shown(path), bytes: bytes.map(Into::into), mismatch, ..File::default() }
}

/// The project's config file, or what stands in for it.
pub fn starting(project: &Project, tree: &Tree) -> Result<File, Error> {
    let own = &project.config_path;
    Ok(match project.starting_file(tree)? {
        Some(found) if found.path == *own => describe(project, tree, own, Some(&found.bytes)),
        other => File {
            defaults: other.map(|found| (shown(&found.path), found.bytes.into())),
            ..describe(project, tree, own, None)
        },
    })
}

/// A path as it was typed, where `~` is the home folder as in a shell.
fn located(project: &Project, typed: &Path) -> PathBuf {
    let in_home =
        typed.strip_prefix("~").ok().zip(directories::BaseDirs::new()).map(|(rest, base)| base.home_dir().join(rest));
    in_home.unwrap_or_else(|| project.typed_path(typed))
}

pub fn open(project: &Project, tree: &Tree, typed: &Path) -> Result<File, String> {
    let path = located(project, typed);
    if store::is_stream(&path) {
        return Err(Error::file("open", &path, "it is not a regular file").reason());
    }
    let found = ConfigText::require(&path).map_err(|error| error.reason())?;
    Ok(describe(project, tree, &path, Some(&found.bytes)))
}

pub fn save(project: &Project, tree: &Tree, request: &SaveRequest, config: &Config) -> SaveOutcome {
    let (path, model) = (located(project, &request.path), config.model());
    let attempt = || {
        if store::is_stream(&path) {
            return Err(Error::file("write", &path, "it is not a regular file"));
        }
        let text = match &request.format {
            Format::Whole => project.render(config),
            Format::Minimal => project.render_minimal(config),
            Format::Fragment(edits) => files::fragment(config, edits),
        };
        let is_expected = |present: &Vec<u8>| match &request.expect {
            Expect::Anything => true,
            Expect::Unchanged(known) if **known == **present => true,
            _ => files::same_contents(&model.dialect, present, &text),
        };
        if let Some(present) = store::read(&path)?.filter(|present| !is_expected(present)) {
            return Ok(SaveOutcome::Occupied(describe(project, tree, &path, Some(&present))));
        }
        let write = if request.format == Format::Whole { Project::save } else { Project::export };
        let was_written = write(project, model, &path, &text)?;
        Ok(SaveOutcome::Done(describe(project, tree, &path, store::read(&path)?.as_deref()), was_written))
    };
    attempt().unwrap_or_else(|error| SaveOutcome::Failed(error.reason()))
}
