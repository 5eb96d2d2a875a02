//! The search for a fix, and its plans.

use super::review::change;
use crate::app::settings::theme::Part;
use crate::app::views::prose::{Links, Paragraph, Target};
use crate::kconfig::eval::{Change, Config};
use crate::kconfig::model::{Model, SymbolId};
use crate::kconfig::text::counted;
use crate::reason::fix::{self, Budget, Caution, Goal, Outcome, Plan};
use crate::reason::merge;
use crate::reason::{self, Hints, Sentence, links};

/// What a fix is wanted for.
#[derive(Clone)]
pub enum Wanted {
    Value(Goal),
    /// As many of a fragment's lines as can hold.
    Lines(Vec<Goal>),
}

impl Wanted {
    pub fn describe(&self, model: &Model) -> String {
        match self {
            Self::Value(goal) => goal.describe(model),
            Self::Lines(_) => "the fragment's prerequisites".into(),
        }
    }

    pub fn budget(&self) -> Budget {
        Budget::new(match self {
            Self::Value(_) => fix::TIME_LIMIT,
            Self::Lines(_) => merge::TIME_LIMIT,
        })
    }

    /// The same in another reading of the tree, without the symbols that have gone.
    pub fn translated(self, symbol: impl Fn(SymbolId) -> Option<SymbolId>) -> Option<Self> {
        let translate = |goal: Goal| Some(Goal { symbol: symbol(goal.symbol)?, ..goal });
        match self {
            Self::Value(goal) => translate(goal).map(Self::Value),
            Self::Lines(goals) => Some(Self::Lines(goals.into_iter().filter_map(translate).collect())),
        }
    }
}

pub struct Answer {
    /// Each has edits.
    pub plans: Vec<Plan>,
    /// What no plan achieves, and why.
    pub obstacles: Vec<Sentence>,
}

impl Answer {
    /// This takes as long as the budget allows, so it is for another thread.
    pub fn find(config: &Config, wanted: Wanted, budget: &Budget, hints: &Hints) -> Self {
        let sentence = |text: String| Sentence { depth: 0, phrase: text.into() };
        let (mut plans, obstacles) = match wanted {
            Wanted::Value(goal) => match fix::solve(config, &[goal], budget) {
                Outcome::Plans(plans) => (plans, Vec::new()),
                Outcome::Impossible(goals) => (Vec::new(), fix::explain_impossible(config, &goals, hints)),
                Outcome::GaveUp => (Vec::new(), vec![sentence(fix::GAVE_UP.into())]),
            },
            Wanted::Lines(goals) => {
                let (plans, verdicts) = merge::prerequisites(config, &goals, budget);
                let is_given_up =
                    |(goal, verdict): &(&Goal, &str)| (plans.is_empty() || !verdict.is_empty()) && !goal.holds(config);
                let obstacle = |(goal, verdict): (&Goal, &str)| {
                    sentence(format!("{}{verdict}", reason::refusal(config, goal.symbol, &goal.value(config)).markup()))
                };
                let obstacles = goals.iter().zip(verdicts).filter(is_given_up).map(obstacle).collect();
                (plans, obstacles)
            }
        };
        plans.retain(|plan| !plan.edits.is_empty());
        Self { plans, obstacles }
    }
}

pub struct Fix {
    pub wanted: Wanted,
    /// Tells the answer to this search from that to an earlier one.
    pub search: u64,
    pub budget: Budget,
    pub answer: Option<Answer>,
}

impl Fix {
    pub fn paragraphs(&self, config: &Config) -> Vec<Paragraph> {
        let Some(Answer { plans, obstacles }) = &self.answer else { return vec![Paragraph::new("Searching...")] };
        if plans.is_empty() && obstacles.is_empty() {
            return vec![Paragraph::new("That holds already.")];
        }
        let plans = plans.iter().enumerate().flat_map(|(position, it)| plan(config, position, it));
        plans.chain(obstacles.iter().cloned().map(Paragraph::from)).collect()
    }
}

fn plan(config: &Config, position: usize, plan: &Plan) -> Vec<Paragraph> {
    let (edits, effects) = (counted(plan.edits.len(), "edit"), counted(plan.side_effects.len(), "side effect"));
    let loss =
        if plan.turned_off() > 0 { format!(", turns off {} with a prompt", plan.turned_off()) } else { String::new() };
    let heading = Paragraph::styled(format!("Plan {}: {edits}, {effects}{loss}", position + 1), Part::Title);
    let mut paragraphs = vec![heading.with_links(Links::Whole(Target::Plan(position)))];
    let mut add = |label: &str, text: String| {
        paragraphs.push(Paragraph::labelled(format!("{label:<11}"), text).indented(2).with_links(Links::None));
    };
    for (position, edit) in config.as_changes(&plan.edits).iter().enumerate() {
        add(if position == 0 { "Set" } else { "" }, change(config, edit));
    }
    for (label, symbols) in
        ["Turns off", "Turns on", "Changes"].into_iter().zip(Change::by_kind(plan.side_effects.iter()))
    {
        if !symbols.is_empty() {
            add(label, links(config.model(), &symbols, 200));
        }
    }
    let caution = |it: &Caution| {
        Paragraph::styled(it.describe(config.model()), Part::Warning).indented(2).with_links(Links::None)
    };
    paragraphs.extend(plan.cautions.iter().map(caution));
    paragraphs.push(Paragraph::default());
    paragraphs
}
