//! The SVGs, read back by an XML parser.

use super::explain;
use crate::support::Folder;

/// Each label, with its place. Nothing but shapes and labels may be in the picture.
fn labels(svg: &str) -> Vec<(String, f64, f64)> {
    let document = roxmltree::Document::parse(svg).unwrap();
    let elements = || document.descendants().filter(|node| node.is_element());
    let known = ["svg", "title", "rect", "line", "text"];
    assert!(elements().all(|node| known.contains(&node.tag_name().name())));
    let number = |node: roxmltree::Node, name| node.attribute(name).unwrap().parse().unwrap();
    let texts = elements().filter(|node| node.has_tag_name("text"));
    texts
        .map(|node| (node.text().unwrap_or("").into(), number(node, "x"), number(node, "y")))
        .collect()
}

fn place(labels: &[(String, f64, f64)], wanted: &str) -> (f64, f64) {
    let found = labels.iter().find(|(text, ..)| text == wanted);
    found.map(|&(_, x, y)| (x, y)).unwrap_or_else(|| panic!("no {wanted} in {labels:?}"))
}

#[test]
fn leaves_stand_in_the_order_and_at_the_depth_of_their_words() {
    let labels = labels(&explain("huffman -w t=10,a=5,e=15,h=3 --svg -"));
    let [e, h, a, t, root] = ["e", "h", "a", "t", "33"].map(|label| place(&labels, label));
    assert!(e.0 < h.0 && h.0 < a.0 && a.0 < t.0);
    assert!(root.1 < e.1 && e.1 < t.1 && t.1 < h.1 && h.1 == a.1);
    assert_eq!(place(&labels, "101").0, a.0);
}

#[test]
fn each_interval_has_a_bar_with_its_ends() {
    let labels = labels(&explain("arith -w a=.4,c=.4,r=.2 car --svg -"));
    // A boundary inside one bar is an end of the next, which is the last place that it stands.
    let lowest =
        |wanted| labels.iter().filter(|it| it.0 == wanted).map(|it| it.2).fold(0.0, f64::max);
    let heights = ["0", "0.6", "0.84", "0.712"].map(lowest);
    assert!(heights.is_sorted_by(|upper, lower| upper < lower));
    place(&labels, "● binary 0.1011 = 0.6875");
}

#[test]
fn markup_and_controls_stay_text() {
    for algorithm in ["huffman", "shannon-fano", "arith"] {
        let weights = "<script>=1,&=1,]]>=1,東=1,\x01=1,\u{ffff}=1";
        let labels = labels(&explain(&format!("{algorithm} -w '{weights}' --svg -")));
        for label in ["<script>", "&", "]]>", "東", r"\x01", r"\u{ffff}"] {
            place(&labels, label);
        }
    }
}

#[test]
fn a_picture_replaces_a_file_only_when_forced() {
    let folder = Folder::with(&[("tree.svg", b"mine")]);
    folder.fails("explain huffman abb --svg tree.svg", "-f overwrites");
    assert_eq!(folder.read("tree.svg"), b"mine");
    assert_eq!(
        folder.ok("explain huffman abb --svg tree.svg -f"),
        folder.ok("explain huffman abb")
    );
    assert_eq!(folder.read("tree.svg"), folder.ok("explain huffman abb --svg -"));
}
