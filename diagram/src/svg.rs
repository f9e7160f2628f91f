//! Writes a layout as SVG.
//!
//! Colours are presentation attributes, which every viewer knows and a page's style sheet can
//! override by class. The picture brings its own background, so it can be read on any other.

use std::collections::BTreeMap;
use std::fmt::{self, Display, Formatter, Write};

use express_parser::model::Target;

use crate::diagram::{Diagram, Emphasis, Line, Node, Partner, ReferenceId, Shape, Stroke};
use crate::font;
use crate::layout::{Frame, Geometry, Layout, Route};
use crate::pages::{Page, Sheet, Size};

const INK: &str = "#1f2328";
const PAPER: &str = "#ffffff";
const DASHES: &str = r#" stroke-dasharray="5 3""#;
const RADIUS: i32 = 4;

impl Layout<'_> {
    /// An SVG document that needs no other file. It can also stand inside HTML as it is.
    pub fn to_svg(&self) -> String {
        self.to_svg_with_links(|_| None)
    }

    /// As [`to_svg`](Self::to_svg), with each box a link to the address that `link` gives for its
    /// declaration or schema.
    pub fn to_svg_with_links(&self, link: impl Fn(Target) -> Option<String>) -> String {
        let Self { diagram, geometry } = self;
        Svg { diagram, geometry, is_page: false, sheet: None, link: &link, page_link: &|_| None }
            .to_string()
    }
}

impl Page {
    /// An SVG document that is one sheet of A4, with the page's title at its foot. Each page
    /// reference is a link to the address that `page_link` gives for the number of a page.
    pub fn to_svg(&self, page_link: impl Fn(usize) -> Option<String>) -> String {
        let Self { diagram, geometry, .. } = self;
        let sheet = Some(Sheet::around(Size::of(geometry)));
        Svg { diagram, geometry, is_page: true, sheet, link: &|_| None, page_link: &page_link }
            .to_string()
    }

    /// As [`to_svg`](Self::to_svg), but for a screen: only as large as the drawing, and with each
    /// box a link to the address that `link` gives for its declaration.
    pub fn to_svg_with_links(
        &self,
        link: impl Fn(Target) -> Option<String>,
        page_link: impl Fn(usize) -> Option<String>,
    ) -> String {
        let Self { diagram, geometry, .. } = self;
        Svg { diagram, geometry, is_page: true, sheet: None, link: &link, page_link: &page_link }
            .to_string()
    }
}

struct Svg<'a> {
    diagram: &'a Diagram,
    geometry: &'a Geometry,
    is_page: bool,
    sheet: Option<Sheet>,
    link: &'a dyn Fn(Target) -> Option<String>,
    page_link: &'a dyn Fn(usize) -> Option<String>,
}

