//! Reads a picture back from its SVG, and checks that nothing in it hides anything else.

use roxmltree::{Document, Node};

#[derive(Clone, Copy, Debug)]
struct Area {
    left: i32,
    top: i32,
    right: i32,
    bottom: i32,
}

impl Area {
    fn between((x1, y1): (i32, i32), (x2, y2): (i32, i32)) -> Self {
        Self { left: x1.min(x2), top: y1.min(y2), right: x1.max(x2), bottom: y1.max(y2) }
    }

    fn overlaps(self, other: Self) -> bool {
        self.left < other.right
            && other.left < self.right
            && self.top < other.bottom
            && other.top < self.bottom
    }

    fn holds(self, other: Self) -> bool {
        self.left <= other.left
            && other.right <= self.right
            && self.top <= other.top
            && other.bottom <= self.bottom
    }
}

fn number(node: Node, name: &str) -> i32 {
    node.attribute(name).map_or(0, |value| value.parse().unwrap())
}

fn rectangle(node: Node) -> Area {
    let (x, y) = (number(node, "x"), number(node, "y"));
    Area::between((x, y), (x + number(node, "width"), y + number(node, "height")))
}

/// From the top of the capitals to the foot of the descenders.
fn text(node: Node) -> Area {
    let (x, y) = (number(node, "x"), number(node, "y"));
    Area::between((x, y - 9), (x + number(node, "textLength"), y + 3))
}

/// The corners of each piece of a path.
fn pieces(path: Node) -> Vec<Vec<(i32, i32)>> {
    path.attribute("d").unwrap().split('M').skip(1).map(corners).collect()
}

fn corners(data: &str) -> Vec<(i32, i32)> {
    let data = data.replace('H', " H").replace('V', " V");
    let mut words = data.split(' ');
    let mut next = || words.next().unwrap().parse().unwrap();
    let mut corners = vec![(next(), next())];
    for word in words {
        let ((x, y), to) = (corners[corners.len() - 1], word[1..].parse().unwrap());
        corners.push(if word.starts_with('H') { (to, y) } else { (x, to) });
    }
    corners
}

fn group<'a>(document: &'a Document, class: &'a str) -> impl Iterator<Item = Node<'a, 'a>> {
    let has_class =
        move |node: &Node| node.attribute("class").is_some_and(|all| all.starts_with(class));
    document.descendants().filter(has_class)
}

/// Boxes and labels are apart and inside the picture, names fit their boxes, circles touch a box,
/// and no line runs through a box or a label, or along a line that has another start.
pub fn assert_readable(svg: &str) {
    let document = Document::parse(svg).unwrap();
    let parts =
        |class| group(&document, class).flat_map(|all| all.children()).filter(Node::is_element);
    let mut things = Vec::new();
    for node in group(&document, "box") {
        let frame = rectangle(node.descendants().find(|it| it.has_tag_name("rect")).unwrap());
        let mut texts = node.children().filter(|it| it.has_tag_name("text"));
        assert!(texts.clone().all(|it| frame.holds(text(it))), "text leaves its box\n{svg}");
        things.push((frame, texts.next().unwrap().text().unwrap()));
    }
    for circle in parts("ends") {
        let (x, y) = (number(circle, "cx"), number(circle, "cy"));
        let reach = Area::between((x - 5, y), (x + 5, y));
        assert!(things.iter().any(|(frame, _)| frame.overlaps(reach)), "a loose circle\n{svg}");
    }
    things.extend(parts("labels").map(|label| (text(label), label.text().unwrap())));
    let page = rectangle(document.root_element());
    for (index, (area, name)) in things.iter().enumerate() {
        assert!(page.holds(*area), "`{name}` leaves the picture\n{svg}");
        let other = things[..index].iter().find(|other| other.0.overlaps(*area));
        assert!(other.is_none(), "`{name}` overlaps {other:?}\n{svg}");
    }

    let mut stretches: Vec<(Area, (i32, i32))> = Vec::new();
    for line in parts("lines").filter(|path| !path.has_attribute("class")).map(pieces) {
        let pairs = line.iter().flat_map(|piece| piece.windows(2));
        for stretch in pairs.map(|pair| Area::between(pair[0], pair[1])) {
            let crossed = things.iter().find(|thing| thing.0.overlaps(stretch));
            assert!(crossed.is_none(), "a line runs through {crossed:?}\n{svg}");
            let wide = match stretch.top == stretch.bottom {
                true => Area { top: stretch.top - 1, bottom: stretch.top + 1, ..stretch },
                false => Area { left: stretch.left - 1, right: stretch.left + 1, ..stretch },
            };
            let is_along = |(other, start): &&(Area, _)| {
                *start != line[0][0]
                    && (other.top == other.bottom) == (stretch.top == stretch.bottom)
                    && wide.overlaps(*other)
            };
            let along = stretches.iter().find(is_along);
            assert!(along.is_none(), "{stretch:?} runs along {along:?}\n{svg}");
            stretches.push((stretch, line[0][0]));
        }
    }
}
