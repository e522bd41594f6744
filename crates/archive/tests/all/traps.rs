//! The ways in which extractors have been caught.

use crate::build::*;
use crate::support::*;
use archive::{Archive, Existing, Limits, MAX_DEPTH};
use std::fs;
use std::os::unix::fs::{MetadataExt, symlink};
use std::path::Path;
use std::sync::Arc;

const BOTH: [Existing; 2] = [Existing::Keep, Existing::Replace];

/// Extracts into `in`, which `prepare` may fill, and sees that all around it is untouched. Returns
/// what is in it, and then each error.
fn outcome(bytes: &[u8], existing: Existing, prepare: impl Fn(&Path)) -> Vec<String> {
    let home = tempfile::tempdir().unwrap();
    let inside = home.path().join("in");
    fs::create_dir(&inside).unwrap();
    fs::write(home.path().join("secret"), "safe").unwrap();
    prepare(&inside);
    let report = extract(bytes, &inside, existing);
    let outside = listing(home.path()).into_iter().filter(|it| !it.starts_with("in/"));
    assert_eq!(Vec::from_iter(outside), ["secret=safe"]);
    let errors = report.failures.iter().map(|it| format!("{}: {}", it.index, it.error));
    listing(&inside).into_iter().chain(errors).collect()
}

#[test]
fn names_that_lead_out_are_refused_and_the_rest_come_out() {
    let elsewhere = tempfile::tempdir().unwrap();
    let absolute = format!("{}/evil", elsewhere.path().display());
    for (name, reason) in [
        ("../secret", "`..`"),
        ("a/../../secret", "`..`"),
        (r"..\secret", "`..`"),
        (".//./../secret", "`..`"),
        ("..", "`..`"),
        (&absolute, "absolute"),
        (&absolute.replace('/', r"\"), "absolute"),
        (r"C:\evil", "drive letter"),
        ("./C:/evil", "drive letter"),
        ("./.", "no name"),
    ] {
        for bytes in
            [zip(&[file(name, "x"), file("./b//c", "y")]), seven(&[(name, b"x"), ("./b//c", b"y")])]
        {
            let found = outcome(&bytes, Existing::Replace, |_| {});
            assert!(
                found.len() == 3 && found[..2] == ["b/", "b/c=y"] && found[2].contains(reason),
                "{found:?}"
            );
        }
    }
    assert_eq!(listing(elsewhere.path()), [""; 0]);
    assert!(
        outcome(&zip(&[file("..\0/x", "")]), Existing::Keep, |_| {})[0].contains("not one that")
    );
}

#[test]
fn nothing_is_written_through_a_link_of_the_archive() {
    let bytes =
        zip(&[file("up/secret", "x"), link("up", ".."), file("up-to", "y"), file("up/new/a", "x")]);
    for existing in BOTH {
        let through = "its path goes through a link or a file of the archive";
        assert_eq!(
            outcome(&bytes, existing, |_| {}),
            ["up->..", "up-to=y", &format!("0: {through}"), &format!("3: {through}")]
        );
    }
    let bytes = zip(&[link("a", "../secret"), file("a", "x")]);
    assert_eq!(outcome(&bytes, Existing::Replace, |_| {}), ["a=x"]);
}

#[test]
fn nothing_is_written_through_a_link_that_is_there() {
    let prepare = |inside: &Path| {
        symlink("..", inside.join("up")).unwrap();
        symlink("../secret", inside.join("soft")).unwrap();
        symlink("../new", inside.join("dangling")).unwrap();
        fs::hard_link(inside.join("../secret"), inside.join("hard")).unwrap();
    };
    let bytes = zip(&["up/secret", "soft", "dangling", "hard"].map(|name| file(name, "x")));
    let refusal = "0: up is a link, and links are not followed";
    assert_eq!(
        outcome(&bytes, Existing::Replace, prepare),
        ["dangling=x", "hard=x", "soft=x", "up->..", refusal]
    );
    let kept = ["dangling->../new", "hard=safe", "soft->../secret", "up->..", refusal];
    assert_eq!(
        outcome(&bytes, Existing::Keep, prepare),
        [&kept[..], &["1: it exists", "2: it exists", "3: it exists"]].concat()
    );
}

#[test]
fn of_two_entries_with_one_name_the_first_is_kept_or_the_last_replaces() {
    let bytes = zip(&[file("a", "one"), file("./a", "two"), file("d/", ""), file("d/", "")]);
    assert_eq!(
        outcome(&bytes, Existing::Keep, |_| {}),
        ["a=one", "d/", "1: an earlier entry has the same name"]
    );
    assert_eq!(outcome(&bytes, Existing::Replace, |_| {}), ["a=two", "d/"]);
}

#[test]
fn a_bad_entry_leaves_no_file_and_spares_the_old_one() {
    let bad = |name| Member { crc: 0, ..deflated(name, &text(600_000)) };
    let bytes = zip(&[bad("new"), bad("old"), file("folder", "x")]);
    for existing in BOTH {
        let found = outcome(&bytes, existing, |inside| {
            fs::write(inside.join("old"), "old").unwrap();
            fs::create_dir(inside.join("folder")).unwrap();
        });
        assert!(
            found.len() == 5
                && found[..2] == ["folder/", "old=old"]
                && found[2].starts_with("0: bad checksum"),
            "{found:?}"
        );
    }
}

#[test]
fn modes_come_back_without_special_bits_and_a_closed_folder_is_filled_first() {
    let with_mode = |name, mode| Member { mode: Some(mode), ..file(name, "") };
    let bytes = zip(&[
        with_mode("d/", 0o043_500),
        with_mode("d/run", 0o107_700),
        with_mode("pipe", 0o010_600),
        with_mode("./", 0o040_000),
    ]);
    let home = tempfile::tempdir().unwrap();
    extract(&bytes, home.path(), Existing::Keep).into_result().unwrap();
    let mode = |name| home.path().join(name).metadata().unwrap().mode();
    assert_eq!(["d", "d/run", "pipe"].map(mode), [0o040_500, 0o100_700, 0o100_600]);
    assert_eq!(mode(".") & 0o700, 0o700);
    fs::set_permissions(home.path().join("d"), home.path().metadata().unwrap().permissions())
        .unwrap();
}

#[test]
fn the_limit_on_output_is_for_all_entries_and_comes_before_any_writing() {
    let bytes = zip(&[file("a", "123"), file("b", "456")]);
    let home = tempfile::tempdir().unwrap();
    let within = |max_bytes| {
        let limits = Limits::default().with_max_output_bytes(max_bytes);
        let archive = Archive::with_limits(std::io::Cursor::new(&bytes), limits).unwrap();
        (
            archive.extract(home.path(), |_| true, Existing::Keep, &threads(1)).is_ok(),
            listing(home.path()).len(),
        )
    };
    assert_eq!([5, 6].map(within), [(false, 0), (true, 2)]);
}

#[test]
fn depth_and_link_targets_are_limited() {
    let bytes = zip(&[file("d/".repeat(MAX_DEPTH) + "f", ""), link("l", &"x".repeat(70_000))]);
    let found = outcome(&bytes, Existing::Keep, |_| {});
    assert!(found.len() == 2 && found.iter().all(|it| it.contains("limit reached")), "{found:?}");
}

#[test]
fn stopped_work_is_an_error() {
    let (bytes, home) = (zip(&[file("a", "x")]), tempfile::tempdir().unwrap());
    let work = threads(1).with_stop(Arc::new(true.into()));
    assert!(open(&bytes).extract(home.path(), |_| true, Existing::Keep, &work).is_err());
    assert_eq!(listing(home.path()), [""; 0]);
}
