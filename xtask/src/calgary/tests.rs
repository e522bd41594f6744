use super::*;

/// ASCII, LZ77 and LZMW, as if each of our codecs gave 3.5 and 3.25.
fn rows() -> [Row; 3] {
    let ours = Averages { mean: 3.5, weighted: 3.25 };
    [0, 3, 4].map(|index| Row { entry: &ENTRIES[index], ours })
}

#[test]
fn the_mean_counts_files_and_the_weighted_average_bytes() {
    assert_eq!(Averages::of(&[(100, 100), (700, 175)]), Averages { mean: 5.0, weighted: 2.75 });
}

#[test]
fn every_rows_codec_runs() {
    let files = [b"to be or not to be ".repeat(100)];
    for entry in ENTRIES {
        assert!(measure(entry.codec, &files).unwrap().mean < 4.0, "{}", entry.codec);
    }
}

#[test]
fn the_table_says_which_rows_are_not_reached() {
    let text = table::aligned(&rows());
    let table = "\
family        scheme  published  ours   mean  weighted  verdict
Symbol codes  ASCII        7.00  pack  3.500     3.250  not comparable
Dictionaries  LZ77         3.94  lzss  3.500     3.250  reached
              LZMW         3.32  lzmw  3.500     3.250  not reached
";
    assert!(text.starts_with(table), "{text}");
    for note in
        ["1 of the 3 rows", "- LZMW is not reached, by 0.180.", "- ASCII is not comparable:"]
    {
        assert!(text.contains(note), "{text}");
    }
}

#[test]
fn markdown_has_a_row_for_each_scheme() {
    let text = table::markdown(&rows());
    let row = "| Dictionaries | LZ77 | 3.94 | `lzss` | 3.500 | 3.250 | reached |";
    assert_eq!(text.lines().nth(3), Some(row));
}

#[test]
fn bars_are_to_scale() {
    let svg = chart::svg(&rows());
    let width = |line: &str| line.split('"').nth(5).unwrap().parse::<f64>().unwrap();
    let bars: Vec<f64> =
        svg.lines().filter(|line| line.starts_with(r#"<rect x="150""#)).map(width).collect();
    assert_eq!((bars.len(), bars[0] / bars[1]), (6, 7.0 / 3.5));
}

#[test]
fn a_folder_without_the_corpus_is_refused() {
    let dir = tempfile::tempdir().unwrap();
    fs::write(dir.path().join("bib"), "not the real one").unwrap();
    let error = run(&Args { dir: dir.path().into(), format: Format::Table, svg: None });
    assert!(error.unwrap_err().to_string().contains("bib book1 book2"));
}
