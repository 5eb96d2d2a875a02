//! The macro language: variables, user functions and built-in functions.

use std::rc::Rc;

use bstr::ByteSlice;
use rustc_hash::FxHashMap;

use super::Parser;
use crate::kconfig::diagnostic::Message;
use crate::kconfig::host::{PENDING, fold_output};
use crate::kconfig::limits::{EXPANSION_BYTES, MACRO_CALL_BYTES, MACRO_DEPTH, MACRO_WORK_BYTES, MIB};
use crate::kconfig::model::Location;
use crate::kconfig::text::{counted, excerpt, printable};

type Expanded<T> = Result<T, String>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Assignment {
    Deferred,
    Immediate,
    Append,
}

/// The `$(shell)` command that produced some text.
#[derive(Debug)]
pub struct Command {
    pub text: Vec<u8>,
    pub skipped: bool,
}

struct Variable {
    value: Rc<Vec<u8>>,
    deferred: bool,
    command: Option<Rc<Command>>,
    /// The environment variables that were missing when its value was expanded.
    unset_variables: Vec<Vec<u8>>,
    expanding: bool,
}

#[derive(Default)]
pub struct Macros {
    variables: FxHashMap<Vec<u8>, Variable>,
    depth: usize,
    work: usize,
    /// The latest command whose output the current expansion has used.
    command: Option<Rc<Command>>,
}

