//! Lists by symbol, in one allocation.

use std::ops::Index;

use serde::{Deserialize, Serialize};

use super::SymbolId;

#[derive(Debug, Serialize, Deserialize)]
pub struct Groups<T> {
    /// The list of symbol `i` is `items[starts[i]..starts[i + 1]]`.
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Groups<T> {
    fn default() -> Self {
        Self { starts: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy> Groups<T> {
    /// Each list keeps the order in which its items are given.
    pub fn new(symbols: usize, pairs: impl Iterator<Item = (SymbolId, T)> + Clone) -> Self {
        let Some((_, filler)) = pairs.clone().next() else { return Self::default() };
        // Counting sort. Counts go at index + 2, so filling moves each start to its final place.
        let mut starts = vec![0u32; symbols + 2];
        for (symbol, _) in pairs.clone() {
            starts[symbol.index() + 2] += 1;
        }
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut items = vec![filler; total as usize];
        for (symbol, item) in pairs {
            let next = &mut starts[symbol.index() + 1];
            items[*next as usize] = item;
            *next += 1;
        }
        Self { starts, items }
    }

    /// For lists that can be made one symbol at a time: `append` adds the items of the symbol that it is given.
    pub fn in_order(symbols: usize, mut append: impl FnMut(SymbolId, &mut Vec<T>)) -> Self {
        let mut starts = Vec::with_capacity(symbols + 1);
        let mut items = Vec::new();
        starts.push(0);
        for index in 0..symbols {
            append(SymbolId::new(index), &mut items);
            starts.push(items.len() as u32);
        }
        Self { starts, items }
    }
}

impl<T> Index<SymbolId> for Groups<T> {
    type Output = [T];

    fn index(&self, symbol: SymbolId) -> &[T] {
        match self.starts.get(symbol.index()..symbol.index() + 2) {
            Some(&[start, end]) => &self.items[start as usize..end as usize],
            _ => &[],
        }
    }
}
