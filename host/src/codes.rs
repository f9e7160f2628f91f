//! The list of codes: the stable name of each kind of finding, and how grave it is.
//!
//! A name may stand under several subjects, with a meaning and a grade in each. The command's pages
//! in `cli/explain/` say what each means, and a test keeps them in step with this list.

use std::fmt;

/// How much a finding matters, on a schema or on data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Severity {
    /// Information only.
    Note,
    /// The input can be used, but is probably not what was meant; or something was not checked.
    Warning,
    /// A fault.
    Error,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Severity::Note => "note",
            Severity::Warning => "warning",
            Severity::Error => "error",
        })
    }
}

/// A kind of finding.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Code {
    /// What stands in a message's brackets.
    pub name: &'static str,
    /// The severities that it is reported with, unless a flag says otherwise.
    pub grade: Grade,
}

/// The severities that a [`Code`] can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Grade {
    /// Always an error.
    Error,
    /// An error that `convert`, which only has to understand a record, makes a warning.
    ErrorButInConvert,
    /// It depends on the case.
    ErrorOrWarning,
    /// Always a warning.
    Warning,
    /// Information only.
    Note,
}

impl Grade {
    /// Whether a finding of this grade can be a warning, and so can be allowed.
    pub fn can_warn(self) -> bool {
        !matches!(self, Grade::Error | Grade::Note)
    }
}

impl fmt::Display for Grade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Grade::Error => "Error",
            Grade::ErrorButInConvert => "Error, or a warning in `convert`",
            Grade::ErrorOrWarning => "Error or warning",
            Grade::Warning => "Warning",
            Grade::Note => "Note",
        })
    }
}

