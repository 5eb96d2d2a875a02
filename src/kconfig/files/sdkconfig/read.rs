//! Turning a `sdkconfig` into plain `.config` text, line for line.

use bstr::ByteSlice;
use rustc_hash::FxHashSet;

use super::{DEFAULT_MARK, DEPRECATED_END, DEPRECATED_START, GENERATED_NOTICE};
use crate::kconfig::dialect::{RenameRule, Sdkconfig};
use crate::kconfig::model::{Kind, Model};

pub struct Normalized {
    pub text: Vec<u8>,
    /// The numbers of the lines that are marked as defaults.
    pub marked: FxHashSet<usize>,
}

struct Setting<'t> {
    name: &'t [u8],
    /// `None` for `is not set`.
    value: Option<&'t [u8]>,
}

impl<'t> Setting<'t> {
    fn parse(model: &Model, line: &'t [u8]) -> Option<Self> {
        let prefix = &model.dialect.output.prefix[..];
        if let Some((name, value)) = line.strip_prefix(prefix).and_then(|rest| rest.split_once_str("=")) {
            return Some(Self { name, value: Some(value) });
        }
        let (name, rest) = line.strip_prefix(b"# ")?.strip_prefix(prefix)?.split_once_str(" ")?;
        rest.starts_with(b"is not set").then_some(Self { name, value: None })
    }

    fn push(&self, model: &Model, output: &mut Vec<u8>) {
        let prefix = &model.dialect.output.prefix[..];
        match self.value {
            Some(value) => output.extend([prefix, self.name, b"=", value].concat()),
            None => output.extend([b"# ", prefix, self.name, b" is not set"].concat()),
        }
    }

    /// Under its new name, if it has one.
    fn renamed(&self, model: &'t Model, rule: RenameRule) -> Option<Self> {
        let rename = model.sdkconfig.rename_by_old.get(self.name)?;
        let is_on = match rule {
            RenameRule::Assignments if self.value.is_none() => return None,
            RenameRule::Value if model.find_option(self.name).is_some() => return None,
            RenameRule::Value => {
                let is_bool = model[model.find_option(&rename.new)?].kind == Kind::Bool;
                is_bool.then(|| self.value.is_some_and(|value| value.starts_with(b"y")))
            }
            _ => Some(self.value.is_some_and(|value| !value.starts_with(b"n"))),
        };
        let inverse = match is_on {
            Some(true) if rename.is_inverted => Some(&b"n"[..]),
            Some(false) if rename.is_inverted => Some(&b"y"[..]),
            _ => None,
        };
        Some(Self { name: &rename.new, value: inverse.or(self.value) })
    }
}

pub fn normalize(model: &Model, rules: Sdkconfig, text: &[u8]) -> Normalized {
    let is_handwritten = !text.lines().take(3).any(|line| line == GENERATED_NOTICE);
    let mut result = Normalized { text: Vec::with_capacity(text.len()), marked: FxHashSet::default() };
    let mut is_marked = false;
    let mut is_deprecated = false;
    for (number, line) in (1..).zip(text.lines().map(<[u8]>::trim_ascii)) {
        match (line, Setting::parse(model, line)) {
            (DEFAULT_MARK, _) => is_marked = rules.marks_defaults,
            (DEPRECATED_START | DEPRECATED_END, _) => (is_marked, is_deprecated) = (false, line == DEPRECATED_START),
            // Older tools read the block like the rest, which matters for an old name that is still defined.
            (_, Some(Setting { name, .. }))
                if is_deprecated && (rules.renames == RenameRule::Value || model.find_option(name).is_none()) =>
            {
                is_marked = false;
            }
            (_, Some(mut setting)) => {
                setting.value =
                    setting.value.map(|value| if rules.inline_comments { uncommented(value) } else { value });
                // In a defaults file, an empty value is the old way to say n.
                setting.value = setting.value.filter(|value| !(is_handwritten && value.is_empty()));
                let renamed = if is_deprecated { None } else { setting.renamed(model, rules.renames) };
                if std::mem::take(&mut is_marked) && (renamed.is_none() || rules.renames != RenameRule::Value) {
                    result.marked.insert(number);
                }
                renamed.unwrap_or(setting).push(model, &mut result.text);
            }
            _ => result.text.extend(line),
        }
        result.text.push(b'\n');
    }
    result
}

fn uncommented(value: &[u8]) -> &[u8] {
    let comment = value.windows(2).position(|pair| pair[0].is_ascii_whitespace() && pair[1] == b'#');
    match comment {
        Some(start) if !value.starts_with(b"\"") => value[..start].trim_ascii_end(),
        _ => value,
    }
}
