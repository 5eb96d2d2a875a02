//! Projects whose tool is a fork of Kconfiglib.

use super::{Dialect, GeneratedSymbols, Header, Spelling};

/// What ESP-IDF's tool adds to config files.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Sdkconfig {
    /// `# default:` stands before each value that the user did not choose.
    pub marks_defaults: bool,
    pub renames: RenameRule,
    /// A value that is not quoted may have a comment after it.
    pub inline_comments: bool,
    pub header_has_version: bool,
    pub minimal_header_names_menu: bool,
    /// The header of a minimal config is indented if a `# default:` line ends it.
    pub indents_marked_header: bool,
}

/// How `sdkconfig.rename` files are applied.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum RenameRule {
    /// As `Text`, but not in `is not set` lines, and only the last old name of an option is written.
    Assignments,
    /// The name is replaced in the text of the line.
    Text,
    /// Also, `!` before the new name inverts a bool.
    TextWithInversion,
    /// Only a name that the tree does not define is replaced, and old names are written from the value.
    Value,
}

impl Dialect {
    /// For a project whose build makes its headers from the config with a program of its own.
    pub fn without_generated_files(mut self) -> Self {
        self.generated.symbols = GeneratedSymbols::None;
        self
    }

    pub fn zephyr() -> Self {
        let base = Self::kconfiglib().without_generated_files();
        Self {
            name: "zephyr".into(),
            spellings: base.spellings.with(Spelling::ConditionalDepends, true),
            merges_in_layers: true,
            ..base
        }
    }

    /// The rules of a release of the `esp-idf-kconfig` package. 0.0.4 and 0.0.5 are the script in ESP-IDF 4 and 5.0.
    pub fn esp_idf(version: [u32; 3]) -> Self {
        let base = Self::kconfiglib().without_generated_files();
        let renames = match version {
            _ if version >= [3, 8, 0] => RenameRule::Value,
            _ if version >= [2, 3, 0] => RenameRule::TextWithInversion,
            _ if version >= [0, 0, 5] => RenameRule::Text,
            _ => RenameRule::Assignments,
        };
        let sdkconfig = Sdkconfig {
            marks_defaults: version >= [3, 0, 0],
            renames,
            inline_comments: version >= [3, 13, 0],
            header_has_version: version >= [0, 1, 0],
            minimal_header_names_menu: version >= [3, 8, 0] || ([2, 5, 4]..[3, 0, 0]).contains(&version),
            indents_marked_header: version < [3, 8, 0],
        };
        Self {
            name: "esp-idf".into(),
            spellings: (base.spellings.with(Spelling::EspIdf, version >= [3, 0, 0]))
                .with(Spelling::ConfigDefault, false),
            ignores_optional: version >= [2, 4, 0],
            header: Header::None,
            merges_in_layers: true,
            sdkconfig: Some(sdkconfig),
            ..base
        }
    }

    pub fn newest_esp_idf() -> Self {
        Self::esp_idf([3, 14, 0])
    }
}
