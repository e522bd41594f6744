//! LZMA plainly, with its steps: the oracle of the tuned code, and the place to start reading.
//!
//! LZMA is LZ77 whose packets are spelt out as yes-or-no decisions, and range coded. Each decision has
//! a context, and each context has a probability that learns. One function, `spell`, says which
//! decisions a packet is. It serves both directions: the encoder tells it the answers, and the
//! decoder is asked for them.
//!
//! The streams are [bare](crate::bare) ones with an end marker, and the default properties.
//!
//! ```
//! use lzma::textbook::{self, Packet};
//!
//! let (packed, steps) = textbook::encode(b"abcabcxbcd");
//! let packets: Vec<Packet> = steps.iter().map(|step| step.packet).collect();
//! assert_eq!(packets[3..], [
//!     Packet::Match { length: 3, distance: 3 },
//!     Packet::Literal(b'x'),
//!     Packet::Rep { index: 0, length: 2 },
//!     Packet::Literal(b'd'),
//!     Packet::End,
//! ]);
//! assert_eq!(textbook::decode(&packed, 100)?.0, b"abcabcxbcd");
//! # Ok::<(), lzma::Error>(())
//! ```

mod range;

use alloc::{collections::BTreeMap, format, vec::Vec};
use bitio::Error;
use range::{Channel, RangeDecoder, RangeEncoder};

const MAX_LENGTH: usize = 273;
/// How far back [`encode`] looks. It tries every distance.
const WINDOW_BYTES: usize = 4096;

/// One unit of a stream.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Packet {
    /// One byte, as it is.
    Literal(u8),
    /// A copy from a new distance.
    Match {
        /// From 2 to 273 bytes.
        length: u32,
        /// How many bytes back, from 1.
        distance: u32,
    },
    /// A copy from one of the last four distances.
    Rep {
        /// Which, with 0 for the latest.
        index: u8,
        /// From 2 to 273 bytes, or 1 from the latest distance.
        length: u32,
    },
    /// The end marker.
    End,
}

/// A packet, and how it was coded.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// Where its bytes start in the data.
    pub position: usize,
    /// The packet.
    pub packet: Packet,
    /// Its decisions, in order.
    pub decisions: Vec<Decision>,
}

/// One yes or no. It costs `-log2(chance / 2048)` bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Decision {
    /// What was asked.
    pub question: &'static str,
    /// The answer.
    pub bit: bool,
    /// The chance that this answer had, out of 2048.
    pub chance: u32,
}

