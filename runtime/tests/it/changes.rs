//! Pushing and deleting, and the indexes that follow every change.

use express_runtime::{Instance, InstanceId, Model, ModelError, Value};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngAlgorithm, TestRng, TestRunner};

use crate::fleet::{self, file, findings, read, written};

fn id(model: &Model, name: u64) -> InstanceId {
    model.by_name(name).unwrap().id()
}

/// All that the indexes say.
fn indexes(model: &Model) -> Vec<String> {
    let names = |all: &mut dyn Iterator<Item = Instance<'_>>| {
        format!("{:?}", all.map(|it| it.name()).collect::<Vec<_>>())
    };
    let mut all = Vec::new();
    for entity in model.dictionary().entities() {
        let instances = model.instances_of(entity.id());
        all.extend([
            instances.len().to_string(),
            names(&mut instances.clone()),
            names(&mut instances.rev()),
        ]);
    }
    for instance in model.instances() {
        all.extend(instance.used_in().map(|it| {
            format!("{} {} {:?} {}", instance.name(), it.user.name(), it.attribute, it.count)
        }));
    }
    all
}

fn apply(
    model: &mut Model,
    ids: &mut Vec<InstanceId>,
    [kind, a, b, c]: [usize; 4],
) -> Result<(), ModelError> {
    let [a, b, c] = [a, b, c].map(|at| ids[at % ids.len()]);
    match kind % 12 {
        0 => ids.push(model.create(&["boat"], [])?),
        1 => ids.push(model.create(&["car", "rental"], [])?),
        2 | 3 => ids.push(model.create(&["convoy"], [("members", [a, b, a].into())])?),
        4 => ids.push(model.reserve()),
        5 => model.set(a, "members", [b, c])?,
        6 | 7 => model.push(a, "members", b)?,
        8 => {
            let flotilla = model.dictionary().entity("flotilla").unwrap().id();
            model.replace(a, &[flotilla], [[b].into(), c.into()])?;
        }
        9 if kind % 2 == kind / 12 % 2 => model.remove(a)?,
        9 => model.delete(a)?,
        10 => drop(model.delete_deep(a)?),
        _ => ids.extend(model.import(&model.clone(), [a])?.iter().map(|pair| pair.1)),
    }
    Ok(())
}

