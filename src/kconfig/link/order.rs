//! The order of evaluation, and who must be evaluated again when a symbol changes.

use super::cycle;
use crate::kconfig::diagnostic::Fault;
use crate::kconfig::model::{Groups, Kind, Model, Read, Role, SymbolId};

#[derive(Clone, Copy, PartialEq)]
enum Mark {
    New,
    Open,
    Done,
}

/// Sets `order`, `rank`, `dependants` and `tangled`. Returns a warning if there is a loop that the dialect
/// only warns of.
pub fn sort(model: &mut Model) -> Result<Option<Fault>, Box<Fault>> {
    let count = model.symbols.len();
    let mut edges: Vec<(SymbolId, (SymbolId, bool))> = Vec::new();
    // The last symbol to have read each one, to drop repeats.
    let mut last_reader = vec![SymbolId::NO; count];
    for symbol in model.symbol_ids() {
        model.for_each_read(symbol, |read, how, _| {
            let is_fixed =
                matches!(model[read].role, Role::Named | Role::Constant) && model[read].kind == Kind::Unknown;
            let checked = how != Read::Unchecked;
            if !is_fixed && last_reader[read.index()] != symbol {
                edges.push((symbol, (read, checked)));
                if checked {
                    last_reader[read.index()] = symbol;
                }
            }
        });
    }
    model.dependants = Groups::new(count, edges.iter().map(|&(symbol, (read, _))| (read, symbol)));
    let reads = Groups::new(count, edges.into_iter());

    let (mut order, any_loop) = search(model, &reads, true);
    let mut warning = None;
    if any_loop.is_some()
        && let (_, Some(path)) = search(model, &reads, false)
    {
        let fault = cycle::describe(model, &path);
        if model.dialect.recursion_is_error {
            return Err(fault);
        }
        warning = Some(Fault { message: format!("{}: {}", fault.message, fault.notes.join("; ")), ..*fault });
    }
    // Whatever the modules symbol reads comes before it, and a tristate there also reads it.
    let before_modules = order.iter().position(|&symbol| Some(symbol) == model.modules).map_or(0, |index| index + 1);
    model.tangled = any_loop.is_some() || order[..before_modules].iter().any(|&it| model[it].kind == Kind::Tristate);
    for (rank, &symbol) in order.iter().enumerate() {
        model[symbol].rank = rank as u32;
    }
    order.shrink_to_fit();
    model.order = order;
    Ok(warning)
}

/// A depth-first search without recursion. Returns the symbols in order, and the first loop met.
fn search(
    model: &Model,
    reads: &Groups<(SymbolId, bool)>,
    follow_unchecked: bool,
) -> (Vec<SymbolId>, Option<Vec<SymbolId>>) {
    let mut marks = vec![Mark::New; model.symbols.len()];
    let (mut order, mut first_loop) = (Vec::with_capacity(marks.len()), None);
    let mut path: Vec<(SymbolId, usize)> = Vec::new();
    let constants = [SymbolId::NO, SymbolId::MODULE, SymbolId::YES];
    for start in constants.into_iter().chain(model.modules).chain(model.symbol_ids()) {
        if marks[start.index()] != Mark::New {
            continue;
        }
        marks[start.index()] = Mark::Open;
        path.push((start, 0));
        while let Some((symbol, next)) = path.last_mut() {
            let Some(&(read, checked)) = reads[*symbol].get(*next) else {
                marks[symbol.index()] = Mark::Done;
                order.push(*symbol);
                path.pop();
                continue;
            };
            *next += 1;
            match marks[read.index()] {
                _ if !checked && !follow_unchecked => {}
                Mark::New => {
                    marks[read.index()] = Mark::Open;
                    path.push((read, 0));
                }
                Mark::Open if first_loop.is_none() => {
                    first_loop = Some(path.iter().map(|&(open, _)| open).skip_while(|&open| open != read).collect());
                }
                Mark::Open | Mark::Done => {}
            }
        }
    }
    (order, first_loop)
}
