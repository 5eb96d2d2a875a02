//! Gates over the literals of a SAT solver, with constants folded away.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

use crate::kconfig::model::Tri;
use crate::reason::bound::Bound;
use crate::reason::fix::budget::Budget;

/// A tristate value. `yes` implies `on`.
#[derive(Debug, Clone, Copy)]
pub struct Level {
    pub on: Lit,
    pub yes: Lit,
}

impl Level {
    pub fn two_valued(on: Lit) -> Self {
        Self { on, yes: on }
    }
}

impl std::ops::Not for Level {
    type Output = Self;

    fn not(self) -> Self {
        Self { on: !self.yes, yes: !self.on }
    }
}

pub struct Circuit {
    solver: BasicSolver,
    truth: Lit,
}

impl Circuit {
    pub fn new(budget: &Budget) -> Self {
        let mut solver = BasicSolver::default();
        let budget = budget.clone();
        solver.cb_mut().set_stop(move || budget.is_spent());
        let truth = Lit::new(solver.new_var_default(), true);
        solver.add_clause_reuse(&mut vec![truth]);
        Self { solver, truth }
    }

    /// A free input, which the solver leaves false where it can.
    pub fn input(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    pub fn constant(&self, value: bool) -> Lit {
        if value { self.truth } else { !self.truth }
    }

    pub fn fixed(&self, value: Tri) -> Level {
        Level { on: self.constant(value.is_on()), yes: self.constant(value == Tri::Yes) }
    }

    pub fn require_any(&mut self, literals: &[Lit]) {
        self.solver.add_clause_reuse(&mut literals.to_vec());
    }

    pub fn require_at_most_one(&mut self, literals: &[Lit]) {
        let mut earlier = self.constant(false);
        for &literal in literals {
            self.require_any(&[!earlier, !literal]);
            earlier = self.or(&[earlier, literal]);
        }
    }

    pub fn and(&mut self, inputs: &[Lit]) -> Lit {
        let mut inputs: Vec<Lit> = inputs.iter().copied().filter(|&input| input != self.truth).collect();
        inputs.dedup();
        match inputs[..] {
            _ if inputs.contains(&!self.truth) => !self.truth,
            [] => self.truth,
            [only] => only,
            _ => {
                let output = self.input();
                for &input in &inputs {
                    self.require_any(&[!output, input]);
                }
                self.require_any(&inputs.iter().map(|&input| !input).chain([output]).collect::<Vec<_>>());
                output
            }
        }
    }

    pub fn or(&mut self, inputs: &[Lit]) -> Lit {
        !self.and(&inputs.iter().map(|&input| !input).collect::<Vec<_>>())
    }

    pub fn lowest(&mut self, levels: &[Level]) -> Level {
        let (on, yes): (Vec<Lit>, Vec<Lit>) = levels.iter().map(|level| (level.on, level.yes)).unzip();
        let all_on = self.and(&on);
        Level { on: all_on, yes: if on == yes { all_on } else { self.and(&yes) } }
    }

    pub fn highest(&mut self, levels: &[Level]) -> Level {
        !self.lowest(&levels.iter().map(|&level| !level).collect::<Vec<_>>())
    }

    /// `level` while `condition` holds, else n.
    pub fn only_if(&mut self, condition: Lit, level: Level) -> Level {
        self.lowest(&[Level::two_valued(condition), level])
    }

    pub fn either(&mut self, condition: Lit, then: Level, otherwise: Level) -> Level {
        let branches = [self.only_if(condition, then), self.only_if(!condition, otherwise)];
        self.highest(&branches)
    }

    pub fn promoted_if(&mut self, condition: Lit, level: Level) -> Level {
        if level.on == level.yes || condition == self.truth {
            return Level::two_valued(level.on);
        }
        let promoted = self.and(&[condition, level.on]);
        Level { on: level.on, yes: self.or(&[level.yes, promoted]) }
    }

    pub fn is(&mut self, level: Level, value: Tri) -> Lit {
        let bounds = [Bound::AtLeast(value), Bound::AtMost(value)].map(|bound| self.meets(level, bound));
        self.and(&bounds)
    }

    pub fn meets(&self, level: Level, bound: Bound) -> Lit {
        match bound {
            Bound::AtLeast(Tri::No) | Bound::AtMost(Tri::Yes) => self.truth,
            Bound::AtLeast(Tri::Module) => level.on,
            Bound::AtLeast(Tri::Yes) => level.yes,
            Bound::AtMost(Tri::Module) => !level.yes,
            Bound::AtMost(Tri::No) => !level.on,
        }
    }

    /// For each condition, a literal that is true if it is the first to hold. Also a literal for none holding.
    pub fn first_of(&mut self, conditions: &[Lit]) -> (Vec<Lit>, Lit) {
        let mut none_yet = self.truth;
        let mut firsts = Vec::with_capacity(conditions.len());
        for &condition in conditions {
            firsts.push(self.and(&[none_yet, condition]));
            none_yet = self.and(&[none_yet, !condition]);
        }
        (firsts, none_yet)
    }

    /// `None` if the budget ran out.
    pub fn is_satisfiable(&mut self, assumptions: &[Lit]) -> Option<bool> {
        let answer = self.solver.solve_limited(assumptions);
        (answer != lbool::UNDEF).then_some(answer == lbool::TRUE)
    }

    /// The literal's value in the last solution.
    pub fn holds(&self, literal: Lit) -> bool {
        self.solver.value_lit(literal) == lbool::TRUE
    }

    /// Whether an assumption is in the last unsat core.
    pub fn is_in_unsat_core(&self, assumption: Lit) -> bool {
        self.solver.unsat_core_contains_var(assumption.var())
    }
}
