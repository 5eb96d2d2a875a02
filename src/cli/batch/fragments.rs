//! `tconf NAME.config`, which merges one of the tree's own fragments as `make NAME.config` does.

use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use super::as_written;
use crate::cli::args::config_advice;
use crate::cli::context::Context;
use crate::cli::{Failure, output};
use crate::kconfig::eval::Config;
use crate::kconfig::files::{Listing, ProblemKind};
use crate::kconfig::text::excerpt;
use crate::project::{ConfigText, shown};
use crate::reason::merge::merge;

/// The files of each target. They are found before anything is written.
pub fn find(context: &Context, targets: &[PathBuf]) -> Result<Vec<Vec<ConfigText>>, Failure> {
    let find_one = |target: &PathBuf| {
        let (files, name) =
            (context.project().bundled_fragments(context.tree(), target)?, excerpt(target.as_os_str().as_bytes()));
        match files.is_empty() {
            false => Ok(files),
            true if target.exists() => {
                Err(Failure::Usage(format!("{name} is not one of the tree's fragments: {}", config_advice(&name))))
            }
            true => Err(Failure::because(format!("this tree has no fragment {name}"))),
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
        let listings: Vec<Listing> = files.iter().map(|file| file.listing(model)).collect::<Result<_, _>>()?;
        if context.project().variable("KCONFIG_WARN_UNKNOWN_SYMBOLS").is_some() {
            // They are named below, among the misses.
            let problems = listings.iter().flat_map(|listing| &listing.problems);
            let unknown = problems.filter(|problem| matches!(problem.kind, ProblemKind::Unknown { .. })).count();
            context.warnings.set(context.warnings.get() + unknown);
        }
        let merged = merge(model, base, &listings, false, || context.defined_elsewhere());
        for miss in &merged.misses {
            output::error(&format!("{}:{}: warning: {}", shown(&files[miss.fragment].path), miss.line, miss.cause));
        }
        (base, config) = (as_written(&merged.config)?, merged.config);
    }
    Ok(config)
}
