//! Statements, procedures, and what assignment does to a value.

use express_dictionary::Tables;
use super::{model, schema, table};

#[test]
fn control_flow() {
    let functions = "
        FUNCTION branch(c : LOGICAL) : STRING;
          IF c THEN RETURN ('then'); ELSE RETURN ('else'); END_IF;
        END_FUNCTION;
        FUNCTION pick(x : INTEGER) : STRING;
          CASE x OF 1, 2 : RETURN ('few'); 2, 3 : BEGIN ; RETURN ('some'); END; 4 : ; OTHERWISE : RETURN ('other'); END_CASE;
        END_FUNCTION;
        FUNCTION steps(a, b, c : NUMBER) : LIST OF NUMBER;
          LOCAL seen : LIST OF NUMBER := []; END_LOCAL;
          REPEAT i := a TO b BY c; seen := seen + i; b := 0; END_REPEAT;
          RETURN (seen);
        END_FUNCTION;
        FUNCTION loops(w, u : LOGICAL) : LIST OF INTEGER;
          LOCAL seen : LIST OF INTEGER := []; END_LOCAL;
          REPEAT i := 1 TO 9 WHILE w UNTIL u;
            IF i = 2 THEN SKIP; END_IF;
            REPEAT; ESCAPE; END_REPEAT;
            IF i = 4 THEN ESCAPE; END_IF;
            seen := seen + i;
          END_REPEAT;
          RETURN (seen);
        END_FUNCTION;
        FUNCTION fib(x : INTEGER) : INTEGER;
          IF x < 2 THEN RETURN (x); END_IF; RETURN (fib(x - 1) + fib(x - 2));
        END_FUNCTION;";
    table(functions, "
        [branch(TRUE), branch(FALSE), branch(UNKNOWN), branch(?)] => ['then', 'else', 'else', 'else']
        [pick(2), pick(3), pick(4), pick(5), pick(?)] => ['few', 'some', ?, 'other', 'other']
        steps(1, 3, 1) => [1, 2, 3]
        steps(5, 1, -2) => [5, 3, 1]
        steps(2, 1, 1) => []
        steps(1, 2, 0.5) => [1, 1.5, 2.0]
        steps(1, ?, 1) => []
        steps(9223372036854775807, 9223372036854775807, 1) => [9223372036854775807]
        steps(1, 2, 0) => !increment 0
        loops(TRUE, FALSE) => [1, 3]
        loops(TRUE, UNKNOWN) => [1, 3]
        loops(TRUE, TRUE) => [1]
        loops(UNKNOWN, FALSE) => []
        fib(80) => 23416728348467685
    ");
}

#[test]
fn procedures_aliases_and_nested_declarations() {
    let functions = "
        PROCEDURE swap(VAR a, b : GENERIC : t; unchanged : INTEGER);
          LOCAL c : GENERIC : t := a; END_LOCAL;
          a := b; b := c; unchanged := 0; RETURN; a := ?;
        END_PROCEDURE;
        FUNCTION swapped(x : LIST OF INTEGER) : LIST OF INTEGER;
          swap(x[1], x[2], x[3]); RETURN (x);
        END_FUNCTION;
        FUNCTION edited(x : LIST OF INTEGER; after, gone : INTEGER) : LIST OF INTEGER;
          INSERT(x, SIZEOF(x) + 5, after); REMOVE(x, gone); RETURN (x);
        END_FUNCTION;
        FUNCTION aliased(x : LIST OF LIST OF INTEGER) : LIST OF LIST OF INTEGER;
          LOCAL i : INTEGER := 1; END_LOCAL;
          ALIAS row FOR x[i]; i := 2; row[1] := 8; x[1][2] := 9; row := row + row[2]; END_ALIAS;
          RETURN (x);
        END_FUNCTION;
        FUNCTION outer(x : INTEGER) : INTEGER;
          TYPE side = ENUMERATION OF (near, far); END_TYPE;
          ENTITY pair; a, b : INTEGER; END_ENTITY;
          FUNCTION inner(y : INTEGER) : INTEGER; RETURN (x * y + total); END_FUNCTION;
          PROCEDURE bump; total := total + 100; END_PROCEDURE;
          LOCAL total : INTEGER := 0; both : pair := pair(1, 2); END_LOCAL;
          bump; total := total + inner(both.b);
          IF near < far THEN RETURN (total); END_IF;
        END_FUNCTION;";
    table(
        functions,
        "
        swapped(lst) => [1, 3, 3]
        edited(lst, 0, 4) => [8, 3, 1]
        edited(lst, 3, 1) => [1, 3, 8]
        edited(lst, 4, 1) => !position 4 is out of range
        edited(lst, 0, 5) => !position 5 is out of range
        edited(?, 0, 1) => ?
        aliased(grid) => [[8, 9, 9], [3]]
        [outer(1), outer(2)] => [202, 204]
    ",
    );
}

#[test]
fn assignment_converts_and_copies() {
    let functions = "
        FUNCTION gathered(x : AGGREGATE OF GENERIC : t) : SET OF GENERIC : t;
          LOCAL all : SET OF GENERIC : t := []; END_LOCAL;
          REPEAT i := LOINDEX(x) TO HIINDEX(x); all := all + x[i]; END_REPEAT;
          RETURN (all);
        END_FUNCTION;
        FUNCTION based(x : LIST OF INTEGER; low : INTEGER) : ARRAY OF INTEGER;
          LOCAL res : ARRAY [low:low + SIZEOF(x) - 1] OF INTEGER; END_LOCAL;
          res := [x[1]];
          REPEAT i := 2 TO SIZEOF(x); res[low + i - 1] := x[i]; END_REPEAT;
          RETURN (res);
        END_FUNCTION;
        FUNCTION filled(at : INTEGER) : ARRAY OF ARRAY OF INTEGER;
          LOCAL res : ARRAY [0:1] OF ARRAY [2:3] OF INTEGER; END_LOCAL;
          res[at][3] := 5; RETURN (res);
        END_FUNCTION;
        FUNCTION rows : LIST OF LIST OF INTEGER;
          LOCAL res : LIST [0:7] OF LIST OF INTEGER := []; END_LOCAL;
          res := res + [1, 2]; res[2] := [HIBOUND(res)]; RETURN (res);
        END_FUNCTION;
        FUNCTION moved(x : point) : LIST OF point;
          LOCAL y : point := x; z : point; END_LOCAL;
          y.at[1] := 9; y\\item.name[1] := 'yy'; z.name := 'z'; RETURN ([x, y, z]);
        END_FUNCTION;
        FUNCTION as_distance(x : REAL) : distance; RETURN (x); END_FUNCTION;";
    table(
        functions,
        "
        gathered(lst) => [3, 1]
        gathered(window) => [40, 50]
        s_of(id(lst)) => [3, 1]
        l_of(id(s_of([1]))) + 1 => [1, 1]
        [based(lst, 0)[0], based(lst, 0)[2], LOINDEX(based(lst, -5))] => [3, 3, -5]
        filled(1) => [[?, ?], [?, 5]]
        filled(2) => !position 2 is out of range
        rows => [[1, 2], [7]]
        moved(p)[2] => point('yy', [9.0, 2.0])
        moved(p)[1].at => [1.0, 2.0]
        moved(p)[3] => point('z', ?)
        as_distance(1) => 1.0
        'S.DISTANCE' IN TYPEOF(as_distance(1)) => TRUE
        'S.RADIUS' IN TYPEOF(as_distance(r)) => TRUE
    ",
    );
}

#[test]
fn the_example_on_the_page_about_the_engine_is_true() {
    let page = include_str!("../../../../docs/engine.md").replace("\r\n", "\n");
    let block = |start: &str| page.split_once(start).unwrap().1.split("```").next().unwrap();
    let dictionary = schema(block("```express\n"));
    let rules = express_dictionary::code::Rules::decode(dictionary.defs()).unwrap();
    for (at, op) in rules.units[0].ops.iter().enumerate() {
        let name = format!("{op:?}");
        assert!(
            page.contains(&format!("| {at} | `{}` |", name.split('(').next().unwrap())),
            "{name}"
        );
    }
    let report = model(&dictionary, "#1=BOAT(1.5,('Ann'));").validate();
    assert_eq!(report.to_string(), block("That makes the finding:\n\n```text\n"));
}