impl Parser<'_> {
    pub(super) fn assign(&mut self, name: &[u8], how: Assignment, value: &[u8], at: Location) -> Expanded<()> {
        let extended = if how == Assignment::Append { self.macros.variables.get(name) } else { None };
        let deferred = extended.map_or(how != Assignment::Immediate, |variable| variable.deferred);
        let mut text = Vec::new();
        self.macros.command = None;
        if deferred {
            text.extend(value);
        } else {
            self.expand(value, &[], at, &mut text)?;
        }
        let command = self.macros.command.take();
        match self.macros.variables.get_mut(name) {
            Some(variable) if how == Assignment::Append => {
                let value = Rc::make_mut(&mut variable.value);
                value.push(b' ');
                value.extend(text);
                variable.command = command.or(variable.command.take());
            }
            _ => {
                let unset_variables = self.unset_variables.clone();
                let variable = Variable { value: Rc::new(text), deferred, command, unset_variables, expanding: false };
                self.macros.variables.insert(name.to_vec(), variable);
            }
        }
        Ok(())
    }

    /// Expands the reference at the start of `text`. Returns its length, and the command whose output it used.
    pub(super) fn expand_reference(
        &mut self,
        text: &[u8],
        at: Location,
        output: &mut Vec<u8>,
    ) -> Expanded<(usize, Option<Rc<Command>>)> {
        self.macros.command = None;
        let length = self.reference(text, &[], at, output)?;
        Ok((length, self.macros.command.take()))
    }

    fn expand(&mut self, mut text: &[u8], arguments: &[Vec<u8>], at: Location, output: &mut Vec<u8>) -> Expanded<()> {
        while let Some(dollar) = text.find_byte(b'$') {
            self.emit(&text[..dollar], output)?;
            let length = self.reference(&text[dollar..], arguments, at, output)?;
            text = &text[dollar + length..];
        }
        self.emit(text, output)
    }

    fn count_work(&mut self, bytes: usize) -> Expanded<()> {
        self.macros.work += bytes;
        if self.macros.work > MACRO_WORK_BYTES {
            return Err(format!("macros expand to more than the limit of {} MiB in all", MACRO_WORK_BYTES / MIB));
        }
        Ok(())
    }

    fn emit(&mut self, text: &[u8], output: &mut Vec<u8>) -> Expanded<()> {
        if output.len() + text.len() > EXPANSION_BYTES {
            return Err(format!("a macro expands to more than the limit of {} MiB", EXPANSION_BYTES / MIB));
        }
        output.extend(text);
        self.count_work(text.len())
    }

    fn reference(&mut self, text: &[u8], arguments: &[Vec<u8>], at: Location, output: &mut Vec<u8>) -> Expanded<usize> {
        let Some(inside) = text.strip_prefix(b"$(") else {
            return self.emit(b"$", output).map(|()| 1);
        };
        let (pieces, length) = split_call(inside).ok_or("`$(` is not closed: a `)` is missing")?;
        self.count_work(length + pieces.len() * MACRO_CALL_BYTES)?;
        let parameter = match pieces[..] {
            [name] => name.to_str().ok().and_then(|name| name.parse::<usize>().ok()?.checked_sub(1)),
            _ => None,
        };
        if let Some(argument) = parameter.and_then(|index| arguments.get(index)) {
            return self.emit(argument, output).map(|()| length + 2);
        }

        if self.macros.depth == MACRO_DEPTH {
            return Err(format!("macro recursion is too deep: the limit is {MACRO_DEPTH} levels"));
        }
        self.macros.depth += 1;
        let mut words = vec![Vec::new(); pieces.len()];
        for (piece, word) in pieces.iter().zip(&mut words) {
            self.expand(piece, arguments, at, word)?;
        }
        self.call(&words[0], &words[1..], at, output)?;
        self.macros.depth -= 1;
        Ok(length + 2)
    }

    fn call(&mut self, name: &[u8], arguments: &[Vec<u8>], at: Location, output: &mut Vec<u8>) -> Expanded<()> {
        if name.contains(&PENDING) {
            return Err("the name of a macro depends on a command that has not finished".into());
        }
        let Some(variable) = self.macros.variables.get_mut(name) else {
            let result = self.builtin(name, arguments, at)?;
            return self.emit(&result, output);
        };
        if variable.expanding && arguments.is_empty() {
            return Err(format!("the recursive variable `{}` references itself", excerpt(name)));
        }
        let value = Rc::clone(&variable.value);
        if !variable.deferred {
            self.macros.command = variable.command.clone().or(self.macros.command.take());
            for name in variable.unset_variables.clone().iter() {
                self.note_unset(name);
            }
            return self.emit(&value, output);
        }
        let was_expanding = std::mem::replace(&mut variable.expanding, true);
        self.expand(&value, arguments, at, output)?;
        if let Some(variable) = self.macros.variables.get_mut(name) {
            variable.expanding = was_expanding;
        }
        Ok(())
    }

    fn builtin(&mut self, name: &[u8], arguments: &[Vec<u8>], at: Location) -> Expanded<Vec<u8>> {
        let wrong_count = |wanted: usize| {
            let name = excerpt(name);
            let given = arguments.len();
            let direction = if given < wanted { "few" } else { "many" };
            Err(format!("too {direction} arguments: `{name}` takes {}, not {given}", counted(wanted, "argument")))
        };
        match (name, arguments) {
            (b"shell", [command]) => return self.shell(command),
            (b"filename", []) => return Ok(self.model[at.file].name.clone()),
            (b"lineno", []) => return Ok(at.line.to_string().into_bytes()),
            (b"info", [text]) => self.host.report(Message::Info(printable(text).into_owned())),
            (b"warning-if", [condition, text]) if condition == b"y" => {
                self.host.report(Message::Warning(format!("{}: {}", self.model.place(at), printable(text))));
            }
            (b"error-if", [condition, text]) if condition == b"y" => return Err(printable(text).into_owned()),
            (b"warning-if" | b"error-if", [_, _]) => {}
            (b"filename" | b"lineno", _) => return wrong_count(0),
            (b"shell" | b"info", _) => return wrong_count(1),
            (b"warning-if" | b"error-if", _) => return wrong_count(2),
            _ if self.model.dialect.syntax.foreign_functions => {
                let answer = self.call_python(name, arguments, at)?;
                return Ok(answer.or_else(|| self.variable(name)).unwrap_or_default());
            }
            (_, []) => return Ok(self.variable(name).unwrap_or_default()),
            _ => {}
        }
        Ok(Vec::new())
    }

    fn shell(&mut self, command: &[u8]) -> Expanded<Vec<u8>> {
        let answer = self.host.shell(command)?;
        self.macros.command = Some(Rc::new(Command { text: command.to_vec(), skipped: answer.is_none() }));
        Ok(fold_output(&answer.unwrap_or_default()))
    }
}

/// Splits the text after `$(` at top-level commas. Also returns the length including the closing parenthesis.
fn split_call(text: &[u8]) -> Option<(Vec<&[u8]>, usize)> {
    let mut pieces = Vec::new();
    let mut start = 0;
    let mut depth = 0usize;
    for (index, &byte) in text.iter().enumerate() {
        match byte {
            b'\n' => break,
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            b',' | b')' if depth == 0 && pieces.len() < MACRO_WORK_BYTES / MACRO_CALL_BYTES => {
                pieces.push(&text[start..index]);
                start = index + 1;
                if byte == b')' {
                    return Some((pieces, start));
                }
            }
            _ => {}
        }
    }
    None
}
