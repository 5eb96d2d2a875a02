//! Lists by symbol, in one allocation.

use std::ops::Index;

use super::SymbolId;

#[derive(Debug)]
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
        for index in 1..starts.len() {
            starts[index] += starts[index - 1];
        }
        let mut items = vec![filler; starts[symbols + 1] as usize];
        for (symbol, item) in pairs {
            let next = &mut starts[symbol.index() + 1];
            items[*next as usize] = item;
            *next += 1;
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
