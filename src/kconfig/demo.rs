//! The tree of the embedded example.

use super::diagnostic::Diagnostic;
use super::dialect::Dialect;
use super::host::MemoryHost;
use super::model::Model;

/// The board alone.
#[cfg(any(test, fuzzing))]
pub fn model() -> Result<Model, Box<Diagnostic>> {
    parse(b"Kconfig")
}

/// The board, with comments that lead a new user through the features.
pub fn with_tour() -> Result<Model, Box<Diagnostic>> {
    parse(b"tour")
}

fn parse(top: &[u8]) -> Result<Model, Box<Diagnostic>> {
    let files: Vec<(&str, &[u8])> = vec![
        ("tour", include_bytes!("../../assets/demo/tour")),
        ("Kconfig", include_bytes!("../../assets/demo/Kconfig")),
        ("drivers/Kconfig", include_bytes!("../../assets/demo/drivers/Kconfig")),
    ];
    super::syntax::parse(top, Dialect::generic(), &mut MemoryHost { files, messages: Vec::new() })
}
