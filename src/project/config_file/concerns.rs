//! What a person should know before a config is saved. A new warning about saving is one more function here.

use rustc_hash::FxHashSet;

use super::{Baseline, ConfigFile};
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::text::{counted, listed, printable};
use crate::project::Answers;
use crate::project::config_file::state::{Concern, ConcernKind, FileState};
use crate::reason::{self, BuildProblem, Finding, link, links};

/// How many symbols a summary names.
const MOST_NAMED: usize = 8;

impl ConfigFile {
    pub fn concerns(&self, config: &Config) -> Vec<Concern> {
        let lost = self.baseline.as_ref().and_then(|baseline| lost_settings(baseline, config));
        // What breaks the build comes early, since the status line cuts off what does not fit.
        (self.cached_answers().into_iter())
            .chain(self.broken_builds(config))
            .chain(lost)
            .chain(empty_numbers(config))
            .chain(self.baseline.iter().flat_map(|baseline| tree_warnings(baseline, config)))
            .collect()
    }

    /// An old Buildroot config can have hundreds, so all but the first few share one line.
    fn broken_builds(&self, config: &Config) -> Vec<Concern> {
        const MOST_DESCRIBED: usize = 3;
        let (model, problems) = (config.model(), self.build_problems(config));
        let concern = |summary: String, problems: &[BuildProblem]| {
            let fixes: Vec<Edit> = problems.iter().map(|problem| problem.fix.clone()).collect();
            Concern {
                kind: ConcernKind::BreaksBuild,
                summary,
                details: Vec::new(),
                fix: Some(reason::set_command(model, &fixes)),
            }
        };
        let (first, rest) = problems.split_at(problems.len().min(MOST_DESCRIBED));
        let names = listed(rest.iter().map(|problem| model.name(problem.symbol)), MOST_NAMED);
        let rest = (!rest.is_empty()).then(|| concern(format!("{names} will break the build too"), rest));
        first.chunks(1).map(|it| concern(it[0].cause.to_string(), it)).chain(rest).collect()
    }

    /// What is left to do once this file has changed.
    pub(super) fn next_step(&self, file: &FileState) -> Option<Concern> {
        let project = &self.project;
        let is_builds_own = file.path == project.output.join(".config");
        let step = project.family.step_after_saving(project).filter(|_| is_builds_own).map(str::to_owned);
        let keep = |name| format!("edits in a build folder do not last; `tconf keep` writes them to {name}");
        step.or(file.lasting_file.map(keep)).map(|summary| Concern::plain(ConcernKind::NextStep, summary))
    }

    fn cached_answers(&self) -> Option<Concern> {
        (self.tree.answers == Answers::Cached).then(|| Concern {
            kind: ConcernKind::CachedAnswers,
            summary: "The compiler probes could not be run again, so their cached answers may be wrong".into(),
            details: Vec::new(),
            fix: None,
        })
    }
}

/// The settings of the file that was read which did not hold, and which no edit has restored or replaced since.
fn lost_settings(baseline: &Baseline, config: &Config) -> Option<Concern> {
    let (model, has_other_toolchain) = (config.model(), baseline.toolchain_warning.is_some());
    let renames = baseline.renames.iter().filter(|rename| config.value(rename.symbol) == rename.value);
    let carried: FxHashSet<usize> = renames.map(|rename| rename.line).collect();
    let is_still_lost = |finding: &&Finding| {
        !carried.contains(&finding.line)
            && finding.asked.as_ref().is_none_or(|(symbol, asked)| {
                // A symbol without a prompt is nobody's setting, but it shows what another toolchain changes.
                (has_other_toolchain || model.prompt_node(*symbol).is_some())
                    && config.setting(*symbol).as_ref() != Some(asked)
                    && config.user_value(*symbol) == baseline.config.user_value(*symbol)
            })
    };
    let lost: Vec<&Finding> = reason::losses(model, &baseline.findings).into_iter().filter(is_still_lost).collect();
    let (count, names) = (counted(lost.len(), "setting"), listed(lost.iter().map(|it| it.subject(model)), MOST_NAMED));
    (!lost.is_empty()).then(|| match &baseline.toolchain_warning {
        Some(warning) => Concern {
            kind: ConcernKind::OtherToolchain,
            summary: format!("{warning}. Saving loses {count}"),
            details: lost.iter().map(|finding| finding.describe(&baseline.config)).collect(),
            fix: None,
        },
        None => Concern {
            kind: ConcernKind::LostSettings,
            summary: format!("{count} in {} did not hold: {names}", baseline.source_name),
            details: Vec::new(),
            fix: None,
        },
    })
}

/// ESP-IDF marks the options that can, for one, lock a chip for good.
fn tree_warnings(baseline: &Baseline, config: &Config) -> Vec<Concern> {
    let model = config.model();
    let is_edited =
        |symbol| config.user_value(symbol).is_some() && config.value(symbol) != baseline.config.value(symbol);
    let mut edited: Vec<_> = model.warnings.iter().filter(|&(&symbol, _)| is_edited(symbol)).collect();
    edited.sort_by_key(|&(&symbol, _)| model.home(symbol));
    let summary = |(&symbol, &text)| format!("{}: {}", model.name(symbol), printable(model.bytes(text)));
    edited.into_iter().map(|warning| Concern::plain(ConcernKind::TreeWarning, summary(warning))).collect()
}

/// Some tools write `CONFIG_X=` for a number with no default, and the C code that uses it does not compile.
fn empty_numbers(config: &Config) -> Option<Concern> {
    let model = config.model();
    let mut empty = model.text_symbols.clone();
    empty.retain(|&symbol| {
        model[symbol].kind.is_number() && config.state(symbol).visible.is_on() && config.text(symbol).is_empty()
    });
    empty.sort_by_key(|&symbol| model.home(symbol));
    let names = reason::Phrase::from(links(model, &empty, MOST_NAMED));
    (!empty.is_empty()).then(|| Concern {
        kind: ConcernKind::BreaksBuild,
        summary: format!("{} left empty, which can break the build: {names}", counted(empty.len(), "number")),
        details: empty.iter().map(|&symbol| format!("{} needs a number", link(model, symbol)).into()).collect(),
        fix: None,
    })
}
