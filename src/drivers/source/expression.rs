//! What the test of an `#if` or an `if` says about options. A part that is not understood says nothing.

use bstr::ByteSlice;

use super::lexer::nesting;
use crate::drivers::condition::{Condition, Outcomes, Term, config_symbol, is_symbol_name};

const MAX_DEPTH: usize = 24;
const MAX_TOKENS: usize = 2000;

pub fn outcomes(tokens: &[&[u8]]) -> Outcomes {
    if tokens.len() > MAX_TOKENS { Outcomes::unknown() } else { nested(tokens, 0) }
}

/// The options that a test names.
pub fn symbols(tokens: &[&[u8]]) -> Vec<String> {
    let names = tokens.iter().take(MAX_TOKENS).filter_map(|token| config_symbol(token.to_str().ok()?));
    names.map(|name| name.strip_suffix("_MODULE").unwrap_or(name).to_owned()).collect()
}

fn nested(tokens: &[&[u8]], depth: usize) -> Outcomes {
    if depth > MAX_DEPTH || operands(tokens, b"?").len() > 1 {
        return Outcomes::unknown();
    }
    let inner = |tokens: &[&[u8]]| nested(tokens, depth + 1);
    if let [first, rest @ ..] = &operands(tokens, b"||")[..]
        && !rest.is_empty()
    {
        return rest.iter().fold(inner(first), |all, operand| all.or(inner(operand)));
    }
    if let [first, rest @ ..] = &operands(tokens, b"&&")[..]
        && !rest.is_empty()
    {
        return rest.iter().fold(inner(first), |all, operand| all.and(inner(operand)));
    }
    match tokens {
        [b"0"] => Outcomes { passed: None, failed: Condition::default() },
        [b"!", rest @ ..] => inner(rest).negated(),
        [b"(", inside @ .., b")"] | [b"likely" | b"unlikely", b"(", inside @ .., b")"] if is_balanced(inside) => {
            inner(inside)
        }
        [test, name] | [test, b"(", name, b")"] => option_test(test, name).unwrap_or_else(Outcomes::unknown),
        // A number that is 0 fails too, so failure says nothing.
        [name] => Outcomes { failed: Condition::default(), ..inner(&[b"defined", name]) },
        _ => Outcomes::unknown(),
    }
}

fn option_test(test: &[u8], name: &[u8]) -> Option<Outcomes> {
    let name = name.to_str().ok()?;
    // U-Boot's macro takes the name without its prefix.
    let symbol =
        if test == b"CONFIG_IS_ENABLED" { is_symbol_name(name).then_some(name)? } else { config_symbol(name)? };
    let (symbol, passed, failed) = match (test, symbol.strip_suffix("_MODULE")) {
        (b"defined", Some(symbol)) => (symbol, "my", "ny"),
        (b"defined" | b"IS_REACHABLE", _) => (symbol, "my", "nm"),
        (b"IS_ENABLED" | b"CONFIG_IS_ENABLED", _) => (symbol, "my", "n"),
        (b"IS_BUILTIN", _) => (symbol, "y", "nm"),
        (b"IS_MODULE", _) => (symbol, "m", "ny"),
        _ => return None,
    };
    let condition = |values| Condition::any([Term { symbol, values }]);
    Some(Outcomes { passed: Some(condition(passed)), failed: condition(failed) })
}

/// The runs of tokens between the uses of an operator that are outside brackets.
fn operands<'t, 'a>(tokens: &'t [&'a [u8]], operator: &[u8]) -> Vec<&'t [&'a [u8]]> {
    let mut depth = 0;
    let is_separator = |token: &&[u8]| {
        depth += nesting(token);
        depth == 0 && *token == operator
    };
    tokens.split(is_separator).collect()
}

fn is_balanced(tokens: &[&[u8]]) -> bool {
    let mut depth = 0;
    tokens.iter().all(|token| {
        depth += nesting(token);
        depth >= 0
    })
}
