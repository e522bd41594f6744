//! Every check that a change must pass.

use crate::cargo::{self, command};
use anyhow::Result;

pub(crate) fn run() -> Result<()> {
    cargo::run(&mut command("fmt --all --check"))?;
    cargo::run(&mut command(
        "clippy --locked --workspace --all-targets --all-features -- -D warnings",
    ))?;
    let packages = cargo::library_packages()?;
    for package in packages.iter().map(String::as_str).chain(["bitpress"]) {
        cargo::run(&mut command(&format!(
            "check --locked --package {package} --no-default-features"
        )))?;
    }
    let all = String::from_iter(packages.iter().map(|package| format!("--package {package} ")));
    cargo::run(&mut command(&format!(
        "clippy --locked {all} --no-default-features -- -D warnings"
    )))?;
    cargo::run(&mut command(
        "check --locked --package bitpress --no-default-features --features command",
    ))?;
    cargo::run(
        command("doc --locked --workspace --all-features --no-deps")
            .env("RUSTDOCFLAGS", "-D warnings"),
    )?;
    cargo::run(&mut command("test --workspace"))?;
    cargo::run(&mut command("test --workspace --features bitpress-fuzz/oracles --test oracles"))
}
