//! The answer: the smallest, the fastest, and the codecs that no other beats on both.

use super::Row;
use super::grid::speed_text;
use serde::Serialize;

/// A codec that leaves more than this percentage of the input is no answer, however fast.
const MAX_PERCENT: f64 = 99.0;
/// The fastest is chosen among those that save at least this share of what the smallest saves.
const USEFUL_SHARE: f64 = 0.5;
/// Who may be named, in words.
pub(super) const RULE: &str = "take every file and save at least 1%";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Encode,
    Decode,
}

impl Direction {
    pub(super) const BOTH: [Self; 2] = [Self::Encode, Self::Decode];

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Encode => "encode",
            Self::Decode => "decode",
        }
    }

    pub(super) fn speed_mb_s(self, row: &Row) -> Option<f64> {
        match self {
            Self::Encode => row.encode_mb_s,
            Self::Decode => row.decode_mb_s,
        }
    }
}

/// Names of rows.
#[derive(Debug, Default, Serialize)]
pub(super) struct Verdict {
    smallest: Option<String>,
    fastest_encode: Option<String>,
    fastest_decode: Option<String>,
    encode_frontier: Vec<String>,
    decode_frontier: Vec<String>,
}

/// The rows that may be named, with their speed, smallest first and then fastest first.
pub(super) fn contenders(rows: &[Row], direction: Direction) -> Vec<(&Row, f64)> {
    let saves = |row: &&Row| row.percent().is_some_and(|percent| percent <= MAX_PERCENT);
    let rows = rows.iter().filter(|row| row.is_whole()).filter(saves);
    let mut rows: Vec<_> = rows.filter_map(|row| Some((row, direction.speed_mb_s(row)?))).collect();
    rows.sort_by(|a, b| a.0.packed_bytes.cmp(&b.0.packed_bytes).then(b.1.total_cmp(&a.1)));
    rows
}

impl Verdict {
    pub(super) fn new(rows: &[Row]) -> Self {
        let [encode_frontier, decode_frontier] = Direction::BOTH.map(|direction| {
            let (mut frontier, mut best_mb_s) = (Vec::new(), 0.0);
            for (row, speed_mb_s) in contenders(rows, direction) {
                if speed_mb_s > best_mb_s {
                    best_mb_s = speed_mb_s;
                    frontier.push(row.codec.clone());
                }
            }
            frontier
        });
        let saving = |name: &String| {
            let percent = rows.iter().find(|row| row.codec == *name).and_then(Row::percent);
            100.0 - percent.unwrap_or(100.0)
        };
        let fastest = |frontier: &[String]| {
            let least = USEFUL_SHARE * saving(frontier.first()?);
            frontier.iter().rfind(|name| saving(name) >= least).cloned()
        };
        Self {
            smallest: encode_frontier.first().cloned(),
            fastest_encode: fastest(&encode_frontier),
            fastest_decode: fastest(&decode_frontier),
            encode_frontier,
            decode_frontier,
        }
    }

    /// From the smallest to the fastest.
    pub(super) fn frontier(&self, direction: Direction) -> &[String] {
        match direction {
            Direction::Encode => &self.encode_frontier,
            Direction::Decode => &self.decode_frontier,
        }
    }

    /// A label and its answer, for each line.
    pub(super) fn lines(&self, rows: &[Row]) -> Vec<(&'static str, String)> {
        let describe = |name: &Option<String>| {
            let row = rows.iter().find(|row| Some(&row.codec) == name.as_ref())?;
            let speeds = Direction::BOTH.into_iter().filter_map(|direction| {
                let speed = speed_text(direction.speed_mb_s(row)?);
                Some(format!(", {} {speed} MB/s", direction.name()))
            });
            let speeds = String::from_iter(speeds);
            Some(format!("{} ({:.1}% of the input{speeds})", row.codec, row.percent()?))
        };
        let Some(smallest) = describe(&self.smallest) else {
            return vec![("No answer", format!("none of these codecs can {RULE}"))];
        };
        vec![
            ("Smallest", smallest),
            ("Fastest to encode", describe(&self.fastest_encode).unwrap_or_default()),
            ("Fastest to decode", describe(&self.fastest_decode).unwrap_or_default()),
            ("Unbeaten on size and encode speed", self.encode_frontier.join(", ")),
            ("Unbeaten on size and decode speed", self.decode_frontier.join(", ")),
        ]
    }
}
