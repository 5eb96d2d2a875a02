//! Recursive dependencies. A symbol that is read during its own evaluation yields its previous value, so the result
//! depends on where the tool enters the loop and on the values left by its last pass.

use crate::kconfig::eval::propagate::Ranges;
use crate::kconfig::eval::{Config, State};
use crate::kconfig::model::{Entry, Kind, Model, Read, Role, SymbolId, Tri};

/// Bounds the recursion. Deeper symbols keep their normally evaluated value.
const MAX_DEPTH: usize = 500;

/// The symbols in a loop and all that read them, in the order of evaluation. Only their values can be stale.
fn exposed(model: &Model) -> Vec<SymbolId> {
    let mut is_exposed = vec![false; model.symbols.len()];
    let mut waiting: Vec<SymbolId> =
        model.loops.iter().flat_map(|ranks| &model.order[ranks.clone()]).copied().collect();
    while let Some(symbol) = waiting.pop() {
        if !std::mem::replace(&mut is_exposed[symbol.index()], true) {
            waiting.extend(&model.dependants[symbol]);
        }
    }
    model.order.iter().copied().filter(|symbol| is_exposed[symbol.index()]).collect()
}

impl Config {
    fn has_loops_to_imitate(&self) -> bool {
        self.model.dialect.evaluation.imitates_loops && !self.model.loops.is_empty()
    }

    /// The tool's state after reading a file and evaluating symbols in hash table order. `None` without loops.
    pub fn with_loops_as_read(&self) -> Option<Config> {
        let model = &*self.model;
        let mut config = self.has_loops_to_imitate().then(|| self.clone())?;
        let exposed = exposed(model);
        let mut roots = exposed.clone();
        roots.retain(|&symbol| matches!(model[symbol].role, Role::Named | Role::Choice(_)));
        roots.sort_by_cached_key(|&symbol| model.table_position(symbol));
        config.take_states(&exposed, None);
        Pass::run(&mut config, &exposed, roots);
        Some(config)
    }

    /// A copy with the values from `earlier` for every symbol that depends on a loop.
    pub(super) fn with_loops_of(mut self, earlier: &Config) -> Config {
        self.take_states(&exposed(&earlier.model), Some(earlier));
        self
    }

    /// The tool's state after it clears its cache and writes the entries in menu order.
    pub(super) fn with_loops_as_written(mut self, earlier: Option<&Config>) -> Config {
        if !self.has_loops_to_imitate() {
            return self;
        }
        let model = self.shared_model();
        let mut roots = Vec::new();
        for node in model.node_ids().map(|node| &model[node]) {
            match node.symbol() {
                Some(_) if matches!(node.entry, Entry::Choice(_)) => {}
                Some(symbol) => roots.push(symbol),
                None if node.prompt.is_some() => model.for_each_symbol_in(node.visible, |read| roots.push(read)),
                None => {}
            }
        }
        let exposed = exposed(&model);
        self.take_states(&exposed, earlier);
        Pass::run(&mut self, &exposed, roots);
        self
    }

    fn take_states(&mut self, symbols: &[SymbolId], from: Option<&Config>) {
        let model = self.shared_model();
        for &symbol in symbols {
            self.states[symbol.index()] = from.map_or(State::default(), |from| from.state(symbol));
            match (from, model[symbol].role) {
                (Some(from), Role::Pick(choice)) => self.picks[choice.index()] = from.picked(choice),
                (Some(from), Role::Named) if model[symbol].kind.is_text() => {
                    let slot = model[symbol].text_slot as usize;
                    self.texts[slot] = from.texts[slot].clone();
                }
                _ => {}
            }
        }
    }
}

/// One pass of the tool, which evaluates each symbol when it is first needed.
struct Pass<'a> {
    config: &'a mut Config,
    model: &'a Model,
    /// Indexed by symbol. A gate is always due, since the tool has no gates and recomputes their conditions at each
    /// use.
    is_due: Vec<bool>,
    depth: usize,
}

impl Pass<'_> {
    fn run(config: &mut Config, exposed: &[SymbolId], roots: Vec<SymbolId>) {
        let model = config.shared_model();
        let mut pass = Pass { config, model: &model, is_due: vec![false; model.symbols.len()], depth: 0 };
        for symbol in exposed {
            pass.is_due[symbol.index()] = true;
        }
        // The second round covers what is too deep or never needed, and leaves every gate up to date.
        for &symbol in roots.iter().chain(exposed) {
            pass.need(symbol);
        }
    }

    fn need(&mut self, symbol: SymbolId) {
        if !self.is_due[symbol.index()] || self.depth == MAX_DEPTH {
            return;
        }
        let model = self.model;
        let definition = &self.model[symbol];
        self.is_due[symbol.index()] = matches!(definition.role, Role::Gate(_));
        self.depth += 1;
        let mut reads = Vec::new();
        let mut conditions = Vec::new();
        model.for_each_read(symbol, |read, how, _| match how {
            Read::Prompt => reads.push(read),
            Read::Default | Read::RangeCondition | Read::Unchecked if definition.role == Role::Named => {}
            _ => conditions.push(read),
        });
        for read in reads.into_iter().chain(conditions) {
            self.need(read);
        }
        match definition.role {
            Role::Named if definition.kind.is_logic() && definition.member_of.is_none() => self.finish_logic(symbol),
            Role::Named if definition.kind != Kind::Unknown => {
                if !(self.config.prompt_level(symbol).is_on() && self.config.user_value(symbol).is_some()) {
                    self.need_default(symbol);
                }
                model.for_each_read(symbol, |read, how, _| {
                    if matches!(how, Read::RangeCondition | Read::Unchecked) {
                        self.need(read);
                    }
                });
                self.config.refresh(symbol, Ranges::Applied);
            }
            _ => _ = self.config.refresh(symbol, Ranges::Applied),
        }
        // The tool picks the member as a part of evaluating the choice.
        if let Role::Choice(choice) = definition.role {
            self.need(model[choice].pick);
        }
        self.depth -= 1;
    }

    /// The symbol reads as before while its conditions are evaluated, and as n while its defaults are.
    fn finish_logic(&mut self, symbol: SymbolId) {
        let conditions = self.config.logic_conditions(symbol);
        let user = self.config.user_tris[symbol.index()];
        self.config.states[symbol.index()] = State { value: Tri::No, ..conditions };
        if !(conditions.visible.is_on() && user.is_some()) {
            self.need_default(symbol);
        }
        self.config.states[symbol.index()] = self.config.logic_value(symbol, conditions, user);
    }

    /// The conditions of its defaults up to the first that applies, and the value of that one.
    fn need_default(&mut self, symbol: SymbolId) {
        let model = self.model;
        for default in &model.defaults[symbol] {
            model.for_each_symbol_in(default.guard.active, |read| self.need(read));
            if self.config.eval(default.guard.active).is_on() {
                return model.for_each_symbol_in(default.value, |read| self.need(read));
            }
        }
    }
}
