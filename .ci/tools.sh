# What the scripts in this folder share: versions, and where tools are kept.

RELEASE=72c1e28
TARGET=${CARGO_TARGET_DIR:-target}
TOOLS=${XDG_CACHE_HOME:-$HOME/.cache}/bitpress

# The workspace's `rust-version`.
OLDEST_VERSION=1.93.1
OLDEST_RUST=$TOOLS/rust-$OLDEST_VERSION
PREBUILT_TARGETS=(aarch64-unknown-linux-gnu aarch64-apple-darwin x86_64-pc-windows-msvc wasm32-unknown-unknown)

SEMVER_VERSION=0.51.0
SEMVER_CHECKS=$TOOLS/semver-checks-$SEMVER_VERSION
