//! What each codec writes. `cargo xtask snapshots` reviews a change.

use bitpress::catalog::{self, Spec};
use std::fmt::Write;
use xtask::frozen::sha256;

const TINY: [&str; 4] =
    ["", "A", "ABRACADABRA!", "GATTACAGATTACAGATTACAAAAAAAAAAAAAAAAAAAAAAAAAAAAA"];

#[test]
fn each_codecs_bytes_on_tiny_inputs_and_size_on_each_fixture() {
    let fixtures = xtask::fixtures::all();
    for spec in catalog::codecs().filter(|codec| codec.encodes()).map(Spec::new) {
        let (mut encoder, mut text) = (spec.encoder().unwrap(), String::new());
        for raw in TINY {
            let packed = encoder.code_to_vec(&spec.shape(raw.into()).unwrap()).unwrap();
            let hex: String = packed.iter().map(|byte| format!(" {byte:02x}")).collect();
            writeln!(text, "{raw:?}:{hex}").unwrap();
        }
        for (name, raw) in &fixtures {
            match encoder.code_to_vec(raw) {
                Ok(packed) => writeln!(text, "{name}: {} {:.8}", packed.len(), sha256(&packed)),
                Err(error) => writeln!(text, "{name}: {}", error.kind()),
            }
            .unwrap();
        }
        insta::with_settings!({ omit_expression => true, prepend_module_to_snapshot => false }, {
            insta::assert_snapshot!(spec.codec().name(), text);
        });
    }
}
