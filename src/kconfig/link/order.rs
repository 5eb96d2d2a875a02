//! The evaluation order, and which symbols to re-evaluate when one changes.

use std::ops::Range;

use super::cycle;
use crate::kconfig::diagnostic::Fault;
use crate::kconfig::model::{Groups, Kind, Model, Read, Role, Symbol, SymbolId};

/// A symbol that another reads, and in the lowest bit whether the tools report a loop through that read.
#[derive(Clone, Copy)]
struct Edge(u32);

impl Edge {
    fn new(read: SymbolId, is_checked: bool) -> Self {
        Self((read.index() as u32) << 1 | u32::from(is_checked))
    }

    fn read(self) -> SymbolId {
        SymbolId::new(self.0 as usize >> 1)
    }

    fn is_checked(self) -> bool {
        self.0 & 1 != 0
    }
}

/// Sets `order`, `rank`, `dependants` and `loops`. Returns a warning if there is a loop that the dialect
/// only warns of.
pub fn sort(model: &mut Model) -> Result<Option<Fault>, Box<Fault>> {
    let reads = gather_reads(model);
    let edges = (0..model.symbols.len())
        .map(SymbolId::new)
        .flat_map(|symbol| reads[symbol].iter().map(move |edge| (edge.read(), symbol)));
    model.dependants = Groups::new(model.symbols.len(), edges);

    let Sorted { order, loops, .. } = search(model, &reads, Edges::All);
    let mut warning = None;
    if !loops.is_empty()
        && let Some(path) = search(model, &reads, Edges::Checked).first_loop
    {
        let fault = cycle::describe(model, &path);
        if model.dialect.syntax.recursion_is_error {
            return Err(fault);
        }
        warning = Some(Fault { message: format!("{}: {}", fault.message, fault.notes.join("; ")), ..*fault });
    }
    for (rank, &symbol) in order.iter().enumerate() {
        model[symbol].rank = rank as u32;
    }
    (model.order, model.loops) = (order, loops);
    Ok(warning)
}

/// What each symbol reads, without repeats and without the symbols whose value never changes.
fn gather_reads(model: &Model) -> Groups<Edge> {
    const FIXED: usize = u32::MAX as usize;
    let is_fixed =
        |symbol: &Symbol| matches!(symbol.role, Role::Named | Role::Constant) && symbol.kind == Kind::Unknown;
    // Readers come in ascending order, so a symbol is skipped unless its last reader is below the current one.
    let mut last_reader: Vec<SymbolId> =
        model.symbols.iter().map(|symbol| SymbolId::new(if is_fixed(symbol) { FIXED } else { 0 })).collect();
    Groups::in_order(model.symbols.len(), |symbol, edges| {
        model.for_each_read(symbol, |read, how, _| {
            if last_reader[read.index()] < symbol {
                edges.push(Edge::new(read, how != Read::Unchecked));
                if how != Read::Unchecked {
                    last_reader[read.index()] = symbol;
                }
            }
        });
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Edges {
    All,
    /// Only those through which the tools report a loop.
    Checked,
}

struct Sorted {
    order: Vec<SymbolId>,
    loops: Vec<Range<usize>>,
    /// The first loop met: each symbol reads the next, and the last reads the first.
    first_loop: Option<Vec<SymbolId>>,
}

/// A symbol on the path of the search.
struct Visit {
    symbol: SymbolId,
    next_read: u32,
    /// The lowest number of a symbol that it reaches and that is not yet in the order.
    lowest: u32,
    /// How many symbols were finished but not in the order when it was entered.
    finished_before: u32,
}

/// Tarjan's strongly connected components, without recursion. Within a component, symbols stand in the order in
/// which the search leaves them, so only the reads that close a loop point forwards.
fn search(model: &Model, reads: &Groups<Edge>, edges: Edges) -> Sorted {
    const UNSEEN: u32 = 0;
    const PLACED: u32 = u32::MAX;
    let mut numbers = vec![UNSEEN; model.symbols.len()];
    let mut sorted = Sorted { order: Vec::with_capacity(numbers.len()), loops: Vec::new(), first_loop: None };
    let mut path = Vec::<Visit>::new();
    let mut finished = Vec::new();
    let mut last_number = UNSEEN;
    let mut enter = |symbol: SymbolId, numbers: &mut [u32], finished_before: usize| {
        last_number += 1;
        numbers[symbol.index()] = last_number;
        // Every tristate reads the modules symbol. That is searched first, so this only matters for what it reads.
        let reads_modules = edges == Edges::All && model[symbol].kind == Kind::Tristate;
        let modules = if reads_modules { model.modules } else { None };
        let lowest = modules.map_or(PLACED, |modules| numbers[modules.index()]);
        Visit { symbol, next_read: 0, lowest, finished_before: finished_before as u32 }
    };
    let constants = [SymbolId::NO, SymbolId::MODULE, SymbolId::YES];
    for start in constants.into_iter().chain(model.modules).chain(model.symbol_ids()) {
        if numbers[start.index()] != UNSEEN {
            continue;
        }
        // The usual case needs no search.
        if Some(start) != model.modules && reads[start].iter().all(|edge| numbers[edge.read().index()] == PLACED) {
            numbers[start.index()] = PLACED;
            sorted.order.push(start);
            continue;
        }
        path.push(enter(start, &mut numbers, 0));
        while let Some(visit) = path.last_mut() {
            if let Some(&edge) = reads[visit.symbol].get(visit.next_read as usize) {
                let read = edge.read();
                visit.next_read += 1;
                match numbers[read.index()] {
                    _ if !edge.is_checked() && edges == Edges::Checked => {}
                    PLACED => {}
                    UNSEEN => path.push(enter(read, &mut numbers, finished.len())),
                    number => {
                        visit.lowest = visit.lowest.min(number);
                        let symbols = path.iter().map(|visit| visit.symbol);
                        sorted.first_loop.get_or_insert_with(|| symbols.skip_while(|&open| open != read).collect());
                    }
                }
                continue;
            }
            let Visit { symbol, lowest, finished_before, .. } = *visit;
            path.pop();
            finished.push(symbol);
            match path.last_mut() {
                Some(reader) if lowest < numbers[symbol.index()] => reader.lowest = reader.lowest.min(lowest),
                _ => {
                    let first = sorted.order.len();
                    for member in finished.drain(finished_before as usize..) {
                        numbers[member.index()] = PLACED;
                        sorted.order.push(member);
                    }
                    if lowest != PLACED {
                        sorted.loops.push(first..sorted.order.len());
                    }
                }
            }
        }
    }
    sorted
}
