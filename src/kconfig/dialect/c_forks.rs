//! Projects that patch a copy of the kernel's tool, and move their patches to a newer copy from time to time.

use super::{Dialect, FillRule, Generated, GeneratedSymbols, HiddenValues, SourceRule, Spelling};

impl Dialect {
    /// OpenWrt 24.10 and later, whose tool is that of Linux 6.6.16: the release before the fixes that 6.6 took later.
    pub fn openwrt() -> Self {
        Self::linux(6, 7).with_openwrt_patches()
    }

    pub fn with_openwrt_patches(self) -> Self {
        Self {
            name: "openwrt".into(),
            spellings: (self.spellings.with(Spelling::Reset, true))
                .with(Spelling::PathWords, true)
                .with(Spelling::SourceInChoice, true),
            source_rule: SourceRule::ReversedPattern,
            recursion_is_error: false,
            select_needs_dependencies: true,
            imitates_loops: true,
            fill_rule: FillRule::AfterConfig,
            writes_default_n: true,
            generated: Generated { symbols: GeneratedSymbols::None, ..self.generated },
            ..self
        }
    }

    /// coreboot 24.05 and later.
    pub fn coreboot() -> Self {
        Self { hidden_values: HiddenValues::DroppedIfFileIsCurrent, ..Self::linux(6, 8) }.with_coreboot_patches()
    }

    pub fn with_coreboot_patches(self) -> Self {
        // Older copies list negatives in other forms. Their builds generate these files with their own tool.
        let symbols =
            if self.generated.quotes_strings { GeneratedSymbols::None } else { GeneratedSymbols::WithNegatives };
        Self {
            name: "coreboot".into(),
            spellings: self.spellings.with(Spelling::SourceInChoice, true),
            source_rule: SourceRule::OptionalPattern,
            generated: Generated { symbols, ..self.generated },
            ..self
        }
    }

    /// crosstool-NG 1.25 and later.
    pub fn crosstool_ng() -> Self {
        Self::linux(5, 9).with_crosstool_ng_patches()
    }

    pub fn with_crosstool_ng_patches(self) -> Self {
        Self {
            name: "crosstool-ng".into(),
            prefix: b"CT_".to_vec(),
            generated: Generated { symbols: GeneratedSymbols::None, ..self.generated },
            ..self
        }
    }
}
