//! One named switch for each way in which Kconfig tools differ, and presets of them.
//!
//! `syntax`, `evaluation` and `output` declare the switches. The other files set them for each tool.

mod c_forks;
pub mod detection;
mod evaluation;
mod generic;
mod linux;
mod names;
mod output;
mod python_forks;
mod syntax;

pub use evaluation::{ChoiceRule, Comparisons, Evaluation, FillRule, ImplyRule, NumberSyntax, OutOfRange};
pub use names::parse_version;
pub use output::{Generated, GeneratedSymbols, Header, HiddenValues, Output, RenameRule, Sdkconfig};
pub use syntax::{DollarName, SourceRule, Spelling, Spellings, Syntax};

/// The rules of one Kconfig tool.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Dialect {
    /// As `--dialect` takes it.
    pub name: String,
    /// How Kconfig files are parsed and linked.
    pub syntax: Syntax,
    /// How values are computed.
    pub evaluation: Evaluation,
    /// How config files are written and read back.
    pub output: Output,
}
