//! Writes an animated GIF of spreading rings, and reads each frame back.
//!
//! `cargo run -p bitpress-lzw --example gif_frames -- rings.gif`

use lzw::{Coder, gif};

const SIDE: u8 = 96;
/// Four colours take two bits a pixel.
const PALETTE: [[u8; 3]; 4] = [[13, 27, 62], [38, 84, 124], [112, 168, 196], [235, 244, 250]];
const PIXEL_BITS: u8 = 2;

fn rings(phase: u32) -> Vec<u8> {
    let offsets = || (0..SIDE).map(|place| u32::from(place.abs_diff(SIDE / 2)));
    let radii = offsets().flat_map(|y| offsets().map(move |x| (x * x + y * y).isqrt()));
    radii.map(|radius| ((radius + 16 - phase) / 4 % 4) as u8).collect()
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let options = gif::Options::default().with_min_code_size(PIXEL_BITS.into());
    // One coder serves every frame: each `code_*` call starts a new stream.
    let mut encoder = gif::SubBlockEncoder::new(gif::Encoder::new(options.clone())?);
    let decoder = gif::Decoder::new(options)?.with_size(u64::from(SIDE).pow(2));
    let mut decoder = gif::SubBlockDecoder::new(decoder);

    let mut file = b"GIF89a".to_vec();
    file.extend([SIDE, 0, SIDE, 0, 0xf0 | (PIXEL_BITS - 1), 0, 0]);
    file.extend(PALETTE.as_flattened());
    file.extend(b"\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"); // Loop for ever.
    for phase in 0..16 {
        let pixels = rings(phase);
        file.extend([0x21, 0xf9, 4, 0, 6, 0, 0, 0]); // Show it for 60 ms.
        file.extend([0x2c, 0, 0, 0, 0, SIDE, 0, SIDE, 0, 0, PIXEL_BITS]);
        let start = file.len();
        encoder.code_append(&pixels, &mut file)?;

        assert_eq!(decoder.code_to_vec(&file[start..])?, pixels);
        println!("frame {phase}: {} pixels in {} bytes", pixels.len(), file.len() - start);
    }
    file.push(0x3b);

    match std::env::args_os().nth(1) {
        Some(path) => std::fs::write(path, file)?,
        None => println!("{} bytes; name a file to save them", file.len()),
    }
    Ok(())
}
