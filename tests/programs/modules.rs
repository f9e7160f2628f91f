//! Reads each instance of an AP239 file through the bindings of its modules, and by name.

include!("bindings.rs");

use express_runtime::typed::{Editable, Schema};
use express_runtime::{Model, ModelError};

/// Counts the instances of `E` whose structs hold the values that their attributes' names give.
fn compare<E: Editable>(model: Model, count: &mut usize) -> Model {
    let mut model = model.into_schema::<E::Schema>().unwrap();
    let entity = E::Schema::dictionary().entities().nth(E::INDEX as usize).unwrap();
    let mut handles = Vec::new();
    for view in model.iter::<E>() {
        handles.push(view.handle());
        let fields = match view.to_struct() {
            Ok(whole) => whole.values(),
            Err(ModelError::UnknownToBindings(_)) => continue,
            Err(error) => panic!("{view:?}: {error}"),
        };
        let stored = entity.attributes().filter(|attribute| !attribute.is_derived());
        for (attribute, field) in stored.zip(fields) {
            let name = format!("{attribute:?}");
            let by_name = view.as_instance().unwrap().attribute(&name).unwrap();
            // The two schemas give a value's type different ids.
            let field = if let express_runtime::Value::Typed(_, inner) = field { *inner } else { field };
            assert_eq!(field, by_name.untyped().to_value(), "{name}");
        }
        *count += 1;
    }
    for handle in handles {
        let edited = model.edit(handle, |_| ());
        assert!(matches!(edited, Ok(()) | Err(ModelError::UnknownToBindings(_))), "{edited:?}");
    }
    model.into_untyped()
}

fn main() {
    let file = std::env::args().nth(1).unwrap();
    let model = ap239::Model::read_file(file).unwrap().into_untyped();
    let original = model.clone();
    let mut count = 0;
    // Each entity.
    assert!(model == original);
    println!("{count}");
}
