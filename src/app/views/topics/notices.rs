//! What there was to say on loading.

use super::section;
use crate::app::document::Document;
use crate::app::settings::theme::Part;
use crate::app::views::prose::Paragraph;
use crate::reason::{self, Finding, Phrase};

pub fn finding(document: &Document, finding: &Finding) -> Paragraph {
    Paragraph::labelled(format!("line {}  ", finding.line), finding.describe(&document.saved))
}

pub fn paragraphs(document: &Document, notices: &[Phrase]) -> Vec<Paragraph> {
    let (saved, model) = (&document.saved, document.saved.model());
    let mut paragraphs: Vec<Paragraph> =
        document.file.toolchain_warning.iter().map(|text| Paragraph::styled(text, Part::Warning)).collect();
    section(&mut paragraphs, "Messages", notices.iter().cloned().map(Paragraph::new));

    let name = document.file.defaults.as_ref().unwrap_or(&document.file.name);
    let findings =
        |is_loss| document.findings.iter().filter(move |it| it.is_loss == is_loss).map(|it| finding(document, it));
    section(&mut paragraphs, &format!("Settings in {name} that did not hold"), findings(true));
    section(&mut paragraphs, "Other lines that come out differently", findings(false));

    let new = document.new_symbols().into_iter().map(|symbol| {
        let title = saved.shown_node(symbol).map(|node| model.title(node)).unwrap_or_default();
        Paragraph::new(format!("{} = {}  {title}", reason::link(model, symbol), reason::current(saved, symbol)))
    });
    section(&mut paragraphs, "New, and so at their defaults", new);
    if paragraphs.is_empty() {
        paragraphs.push(Paragraph::new("Everything in the file held, and nothing is new."));
    }
    paragraphs
}
