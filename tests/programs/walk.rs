//! Times a walk over the faces of a STEP file, from each face down to the coordinates of its vertices.
//!
//! The module `own` has the bindings of the file's schema. With the feature `other`, the module of that
//! name has those of another schema, which see the same model through `as_schema`.

include!("bindings.rs");

use std::hint::black_box;
use std::time::{Duration, Instant};

const ROUNDS: usize = 200;

macro_rules! walk {
    ($bindings:ident, $model:expr) => {{
        use $bindings::*;
        let mut sum = 0.0;
        for face in $model.iter::<AdvancedFace>() {
            for bound in face.bounds() {
                let Some(edges) = bound.bound().downcast::<EdgeLoop>() else { continue };
                for edge in edges.edge_list() {
                    let vertex = edge.edge_element().edge_start().downcast::<VertexPoint>();
                    let point = vertex.and_then(|it| it.vertex_geometry().downcast::<CartesianPoint>());
                    let coordinates = point.into_iter().flat_map(|point| point.coordinates());
                    sum += coordinates.map(|length| *length).sum::<f64>();
                    sum += f64::from(u8::from(edge.orientation()));
                }
            }
        }
        sum
    }};
}

fn timed(walk: impl FnOnce() -> f64) -> Duration {
    let start = Instant::now();
    black_box(walk());
    start.elapsed()
}

/// Prints the nanoseconds of the fastest walk through each module. They take turns.
fn main() -> Result<(), Box<dyn std::error::Error>> {
    let model = own::Model::read_file(std::env::args().nth(1).ok_or("no file")?)?;
    #[cfg(feature = "other")]
    assert_eq!(walk!(own, model), walk!(other, model.as_schema::<other::Schema>()?));
    let mut fastest = [Duration::MAX; if cfg!(feature = "other") { 2 } else { 1 }];
    for _ in 0..ROUNDS {
        fastest[0] = fastest[0].min(timed(|| walk!(own, black_box(&model))));
        #[cfg(feature = "other")]
        {
            let borrowed = model.as_schema::<other::Schema>()?;
            fastest[1] = fastest[1].min(timed(|| walk!(other, black_box(borrowed))));
        }
    }
    fastest.iter().for_each(|time| println!("{}", time.as_nanos()));
    Ok(())
}
