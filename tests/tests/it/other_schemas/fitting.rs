//! Schemas that do not fit say why.

use std::error::Error;
use std::panic::{AssertUnwindSafe, catch_unwind};

use express_runtime::ModelError;

use super::yard::*;
use super::{LIBRARY, dictionary, ports, read};

express_derive::include_schema!(
    "tests/it/other_schemas/library.exp",
    root("yard"),
    only("gate"),
    rename("yard", "gates")
);

/// An empty model of the module with one piece of its text replaced.
fn changed(old: &str, new: &str) -> express_runtime::Model {
    assert!(LIBRARY.contains(old), "{old}");
    let module = LIBRARY.split_inclusive("END_SCHEMA;").next().unwrap();
    read(&dictionary(&module.replace(old, new), "yard"), "")
}

fn mismatches(old: &str, new: &str) -> Vec<String> {
    match changed(old, new).as_schema::<Schema>() {
        Ok(_) => Vec::new(),
        Err(error) => error.mismatches().map(String::from).collect(),
    }
}

#[test]
fn each_kind_of_mismatch_is_named() {
    for (old, new, expected) in [
        ("days : INTEGER", "days : REAL", "`hired.days` is `INTEGER`, but `REAL` in the model"),
        ("days : INTEGER", "weeks : INTEGER", "`hired.days` is missing in the model"),
        ("days : ", "days : OPTIONAL ", "`hired.days` is mandatory, but OPTIONAL in the model"),
        (
            "days : INTEGER;",
            "DERIVE days : INTEGER := 1;",
            "`hired.days` is no explicit attribute in the model",
        ),
        (
            "days : INTEGER;",
            "days : INTEGER; DERIVE SELF\\vehicle.label : STRING := '';",
            "`hired.label` is derived in the model",
        ),
        ("hired SUBTYPE OF (vehicle)", "hired", "`hired` is no subtype of `vehicle` in the model"),
        (
            "on_item : cargo",
            "on_item : amount",
            "`seal.on_item` is `cargo`, but `amount` in the model",
        ),
        (
            "pieces = INTEGER",
            "pieces = STRING",
            "`crate.size` is of the type `amount`, which the model defines otherwise",
        ),
    ] {
        assert_eq!(mismatches(old, new), [expected], "{new}");
    }
}

#[test]
fn a_narrower_type_fits() {
    for (old, new) in [
        ("width : REAL", "width : INTEGER"),
        ("width : REAL", "width : mass"),
        ("mark : STRING", "mark : STRING(8)"),
        ("LIST OF cargo", "SET [1:2] OF crate"),
        ("status : OPTIONAL", "status :"),
    ] {
        assert_eq!(mismatches(old, new), [""; 0], "{new}");
    }
}

#[test]
fn only_what_has_a_type_must_fit() {
    let model = changed("days : INTEGER", "weeks : INTEGER");
    assert!(model.as_schema::<gates::Schema>().is_ok());
    // The two share a table, and the first must not vouch for the second.
    assert!(model.as_schema::<Schema>().is_err());
}

fn stranger() -> express_runtime::Model {
    read(&dictionary("SCHEMA other; ENTITY thing; END_ENTITY; END_SCHEMA;", "other"), "#1=THING();")
}

#[test]
fn the_error_works_with_the_question_mark_and_gives_the_model_back() {
    fn typed(model: express_runtime::Model) -> Result<Model, Box<dyn Error + Send + Sync>> {
        Ok(model.into_schema()?)
    }
    assert_eq!(
        typed(stranger()).unwrap_err().to_string(),
        "the bindings of `yard` do not fit a model of `other`: \
         the model's schema has none of their entities, such as `place`"
    );
    assert_eq!(stranger().into_schema::<Schema>().unwrap_err().into_model(), stranger());
}

#[test]
fn a_model_that_is_swapped_in_never_quietly_answers_none() {
    let mut model = Model::new();
    let quay = model.insert(Place::new("quay".into()));
    let [port, ..] = ports();
    *model = port;
    assert_eq!(model.iter::<Vehicle>().len(), 2);

    *model = stranger();
    assert_eq!(model.set(quay, Place::NAME, String::new()), Err(ModelError::OtherSchema));
    let panic = catch_unwind(AssertUnwindSafe(|| model.iter::<Vehicle>().len())).unwrap_err();
    assert!(panic.downcast_ref::<String>().unwrap().contains("do not fit a model of `other`"));
}