/// Declares a module for each subject, with a constant for each of its codes.
macro_rules! subjects {
    ($($(#[$doc:meta])* $subject:ident { $($constant:ident = $name:literal: $grade:ident,)* })*) => {
        /// The codes of each subject.
        pub const ALL: &[&[Code]] = &[$($subject::LIST),*];

        $(
            $(#[$doc])*
            pub mod $subject {
                use super::{Code, Grade};

                $(
                    #[doc = $name]
                    pub const $constant: &str = $name;
                )*

                /// The name of every code that a finding on this subject can have.
                pub const NAMES: &[&str] = &[$($name),*];

                /// The same, each with its grade.
                pub const LIST: &[Code] = &[$(Code { name: $name, grade: Grade::$grade }),*];
            }
        )*
    };
}

subjects! {
    /// EXPRESS text.
    schema {
        SYNTAX = "syntax": Error,
        LIMIT = "limit-exceeded": Error,
        UNREADABLE = "unreadable-file": Error,
        ENCODING = "encoding": Warning,
        MISSING_SCHEMA = "missing-schema": Error,
        AMBIGUOUS_SCHEMA = "ambiguous-schema": Error,
        MISSING_ITEM = "missing-item": Error,
        UNDEFINED = "undefined-name": Error,
        DUPLICATE = "duplicate-name": ErrorOrWarning,
        AMBIGUOUS = "ambiguous-name": Error,
        WRONG_KIND = "wrong-kind": Error,
        INHERITANCE_CYCLE = "inheritance-cycle": Error,
        TYPE_CYCLE = "type-cycle": Error,
        CONSTANT_CYCLE = "constant-cycle": Error,
        NOT_A_SUBTYPE = "not-a-subtype": Error,
        NOT_EXTENSIBLE = "not-extensible": Error,
        NON_ENTITY_MEMBER = "non-entity-member": Error,
        REDECLARATION_WIDENS = "redeclaration-widens": Error,
        REDECLARATION_TARGET = "redeclaration-target": Error,
        RENAMED_CLASH = "renamed-clash": Error,
        INVERSE_TARGET = "inverse-target": Error,
        UNIQUE_TARGET = "unique-target": Error,
        BAD_BOUNDS = "bad-bounds": Error,
        GENERALIZED = "generalized-type": ErrorOrWarning,
        MISSING_LIST = "missing-list": Error,
        SELF_IMPORT = "self-import": Error,
        DERIVATION_CYCLE = "derivation-cycle": Error,
        REDECLARATION_CONFLICT = "redeclaration-conflict": Error,
        TYPE_LABEL = "type-label": ErrorOrWarning,
        MISSING_RETURN = "missing-return": ErrorOrWarning,
        UNKNOWN_ATTRIBUTE = "unknown-attribute": ErrorOrWarning,
        ARGUMENT_COUNT = "argument-count": Error,
        ARGUMENT_TYPE = "argument-type": Error,
        TYPE_MISMATCH = "type-mismatch": Error,
        NOT_LOGICAL = "not-logical": Error,
        NOT_ASSIGNABLE = "not-assignable": Error,
        MISPLACED = "misplaced": Error,
        NO_FITTING_MEMBER = "no-fitting-member": Warning,
        UNKNOWN_TYPE_STRING = "unknown-type-string": Warning,
        UNKNOWN_ROLE_STRING = "unknown-role-string": Warning,
        STRING_CASE = "string-case": Warning,
        EMPTY_SELECT = "empty-select": Warning,
        IMPOSSIBLE_ENTITY = "impossible-entity": ErrorOrWarning,
        UNUSED_IMPORT = "unused-import": Warning,
        REMARK_TAG = "remark-tag": Warning,
        REMARK_LINK = "remark-link": Warning,
        RESERVED_WORD = "reserved-word": Warning,
        REPEATED_MEMBER = "repeated-member": Warning,
        CONSTANT_RULE = "constant-rule": Warning,
        OUT_OF_RANGE = "out-of-range": Warning,
        DIVISION_BY_ZERO = "division-by-zero": Warning,
        REPEATED_LABEL = "repeated-label": Warning,
        DERIVED_TYPE = "derived-type": Warning,
        SELF_COMPARISON = "self-comparison": Warning,
        LOOSE_TYPE = "loose-type": Warning,
        LOOSE_NAME = "loose-name": Warning,
        LOOSE_SYNTAX = "loose-syntax": Warning,
    }

    /// What `fmt`, `longform` and `diff` find.
    maintenance {
        NOT_FORMATTED = "not-formatted": Error,
        NAME_CLASH = "name-clash": Warning,
        ADDED = "added": Note,
        REMOVED = "removed": Note,
        CHANGED = "changed": Note,
    }

    /// The text and the structure of a Part 21 file.
    data {
        SYNTAX = "syntax": ErrorOrWarning,
        ENCODING = "encoding": ErrorOrWarning,
        ARCHIVE = "archive": Error,
        LIMIT = "limit-exceeded": Error,
        PREAMBLE = "preamble": Warning,
        SIGNATURE = "signature": Note,
        HEADER = "header": ErrorOrWarning,
        IMPLEMENTATION_LEVEL = "implementation-level": Warning,
        DATA_SECTION = "data-section": ErrorOrWarning,
        EXTERNAL_VALUE = "external-value": Warning,
        SCHEMA_MISMATCH = "schema-mismatch": Warning,
        AMBIGUOUS_SCHEMA = "ambiguous-schema": Warning,
        SCHEMA_CHOICE = "schema-choice": Note,
        OTHER_EDITION = "other-edition": Note,
        SHORT_NAMES = "short-names": Note,
        SCHEMA_FAULTS = "schema-faults": Warning,
        DUPLICATE_NAME = "duplicate-name": Error,
        UNKNOWN_ENTITY = "unknown-entity": Error,
        UNKNOWN_TYPE = "unknown-type": ErrorButInConvert,
        ATTRIBUTE_COUNT = "attribute-count": Error,
        ATTRIBUTE_TYPE = "attribute-type": ErrorButInConvert,
        INTEGER_FOR_REAL = "integer-for-real": ErrorButInConvert,
        INTEGER_FOR_NUMBER = "integer-for-number": Warning,
        MISSING_VALUE = "missing-value": ErrorButInConvert,
        DERIVED_VALUE = "derived-value": ErrorButInConvert,
        DANGLING_REFERENCE = "dangling-reference": ErrorButInConvert,
        SELECT_MEMBER = "select-member": ErrorButInConvert,
        ENUMERATION_ITEM = "enumeration-item": ErrorButInConvert,
        AGGREGATE_SIZE = "aggregate-size": ErrorButInConvert,
        DUPLICATE_ELEMENT = "duplicate-element": ErrorButInConvert,
        WIDTH = "width": ErrorButInConvert,
        ABSTRACT = "abstract": ErrorButInConvert,
        ONEOF = "oneof": ErrorButInConvert,
        AND = "and": ErrorButInConvert,
        TOTAL_OVER = "total-over": ErrorButInConvert,
        COMPLEX_INSTANCE = "complex-instance": Error,
        UNUSED_INSTANCE = "unused-instance": Warning,
        NO_COUNTERPART = "no-counterpart": ErrorOrWarning,
        NOT_COPIED = "not-copied": Warning,
        NOT_READ = "not-read": Warning,
        LEFT_BEHIND = "left-behind": Note,
        MERGE_CONFLICT = "merge-conflict": Warning,
        LONG_STRING = "long-string": Warning,
        FILE_RESULT = "file-result": Note,
    }

    /// The constraints that a schema states on data.
    rule {
        WHERE_RULE = "where-rule": Error,
        UNIQUE_RULE = "unique-rule": Error,
        INVERSE = "inverse": Error,
        GLOBAL_RULE = "global-rule": Error,
        NOT_EVALUATED = "not-evaluated": Warning,
        UNMATCHED_PATTERN = "unmatched-pattern": Warning,
        NOT_CHECKED = "not-checked": Note,
    }

    /// Baselines.
    baseline {
        STALE = "stale-baseline": Note,
        MOVED = "moved-baseline": Note,
    }

    /// Mapping specifications.
    mapping {
        SYNTAX = "syntax": Error,
        LIMIT = "limit-exceeded": Error,
        NOT_IN_ARM = "not-in-arm": Error,
        OTHER_MODULE = "other-module": ErrorOrWarning,
        NOT_EXPLICIT = "not-explicit": Warning,
        ASSERTION = "assertion-target": Error,
        NOT_IN_MIM = "not-in-mim": Error,
        MISSING_PATH = "missing-path": Error,
        STEP = "path-step": Error,
        INDEX = "path-index": Error,
        VALUE = "path-value": Error,
        GAP = "path-gap": ErrorOrWarning,
        START = "path-start": ErrorOrWarning,
        END = "path-end": Warning,
        TEMPLATE = "mapping-template": Error,
        SOURCE = "mapping-source": Warning,
        NOT_UNDERSTOOD = "not-understood": Warning,
        DUPLICATE = "duplicate-mapping": Warning,
        UNMAPPED = "unmapped": Warning,
    }

    /// Templates and their calls.
    template {
        SYNTAX = "syntax": Error,
        LIMIT = "limit-exceeded": Error,
        DUPLICATE = "duplicate-name": Error,
        UNDEFINED_PARAMETER = "undefined-parameter": Error,
        UNDEFINED_REFERENCE = "undefined-reference": ErrorOrWarning,
        UNUSED_PARAMETER = "unused-parameter": Warning,
        UNKNOWN_ENTITY = "unknown-entity": Error,
        UNKNOWN_TYPE = "unknown-type": Error,
        UNKNOWN_ATTRIBUTE = "unknown-attribute": Error,
        ABSTRACT = "abstract": Error,
        NOT_ASSIGNABLE = "not-assignable": Error,
        TYPE_MISMATCH = "type-mismatch": Error,
        MISSING_VALUE = "missing-value": Error,
        AGGREGATE_SIZE = "aggregate-size": Error,
        DUPLICATE_ELEMENT = "duplicate-element": Error,
        REPEATED_ASSIGNMENT = "repeated-assignment": Warning,
        UNKNOWN_TEMPLATE = "unknown-template": Error,
        UNKNOWN_ARGUMENT = "unknown-argument": Error,
        MISSING_ARGUMENT = "missing-argument": Error,
        RECURSION = "template-recursion": Error,
        FAULTY_TEMPLATE = "faulty-template": Error,
        DANGLING = "dangling-reference": Error,
        NO_CALLS = "no-calls": Warning,
        REUSE_CONFLICT = "reuse-conflict": Warning,
    }
}
