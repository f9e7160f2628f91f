//! Typed access to what no valid file holds.

use express_runtime::ModelError;
use express_runtime::typed::AccessErrorKind::{self, *};

use crate::read;
use crate::zoo::*;

/// What `try_get` says of each attribute.
fn faults(view: View<'_, Sample>) -> [Option<AccessErrorKind>; 11] {
    macro_rules! each {
        ($($name:ident)*) => { [$(view.try_get(Sample::$name).err().map(|error| error.kind)),*] };
    }
    each!(TEXT SIZE COUNT FLAG MAYBE BITS PAINT GRID BRANCHES CONTENT NEXT)
}

#[test]
fn a_value_of_the_wrong_type_gives_a_stand_in_and_can_be_told() {
    let model = read("#1=SAMPLE(1,'a',1.5,.U.,1,'a',.BLUE.,(('a')),(1),EXTENT('a'),#2);#2=TOP(1);");
    let view = model.find::<Sample>(1).unwrap();
    assert_eq!(faults(view), [const { Some(WrongType) }; 11]);
    assert_eq!((view.text(), view.count(), view.paint()), ("", 0, Colour::Unreadable));
    assert!(view.size().is_nan() && view.next().is_none());
    assert!(view.grid().get(0).flatten().unwrap().get(0).unwrap().is_nan());
    assert_eq!((view.grid().to_vec(), view.content().to_select()), (None, None));
    let error = view.try_get(Sample::TEXT).unwrap_err();
    assert_eq!(error.to_string(), "`text` of #1 holds a value of another type");
}

#[test]
fn a_record_that_is_too_short_has_no_value_that_can_be_trusted() {
    let model = read("#1=SAMPLE('a');");
    let view = model.find::<Sample>(1).unwrap();
    assert_eq!(faults(view), [const { Some(Malformed) }; 11]);
    assert_eq!(view.text(), "");
    assert!(matches!(view.content().member(), AnythingMember::Unreadable(_)));
}

#[test]
fn navigation_goes_on_through_a_missing_instance() {
    let model = read("#1=UNIT(#9);#2=HOLDER(#9);");
    let missing = model.find::<Unit>(1).unwrap().dimensions();
    assert!(!missing.exists() && model.get(missing.handle()).is_none());
    assert_eq!((missing.of_length(), missing.validate()), (0, None));
    assert_eq!(missing.try_get(Powers::OF_LENGTH).unwrap_err().kind, NoInstance);
    assert_eq!(
        model.find::<Holder>(2).unwrap().try_get(Holder::CONTENT).unwrap_err().kind,
        Dangling
    );
}

#[test]
fn an_update_never_writes_a_stand_in_back() {
    let mut model = read("#1=TOP('one');");
    let handle = model.find::<Top>(1).unwrap().handle();
    assert_eq!(
        model.update(handle, Top::ID, |id| *id += 1),
        Err(ModelError::Unreadable("id".into()))
    );
    model.set(handle, Top::ID, 1).unwrap();
    assert!(model.validate().is_valid());
}
