//! The words that start a line.

use crate::kconfig::dialect::Spelling;
use crate::kconfig::model::Kind;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Statement(Statement),
    Attribute(Attribute),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Statement {
    Config,
    MenuConfig,
    ConfigDefault,
    Choice,
    EndChoice,
    Menu,
    EndMenu,
    If,
    EndIf,
    Comment,
    MainMenu,
    Source { relative: bool, optional: bool },
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attribute {
    Type(Kind),
    Prompt,
    /// With the type that `def_bool` or a similar keyword gives.
    Default(Option<Kind>),
    Depends,
    Requires,
    Select,
    Imply,
    Range,
    Visible,
    Help,
    Optional,
    Option,
    Modules,
    Transitional,
    Reset,
    Set,
    Warning,
}

/// The keyword, and the spelling that a dialect must accept for it to be used.
pub fn lookup(word: &[u8]) -> Option<(Keyword, Option<Spelling>)> {
    use {Attribute as A, Statement as S};
    let statement = |statement| Keyword::Statement(statement);
    let attribute = |attribute| Keyword::Attribute(attribute);
    let source = |relative, optional| Keyword::Statement(S::Source { relative, optional });
    Some(match word {
        b"config" => (statement(S::Config), None),
        b"menuconfig" => (statement(S::MenuConfig), None),
        b"configdefault" => (statement(S::ConfigDefault), Some(Spelling::ConfigDefault)),
        b"choice" => (statement(S::Choice), None),
        b"endchoice" => (statement(S::EndChoice), None),
        b"menu" => (statement(S::Menu), None),
        b"endmenu" => (statement(S::EndMenu), None),
        b"if" => (statement(S::If), None),
        b"endif" => (statement(S::EndIf), None),
        b"comment" => (statement(S::Comment), None),
        b"mainmenu" => (statement(S::MainMenu), None),
        b"source" => (source(false, false), None),
        b"rsource" => (source(true, false), Some(Spelling::SourceVariants)),
        b"osource" | b"gsource" => (source(false, true), Some(Spelling::SourceVariants)),
        b"orsource" | b"grsource" => (source(true, true), Some(Spelling::SourceVariants)),

        b"bool" => (attribute(A::Type(Kind::Bool)), None),
        b"boolean" => (attribute(A::Type(Kind::Bool)), Some(Spelling::Boolean)),
        b"tristate" => (attribute(A::Type(Kind::Tristate)), None),
        b"int" => (attribute(A::Type(Kind::Int)), None),
        b"hex" => (attribute(A::Type(Kind::Hex)), None),
        b"string" => (attribute(A::Type(Kind::String)), None),
        b"prompt" => (attribute(A::Prompt), None),
        b"default" => (attribute(A::Default(None)), None),
        b"def_bool" => (attribute(A::Default(Some(Kind::Bool))), None),
        b"def_boolean" => (attribute(A::Default(Some(Kind::Bool))), Some(Spelling::Archaic)),
        b"def_tristate" => (attribute(A::Default(Some(Kind::Tristate))), None),
        b"def_int" => (attribute(A::Default(Some(Kind::Int))), Some(Spelling::TypedDefaults)),
        b"def_hex" => (attribute(A::Default(Some(Kind::Hex))), Some(Spelling::TypedDefaults)),
        b"def_string" => (attribute(A::Default(Some(Kind::String))), Some(Spelling::TypedDefaults)),
        b"depends" => (attribute(A::Depends), None),
        b"requires" => (attribute(A::Requires), Some(Spelling::Archaic)),
        b"select" => (attribute(A::Select), None),
        b"enable" => (attribute(A::Select), Some(Spelling::Archaic)),
        b"imply" => (attribute(A::Imply), None),
        b"range" => (attribute(A::Range), None),
        b"visible" => (attribute(A::Visible), None),
        b"help" => (attribute(A::Help), None),
        b"optional" => (attribute(A::Optional), Some(Spelling::OptionalChoice)),
        b"option" => (attribute(A::Option), Some(Spelling::Option)),
        b"modules" => (attribute(A::Modules), Some(Spelling::BareModules)),
        b"transitional" => (attribute(A::Transitional), Some(Spelling::Transitional)),
        b"reset" => (attribute(A::Reset), Some(Spelling::Reset)),

        b"float" => (attribute(A::Type(Kind::Float)), Some(Spelling::Float)),
        b"set" => (attribute(A::Set), Some(Spelling::Set)),
        b"warning" => (attribute(A::Warning), Some(Spelling::Warning)),
        _ if word.starts_with(b"-") && word.iter().filter(|&&byte| byte != b'-').eq(b"help") => {
            (attribute(A::Help), Some(Spelling::DashedHelp))
        }
        _ => return None,
    })
}