impl Svg<'_> {
    /// The start of the document, and its background.
    fn start(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Size { width, height } = self.sheet.map_or(Size::of(self.geometry), |sheet| sheet.size);
        let size = format!(r#"width="{width}" height="{height}""#);
        let (outer_size, margin) = match self.sheet {
            Some(Sheet { millimetres: Size { width, height }, margin, .. }) => {
                (format!(r#"width="{width}mm" height="{height}mm""#), margin)
            }
            None => (size.clone(), 0),
        };
        // Lines that are one pixel wide are sharp on the middle of a pixel.
        writeln!(
            f,
            r#"<svg xmlns="http://www.w3.org/2000/svg" class="express-g" {outer_size} viewBox="-{margin}.5 -{margin}.5 {width} {height}" font-family="{}" font-size="{}" fill="{INK}">"#,
            font::FAMILY,
            font::SMALL
        )?;
        writeln!(f, "<title>{}</title>", Escaped(&self.diagram.title))?;
        let Some(Sheet { millimetres, .. }) = self.sheet else {
            return writeln!(f, r#"<rect class="paper" {size} rx="6" fill="{PAPER}"/>"#);
        };
        // Without this, a browser prints the sheet within margins of its own.
        let Size { width: across, height: down } = millimetres;
        writeln!(f, "<style>@page {{ size: {across}mm {down}mm; margin: 0 }}</style>")?;
        writeln!(f, r#"<rect class="paper" x="-{margin}" y="-{margin}" {size} fill="{PAPER}"/>"#)?;
        let title = &self.diagram.title;
        let left = (width - font::width(title, font::NAME)) / 2 - margin;
        text(f, title, font::NAME, left, height - 2 * margin)?;
        writeln!(f)
    }

    fn address(&self, node: &Node) -> Option<String> {
        match &node.partner {
            Some(Partner::Onto(id)) => {
                Some(format!("{}#{}", (self.page_link)(id.page)?, anchor(*id)))
            }
            _ => node.target.and_then(self.link),
        }
    }

    /// Lays a link over each page number of a reference. Links within its text would keep some
    /// viewers from pinning that to its width.
    fn links_back(&self, f: &mut Formatter<'_>, node: &Node, frame: Frame) -> fmt::Result {
        let Some(Partner::From(_, pages)) = &node.partner else { return Ok(()) };
        let mut pages = pages.iter().peekable();
        let rows = node.rows();
        let captions = i32::from(node.caption.is_some());
        let top = frame.y + (frame.height - (rows.len() as i32 + captions) * font::ROW) / 2;
        for (nth, row) in (0..).zip(rows) {
            let left = frame.x + (frame.width - font::width(row, font::SMALL)) / 2;
            let mut done = row.find('(').unwrap_or(0);
            while let Some(&&page) = pages.peek() {
                let digits = page.to_string();
                let Some(found) = row[done..].find(&digits) else { break };
                let x = left + font::width(&row[..done + found], font::SMALL) - 3;
                let width = font::width(&digits, font::SMALL) + 4;
                if let Some(address) = (self.page_link)(page) {
                    let (y, height) = (top + nth * font::ROW, font::ROW);
                    write!(
                        f,
                        r#"<a href="{}"><rect class="back" x="{x}" y="{y}" width="{width}" height="{height}" fill="none" pointer-events="all"/></a>"#,
                        Escaped(&address)
                    )?;
                }
                done += found + digits.len();
                pages.next();
            }
        }
        Ok(())
    }
}

/// The id of the box at which a page reference arrives.
fn anchor(id: ReferenceId) -> String {
    format!("reference.{}.{}", id.page, id.number)
}

impl Display for Svg<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let Self { diagram, geometry: Geometry { frames, routes, .. }, .. } = self;
        self.start(f)?;
        let lines = || diagram.lines.iter().zip(routes);

        writeln!(f, r#"<g class="lines" fill="none" stroke="{INK}">"#)?;
        let mut drawn: Vec<_> = lines().collect();
        drawn.sort_by_key(|(line, _)| line.trunk.is_some());
        drawn
            .chunk_by(|a, b| a.0.trunk == b.0.trunk)
            .try_for_each(|some| tree(f, some, self.is_page))?;
        writeln!(f, "</g>")?;
        for (node, &frame) in diagram.nodes.iter().zip(frames) {
            match self.address(node) {
                _ if node.shape == Shape::Junction => continue,
                Some(address) => {
                    write!(f, r#"<a href="{}">"#, Escaped(&address))?;
                    shape(f, node, frame)?;
                    f.write_str("</a>")?;
                }
                None => shape(f, node, frame)?,
            }
            self.links_back(f, node, frame)?;
            writeln!(f)?;
        }
        writeln!(f, r#"<g class="ends" fill="{PAPER}" stroke="{INK}">"#)?;
        let mut circled =
            lines().filter(|(line, _)| diagram.nodes[line.to].shape != Shape::Junction);
        circled.try_for_each(|(_, route)| circle(f, route))?;
        writeln!(f, "</g>\n<g class=\"labels\">")?;
        lines().enumerate().try_for_each(|(index, (line, route))| labels(f, index, line, route))?;
        writeln!(f, "</g>\n</svg>")
    }
}

/// Lines of one trunk, or of none. Those that a trunk crosses get a gap, so as not to seem branches.
fn tree(f: &mut Formatter<'_>, lines: &[(&Line, &Route)], is_page: bool) -> fmt::Result {
    if lines.iter().any(|(line, _)| line.trunk.is_some()) {
        write!(f, r#"<path class="gap" stroke="{PAPER}" stroke-width="7" d=""#)?;
        lines.iter().try_for_each(|(_, route)| path_data(f, route))?;
        writeln!(f, "\"/>")?;
    }
    if is_page
        && lines.iter().all(|(line, _)| line.trunk.is_some() && line.stroke == Stroke::Normal)
    {
        return without_overlap(f, lines);
    }
    for (line, route) in lines {
        let style = match line.stroke {
            Stroke::Normal => "",
            Stroke::Dashed => DASHES,
            Stroke::Thick => r#" stroke-width="3""#,
        };
        f.write_str("<path d=\"")?;
        path_data(f, route)?;
        writeln!(f, "\"{style}/>")?;
    }
    Ok(())
}

/// Draws each stretch of a trunk once. A page is shown at any scale, and where a line falls between
/// pixels, forty thin ones on top of each other look like a thick one.
fn without_overlap(f: &mut Formatter<'_>, lines: &[(&Line, &Route)]) -> fmt::Result {
    // By direction and by place across it, where each stretch starts and ends.
    let mut stretches = BTreeMap::<(char, i32), Vec<[i32; 2]>>::new();
    for pair in lines.iter().flat_map(|(_, route)| route.points.windows(2)) {
        let ((x, y), (next_x, next_y)) = (pair[0], pair[1]);
        let (key, mut ends) =
            if y == next_y { (('H', y), [x, next_x]) } else { (('V', x), [y, next_y]) };
        ends.sort_unstable();
        stretches.entry(key).or_default().push(ends);
    }
    f.write_str("<path d=\"")?;
    for ((direction, across), mut all) in stretches {
        all.sort_unstable();
        let mut done = i32::MIN;
        for [start, end] in all {
            let start = start.max(done);
            if start < end {
                let (x, y) = if direction == 'H' { (start, across) } else { (across, start) };
                write!(f, "M{x} {y}{direction}{end}")?;
                done = end;
            }
        }
    }
    writeln!(f, "\"/>")
}

fn path_data(f: &mut Formatter<'_>, route: &Route) -> fmt::Result {
    route.points.iter().take(1).try_for_each(|(x, y)| write!(f, "M{x} {y}"))?;
    route.points.windows(2).try_for_each(|pair| match (pair[0], pair[1]) {
        ((_, before), (x, y)) if before == y => write!(f, "H{x}"),
        (_, (_, y)) => write!(f, "V{y}"),
    })
}

fn circle(f: &mut Formatter<'_>, route: &Route) -> fmt::Result {
    let [.., (before, _), (x, y)] = route.points[..] else { return Ok(()) };
    writeln!(f, r#"<circle cx="{}" cy="{y}" r="{RADIUS}"/>"#, x + (before - x).signum() * RADIUS)
}

fn labels(f: &mut Formatter<'_>, index: usize, line: &Line, route: &Route) -> fmt::Result {
    let ((x, y), above) = (route.label, line.label.len().div_ceil(2) as i32);
    for (row, label) in (1 - above..).zip(&line.label) {
        text(f, label, font::SMALL, x, y + row * font::ROW - 4)?;
        writeln!(f)?;
    }
    let mark = line.trunk.filter(|trunk| trunk.id == index).and_then(|trunk| trunk.mark);
    if let (Some(mark), Some(&(x, y))) = (mark, route.points.first()) {
        text(f, &mark.to_string(), font::SMALL, x + 8, y - 5)?;
        writeln!(f)?;
    }
    Ok(())
}

fn shape(f: &mut Formatter<'_>, node: &Node, frame: Frame) -> fmt::Result {
    let Frame { x, y, width, height } = frame;
    let (emphasis, fill) = match node.emphasis {
        Emphasis::Focus => (" focus", "#fff3bf"),
        Emphasis::Plain => ("", PAPER),
        Emphasis::Border => (" border", "#eef0f3"),
    };
    write!(f, r#"<g class="box {}{emphasis}""#, node.shape.name())?;
    if let Some(Partner::From(id, _)) = node.partner {
        write!(f, r#" id="{}""#, anchor(id))?;
    }
    write!(f, r#"><g fill="{fill}" stroke="{INK}">"#)?;
    let dashes = if node.shape.is_dashed() { DASHES } else { "" };
    let round = format!(r#" rx="{}" ry="{}""#, width / 2, height / 2);
    let style = match node.shape {
        Shape::TotalOver => &round,
        Shape::Leaving | Shape::Arriving => r#" rx="10""#,
        _ => dashes,
    };
    write!(f, r#"<rect x="{x}" y="{y}" width="{width}" height="{height}"{style}/>"#)?;

    let rows = node.rows();
    let lift = (rows.len() as i32 - 1) * font::ROW / 2;
    let mut centre = x + width / 2;
    let mut middle = y + height / 2 - if node.caption.is_some() { font::ROW / 2 } else { 0 };
    match node.shape {
        Shape::Select | Shape::Enumeration | Shape::Simple => {
            let (bar, shift) = if node.shape == Shape::Select { (6, 3) } else { (width - 6, -3) };
            write!(f, r#"<path d="M{} {y}v{height}"{dashes}/>"#, x + bar)?;
            centre += shift;
        }
        Shape::Foreign(_) => {
            let (top, height) = (middle - 10 - lift, 20 + 2 * lift);
            write!(f, r#"<rect x="{x}" y="{top}" width="{width}" height="{height}" rx="10"/>"#)?;
        }
        Shape::Schema => {
            write!(f, r#"<path d="M{x} {}h{width}"/>"#, middle + 2)?;
            middle -= 9;
        }
        _ => {}
    }
    f.write_str("</g>")?;
    let mut centred = |words: &str, size: i32, baseline: i32| {
        text(f, words, size, centre - font::width(words, size) / 2, baseline)
    };
    for (nth, row) in (0..).zip(rows) {
        centred(row, node.shape.font_size(), middle - lift + nth * font::ROW + 4)?;
    }
    if let Some(caption) = &node.caption {
        centred(caption, font::SMALL, middle + lift + font::ROW + 6)?;
    }
    f.write_str("</g>")
}

fn text(f: &mut Formatter<'_>, text: &str, size: i32, x: i32, y: i32) -> fmt::Result {
    write!(f, r#"<text x="{x}" y="{y}" textLength="{}""#, font::width(text, size))?;
    if size != font::SMALL {
        write!(f, r#" font-size="{size}""#)?;
    }
    write!(f, r#" lengthAdjust="spacingAndGlyphs">{}</text>"#, Escaped(text))
}

struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|c| match c {
            '&' | '<' | '>' | '"' => write!(f, "&#{};", u32::from(c)),
            _ => f.write_char(c),
        })
    }
}
