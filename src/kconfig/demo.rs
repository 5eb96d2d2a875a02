//! The tree of the embedded example.

use super::diagnostic::Diagnostic;
use super::dialect::Dialect;
use super::host::MemoryHost;
use super::model::Model;

pub fn model() -> Result<Model, Box<Diagnostic>> {
    let files: Vec<(&str, &[u8])> = vec![
        ("Kconfig", include_bytes!("../../assets/demo/Kconfig")),
        ("drivers/Kconfig", include_bytes!("../../assets/demo/drivers/Kconfig")),
    ];
    super::syntax::parse(b"Kconfig", Dialect::generic(), &mut MemoryHost { files, messages: Vec::new() })
}
