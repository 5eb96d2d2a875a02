//! What a person should know before a config is saved. A new warning about saving is one more function here.

use super::state::{Concern, ConcernKind, FileState};
use super::{Baseline, ConfigFile};
use crate::kconfig::eval::{Config, Edit};
use crate::kconfig::model::SymbolId;
use crate::kconfig::text::{counted, listed, printable};
use crate::project::Answers;
use crate::reason::BuildProblem;
use crate::reason::requirements::{Entry, Standing, Values, breaches};
use crate::reason::upgrade::{Audit, Loss, LossCause, Rename};
use crate::reason::why::Hints;
use crate::report::{audit, names, requirements, text};

/// How many symbols a summary names.
const MAX_NAMED: usize = 8;

impl ConfigFile {
    pub fn concerns(&self, config: &Config) -> Vec<Concern> {
        // What breaks the build comes early, since the status line cuts off what does not fit.
        let mut concerns = Vec::from_iter(self.cached_answers());
        concerns.extend(self.broken_builds(config));
        concerns.extend(self.unmet_lists(config));
        if let Some(baseline) = &self.baseline
            && let Some((audit, name)) = &baseline.audit
        {
            concerns.extend(lost_settings(baseline, audit, name, config));
            concerns.extend(renamed_options(baseline, audit, name, config));
        }
        concerns.extend(empty_numbers(config));
        concerns.extend(self.baseline.iter().flat_map(|baseline| tree_warnings(baseline, config)));
        concerns
    }

    /// An old Buildroot config can have hundreds, so all but the first few share one line.
    fn broken_builds(&self, config: &Config) -> Vec<Concern> {
        const MAX_DESCRIBED: usize = 3;
        let model = config.model();
        let problems = self.project.build_problems(config);
        let concern = |summary: String, problems: &[BuildProblem]| {
            let fixes: Vec<Edit> = problems.iter().map(|problem| problem.fix.clone()).collect();
            let fix = Some(names::set_command(model, &fixes).to_string());
            Concern { fix, ..Concern::plain(ConcernKind::BreaksBuild, summary) }
        };
        let (first, rest) = problems.split_at(problems.len().min(MAX_DESCRIBED));
        let mut concerns: Vec<Concern> =
            first.chunks(1).map(|it| concern(audit::build_problem(model, &it[0]).to_string(), it)).collect();
        if !rest.is_empty() {
            let names = listed(rest.iter().map(|problem| model.name(problem.symbol)), MAX_NAMED);
            concerns.push(concern(format!("{names} will break the build too"), rest));
        }
        concerns
    }

    fn unmet_lists(&self, config: &Config) -> Vec<Concern> {
        let remembered = &self.file.remembered;
        let mut concerns: Vec<Concern> =
            remembered.problems.iter().map(|problem| Concern::plain(ConcernKind::UnmetList, problem.clone())).collect();
        let before = self.baseline.as_ref().map_or(config, |baseline| &baseline.config);
        let broken = breaches(&remembered.lists, before, config);
        for list in &remembered.lists {
            let unmet: Vec<&Entry> =
                list.required().filter(|it| it.standing(Values::Tree(config)) == Standing::Unmet).collect();
            if let Some(breach) = broken.iter().find(|breach| breach.list.name == list.name) {
                let summary = format!("this breaks {}", requirements::breach(breach, config));
                concerns.push(Concern::plain(ConcernKind::BreaksList, summary));
            } else if !unmet.is_empty() {
                let needs = requirements::entry_needs(&unmet, config);
                concerns.push(Concern::plain(
                    ConcernKind::UnmetList,
                    format!("the list {} is not met: it needs {needs}", list.name),
                ));
            }
        }
        concerns
    }

    /// What is left to do once this file has changed.
    pub(super) fn next_step(&self, file: &FileState) -> Option<Concern> {
        let project = &self.project;
        let is_builds_own = file.path == project.output.join(".config");
        let step = if is_builds_own { project.family.step_after_saving(project).map(str::to_owned) } else { None };
        let keep = |name| format!("edits in a build folder do not last; `tconf keep` writes them to {name}");
        step.or(file.persistent_fragment.map(keep)).map(|summary| Concern::plain(ConcernKind::NextStep, summary))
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

/// The settings of the file that were not applied, and that no edit has restored or replaced since.
fn lost_settings(baseline: &Baseline, audit: &Audit, name: &str, config: &Config) -> Vec<Concern> {
    let is_accepted = |rename: &Rename| config.value(rename.symbol) == rename.value;
    let is_still_lost = |&(_, loss): &(&LossCause, &Loss)| match (&loss.goal, loss.symbol) {
        (Some(goal), Some(symbol)) => !goal.holds(config) && !baseline.is_edited(config, symbol),
        (None, Some(symbol)) => !baseline.is_edited(config, symbol),
        (_, None) => !audit.suggested.iter().any(|rename| rename.line == loss.line && is_accepted(rename)),
    };
    let lost: Vec<(&LossCause, &Loss)> = audit.losses().filter(is_still_lost).collect();
    let mut concerns = Vec::new();
    let by_toolchain = lost.iter().filter(|(_, loss)| baseline.toolchain_lines.contains(&loss.line));
    let details: Vec<_> =
        by_toolchain.map(|(cause, loss)| audit::loss(&audit.config, cause, loss, &Hints::default())).collect();
    if let Some(warning) = &baseline.toolchain_warning
        && !details.is_empty()
    {
        let summary = format!("{warning}. Because of that, saving loses:");
        concerns.push(Concern { details, ..Concern::plain(ConcernKind::OtherToolchain, summary) });
    }
    if !lost.is_empty() {
        let losses: Vec<&Loss> = lost.iter().map(|&(_, loss)| loss).collect();
        concerns.push(Concern::plain(ConcernKind::LostSettings, audit::not_applied(name, &losses)));
    }
    concerns
}

/// The options that the file sets under an old name, and that do not have that value under the new one.
fn renamed_options(baseline: &Baseline, audit: &Audit, name: &str, config: &Config) -> Option<Concern> {
    let is_left =
        |rename: &&Rename| config.value(rename.symbol) != rename.value && !baseline.is_edited(config, rename.symbol);
    let renames: Vec<&Rename> = audit.renamed.iter().chain(&audit.suggested).filter(is_left).collect();
    if renames.is_empty() {
        return None;
    }
    let behind = audit.behind_renames.iter().filter(|line| config.value(line.symbol) != line.value).count();
    let summary = audit::not_carried(config.model(), name, &renames, behind);
    Some(Concern::plain(ConcernKind::Renamed, format!("{summary}; `tconf upgrade` on the old file carries renames")))
}

impl Baseline {
    fn is_edited(&self, config: &Config, symbol: SymbolId) -> bool {
        config.user_value(symbol) != self.config.user_value(symbol)
    }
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
    let names = names::symbols(model, &empty, MAX_NAMED);
    (!empty.is_empty()).then(|| Concern {
        kind: ConcernKind::BreaksBuild,
        summary: format!("{} left empty, which can break the build: {names}", counted(empty.len(), "number")),
        details: empty.iter().map(|&symbol| text![names::symbol(model, symbol), " needs a number"]).collect(),
        fix: None,
    })
}
