//! Kconfiglib, and the projects whose tool is a fork of it.

use super::{
    Dialect, DollarName, Evaluation, FillRule, GeneratedSymbols, Header, HiddenValues, ImplyRule, NumberSyntax,
    OutOfRange, Output, RenameRule, Sdkconfig, Spelling, Spellings, Syntax,
};

impl Dialect {
    pub fn kconfiglib() -> Self {
        let base = Self::linux(6, 1);
        Self {
            name: "kconfiglib".into(),
            syntax: Syntax {
                spellings: Spellings::ALL
                    .with(Spelling::Archaic, false)
                    .with(Spelling::Transitional, false)
                    .with(Spelling::ConditionalDepends, false),
                dollar_name: DollarName::Variable,
                foreign_functions: true,
                last_type_wins: true,
                conditional_depends_is_tristate: true,
                help_may_start_unindented: false,
                help_on_any_entry: true,
                modules_by_name: true,
                nests_on_mention: false,
                repeated_prompts_add_up: false,
                ..base.syntax
            },
            evaluation: Evaluation {
                self_contained_choices: true,
                choices_share_members: true,
                folds_dead_members: true,
                choice_needs_direct_type: false,
                menu_visibility_ignores_modules: false,
                imply_rule: ImplyRule::AlwaysRulesOutModule,
                bare_definition_frees: true,
                number_syntax: NumberSyntax::Python,
                zero_default: false,
                out_of_range: OutOfRange::Ignored,
                clamp_keeps_spelling: false,
                defaults_copy_tristates: true,
                fill_rule: FillRule::BeforeSeed,
                ..base.evaluation
            },
            output: Output {
                writes_env_bools: true,
                hidden_values: HiddenValues::Kept,
                header: Header::None,
                ends_empty_menus: false,
                keeps_empty_ifs: false,
                minimal_omits_clamped_default: false,
                ..base.output
            },
        }
    }

    /// For a project whose build makes its headers from the config with a program of its own.
    pub fn without_generated_files(mut self) -> Self {
        self.output.generated.symbols = GeneratedSymbols::None;
        self
    }

    pub fn zephyr() -> Self {
        let base = Self::kconfiglib().without_generated_files();
        Self {
            name: "zephyr".into(),
            syntax: Syntax { spellings: base.syntax.spellings.with(Spelling::ConditionalDepends, true), ..base.syntax },
            output: Output { merges_in_layers: true, ..base.output },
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
            framework: "Espressif IoT Development Framework (ESP-IDF)",
            version_variable: "IDF_VERSION",
            renames_variable: "COMPONENT_SDKCONFIG_RENAMES",
            defaults_variable: "SDKCONFIG_DEFAULTS",
            save_command: "idf.py save-defconfig",
            target_symbol: "IDF_TARGET",
            default_target: "esp32",
            marks_defaults: version >= [3, 0, 0],
            renames,
            inline_comments: version >= [3, 13, 0],
            header_has_version: version >= [0, 1, 0],
            minimal_header_names_menu: version >= [3, 8, 0] || ([2, 5, 4]..[3, 0, 0]).contains(&version),
            indents_marked_header: version < [3, 8, 0],
        };
        Self {
            name: "esp-idf".into(),
            syntax: Syntax {
                spellings: base
                    .syntax
                    .spellings
                    .with(Spelling::Float, version >= [3, 0, 0])
                    .with(Spelling::Set, version >= [3, 0, 0])
                    .with(Spelling::Warning, version >= [3, 0, 0])
                    .with(Spelling::ConfigDefault, false),
                ignores_optional: version >= [2, 4, 0],
                ..base.syntax
            },
            output: Output { header: Header::None, merges_in_layers: true, sdkconfig: Some(sdkconfig), ..base.output },
            ..base
        }
    }

    pub fn newest_esp_idf() -> Self {
        Self::esp_idf([3, 14, 0])
    }
}
