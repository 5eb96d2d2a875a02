//! The search for a fix, and its plans.

use super::page::Page;
use crate::app::action::Action;
use crate::app::command::{Command, Route, Wanted};
use crate::app::context::Context;
use crate::app::document::translation::Translation;
use crate::app::job::{Outcome, Solution, TracedPlan, Work};
use crate::app::tasks::history;
use crate::kconfig::eval::Config;
use crate::kconfig::model::{Kind, Tri};
use crate::kconfig::text::counted;
use crate::reason::fix::Goal;
use crate::reason::merge::Verdict;
use crate::reason::requirements::{Unmet, Values};
use crate::reason::why::Refusal;
use crate::report::changes::Requests;
use crate::report::{self, Report, Row, Selection, Style, Target, names, text};

pub struct Fix {
    wanted: Wanted,
    /// A plan only holds for the config that it was made for.
    revision: u64,
    solution: Option<Solution>,
    /// The other values that can be asked for instead.
    levels: Vec<(Action, &'static str)>,
}

impl Fix {
    pub fn new(wanted: Wanted, cx: &Context) -> Self {
        let levels = match &wanted {
            Wanted::Value(goal) if cx.model()[goal.symbol].kind == Kind::Tristate => {
                vec![(Action::Yes, "want y"), (Action::Module, "want m"), (Action::No, "want n")]
            }
            Wanted::Value(goal) if cx.model()[goal.symbol].kind == Kind::Bool => {
                vec![(Action::Yes, "want y"), (Action::No, "want n")]
            }
            _ => Vec::new(),
        };
        Self { wanted, revision: cx.revision, solution: None, levels }
    }

    fn plans(cx: &Context, plans: &[TracedPlan]) -> Report {
        let model = cx.model();
        let mut page = Report::default();
        for (position, TracedPlan { goals, plan, result, effects }) in plans.iter().enumerate() {
            let summary = report::changes::summary(model, plan.edits.len(), effects);
            let heading = Row::new(text![format!("Plan {}: ", position + 1), summary].styled(Style::Heading));
            let mut rows = report::requirements::breaches(&cx.document.file.remembered.lists, cx.config(), result);
            rows.extend(
                report::fix::plan(result, effects, &Requests::of_goals(model, goals), &plan.cautions).into_rows(),
            );
            let rows = rows.into_iter().map(|row| row.selecting(Selection::Nothing));
            page.add_section(Some(heading.selecting(Selection::Whole(Target::Button(position)))), rows);
        }
        page
    }

    fn unmet(&self, cx: &Context, unmet: &[Unmet]) -> Vec<Row> {
        let Wanted::Entries(entries) = &self.wanted else { return Vec::new() };
        let row = |it: &Unmet| {
            let wanted = report::requirements::wanted(&entries[it.entry], Values::Tree(cx.config()));
            let cause = report::requirements::obstruction(cx.config(), &entries[it.entry], &it.obstruction, &cx.hints);
            Row::new(text![wanted, ": ", cause])
        };
        unmet.iter().map(row).collect()
    }

    fn given_up(&self, config: &Config, verdicts: &[Option<Verdict>]) -> Vec<Row> {
        let goals = self.wanted.goals();
        let requests = Requests::of_goals(config.model(), goals);
        let mut given_up = Vec::new();
        for (goal, verdict) in goals.iter().zip(verdicts) {
            if let Some(verdict) = verdict
                && !goal.holds(config)
            {
                let refusal = report::why::refusal(config, &Refusal::new(config, goal.symbol, &goal.value(config)));
                given_up.push(Row::new(refusal.then(report::merge::verdict(verdict, &requests))));
            }
        }
        given_up
    }
}

impl Page for Fix {
    fn route(&self) -> Route {
        Route::Fix(self.wanted.clone())
    }

    fn title(&self, cx: &Context) -> String {
        match &self.wanted {
            Wanted::Value(goal) => format!("Fix: {}", names::goal(cx.model(), goal)),
            Wanted::Entries(_) => "Fix: requirements".into(),
            Wanted::Lines(goals) => format!("Fix: {} at once", counted(goals.len(), "value")),
        }
    }

    fn report(&self, cx: &mut Context) -> Report {
        let (plans, heading, failures) = match &self.solution {
            None => return Report::saying("Searching..."),
            Some(Solution::Plans(plans, verdicts)) => {
                (plans, "No plan gives these", self.given_up(cx.config(), verdicts))
            }
            Some(Solution::Meetings(plans, unmet)) => {
                (plans, "These cannot be met as things are", self.unmet(cx, unmet))
            }
            Some(Solution::Impossible(it)) => {
                return report::why::tree(&report::fix::impossible(it, &cx.hints_for(it.lookups())));
            }
            Some(Solution::GaveUp) => return Report::saying(report::fix::GAVE_UP),
        };
        let mut page = Self::plans(cx, plans);
        page.add(heading, failures);
        if page.is_empty() { Report::saying("That holds already.") } else { page }
    }

    fn waits_for_probes(&self) -> bool {
        true
    }

    fn act(&mut self, action: Action, target: Option<Target>, cx: &mut Context) -> bool {
        let level = match (action, target, &self.solution) {
            (
                Action::Open,
                Some(Target::Button(position)),
                Some(Solution::Plans(plans, _) | Solution::Meetings(plans, _)),
            ) => {
                history::commit_plan(cx, plans[position].plan.edits.clone(), &plans[position].goals);
                return true;
            }
            (Action::Fix, ..) => return true,
            (Action::Yes, ..) => Tri::Yes,
            (Action::Module, ..) => Tri::Module,
            (Action::No, ..) => Tri::No,
            _ => return false,
        };
        // Here y, m and n ask for that value instead.
        if let Wanted::Value(Goal { symbol, .. }) = self.wanted
            && cx.model()[symbol].kind.is_logic()
        {
            cx.run(Command::Close);
            cx.open(Route::Fix(Wanted::Value(Goal::tri(symbol, level))));
        }
        true
    }

    fn key_hints(&self, target: Option<Target>) -> Option<Vec<(Action, &'static str)>> {
        if self.solution.is_none() {
            return Some(Vec::new());
        }
        let Some(Target::Button(_)) = target else { return None };
        let mut hints = vec![(Action::Open, "apply")];
        if matches!(&self.solution, Some(Solution::Plans(plans, _) | Solution::Meetings(plans, _)) if plans.len() > 1) {
            hints.push((Action::NextLink, "next"));
        }
        hints.extend(&self.levels);
        Some(hints)
    }

    fn next_work(&mut self, _cx: &mut Context) -> Option<Work> {
        self.solution.is_none().then(|| Work::Solve(self.wanted.clone()))
    }

    fn receive(&mut self, outcome: Outcome, _cx: &mut Context) {
        self.solution = Some(if let Outcome::Solved(solution) = outcome { solution } else { Solution::GaveUp });
    }

    /// The search starts again, without the symbols that have gone. If a single one has, the page closes.
    fn translate(&mut self, translation: &Translation, cx: &Context) {
        let translate = |goal: &Goal| Some(Goal { symbol: translation.symbol(goal.symbol)?, want: goal.want.clone() });
        let wanted = match &self.wanted {
            Wanted::Value(goal) => translate(goal).map(Wanted::Value),
            Wanted::Entries(_) => Some(self.wanted.clone()),
            Wanted::Lines(goals) => Some(Wanted::Lines(goals.iter().filter_map(translate).collect())),
        };
        if let Some(wanted) = wanted {
            *self = Self::new(wanted, cx);
        }
    }

    fn is_stale(&self, cx: &Context) -> bool {
        self.revision != cx.revision
    }
}
