//! `docs/learning.md` shows what the command prints.

use super::{assert_shows, explain};

/// In the manual, `...` on a line of its own stands for lines left out.
#[test]
fn every_explanation_in_the_manual_is_what_the_command_prints() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/learning.md");
    let manual = std::fs::read_to_string(path).unwrap().replace('\r', "");
    let blocks = manual.split("```console\n").skip(1).filter_map(|rest| rest.split("```").next());
    let examples = blocks.flat_map(|block| block.split("$ bitpress ").skip(1));
    let examples = Vec::from_iter(examples.filter_map(|text| text.strip_prefix("explain ")));
    assert!(examples.len() > 10);
    for example in examples {
        let (line, shown) = example.split_once('\n').unwrap();
        let lines =
            shown.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ") + "|");
        let lines =
            String::from_iter(lines.map(|line| if line == "...|" { "\0".into() } else { line }));
        assert_shows(&explain(line), &Vec::from_iter(lines.split('\0')));
    }
}
