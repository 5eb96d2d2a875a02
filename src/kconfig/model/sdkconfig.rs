//! What an ESP-IDF tree has besides its Kconfig files.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

/// A line of a `sdkconfig.rename` file. The names have no prefix, and need not be defined.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Rename {
    pub old: Vec<u8>,
    pub new: Vec<u8>,
    pub is_inverted: bool,
}

/// Empty in any other tree.
#[derive(Debug, Default, Serialize, Deserialize)]
pub struct SdkconfigInputs {
    pub framework_version: Vec<u8>,
    /// The text of each `sdkconfig.defaults` file. They are loaded in turn before any config.
    pub defaults: Vec<Vec<u8>>,
    /// Where a value marked as a default differs from the tree's default, the tree's wins.
    pub prefers_kconfig_defaults: bool,
    /// The last line for each old name.
    pub rename_by_old: FxHashMap<Vec<u8>, Rename>,
    /// The old names of each new one, in file order.
    pub old_names: FxHashMap<Vec<u8>, Vec<Vec<u8>>>,
}
