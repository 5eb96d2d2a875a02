//! `tconf NAME.config`, which merges one of the tree's own fragments as `make NAME.config` does.

use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use super::as_written;
use crate::cli::args::config_advice;
use crate::cli::context::Context;
use crate::cli::{Failure, output};
use crate::kconfig::eval::Config;
use crate::kconfig::files::Listing;
use crate::kconfig::text::excerpt;
use crate::project::ConfigText;
use crate::reason::merge::{Fragment, Miss, MissCause, merge};
use crate::report;

/// The files of each target. They are found before anything is written.
pub fn find(context: &Context, targets: &[PathBuf]) -> Result<Vec<Vec<ConfigText>>, Failure> {
    let find_one = |target: &PathBuf| {
        let files = context.project().bundled_fragments(context.tree(), target)?;
        let name = excerpt(target.as_os_str().as_bytes());
        if !files.is_empty() {
            Ok(files)
        } else if target.exists() {
            Err(Failure::Usage(format!("{name} is not one of the tree's fragments: {}", config_advice(&name))))
        } else {
            Err(Failure::because(format!("this tree has no fragment {name}")))
        }
    };
    targets.iter().map(find_one).collect()
}

/// Each target starts from the result of the one before. A line that does not hold is named, but as under make it is
/// no failure.
pub fn merge_in_turn(context: &Context, mut base: Listing, targets: &[Vec<ConfigText>]) -> Result<Config, Failure> {
    let model = &context.tree().model;
    let mut config = Config::new(model.clone());
    for files in targets {
        let fragments: Vec<Fragment> = files.iter().map(|file| file.as_fragment(model)).collect::<Result<_, _>>()?;
        let check = merge(model, base, &fragments, false).check;
        let is_unknown = |miss: &&Miss| matches!(miss.cause, MissCause::Unknown { .. });
        if context.project().variable("KCONFIG_WARN_UNKNOWN_SYMBOLS").is_some() {
            let unknown = check.misses.iter().chain(&check.remarks).filter(is_unknown).count();
            context.warnings.set(context.warnings.get() + unknown);
        }
        // The tree's fragments serve every architecture, so they often turn off what this one lacks.
        let is_renamed = |miss: &&Miss| matches!(miss.cause, MissCause::Unknown { successor: Some(_), .. });
        let hints = context.look_up(&check.lookups())?;
        for miss in check.misses.iter().chain(check.remarks.iter().filter(is_renamed)) {
            output::error(&report::merge::warning(&check, miss, &hints).to_string());
        }
        base = as_written(&check.config)?;
        config = check.config;
    }
    Ok(config)
}
