//! A short seeded run against every oracle. `BITPRESS_FUZZ_CODEC` picks one codec,
//! `BITPRESS_FUZZ_ROUNDS` makes it longer, and `BITPRESS_FUZZ_SEED` takes another path.

use fuzz::oracles;
use std::{env, panic};

#[test]
fn we_agree_with_every_oracle() {
    let number = |name, default| env::var(name).map_or(default, |text| text.parse().expect(name));
    let (rounds, seed) = (number("BITPRESS_FUZZ_ROUNDS", 150), number("BITPRESS_FUZZ_SEED", 1));
    let only = env::var("BITPRESS_FUZZ_CODEC").ok();
    let (mut tried, mut failed) = (0, Vec::new());
    for oracle in oracles::all() {
        if only.as_ref().is_some_and(|only| oracle.specs[0].split(':').next() != Some(only)) {
            continue;
        }
        if !(oracle.is_available)() {
            assert!(env::var_os("BITPRESS_REQUIRE_TOOLS").is_none(), "no {}", oracle.name);
            continue;
        }
        tried += 1;
        if panic::catch_unwind(|| oracles::seeded_run(oracle, seed, rounds as usize)).is_err() {
            failed.push(oracle.specs[0]);
        }
    }
    assert!(tried > 0 && failed.is_empty(), "of {tried} oracles, these disagree: {failed:?}");
}
