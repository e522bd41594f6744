//! `complexity` and `distance`.

use super::{assert_shows, json};
use crate::support::{Folder, noise, text};
use kolmogorov_demo::lambda::{Limits, Program};
use serde_json::{Value, json};

#[test]
fn a_files_bound_is_the_best_stream_and_its_codecs_name() {
    let folder = Folder::with(&[("text", &text(3000))]);
    let found = json(folder.ok("complexity text --json"));
    let best = found["codec"].as_str().unwrap();
    let packed = folder.ok(&format!("compress --raw -c -a {best} text"));
    assert_eq!(found["upper_bound_bits"], 8 * (packed.len() + best.len() + 1));
    let (bounds, refused) =
        (found["bounds"].as_array().unwrap(), found["refused"].as_array().unwrap());
    let encoders = bitpress::catalog::codecs().filter(|codec| codec.encodes());
    assert_eq!(bounds.len() + refused.len(), encoders.count() + 1);
    let bits = |bound: &Value| bound["upper_bound_bits"].as_u64();
    assert_eq!(bounds.iter().filter_map(bits).min(), bits(&found));
}

#[test]
fn no_codec_shrinks_random_bits() {
    let found = json(Folder::with(&[]).ok("complexity --generator random-bits --json"));
    assert_eq!((&found["codec"], &found["upper_bound_bits"]), (&json!("none"), &json!(1_000_008)));
    assert_eq!(found["generator"]["parameter_bytes"], 12);
}

#[test]
fn short_strings_get_the_published_counts_and_a_program() {
    let folder = Folder::with(&[]);
    for (bits, count) in [("0", 2000), ("01", 508)] {
        let found = json(folder.ok(&format!("complexity --bits {bits} --states 2 --json")));
        assert_eq!((&found["count"], &found["total"]), (&json!(count), &json!(6088)));
        assert_eq!(found["proven"], true);
        let program = Program::new(found["program"].as_str().unwrap().parse().unwrap()).unwrap();
        assert_eq!(program.run(Limits::default()).unwrap().output.to_string(), bits);
    }
}

#[test]
fn a_spent_budget_is_reported() {
    let line = "complexity --bits 0110100 --states 2 --max-program-bits 12";
    let folder = Folder::with(&[]);
    let page = String::from_utf8(folder.ok(line)).unwrap();
    assert_shows(
        &page,
        &["No estimate", "stopped at its budget of 12 bits", "only an upper bound"],
    );
    let found = json(folder.ok(&format!("{line} --json")));
    assert_eq!((&found["count"], &found["estimate_bits"]), (&json!(0), &Value::Null));
    for wrong in
        ["--bits 012", "--bits 0 --states 5", "--bits 0 file", "--states 2", "--states 2 file"]
    {
        assert_eq!(
            folder.run(&format!("complexity {wrong}"), b"").status.code(),
            Some(2),
            "{wrong}"
        );
    }
}

#[test]
fn overlapping_files_cluster() {
    let noise = noise(9000);
    let files = [("a", &noise[..3000]), ("b", &noise[6000..]), ("c", &noise[1000..4000])];
    let folder = Folder::with(&files);
    let found = json(folder.ok("distance a b c --json"));
    let distance = |other: usize| found["matrix"][0][other].as_f64().unwrap();
    assert!(distance(0) < 0.1 && distance(1) > 0.95 && (distance(2) - 1.0 / 3.0).abs() < 0.1);
    assert_eq!(
        (&found["codec"], &found["joins"][0]["right"]),
        (&json!("cm"), &json!({ "file": 2 }))
    );
    assert_shows(&String::from_utf8(folder.ok("distance a b c")).unwrap(), &["├─ a|│ └─ c|└─ b|"]);
    folder.fails("distance a missing", "missing");
}

#[test]
fn a_codec_that_cannot_see_across_a_pair_is_warned_of() {
    let folder = Folder::with(&[("a", &noise(20_000)), ("b", &text(20_000)), ("c", &noise(500))]);
    let warnings = |line| String::from_utf8(folder.run(line, b"").stderr).unwrap();
    let narrow = warnings("distance -a gzip a b c");
    assert!(
        narrow.contains("a and b together exceed the window of gzip (32768 bytes)"),
        "{narrow}"
    );
    assert!(!narrow.contains("and c"));
    assert!(warnings("distance -a huffman a c").contains("from itself"));
}
