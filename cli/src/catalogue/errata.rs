//! The constraints of published schemas that a file cannot be blamed for breaking.
//!
//! That a finding is frequent does not make it one of these: each has its own evidence, and covers
//! only the cases that the evidence is about. The counts are of 213 public AP214 exports from about
//! a dozen systems.

use express_host::codes::{data, rule};

pub struct Erratum {
    /// The names of the catalogue's entries that have it.
    pub entries: &'static [&'static str],
    pub code: &'static str,
    pub constraint: &'static str,
    pub kind: Kind,
    pub case: Case,
    pub evidence: &'static str,
    pub source: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    /// The schema contradicts itself.
    SchemaFault,
    /// The constraint can be met, but no exporter does.
    NotFollowed,
    /// The edition that the file is written for does not have the constraint.
    OtherEdition,
}

/// When a breach is the known one. "It" is the instance of the finding, or one at fault.
pub enum Case {
    Always,
    /// It is an instance of one of these entities.
    Is(&'static [&'static str]),
    /// No instance of these entities refers to it.
    NotUsedBy(&'static [&'static str]),
    /// Some instance of `entity` has this string, in any case, in `attribute`.
    FileHas {
        entity: &'static str,
        attribute: &'static str,
        value: &'static str,
    },
    /// The header's object identifier has this version.
    HeaderNames {
        version: u64,
    },
    /// Each `entity` that these attributes lead to from it, in any number of steps, is a `subtype`.
    AllBelow {
        attributes: &'static [&'static str],
        entity: &'static str,
        subtype: &'static str,
    },
    /// Each `entity` that refers to it, directly or by way of instances of `through`, is one of `allowed`.
    AllAbove {
        through: &'static str,
        entity: &'static str,
        allowed: &'static [&'static str],
    },
}

pub static ERRATA: &[Erratum] = &[
    Erratum {
        entries: &["ap214"],
        code: rule::GLOBAL_RULE,
        constraint: "application_protocol_definition_required.wr1",
        kind: Kind::NotFollowed,
        case: Case::FileHas {
            entity: "application_protocol_definition",
            attribute: "application_interpreted_model_schema_name",
            value: "automotive_design",
        },
        evidence: "it wants 'AUTOMOTIVE_DESIGN_LF', and exporters write the schema's own name, \
                   'automotive_design'; 196 of 213 public exports break it",
        source: "the rule's text, and a survey of public AP214 exports",
    },
    Erratum {
        entries: &["ap214"],
        code: rule::GLOBAL_RULE,
        constraint: "subtype_mandatory_founded_item.wr1",
        kind: Kind::SchemaFault,
        case: Case::Is(&[
            "curve_style",
            "curve_style_font",
            "curve_style_font_pattern",
            "externally_defined_style",
            "fill_area_style",
            "point_style",
            "pre_defined_presentation_style",
            "presentation_style_assignment",
            "surface_side_style",
            "surface_style_boundary",
            "surface_style_control_grid",
            "surface_style_fill_area",
            "surface_style_parameter_line",
            "surface_style_segmentation_curve",
            "surface_style_silhouette",
            "surface_style_usage",
            "symbol_style",
            "text_style",
        ]),
        evidence: "it allows three kinds of founded item, but the same schema makes styles founded \
                   items too, so no file can have a colour; 189 of 213 public exports break it",
        source: "the schema's text, and a survey of public AP214 exports",
    },
    Erratum {
        entries: &["ap214"],
        code: rule::GLOBAL_RULE,
        constraint: "product_requires_id_owner.wr1",
        kind: Kind::NotFollowed,
        case: Case::NotUsedBy(&[
            "applied_organization_assignment",
            "applied_person_and_organization_assignment",
        ]),
        evidence: "it wants an organization assigned to each part in the role 'id owner', and an \
                   exporter of geometry knows of none to name; 124 of 213 public exports break it",
        source: "the rule's text, and a survey of public AP214 exports",
    },
    Erratum {
        entries: &["ap214"],
        code: data::DERIVED_VALUE,
        constraint: "conversion_based_unit.dimensions",
        kind: Kind::OtherEdition,
        case: Case::HeaderNames { version: 1 },
        evidence: "edition 3 derives the dimensions, and the header names edition 1; the schemas of \
                   that time have the file give them",
        source: "`conversion_based_unit` in AP203 edition 1 and in the PDM schema",
    },
    Erratum {
        entries: &["ap203", "ap203e2", "ap214", "ap242e1", "ap242e3"],
        code: rule::WHERE_RULE,
        constraint: "advanced_brep_shape_representation.wr3",
        kind: Kind::SchemaFault,
        case: Case::AllBelow {
            attributes: &["items", "outer", "voids", "closed_shell_element", "cfs_faces"],
            entity: "face",
            subtype: "advanced_face",
        },
        evidence: "wr5 wants each void reversed, and the schema derives the faces of a reversed shell \
                   as oriented faces, which this rule forbids; so no solid with a void can meet both",
        source: "`oriented_closed_shell` and `face_reversed` in the schema; N11273 no longer has the rule",
    },
    Erratum {
        entries: &["ap242e1", "ap242e3", "ap242"],
        code: rule::WHERE_RULE,
        constraint: "tessellated_item.wr1",
        kind: Kind::NotFollowed,
        case: Case::AllAbove {
            through: "representation_item",
            entity: "representation",
            allowed: &["tessellated_shape_representation", "draughting_model"],
        },
        evidence: "it allows a tessellated item only in a tessellated shape representation, but a \
                   tessellated annotation stands in a draughting model",
        source: "`tessellated_annotation_occurrence` in the schema, and NIST's PMI test models",
    },
    Erratum {
        entries: &["ap242"],
        code: data::ATTRIBUTE_TYPE,
        constraint: "datum_target.the_datum",
        kind: Kind::SchemaFault,
        case: Case::Always,
        evidence: "the attribute is declared to hold datums, and its derivation gives the \
                   relationships that lead to them",
        source: "`datum_target` in the schema",
    },
];

/// Whether a schema of this name may have some.
pub fn are_known_in(schema: &str) -> bool {
    let mut entries =
        ERRATA.iter().flat_map(|erratum| erratum.entries).filter_map(|name| super::named(name));
    entries.any(|entry| entry.schema.eq_ignore_ascii_case(schema))
}

impl Kind {
    /// A word that programs can rely on.
    pub fn word(self) -> &'static str {
        match self {
            Kind::SchemaFault => "schema-fault",
            Kind::NotFollowed => "not-followed",
            Kind::OtherEdition => "other-edition",
        }
    }
}

impl Erratum {
    /// What a finding says of it.
    pub fn text(&self) -> String {
        let kind = match self.kind {
            Kind::SchemaFault => "the schema contradicts itself",
            Kind::NotFollowed => "exporters do not follow this rule",
            Kind::OtherEdition => "the editions differ here",
        };
        format!(
            "a known fault of the schema, not of the file ({kind}): {}. Source: {}",
            self.evidence, self.source
        )
    }
}