#[test]
fn the_indexes_after_any_changes_are_those_of_a_rebuild() {
    let config = Config { cases: 40, failure_persistence: None, ..Config::default() };
    let changes = prop::collection::vec(any::<[usize; 4]>(), 1..120);
    let mut runner =
        TestRunner::new_with_rng(config, TestRng::deterministic_rng(RngAlgorithm::ChaCha));
    let outcome = runner.run(&changes, |changes| {
        let mut model = read(file("#1=BOAT('a',$,1.);\n#2=CONVOY((#1,#9),#2);"));
        let mut ids = vec![id(&model, 1), id(&model, 2)];
        for change in changes {
            // A clone has no indexes, and builds its own.
            let before = model.clone();
            prop_assert_eq!(indexes(&model), indexes(&before));
            if apply(&mut model, &mut ids, change).is_err() {
                prop_assert_eq!(&model, &before);
            }
        }
        prop_assert_eq!(indexes(&model), indexes(&model.clone()));
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn pushing_keeps_order_through_growth_and_compaction() {
    let mut model = read(file("#1=NOTE($,$,$,$,$);\n#2=HOLDER(());\n#3=HOLDER(DISTANCE(1.));"));
    let (note, holder) = (id(&model, 1), id(&model, 2));
    // Beyond 65,535 elements a list is stored in another way.
    for number in 0..70_000 {
        model.push(holder, "content", number).unwrap();
        if number < 2 {
            model.push(note, "grid", [number, 5]).unwrap();
        }
    }
    let content = model.get(holder).unwrap().get("content").unwrap().as_list().unwrap();
    assert!(content.iter().map(|value| value.as_integer().unwrap()).eq(0..70_000));
    assert_eq!(model.get(note).unwrap().to_string(), "#1=NOTE($,$,$,((0.,5.),(1.,5.)),$);");

    model.set(holder, "content", [1]).unwrap();
    model.push(holder, "content", 2).unwrap();
    assert_eq!(model.get(holder).unwrap().to_string(), "#2=HOLDER((1,2));");
    assert_eq!(model.push(note, "done", true), Err(ModelError::Unreadable("done".into())));
    assert!(model.push(id(&model, 3), "content", 1).is_err());
}

#[test]
fn deleting_leaves_no_dangling_reference() {
    let mut model = read(file(
        "#1=BOAT('a',$,1.);\n#2=BOAT('b',$,1.);\n#3=BOAT('c',$,1.);\n#4=CONVOY((#1,#2,#3),$);\n\
         #5=NOTE(#1,$,$,$,$);\n#6=HOLDER(((#1,#2),#1));",
    ));
    model.delete(id(&model, 1)).unwrap();
    let expected = "#2=BOAT('b',$,1.);\n#3=BOAT('c',$,1.);\n#4=CONVOY((#2,#3),$);\n#5=NOTE($,$,$,$,$);\n#6=HOLDER(((#2)));";
    assert_eq!((written(&model), findings(&model)), (file(expected), vec![]));
    model.delete(id(&model, 2)).unwrap();
    assert_eq!(findings(&model), ["aggregate-size #4 members"]);
}

#[test]
fn what_cannot_be_detached_is_refused() {
    let anchored = file("#1=BOAT('a',$,1.);").replace("DATA;", "ANCHOR;\n<a>=#1;\nENDSEC;\nDATA;");
    for (text, expected) in [
        (file("#1=BOAT('a',$,1.);\n#2=HOLDER(#1);\n#3=!OWN(#1);"), ModelError::Malformed(3)),
        (file("#1=BOAT('a',$,1.);\n#3=HOLDER(#1,,);"), ModelError::Malformed(3)),
        (anchored, ModelError::Anchored("<a>".into())),
    ] {
        let mut model = read(&text);
        assert_eq!((model.delete(id(&model, 1)), written(&model)), (Err(expected), text));
    }
}

#[test]
fn a_deep_deletion_takes_cycles_and_spares_what_is_shared() {
    let mut model = read(file(
        "#1=HOLDER((#2,#4));\n#2=HOLDER((#3));\n#3=HOLDER((#2,#6));\n#4=HOLDER((#5,#1));\n#5=HOLDER($);\n\
         #6=HOLDER($);\n#7=HOLDER(#4);",
    ));
    let expected = [1, 2, 3, 6].map(|name| id(&model, name));
    assert_eq!(model.delete_deep(expected[0]).unwrap(), expected);
    assert_eq!(written(&model), file("#4=HOLDER((#5));\n#5=HOLDER($);\n#7=HOLDER(#4);"));
}

#[test]
fn an_import_keeps_sharing_cycles_and_free_names() {
    let source = read(file(
        "#1=CONVOY((#2,#2),#3);\n#2=BOAT('a',$,1.);\n#3=CONVOY((#2,#9),#1);\n#4=CAR('b',$);\n#5=!OWN(#2);",
    ));
    let mut model = read(file("#2=CAR('own',$);"));
    let imported = model.import(&source, [id(&source, 1), id(&source, 5)]).unwrap();
    let expected = "#2=CAR('own',$);\n#1=CONVOY((#10,#10),#3);\n#3=CONVOY((#10,#9),#1);\n#5=!OWN(#10);\n#10=BOAT('a',$,1.);";
    assert_eq!(written(&model), file(expected));
    assert_eq!(
        (imported.get(id(&source, 2)), imported.get(id(&source, 4))),
        (Some(id(&model, 10)), None)
    );
    let names: Vec<_> = model.by_name(3).unwrap().references().map(|it| it.name()).collect();
    assert_eq!(names, [10, 1]);

    let broken = read(file("#1=HOLDER(#2);\n#2=HOLDER(,);"));
    assert_eq!(model.import(&broken, [id(&broken, 1)]).unwrap_err(), ModelError::Malformed(2));
    assert_eq!(model.import(&broken, [id(&source, 1)]).unwrap_err(), ModelError::NoSuchInstance);
    assert_eq!(written(&model), file(expected));
}

#[test]
fn an_import_takes_along_what_the_reference_section_says() {
    let with = |references: &str, records| {
        file(records).replace("DATA;", &format!("REFERENCE;\n{references}\nENDSEC;\nDATA;"))
    };
    let source = read(with("#2=<a.stp#x>;\n@3=<a.stp#y>;", "#1=HOLDER((#2,@3));"));
    let mut model = fleet::model();
    for _ in 0..2 {
        model.import(&source, source.instances()).unwrap();
    }
    let references = "#2=<a.stp#x>;\n@3=<a.stp#y>;\n#5=<a.stp#x>;\n@6=<a.stp#y>;";
    assert_eq!(written(&model), with(references, "#1=HOLDER((#2,@3));\n#4=HOLDER((#5,@6));"));
    assert_eq!(
        model
            .by_name(4)
            .unwrap()
            .get("content")
            .unwrap()
            .as_list()
            .unwrap()
            .get(1)
            .unwrap()
            .to_value(),
        Value::External("@6".into())
    );
}
