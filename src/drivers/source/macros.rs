//! Macro expansion, as far as device tables need it.

use std::borrow::Cow;

use super::definitions::Kind;
use super::headers::Scope;
use super::lexer::{Lexer, Token, is_directive, is_name, nesting, split_at_commas};

const MAX_DEPTH: usize = 48;
const MAX_TOKEN_BYTES: usize = 400;
/// The token limit for expanding the tables of one file. The longest in Linux use about 10% of it.
const MAX_STEPS: usize = 2_000_000;
/// Fields that hold a driver's private data. Expanding them would read many headers for nothing.
const PRIVATE_FIELDS: [&[u8]; 3] = [b"data", b"driver_data", b"driver_info"];
/// Macros whose meaning is known here, and whose definitions lead deep into the kernel's headers.
const UNEXPANDED_MACROS: [&[u8]; 5] = [b"BIT", b"GENMASK", b"GUID_INIT", b"MODULE_ALIAS", b"NULL"];

pub struct Expander<'s, 'a> {
    scope: &'s Scope<'a>,
    /// Where in the file the tokens are.
    pub position: usize,
    with_constants: bool,
    /// The macros being expanded, which are not expanded again recursively.
    active: Vec<Token<'s>>,
    depth: usize,
    fuel: usize,
}

impl<'s, 'a> Expander<'s, 'a> {
    pub fn new(scope: &'s Scope<'a>) -> Self {
        Self { scope, position: 0, with_constants: false, active: Vec::new(), depth: 0, fuel: MAX_STEPS }
    }

