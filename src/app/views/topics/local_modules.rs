//! What `localmodconfig` or `localyesconfig` did.

use std::path::PathBuf;

use super::section;
use crate::app::views::prose::Paragraph;
use crate::drivers::local_modules::Trimmed;

pub struct LocalModules {
    /// Tells this page's work from another's.
    pub number: u64,
    /// `None` for `$LSMOD` or the running kernel.
    pub file: Option<PathBuf>,
    pub builds_in: bool,
    pub modules: Option<Vec<String>>,
    /// Without its edits, which have been made.
    pub report: Option<Trimmed>,
}

impl LocalModules {
    pub fn new(number: u64, file: Option<PathBuf>, builds_in: bool) -> Self {
        Self { number, file, builds_in, modules: None, report: None }
    }

    pub fn title(&self) -> String {
        if self.builds_in { "localyesconfig" } else { "localmodconfig" }.into()
    }

    pub fn paragraphs(&self) -> Vec<Paragraph> {
        let Some(report) = &self.report else {
            return vec![Paragraph::new("Working out which modules can go. Nothing changes if you leave this page.")];
        };
        let mut paragraphs = vec![Paragraph::new(format!("{}.", report.summary()))];
        section(&mut paragraphs, "Warnings", report.warnings().into_iter().map(|it| Paragraph::labelled("- ", it)));
        paragraphs
    }
}
