//! The hardware view: a machine's devices, each with its driver.

use std::path::PathBuf;
use std::sync::Arc;

use unicode_width::UnicodeWidthStr;

use super::section;
use crate::app::settings::theme::Part;
use crate::app::views::prose::{Links, Paragraph, Target};
use crate::drivers::hardware::{self, BootOption, Finding, Offer, Status, Wish};
use crate::drivers::machine::{Machine, input_name};
use crate::kconfig::eval::Config;
use crate::kconfig::text::counted;
use crate::reason::{link, links};

/// What the lines at the top of the page do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Button {
    Enable,
    Boot,
    BuildIn,
}

/// By the number in [`Target::Plan`].
pub const BUTTONS: [Button; 3] = [Button::Enable, Button::Boot, Button::BuildIn];

/// It holds names and no symbols, so it outlasts a new reading of the tree.
#[derive(Default)]
pub struct Hardware {
    /// Tells this page's work from another's.
    pub number: u64,
    /// `None` for the running machine.
    pub file: Option<PathBuf>,
    pub machine: Option<Arc<Machine>>,
    pub boot_options: &'static [BootOption],
    /// They keep their order while values change, so that none moves from under the cursor.
    pub findings: Option<Vec<Finding>>,
    /// What is being enabled.
    pub wish: Option<Wish>,
    /// From the last plan.
    pub failures: Vec<(String, String)>,
    pub cautions: Vec<String>,
}

impl Hardware {
    pub fn new(number: u64, file: Option<PathBuf>) -> Self {
        Self { number, file, ..Self::default() }
    }

    pub fn title(&self) -> String {
        format!("Hardware: {}", input_name(self.file.as_deref()))
    }

    pub fn paragraphs(&self, config: &Config) -> Vec<Paragraph> {
        let Some((machine, findings)) = self.machine.as_ref().zip(self.findings.as_ref()) else {
            return vec![Paragraph::new("Looking for each device's driver...")];
        };
        let (model, offers) = (config.model(), hardware::offers(config, machine, self.boot_options));
        let warning = |text: String| Paragraph::styled(text, Part::Warning);
        let mut paragraphs = vec![Paragraph::new(hardware::tally(config, findings))];
        paragraphs.extend(buttons(config, findings, &offers));
        let mut warnings = [hardware::warnings(config, machine, findings), self.cautions.clone()].concat();
        if !machine.unread.is_empty() {
            warnings.push(format!(
                "{} could not be read: see the end of this page.",
                counted(machine.unread.len(), "line")
            ));
        }
        paragraphs.extend(warnings.into_iter().map(warning));
        let failures = self.failures.iter().map(|(subject, cause)| warning(format!("{subject}: {cause}")));
        section(&mut paragraphs, "Not enabled", failures);
        paragraphs.push(Paragraph::default());
        paragraphs.extend(rows(config, findings));

        let line = |group: &[Offer]| {
            let symbols: Vec<_> = group.iter().map(|offer| offer.symbol).collect();
            Paragraph::new(format!("For {}: {}", group[0].purpose, links(model, &symbols, usize::MAX)))
        };
        let offers = offers.chunk_by(|one, other| one.purpose == other.purpose).map(line);
        section(&mut paragraphs, "No device implies these, and they are off", offers);
        let unread = machine.unread_lines(&input_name(self.file.as_deref()));
        section(&mut paragraphs, "Could not be read", unread.into_iter().map(Paragraph::new));
        paragraphs
    }
}

/// Those that would do something.
fn buttons(config: &Config, findings: &[Finding], offers: &[Offer]) -> Vec<Paragraph> {
    let count = |status| findings.iter().filter(|finding| finding.status(config) == status).count();
    let (off, modules) = (count(Status::Off), count(Status::Module));
    let text = |button| match button {
        Button::Enable => (off > 0).then(|| "Enable every driver that is off".to_owned()),
        Button::Boot => (!offers.is_empty()).then(|| {
            let drivers = if off > 0 { "them, and " } else { "" };
            format!("Enable {drivers}what a system needs besides ({})", counted(offers.len(), "option"))
        }),
        Button::BuildIn => (modules > 0).then(|| "Build every driver in".to_owned()),
    };
    let button = |(position, button)| {
        let paragraph = Paragraph::styled(format!("[ {} ]", text(button)?), Part::Key);
        Some(paragraph.with_links(Links::Whole(Target::Plan(position))))
    };
    BUTTONS.into_iter().enumerate().filter_map(button).collect()
}

fn rows(config: &Config, findings: &[Finding]) -> Vec<Paragraph> {
    const STATUS_WIDTH: usize = 10;
    /// A longer cell pushes the rest of its own row on.
    const WIDEST: usize = 22;
    let widest = |cell: fn(&Finding) -> String| {
        findings.iter().map(|finding| cell(finding).width()).filter(|&width| width <= WIDEST).max().unwrap_or(0)
    };
    let (options_width, id_width) = (widest(Finding::option_names), widest(|finding| finding.device.label()));
    let (model, mut rows) = (config.model(), Vec::new());
    for finding in findings {
        let (status, options, device) = (finding.status(config), finding.options(model), &finding.device);
        let padding = " ".repeat(options_width.saturating_sub(finding.option_names().width()));
        let names = match options[..] {
            [] => finding.option_names(),
            _ => options.iter().map(|&symbol| link(model, symbol)).collect::<Vec<_>>().join(", "),
        };
        let text = format!("{names}{padding}  {:id_width$}  {}", device.label(), device.description());
        let label_part = match status {
            Status::Off => Part::Warning,
            Status::Module | Status::BuiltIn => Part::Enabled,
            Status::Unknown => Part::Faint,
        };
        rows.push(Paragraph {
            label_part,
            ..Paragraph::labelled(format!("{:STATUS_WIDTH$}", status.as_str()), text.trim_end())
        });
        rows.extend(finding.remark().map(|remark| Paragraph::styled(remark, Part::Faint).indented(STATUS_WIDTH + 2)));
    }
    rows
}