/// A question, and the numbers that choose its probability.
type Context = (&'static str, [u32; 3]);

/// All that encoder and decoder both know.
struct Model<C> {
    channel: C,
    /// The chance of a 0 in each context that has been used, out of 2048.
    chances: BTreeMap<Context, u32>,
    /// Under 7 after a literal; the rest say which kinds of packet came last.
    state: u32,
    /// The last four distances, in bytes.
    reps: [u32; 4],
    raw: Vec<u8>,
    steps: Vec<Step>,
    decisions: Vec<Decision>,
}

impl<C: Channel> Model<C> {
    fn new(channel: C) -> Self {
        let (chances, raw, steps, decisions) = Default::default();
        Self { channel, chances, state: 0, reps: [1; 4], raw, steps, decisions }
    }

    /// Codes one decision. Here and below, a decoder ignores the value that it is given.
    fn bit(&mut self, context: Context, bit: bool) -> bool {
        let zero = self.chances.entry(context).or_insert(1024);
        let bit = self.channel.modelled(*zero, bit);
        let chance = if bit { 2048 - *zero } else { *zero };
        self.decisions.push(Decision { question: context.0, bit, chance });
        *zero = if bit { *zero - *zero / 32 } else { *zero + (2048 - *zero) / 32 };
        bit
    }

    /// Codes the bits of `value` at `places`. Each has the ones before it in its context.
    fn field(
        &mut self,
        (question, [a, b]): (&'static str, [u32; 2]),
        places: impl Iterator<Item = u32>,
        value: u32,
    ) -> u32 {
        let (mut node, mut coded) = (1, 0);
        for place in places {
            let bit = u32::from(self.bit((question, [a, b, node]), value >> place & 1 == 1));
            (node, coded) = (2 * node + bit, coded | bit << place);
        }
        coded
    }

    fn literal(&mut self, byte: u8) -> u8 {
        let previous = u32::from(self.raw.last().map_or(0, |byte| byte >> 5));
        // After a match, the byte that it would have gone on with is a hint, until a bit differs.
        let mut hint = (self.state >= 7).then(|| self.raw[self.raw.len() - self.reps[0] as usize]);
        let mut node = 1;
        for place in (0..8).rev() {
            let hinted = hint.map_or(2, |hint| u32::from(hint >> place & 1));
            let bit = self.bit(("literal", [previous, hinted, node]), byte >> place & 1 == 1);
            hint = hint.filter(|_| hinted == u32::from(bit));
            node = 2 * node + u32::from(bit);
        }
        node as u8
    }

    fn length(&mut self, is_rep: bool, length: u32) -> u32 {
        let (kind, phase) = (u32::from(is_rep), self.raw.len() as u32 % 4);
        if !self.bit(("length over 9", [kind, 0, 0]), length > 9) {
            2 + self.field(("short length", [kind, phase]), (0..3).rev(), length.wrapping_sub(2))
        } else if !self.bit(("length over 17", [kind, 0, 0]), length > 17) {
            10 + self.field(("middle length", [kind, phase]), (0..3).rev(), length.wrapping_sub(10))
        } else {
            18 + self.field(("long length", [kind, 0]), (0..8).rev(), length.wrapping_sub(18))
        }
    }

    /// Codes a distance less one. Its slot gives its top two bits and their place.
    fn distance(&mut self, length: u32, value: u32) -> u32 {
        let slot =
            if value < 4 { value } else { 2 * value.ilog2() + (value >> (value.ilog2() - 1) & 1) };
        let slot = self.field(("slot", [length.min(5), 0]), (0..6).rev(), slot);
        if slot < 4 {
            return slot;
        }
        let low_bits = slot / 2 - 1;
        let mut coded = (2 + slot % 2) << low_bits;
        if slot < 14 {
            return coded | self.field(("footer", [slot, 0]), 0..low_bits, value);
        }
        for place in (4..low_bits).rev() {
            let bit = self.channel.direct(value >> place & 1 == 1);
            self.decisions.push(Decision { question: "direct", bit, chance: 1024 });
            coded |= u32::from(bit) << place;
        }
        coded | self.field(("align", [0, 0]), 0..4, value)
    }

    /// Codes the decisions of a packet.
    fn spell(&mut self, packet: Packet) -> Packet {
        let (state, phase) = (self.state, self.raw.len() as u32 % 4);
        let (byte, length, distance, rep) = match packet {
            Packet::Literal(byte) => (Some(byte), 0, 0, None),
            Packet::Match { length, distance } => (None, length, distance, None),
            Packet::Rep { index, length } => (None, length, 0, Some(index)),
            Packet::End => (None, 2, 0, None),
        };
        if !self.bit(("match", [state, phase, 0]), byte.is_none()) {
            return Packet::Literal(self.literal(byte.unwrap_or(0)));
        }
        if !self.bit(("rep", [state, 0, 0]), rep.is_some()) {
            let length = self.length(false, length);
            return match self.distance(length, distance.wrapping_sub(1)).wrapping_add(1) {
                0 => Packet::End,
                distance => Packet::Match { length, distance },
            };
        }
        let mut index = 0;
        while index < 3 && self.bit(("older rep", [state, index.into(), 0]), rep > Some(index)) {
            index += 1;
        }
        let is_long = index > 0 || self.bit(("long rep", [state, phase, 0]), length > 1);
        Packet::Rep { index, length: if is_long { self.length(true, length) } else { 1 } }
    }

    /// Adds a packet's bytes to the data. Returns false if it reaches back past their start.
    fn apply(&mut self, packet: Packet) -> bool {
        let decisions = core::mem::take(&mut self.decisions);
        self.steps.push(Step { position: self.raw.len(), packet, decisions });
        let (length, states) = match packet {
            Packet::End => return true,
            Packet::Literal(byte) => {
                self.raw.push(byte);
                self.state = [0, 0, 0, 0, 1, 2, 3, 4, 5, 6, 4, 5][self.state as usize];
                return true;
            }
            Packet::Match { length, distance } => {
                self.reps = [distance, self.reps[0], self.reps[1], self.reps[2]];
                (length, [7, 10])
            }
            Packet::Rep { index, length } => {
                self.reps[..=index.into()].rotate_right(1);
                (length, [if length == 1 { 9 } else { 8 }, 11])
            }
        };
        self.state = states[usize::from(self.state >= 7)];
        let Some(source) = self.raw.len().checked_sub(self.reps[0] as usize) else { return false };
        (source..source + length as usize).for_each(|index| self.raw.push(self.raw[index]));
        true
    }
}

/// The longest match or rep at `position`, or else a literal. A rep is cheaper, so it wins a tie.
fn choose(raw: &[u8], position: usize, reps: [u32; 4]) -> Packet {
    let length_at = |distance: u32| {
        let source = position.checked_sub(distance as usize).map_or(&[][..], |start| &raw[start..]);
        let pairs = source.iter().zip(&raw[position..]).take(MAX_LENGTH);
        pairs.take_while(|(a, b)| a == b).count() as u32
    };
    let reps = (0..)
        .zip(reps)
        .map(|(index, rep)| (length_at(rep), Packet::Rep { index, length: length_at(rep) }));
    let matches = (1..=position.min(WINDOW_BYTES) as u32)
        .map(|distance| (length_at(distance), distance))
        .map(|(length, distance)| (length, Packet::Match { length, distance }));
    let literal = (1, Packet::Literal(raw[position]));
    reps.chain(matches).fold(literal, |best, next| if next.0 > best.0 { next } else { best }).1
}

/// Encodes `raw` greedily, with a 4 KiB dictionary. Returns the stream and its steps.
pub fn encode(raw: &[u8]) -> (Vec<u8>, Vec<Step>) {
    let mut model = Model::new(RangeEncoder::new());
    loop {
        let position = model.raw.len();
        let packet =
            if position < raw.len() { choose(raw, position, model.reps) } else { Packet::End };
        model.spell(packet);
        model.apply(packet);
        if packet == Packet::End {
            return (model.channel.finish(), model.steps);
        }
    }
}

/// Decodes the stream that starts `packed`. Returns the data and the steps, which take some hundred
/// bytes each.
///
/// # Errors
/// If the stream is cut, a match reaches back too far, or the data passes `max_bytes`.
pub fn decode(packed: &[u8], max_bytes: usize) -> Result<(Vec<u8>, Vec<Step>), Error> {
    let mut model = Model::new(RangeDecoder::new(packed));
    loop {
        let packet = model.spell(Packet::End);
        if model.channel.is_past_end() {
            return Err(Error::truncated("the input ends before the end marker"));
        } else if !model.apply(packet) {
            return Err(Error::corrupt("a match starts before the data does"));
        } else if model.raw.len() > max_bytes {
            return Err(Error::limit(format!("the data is larger than {max_bytes} bytes")));
        } else if packet == Packet::End {
            return Ok((model.raw, model.steps));
        }
    }
}
