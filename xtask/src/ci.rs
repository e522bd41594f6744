//! Every check that a change must pass.

use crate::cargo::{self, command};
use anyhow::Result;

pub(crate) fn run() -> Result<()> {
    cargo::run(&mut command("fmt --all --check"))?;
    cargo::run(&mut command(
        "clippy --locked --workspace --all-targets --all-features -- -D warnings",
    ))?;
    for package in cargo::library_packages()? {
        let alone = format!("--locked --package {package} --no-default-features");
        cargo::run(&mut command(&format!("check {alone}")))?;
        cargo::run(&mut command(&format!("clippy {alone} -- -D warnings")))?;
    }
    cargo::run(
        command("doc --locked --workspace --all-features --no-deps")
            .env("RUSTDOCFLAGS", "-D warnings"),
    )?;
    cargo::run(&mut command("test --workspace"))?;
    cargo::run(&mut command("test --workspace --features bitpress-fuzz/oracles --test oracles"))
}
