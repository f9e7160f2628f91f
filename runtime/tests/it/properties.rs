//! Seeded property tests of Part 21.

use express_runtime::{Bits, Logical, Model, Value};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::fleet::{self, file, read, written};

fn finite() -> impl Strategy<Value = f64> {
    let short =
        (any::<i32>(), -25..25).prop_map(|(digits, power)| f64::from(digits) * 10f64.powi(power));
    prop_oneof![any::<u64>().prop_map(f64::from_bits), short]
        .prop_filter("finite", |real| real.is_finite())
}

fn value() -> impl Strategy<Value = Value> {
    let tricky =
        prop::sample::select(vec!["'", "\\", "\\X2\\", "\\S\\", ";", "/*", "\n#1=", "é", "S"]);
    let leaf = prop_oneof![
        prop::sample::select(vec![Value::Unset, Logical::Unknown.into(), Value::item("A_1")]),
        any::<i64>().prop_map(Value::from),
        finite().prop_map(Value::from),
        prop::collection::vec(any::<char>(), 0..12)
            .prop_map(|chars| String::from_iter(chars).into()),
        prop::collection::vec(tricky, 0..6).prop_map(|pieces| pieces.concat().into()),
        prop::collection::vec(any::<bool>(), 0..20).prop_map(|bits| Bits::from_iter(bits).into()),
    ];
    leaf.prop_recursive(4, 24, 5, |inner| {
        prop_oneof![
            prop::collection::vec(inner.clone(), 0..5).prop_map(Value::List),
            inner.prop_map(|value| Value::named("SOME_TYPE", value)),
        ]
    })
}

fn holders(values: &[Value]) -> Model {
    let mut model = fleet::model();
    for value in values {
        model.create(&["holder"], [("content", value.clone())]).unwrap();
    }
    model
}

/// A sound file with a few pieces put in or taken out.
fn damaged() -> impl Strategy<Value = Vec<u8>> {
    let pieces: Vec<&[u8]> = vec![
        b"'",
        b";",
        b"/*",
        b"*/",
        b"(",
        b")",
        b"\n",
        b"\r",
        b"#5=",
        b"\n#6=",
        b"\\",
        b"\\S\\",
        b"\xE9",
        b"\xC3",
        b"ENDSEC;",
        b"DATA;",
        b"ANCHOR;",
        b"<",
        b"\"",
        b".",
        b"e",
        b",",
        b"END-ISO-10303-21;",
        b"",
        b"",
    ];
    let edit = (any::<prop::sample::Index>(), 0..4usize, prop::sample::select(pieces));
    prop::collection::vec(edit, 0..5).prop_map(|edits| {
        let records = "#1=BOAT('é;#8=X',2,1.5E3);\n/* #9=Y(); */\n#2=(CAR()RENTAL(4.)VEHICLE('it''s',$));\n\
                       #3=CONVOY((#1,#2,#4),#3);\n#4=HIRE_CAR('\\X2\\00E9\\X0\\',*,1.);\r\n\
                       #7=NOTE(SPAN(1.),.U.,.T.,((1.,$)),\"0F\");";
        let mut bytes = file(records).into_bytes();
        for (at, removed, piece) in edits {
            let at = at.index(bytes.len());
            bytes.splice(at..bytes.len().min(at + removed), piece.iter().copied());
        }
        bytes
    })
}

/// All that can be seen of reading some bytes.
fn outcome(mut bytes: &[u8], block: usize, threads: usize) -> String {
    match Model::read_in_blocks(&fleet::dictionary(), &mut bytes, block, threads) {
        Ok(model) => {
            model.write_json(std::io::sink()).unwrap();
            let columns: Vec<_> = model.validate().iter().map(|finding| finding.column).collect();
            format!("{}{}{columns:?}", written(&model), model.validate())
        }
        Err(error) => error.to_string(),
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(21), failure_persistence: None, ..Default::default() })]

    #[test]
    fn values_survive_writing_and_reading(values in prop::collection::vec(value(), 1..4)) {
        let model = holders(&values);
        let text = written(&model);
        let again = read(&text);
        let contents: Vec<_> = again.instances().map(|i| i.get("content").unwrap().to_value()).collect();
        prop_assert_eq!(contents, values);
        prop_assert_eq!(&again, &model);
        prop_assert_eq!(written(&again), text);
    }

    #[test]
    fn reals_are_read_as_the_nearest(whole: u32, fraction: u32, exponent in -30..30) {
        let text = format!("{}.{fraction}E{exponent}", whole >> (fraction % 32));
        let model = read(file(&format!("#1=HOLDER({text});")));
        prop_assert_eq!(model.by_name(1).unwrap().get("content").unwrap().as_real(), text.parse().ok());
    }

    #[test]
    fn a_line_may_break_anywhere(value in value(), width in 1..40usize) {
        let model = holders(&[value]);
        let text = written(&model).replace('\n', "").replace("DATA;", "DATA;/*é*/").replace("2;1", "4;1");
        let lines: Vec<&[u8]> = text.as_bytes().chunks(width).collect();
        let wrapped = read(lines.join(&b"\r\n"[..]));
        prop_assert_eq!(written(&wrapped), written(&model).replace("2;1", "4;1"));
        prop_assert!(wrapped.validate().iter().all(|finding| finding.code == "unknown-type"));
    }

    #[test]
    fn neither_blocks_nor_threads_change_the_result(bytes in damaged(), block in 1..80usize, threads in 1..4usize) {
        prop_assert_eq!(outcome(&bytes, block, threads), outcome(&bytes, 1 << 20, 1));
    }
}
