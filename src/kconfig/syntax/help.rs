//! Help text, which ends where the indentation does.

use super::lexer::Reader;

impl<'t> Reader<'t, '_, '_> {
    /// Reads the lines after `help`, and stops at the end of the last of them.
    pub(super) fn help_text(&mut self) -> &'t [u8] {
        self.position += self.rest_of_line().len();
        let start = (self.position + 1).min(self.text.len());
        let mut margin = 0;
        let mut first = true;
        while self.position < self.text.len() {
            let line = &self.text[self.position + 1..];
            let (mut blanks, mut indent) = (0, 0);
            loop {
                match line.get(blanks) {
                    Some(b' ') => indent += 1,
                    Some(b'\t') => indent = indent / 8 * 8 + 8,
                    _ => break,
                }
                blanks += 1;
            }
            let rest = &line[blanks..];
            let length = memchr::memchr(b'\n', rest).unwrap_or(rest.len());
            if length > 0 {
                let unindented = indent == 0 && !(first && self.parser.model.dialect.help_may_start_unindented);
                if unindented || indent < margin {
                    break;
                }
                if margin == 0 {
                    margin = indent;
                }
            }
            first = false;
            self.position += 1 + blanks + length;
            self.line += 1;
        }
        &self.text[start..self.position.max(start)]
    }
}
