//! Projects that patch a copy of the kernel's tool.

use super::{
    Dialect, DollarName, Evaluation, FillRule, Generated, GeneratedSymbols, Header, HiddenValues, OutOfRange, Output,
    SourceRule, Spelling, Syntax,
};

impl Dialect {
    pub fn buildroot() -> Self {
        let base = Self::linux(4, 17);
        Self {
            name: "buildroot".into(),
            syntax: Syntax { default_title: "Buildroot Configuration", ..base.syntax },
            output: Output { prefix: Vec::new(), config_variable: "BR2_CONFIG", ..base.output },
            ..base
        }
    }

    pub fn u_boot() -> Self {
        let base = Self::linux(4, 20);
        Self { name: "u-boot".into(), output: Output { raw_strings: true, ..base.output }, ..base }
    }

    pub fn busybox() -> Self {
        let base = Self::linux(2, 6);
        Self {
            name: "busybox".into(),
            syntax: Syntax {
                builtin_symbols: &["ARCH", "KERNELVERSION", "UNAME_RELEASE"],
                dollar_name: DollarName::Literal,
                trims_prompts: false,
                ..base.syntax
            },
            evaluation: Evaluation {
                out_of_range: OutOfRange::Dropped,
                fill_rule: FillRule::InMenuOrder,
                ..base.evaluation
            },
            output: Output {
                first_assignment_wins: true,
                hidden_values: HiddenValues::Dropped,
                header: Header::VersionAndDate { project: "Busybox" },
                writes_everything: true,
                ..base.output
            },
        }
    }

    /// The classic language with no prefix, as uClibc-ng has it.
    pub fn uclibc() -> Self {
        let base = Self::linux(3, 11);
        Self { name: "uclibc".into(), output: Output { prefix: Vec::new(), ..base.output }, ..base }
    }

    /// OpenWrt 24.10 and later, whose tool is that of Linux 6.6.16: the release before the fixes that 6.6 took later.
    pub fn openwrt() -> Self {
        Self::linux(6, 7).with_openwrt_patches()
    }

    pub fn with_openwrt_patches(self) -> Self {
        Self {
            name: "openwrt".into(),
            syntax: Syntax {
                spellings: (self.syntax.spellings.with(Spelling::Reset, true))
                    .with(Spelling::PathWords, true)
                    .with(Spelling::SourceInChoice, true),
                source_rule: SourceRule::ReversedPattern,
                recursion_is_error: false,
                ..self.syntax
            },
            evaluation: Evaluation {
                select_needs_dependencies: true,
                imitates_loops: true,
                fill_rule: FillRule::AfterConfig,
                ..self.evaluation
            },
            output: Output {
                writes_default_n: true,
                generated: Generated { symbols: GeneratedSymbols::None, ..self.output.generated },
                ..self.output
            },
        }
    }

    /// coreboot 24.05 and later.
    pub fn coreboot() -> Self {
        let mut base = Self::linux(6, 8);
        base.output.hidden_values = HiddenValues::DroppedIfFileIsCurrent;
        base.with_coreboot_patches()
    }

    pub fn with_coreboot_patches(self) -> Self {
        // Older copies list negatives in other forms. Their builds generate these files with their own tool.
        let symbols =
            if self.output.generated.quotes_strings { GeneratedSymbols::None } else { GeneratedSymbols::WithNegatives };
        Self {
            name: "coreboot".into(),
            syntax: Syntax {
                spellings: self.syntax.spellings.with(Spelling::SourceInChoice, true),
                source_rule: SourceRule::OptionalPattern,
                ..self.syntax
            },
            output: Output { generated: Generated { symbols, ..self.output.generated }, ..self.output },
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
            output: Output {
                prefix: b"CT_".to_vec(),
                generated: Generated { symbols: GeneratedSymbols::None, ..self.output.generated },
                ..self.output
            },
            ..self
        }
    }
}
