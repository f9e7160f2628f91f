//! The schema that these tests share, as a dictionary image.

use express_dictionary::defs::Definitions;
use express_runtime::{Dictionary, Finding, Model};

/// ```text
/// TYPE distance = REAL;  TYPE span = distance;  TYPE label = STRING(8);
/// TYPE axis = ENUMERATION OF (u, v, other);
/// TYPE reading = SELECT (distance, axis, boat);  TYPE any = SELECT (reading, label);
/// ENTITY vehicle ABSTRACT SUPERTYPE OF (ONEOF (boat, car) ANDOR rental);
///   name : STRING;  seats : OPTIONAL INTEGER;
/// ENTITY boat SUBTYPE OF (vehicle);  draught : REAL;
/// ENTITY car SUBTYPE OF (vehicle);  SELF\vehicle.name RENAMED plate : label;
/// ENTITY rental SUBTYPE OF (vehicle);  rate : REAL;
/// ENTITY hire_car SUBTYPE OF (rental, car);  DERIVE SELF\vehicle.seats : INTEGER := 4;
/// ENTITY convoy;  members : SET [2:3] OF vehicle;  next : OPTIONAL convoy;
/// ENTITY flotilla SUBTYPE OF (convoy);  SELF\convoy.members : SET [2:3] OF boat;
/// ENTITY note;  about : OPTIONAL any;  along : OPTIONAL axis;  done : OPTIONAL BOOLEAN;
///   grid : OPTIONAL LIST OF ARRAY [1:2] OF OPTIONAL REAL;  mask : OPTIONAL BINARY(4) FIXED;
/// ENTITY holder;  content : OPTIONAL GENERIC;
/// ENTITY note; -- of the schema `other`, interfaced implicitly
/// ```
pub const IMAGE: &str = "express-dictionary 2
S fleet
S other
E vehicle 0 a -
a name - S
a seats o I
E boat 0 - 0
a draught - R
E car 0 - 0
a plate - t2 0.0
E rental 0 - 0
a rate - R
E hire_car 0 - 3,2
d - seats - I 0.1
E convoy 0 - -
a members - s- 2 3 e0
a next o e5
E flotilla 0 - 5
a members - s- 2 3 e1 5.0
E note 1 i -
E note 0 - -
a about o t5
a along o t3
a done o B
a grid o l- 0 ? ao 1 2 R
a mask o X=4
E holder 0 - -
a content o G
T distance 0 - = R
T span 0 - = t0
T label 0 - = S<8
T axis 0 - enum u,v,other
T reading 0 - select 1 0,3
T any 0 - select - 4,2
C - 0 ? |2 ^2 e1 e2 e3
rules
";

pub fn dictionary() -> Dictionary {
    Definitions::decode(IMAGE).and_then(Definitions::into_dictionary).unwrap()
}

pub fn model() -> Model {
    Model::new(&dictionary())
}

/// A file whose first record is on line 8.
pub fn file(records: &str) -> String {
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\n\
         FILE_NAME('','1970-01-01T00:00:00',(''),(''),'','','');\nFILE_SCHEMA(('FLEET'));\n\
         ENDSEC;\nDATA;\n{records}\nENDSEC;\nEND-ISO-10303-21;\n"
    )
}

pub fn read(file: impl AsRef<[u8]>) -> Model {
    Model::read(&dictionary(), file.as_ref()).unwrap()
}

pub fn written(model: &Model) -> String {
    let mut bytes = Vec::new();
    model.write(&mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// Each finding as `code #instance attribute`, as far as it has those.
pub fn findings(model: &Model) -> Vec<String> {
    let brief = |finding: Finding| {
        let parts = [
            Some(finding.code.into()),
            finding.instance.map(|n| format!("#{n}")),
            finding.attribute,
        ];
        parts.into_iter().flatten().collect::<Vec<_>>().join(" ")
    };
    model.validate().into_iter().map(brief).collect()
}
