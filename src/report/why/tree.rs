//! An explanation as a tree with columns, for the menu.

use super::Sentence;
use crate::report::page::{Guide, Report, Row};

/// A section for each outermost sentence, with its reasons as branches.
pub fn tree(sentences: &[Sentence]) -> Report {
    let mut report = Report::default();
    for section in sentences.chunk_by(|_, next| next.depth > 0) {
        let mut rows = Vec::new();
        // For each depth above the present row, whether its branch goes on below.
        let mut open: Vec<bool> = Vec::new();
        for (position, sentence) in section.iter().enumerate() {
            let row = sentence.cells.clone().map_or_else(|| Row::new(&sentence.text), Row::cells);
            if sentence.depth == 0 {
                rows.push(row);
                continue;
            }
            let next = section[position + 1..].iter().find(|other| other.depth <= sentence.depth);
            let has_sibling = next.is_some_and(|other| other.depth == sentence.depth);
            open.resize(sentence.depth - 1, false);
            let trunk: String = open.iter().map(|&is_open| if is_open { "│ " } else { "  " }).collect();
            let (first, rest) = if has_sibling { ("├ ", "│ ") } else { ("└ ", "  ") };
            let guide = Guide { first: format!("{trunk}{first}"), rest: format!("{trunk}{rest}") };
            rows.push(Row { guide: Some(guide), ..row });
            open.push(has_sibling);
        }
        report.add_rows(rows);
    }
    report
}
