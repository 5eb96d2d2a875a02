//! The release of Linux in which each behaviour changed.

use super::{
    ChoiceRule, Comparisons, Dialect, DollarName, Evaluation, FillRule, Generated, GeneratedSymbols, Header,
    HiddenValues, ImplyRule, NumberSyntax, OutOfRange, Output, SourceRule, Spelling, Spellings, Syntax,
};

impl Dialect {
    /// The rules of a Linux release. For a series that is still maintained, those of its latest stable release.
    pub fn linux(major: u32, minor: u32) -> Self {
        let version = (major, minor);
        let since = |major, minor| version >= (major, minor);
        let stable_fixes = [(6, 1), (6, 6), (6, 12), (6, 18)].contains(&version);
        let older_stable_fixes = stable_fixes || [(5, 10), (5, 15)].contains(&version);
        let spellings = Spellings::ALL
            .with(Spelling::Archaic, !since(3, 0))
            .with(Spelling::Boolean, !since(4, 16))
            .with(Spelling::OptionEnv, !since(4, 18))
            .with(Spelling::PathWords, !since(5, 0))
            .with(Spelling::UnquotedText, !since(5, 6))
            .with(Spelling::SourceInChoice, !since(5, 8))
            .with(Spelling::DashedHelp, !since(5, 9))
            .with(Spelling::Option, !since(5, 13))
            .with(Spelling::BareModules, since(5, 13))
            .with(Spelling::NamedChoice, !since(6, 9))
            .with(Spelling::OptionalChoice, !since(6, 10))
            .with(Spelling::LooseChoice, !since(6, 11))
            .with(Spelling::TypedChoice, !since(6, 13))
            .with(Spelling::Transitional, since(6, 18))
            .with(Spelling::ConditionalDepends, since(7, 0))
            .with(Spelling::TypedDefaults, since(7, 4))
            .with(Spelling::SourceVariants, false)
            .with(Spelling::ConfigDefault, false)
            .with(Spelling::Reset, false);
        Self {
            name: format!("linux-{major}.{minor}"),
            syntax: Syntax {
                spellings,
                source_rule: SourceRule::Required,
                macros: since(4, 18),
                dollar_name: if since(4, 18) { DollarName::Literal } else { DollarName::Symbol },
                foreign_functions: false,
                help_may_start_unindented: true,
                help_on_any_entry: false,
                trims_prompts: true,
                repeated_prompts_add_up: true,
                builtin_symbols: if since(4, 18) { &[] } else { &["UNAME_RELEASE"] },
                modules_by_name: !since(3, 12),
                default_title: if since(4, 18) { "Main menu" } else { "Configuration" },
                recursion_is_error: since(4, 19),
                last_type_wins: false,
                ignores_optional: false,
                conditional_depends_is_tristate: false,
                nests_on_mention: true,
                nests_on_negation: !since(7, 4),
                adapts_to_spelling: false,
            },
            evaluation: Evaluation {
                choice_rule: if since(6, 11) { ChoiceRule::Priority } else { ChoiceRule::Mode },
                self_contained_choices: false,
                choices_share_members: false,
                folds_dead_members: false,
                choice_needs_direct_type: !since(6, 11),
                menu_visibility_ignores_modules: true,
                entry_visibility_ignores_modules: !since(4, 16),
                select_needs_dependencies: false,
                imitates_loops: false,
                imply_rule: if since(5, 7) { ImplyRule::RaisesDefault } else { ImplyRule::RulesOutModule },
                bare_definition_frees: false,
                weak_inequality: !(since(6, 10) || older_stable_fixes),
                comparisons: match version {
                    _ if since(6, 10) || older_stable_fixes => Comparisons::TristateConstants,
                    _ if since(4, 16) => Comparisons::Tristates,
                    _ if since(4, 2) => Comparisons::Numbers,
                    _ => Comparisons::Text,
                },
                number_syntax: NumberSyntax::C,
                zero_default: since(6, 8) || stable_fixes,
                out_of_range: if since(6, 8) { OutOfRange::Clamped } else { OutOfRange::DroppedLate },
                clamp_keeps_spelling: since(6, 7) || older_stable_fixes,
                unsigned_hex_ranges: since(7, 4),
                defaults_copy_tristates: false,
                fill_rule: FillRule::AfterSeed,
            },
            output: Output {
                prefix: b"CONFIG_".to_vec(),
                config_variable: "KCONFIG_CONFIG",
                first_assignment_wins: false,
                merges_in_layers: false,
                text_may_follow_not_set: !since(6, 8),
                hidden_values: if since(6, 8) { HiddenValues::Kept } else { HiddenValues::DroppedIfFileIsCurrent },
                raw_strings: false,
                header: Header::Title,
                writes_default_n: !since(4, 17),
                writes_env_bools: false,
                writes_defconfig_list: !since(4, 18),
                lists_bare_names: !since(4, 17),
                members_stay_written: !since(4, 16),
                writes_hidden_members: false,
                hidden_parents_are_old: !since(6, 9),
                writes_everything: false,
                menu_end_comments: since(5, 2),
                ends_empty_menus: since(5, 18),
                keeps_empty_ifs: true,
                minimal_omits_clamped_default: since(7, 4) || stable_fixes,
                sdkconfig: None,
                generated: Generated {
                    symbols: GeneratedSymbols::Enabled,
                    buckets: if since(6, 9) { 16384 } else { 9973 },
                    names_autoconfig_first: since(6, 9),
                    quotes_strings: !since(5, 17),
                    nested_stamps: !since(5, 13),
                    tristate_conf: !since(5, 6),
                    rustc_cfg: since(6, 1),
                },
            },
        }
    }

    pub fn newest_linux() -> Self {
        Self::linux(7, 4)
    }
}
