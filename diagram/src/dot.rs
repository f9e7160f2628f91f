//! Writes a diagram in Graphviz's DOT language, as near to EXPRESS-G as its shapes allow.

use crate::diagram::{Diagram, Emphasis, Line, Node, Shape, Stroke};

impl Diagram {
    /// The diagram in DOT, for Graphviz to lay out. No limit of size applies.
    pub fn to_dot(&self) -> String {
        let mut dot = format!(
            "digraph \"{}\" {{\n  rankdir=LR;\n  node [shape=box, fontname=Helvetica, fontsize=12];\n  \
             edge [arrowhead=odot, fontname=Helvetica, fontsize=11];\n",
            escaped(&self.title, "")
        );
        for (index, node) in self.nodes.iter().enumerate() {
            dot += &format!("  n{index} [{}];\n", node_attributes(node));
        }
        for (index, line) in self.lines.iter().enumerate() {
            dot += &self.edges(index, line);
        }
        dot + "}\n"
    }

    /// A marked trunk branches at a point of its own.
    fn edges(&self, index: usize, line: &Line) -> String {
        let (mut from, mut dot) = (format!("n{}", line.from), String::new());
        if let Some((id, mark)) = line.trunk.and_then(|trunk| Some((trunk.id, trunk.mark?))) {
            if id == index {
                dot = format!(
                    "  t{id} [shape=point];\n  {from} -> t{id} [label=\"{mark}\", penwidth=3, arrowhead=none];\n"
                );
            }
            from = format!("t{id}");
        }
        let mut attributes = vec![format!("label=\"{}\"", rows(&line.label, ""))];
        match line.stroke {
            Stroke::Normal => {}
            Stroke::Dashed => attributes.push("style=dashed".to_owned()),
            Stroke::Thick => attributes.push("penwidth=3".to_owned()),
        }
        if self.nodes[line.to].shape == Shape::Junction {
            attributes.push("arrowhead=none".to_owned());
        }
        dot + &format!("  {from} -> n{} [{}];\n", line.to, attributes.join(", "))
    }
}

fn node_attributes(node: &Node) -> String {
    // The fields of a record give the second bar of a box.
    let (shape, before, after) = match node.shape {
        Shape::Junction => return "shape=point".to_owned(),
        Shape::Entity | Shape::Defined | Shape::Foreign(_) => ("box", "", ""),
        Shape::TotalOver | Shape::Leaving | Shape::Arriving => ("ellipse", "", ""),
        Shape::Select => ("record", "{|", "}"),
        Shape::Enumeration | Shape::Simple => ("record", "{", "|}"),
        Shape::Schema => ("record", "", "|"),
    };
    let text = [&node.text].into_iter().chain(&node.caption);
    let label = rows(text, if shape == "record" { "{}|<>" } else { "" });
    let dashed = if node.shape.is_dashed() { ",dashed" } else { "" };
    let rounded = if matches!(node.shape, Shape::Foreign(_)) { ",rounded" } else { "" };
    let fill = match node.emphasis {
        Emphasis::Focus => "#fff3bf",
        Emphasis::Plain => "white",
        Emphasis::Border => "#eef0f3",
    };
    format!(
        "label=\"{before}{label}{after}\", shape={shape}, style=\"filled{dashed}{rounded}\", fillcolor=\"{fill}\""
    )
}

fn rows<'a>(rows: impl IntoIterator<Item = &'a String>, special: &str) -> String {
    rows.into_iter().map(|row| escaped(row, special)).collect::<Vec<_>>().join("\\n")
}

fn escaped(text: &str, special: &str) -> String {
    let mut escaped = String::new();
    for c in text.chars() {
        if matches!(c, '"' | '\\') || special.contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}
