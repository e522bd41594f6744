//! Times one of our codecs and its peer, turn about, on the same inputs.

use super::pairs::Streams;
use anyhow::{Result, ensure};
use benches::Pass;
use std::num::NonZeroU32;
use std::time::{Duration, Instant};

/// Within a round, each pass repeats for at least this long.
const TURN: Duration = Duration::from_millis(10);
/// A slow pair stops once it has averaged this much for each round asked for.
const ROUND_TIME: Duration = Duration::from_millis(250);
/// The first round pays for tables and pages.
const MIN_ROUNDS: u32 = 2;

pub(super) struct Side {
    pub(super) encode: Pass,
    pub(super) decode: Pass,
}

/// Ours over the peer's: a size, and speeds.
#[derive(Clone, Copy, Debug, serde::Serialize)]
pub(super) struct Ratios {
    pub(super) size: f64,
    pub(super) encode: f64,
    /// Each on its own streams.
    pub(super) decode: f64,
    /// Both on the peer's streams, where ours reads them.
    pub(super) decode_peers_streams: Option<f64>,
}

/// The inputs of one file, which are timed together, with room for what becomes of them.
struct File<'a> {
    raw: Vec<&'a [u8]>,
    /// By side, each input's stream and its size.
    packed: [Vec<(Vec<u8>, usize)>; 2],
    decoded: Vec<Vec<u8>>,
    /// Each side's encoding, each side's decoding, and our decoding of the peer's streams.
    best: [Duration; 5],
}

pub(super) fn run(
    mut sides: [Side; 2],
    streams: Streams,
    files: &[&[u8]],
    piece_bytes: Option<usize>,
    rounds: NonZeroU32,
) -> Result<Ratios> {
    let mut files = Vec::from_iter(files.iter().map(|bytes| {
        let raw = Vec::from_iter(bytes.chunks(piece_bytes.unwrap_or(usize::MAX)));
        let rooms = || raw.iter().map(|raw| (vec![0; 2 * raw.len() + 1024], 0)).collect();
        let decoded = raw.iter().map(|raw| vec![0; raw.len()]).collect();
        File { packed: [rooms(), rooms()], decoded, raw, best: [Duration::MAX; 5] }
    }));
    let start = Instant::now();
    for round in 0..rounds.get().max(MIN_ROUNDS) {
        if round >= MIN_ROUNDS && start.elapsed() > ROUND_TIME * rounds.get() {
            break;
        }
        for (index, side) in sides.iter_mut().enumerate() {
            turn(&mut files, index, |file| file.encode(&mut side.encode, index))?;
        }
        let decodings =
            [(0, 0), (1, 1), (0, 1)].into_iter().take(if streams == Streams::Both { 3 } else { 2 });
        for (index, (reader, writer)) in decodings.enumerate() {
            turn(&mut files, 2 + index, |file| file.decode(&mut sides[reader].decode, writer))?;
        }
    }
    let seconds =
        |index: usize| files.iter().map(|file| file.best[index].as_secs_f64()).sum::<f64>();
    let bytes = |side: usize| {
        files.iter().flat_map(|file| &file.packed[side]).map(|it| it.1 as f64).sum::<f64>()
    };
    Ok(Ratios {
        size: bytes(0) / bytes(1),
        encode: seconds(1) / seconds(0),
        decode: seconds(3) / seconds(2),
        decode_peers_streams: (streams == Streams::Both).then(|| seconds(3) / seconds(4)),
    })
}

/// Goes through all files before it repeats one, so that the CPU cannot learn a file's branches.
fn turn(
    files: &mut [File],
    index: usize,
    mut pass: impl FnMut(&mut File) -> Result<Duration>,
) -> Result<()> {
    let start = Instant::now();
    while start.elapsed() < TURN {
        for file in files.iter_mut() {
            let time = pass(file)?;
            file.best[index] = file.best[index].min(time);
        }
    }
    Ok(())
}

impl File<'_> {
    fn encode(&mut self, encode: &mut Pass, side: usize) -> Result<Duration> {
        let start = Instant::now();
        for (raw, (room, size)) in self.raw.iter().zip(&mut self.packed[side]) {
            *size = encode(raw, room)?;
        }
        Ok(start.elapsed())
    }

    fn decode(&mut self, decode: &mut Pass, side: usize) -> Result<Duration> {
        // So that no byte can be right by being left over from an earlier pass.
        self.decoded.iter_mut().flatten().for_each(|byte| *byte = !*byte);
        let (start, mut sizes_agree) = (Instant::now(), true);
        for ((packed, size), room) in self.packed[side].iter().zip(&mut self.decoded) {
            sizes_agree &= decode(&packed[..*size], room)? == room.len();
        }
        let time = start.elapsed();
        ensure!(sizes_agree && self.decoded == self.raw, "a round trip differs");
        Ok(time)
    }
}