    pub fn expand(&mut self, tokens: &[Token<'s>]) -> Vec<Token<'s>> {
        let mut output = Vec::with_capacity(tokens.len());
        self.expand_into(tokens, &mut output);
        output
    }

    /// Also replaces enum constants with their values.
    pub fn expand_constants(&mut self, tokens: &[Token<'s>]) -> Vec<Token<'s>> {
        self.with_constants = true;
        let output = self.expand(tokens);
        self.with_constants = false;
        output
    }

    fn spend(&mut self, tokens: usize) -> bool {
        self.fuel = self.fuel.saturating_sub(tokens);
        self.fuel > 0
    }

    fn expand_into(&mut self, mut tokens: &[Token<'s>], output: &mut Vec<Token<'s>>) {
        if self.depth >= MAX_DEPTH || !self.spend(1 + tokens.len()) {
            return;
        }
        self.depth += 1;
        while let Some((token, rest)) = tokens.split_first()
            && self.fuel > 0
        {
            tokens = match rest {
                [field, equals, value @ ..] if **token == *b"." && **equals == *b"=" => {
                    output.extend_from_slice(&tokens[..3]);
                    if PRIVATE_FIELDS.contains(&&**field) { &value[length_until(value, b",")..] } else { value }
                }
                _ if is_name(token) => self.expand_name(token, rest, output),
                _ => {
                    output.push(token.clone());
                    rest
                }
            };
        }
        self.depth -= 1;
    }

    /// Returns the tokens that are left after the name and its arguments.
    fn expand_name<'t>(
        &mut self,
        name: &Token<'s>,
        rest: &'t [Token<'s>],
        output: &mut Vec<Token<'s>>,
    ) -> &'t [Token<'s>] {
        let is_call = rest.first().is_some_and(|next| **next == *b"(");
        let call = || {
            let inside = &rest[1..][..length_until(&rest[1..], b")")];
            (inside, rest.get(inside.len() + 2..).unwrap_or_default())
        };
        match &**name {
            b"KBUILD_MODNAME" => {
                output.push(quoted(&[self.scope.unit.module.replace('-', "_").into_bytes().into()]));
                return rest;
            }
            b"__stringify" if is_call => {
                let (inside, after) = call();
                output.push(quoted(&self.expand(inside)));
                return after;
            }
            _ => {}
        }
        let (body, after) = match self.definition(name, is_call) {
            Some([b'(', definition @ ..]) if is_call => {
                let (inside, after) = call();
                (self.substitute(definition, inside), after)
            }
            Some([b'(', ..]) | None => {
                output.push(name.clone());
                return rest;
            }
            Some(definition) => (self.substitute_in(Lexer::new(definition), &[]), rest),
        };
        // `#define OLD NEW` takes its arguments from the text after it.
        if let [other] = &body[..]
            && is_name(other)
            && after.first().is_some_and(|next| **next == *b"(")
            && self.active.len() < MAX_DEPTH
        {
            self.active.push(name.clone());
            let after = self.expand_name(other, after, output);
            self.active.pop();
            return after;
        }
        self.active.push(name.clone());
        self.expand_into(&body, output);
        self.active.pop();
        after
    }

    fn definition(&self, name: &[u8], is_call: bool) -> Option<&'s [u8]> {
        if UNEXPANDED_MACROS.contains(&name) {
            return None;
        }
        let scope = self.scope;
        // A lower-case name is nearly always a variable or a type, and searching for it would read every header.
        let may_be_in_header = is_call || name.iter().any(u8::is_ascii_uppercase);
        let own = |kind| scope.find_own(name, kind, self.position);
        let shared = |kind| may_be_in_header.then(|| scope.find_in_headers(name, kind))?;
        let is_active = self.active.iter().any(|active| **active == *name);
        match (self.with_constants, is_active) {
            (false, false) if own(Kind::Constant).is_none() => own(Kind::Macro).or_else(|| shared(Kind::Macro)),
            (false, _) => None,
            (true, false) => own(Kind::Constant)
                .or_else(|| own(Kind::Macro))
                .or_else(|| shared(Kind::Constant))
                .or_else(|| shared(Kind::Macro)),
            (true, true) => None,
        }
    }

    /// `definition` starts after the bracket that opens the parameters.
    fn substitute(&mut self, definition: &'s [u8], inside: &[Token<'s>]) -> Vec<Token<'s>> {
        let mut lexer = Lexer::new(definition);
        let parameters = lexer.until_closed();
        let inside: Vec<Token> = inside.iter().filter(|token| !is_directive(token)).cloned().collect();
        let mut bound = Vec::new();
        let mut rest = &inside[..];
        for parameter in split_at_commas(&parameters) {
            let Some((first, last)) = parameter.first().zip(parameter.last()) else { continue };
            let length = if **last == *b"..." { rest.len() } else { length_until(rest, b",") };
            bound.push((if **first == *b"..." { b"__VA_ARGS__" } else { &**first }, &rest[..length]));
            rest = rest.get(length + 1..).unwrap_or_default();
        }
        self.substitute_in(lexer, &bound)
    }

    fn substitute_in(&mut self, body: Lexer<'s>, bound: &[(&[u8], &[Token<'s>])]) -> Vec<Token<'s>> {
        let argument = |name: &[u8]| bound.iter().find(|it| it.0 == name).map(|it| it.1);
        let mut output: Vec<Token> = Vec::new();
        let mut body = body.peekable();
        let mut is_pasting = false;
        let mut last_was_empty = false;
        while let Some(token) = body.next() {
            let start = output.len();
            match (token, argument(token)) {
                (b"##", _) => {
                    is_pasting = true;
                    continue;
                }
                (b"#", _) => output.push(quoted(body.next().and_then(argument).unwrap_or_default())),
                (_, Some(tokens)) if is_pasting || body.peek().is_some_and(|next| *next == b"##") => {
                    output.extend_from_slice(tokens)
                }
                (_, Some(_)) if sets_private_field(&output) => {}
                (_, Some(tokens)) => self.expand_into(tokens, &mut output),
                _ => output.push(Cow::Borrowed(token)),
            }
            let added = output.len() - start;
            if is_pasting && !last_was_empty && start > 0 && added > 0 && *output[start - 1] != *b"," {
                let right = output.remove(start);
                let left = output[start - 1].to_mut();
                left.extend_from_slice(&right);
                left.truncate(MAX_TOKEN_BYTES);
            }
            (last_was_empty, is_pasting) = (added == 0 && (last_was_empty || !is_pasting), false);
            if !self.spend(1 + added) {
                return Vec::new();
            }
        }
        output
    }
}

fn sets_private_field(before: &[Token]) -> bool {
    matches!(before, [.., field, equals] if **equals == *b"=" && PRIVATE_FIELDS.contains(&&**field))
}

/// How many tokens come before `end` outside brackets, or before the bracket that closes them.
fn length_until(tokens: &[Token], end: &[u8]) -> usize {
    let mut depth = 0;
    let is_end = |token: &Token| {
        let is_outside = depth == 0;
        depth += nesting(token);
        depth < 0 || (is_outside && **token == *end)
    };
    tokens.iter().position(is_end).unwrap_or(tokens.len())
}

fn quoted<'s>(tokens: &[Token]) -> Token<'s> {
    let inner = tokens.iter().flat_map(|token| token.iter().copied()).take(MAX_TOKEN_BYTES);
    [b'"'].into_iter().chain(inner).chain([b'"']).collect()
}
