//! The invariants of `docs/architecture.md` that the compiler does not hold.

use serde_json::Value;
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::{fs, process::Command};
use walkdir::WalkDir;

fn text<'a>(value: &'a Value, key: &str) -> &'a str {
    value[key].as_str().unwrap_or_default()
}

/// Each algorithm crate's name, and its dependencies of every kind.
fn algorithm_crates() -> Vec<(String, Vec<Value>)> {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["metadata", "--no-deps", "--format-version=1"]).current_dir(xtask::root());
    let metadata: Value = serde_json::from_slice(&cargo.output().unwrap().stdout).unwrap();
    let packages = metadata["packages"].as_array().unwrap().iter().filter(|package| {
        PathBuf::from(text(package, "manifest_path")).starts_with(xtask::root().join("crates"))
            && !["bitpress", "bitpress-archive", "bitpress-bitio"].contains(&text(package, "name"))
    });
    let crates: Vec<_> = packages
        .map(|it| (text(it, "name").into(), it["dependencies"].as_array().unwrap().clone()))
        .collect();
    assert!(crates.len() >= 8);
    crates
}

#[test]
fn an_algorithm_crate_depends_on_bitio_and_no_other_crate_here() {
    for (name, dependencies) in algorithm_crates() {
        let is_ours =
            |it: &&Value| it["path"].is_string() || text(it, "name").starts_with("bitpress");
        let mut ours: BTreeSet<_> =
            dependencies.iter().filter(is_ours).map(|it| text(it, "name")).collect();
        // A crate may turn on its own features for its tests.
        ours.remove(name.as_str());
        assert_eq!(ours, BTreeSet::from(["bitpress-bitio"]), "{name}");
    }
}

#[test]
fn an_algorithm_crate_needs_no_library_but_checksums() {
    let allowed = [
        "bitpress-bitio",
        "thiserror",
        "bytes",
        "crc32fast",
        "simd-adler32",
        "crc",
        "crc-fast",
        "sha2",
        "twox-hash",
    ];
    for (name, dependencies) in algorithm_crates() {
        for it in dependencies.iter().filter(|it| it["kind"] != "dev" && it["optional"] != true) {
            assert!(allowed.contains(&text(it, "name")), "{name} needs {}", it["name"]);
        }
    }
}

/// The path from `crates/` and the text of each source file.
fn sources() -> Vec<(String, String)> {
    let crates = xtask::root().join("crates");
    let paths = WalkDir::new(&crates).into_iter().map(|entry| entry.unwrap().into_path());
    let read = |path: PathBuf| {
        let name = path.strip_prefix(&crates).unwrap().display().to_string();
        (name, fs::read_to_string(path).unwrap())
    };
    paths.filter(|path| path.extension().is_some_and(|it| it == "rs")).map(read).collect()
}

#[test]
fn unsafe_code_is_allowed_only_in_simd_modules() {
    for (path, source) in sources() {
        let is_unsafe =
            ["unsafe {", "unsafe fn", "unsafe impl"].iter().any(|it| source.contains(it));
        assert!(!is_unsafe || path.contains("simd"), "{path}");
    }
}

#[test]
fn kernels_enable_only_cpu_features_that_are_checked_for() {
    let detection =
        fs::read_to_string(xtask::root().join("crates/bitio/src/cpu/level.rs")).unwrap();
    let mut kernels = 0;
    for (path, source) in sources() {
        for attribute in source.split("target_feature(").skip(1) {
            kernels += 1;
            let lists = attribute[..attribute.find(')').unwrap()].split('"').skip(1).step_by(2);
            for feature in lists
                .flat_map(|list| list.split([',', '\\']))
                .map(str::trim)
                .filter(|it| !it.is_empty())
            {
                let is_checked = detection.contains(&format!("\"{feature}\""));
                let is_on_every_x86_64 = ["sse", "sse2"].contains(&feature);
                assert!(is_checked || is_on_every_x86_64, "{path}: {feature}");
            }
        }
    }
    assert!(kernels > 0);
}

#[test]
fn only_bitio_asks_what_the_cpu_has() {
    for (path, source) in sources().into_iter().filter(|(path, _)| !path.contains("tests")) {
        let code = source.split("#[cfg(test)]").next().unwrap();
        let asks = ["feature_detected!", "level() >", "level() <", "level() =="];
        assert!(path.contains("cpu") || !asks.iter().any(|it| code.contains(it)), "{path}");
    }
}
