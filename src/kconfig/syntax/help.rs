//! Help text, which ends where the indentation does.

use super::lexer::Reader;
use super::scan::length_until;

impl<'t> Reader<'t, '_, '_> {
    /// Reads the lines after `help`, and stops at the end of the last of them.
    pub(super) fn help_text(&mut self) -> &'t [u8] {
        self.position += self.rest_of_line().len();
        let text = self.text;
        let start = (self.position + 1).min(self.text.len());
        let mut may_be_unindented = self.parser.model.dialect.syntax.help_may_start_unindented;
        let mut unread = &text[self.position..];
        let mut lines = 0;
        let mut margin = 0;
        while let [_line_feed, line @ ..] = unread {
            let mut rest = line;
            let mut indent = 0;
            while let [blank @ (b' ' | b'\t'), after @ ..] = rest {
                indent = if *blank == b' ' { indent + 1 } else { indent / 8 * 8 + 8 };
                rest = after;
            }
            if !matches!(rest, [] | [b'\n', ..]) {
                if (indent == 0 && !may_be_unindented) || indent < margin {
                    break;
                }
                if margin == 0 {
                    margin = indent;
                }
                rest = &rest[length_until(rest, |byte| byte == b'\n')..];
            }
            (unread, lines, may_be_unindented) = (rest, lines + 1, false);
        }
        self.position = text.len() - unread.len();
        self.line += lines;
        &self.text[start..self.position.max(start)]
    }
}
