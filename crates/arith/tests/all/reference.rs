//! Decoders written from `docs/formats/arith.md`, as plainly as can be. They share no code with
//! the crate, and panic on a bad stream.

fn varint(bytes: &mut &[u8]) -> usize {
    let field = bytes.split_off(..=bytes.iter().position(|&byte| byte < 128).unwrap()).unwrap();
    field.iter().rev().fold(0, |value, &byte| value << 7 | usize::from(byte & 127))
}

/// Each block's body and raw size. None may be stored.
pub(crate) fn blocks(mut stream: &[u8]) -> Vec<(&[u8], usize)> {
    let mut blocks = Vec::new();
    while let tag @ 1.. = varint(&mut stream) {
        assert_eq!(tag % 2, 0, "a block is stored");
        let field = stream.split_off(..=(tag / 2).ilog2() as usize / 8).unwrap();
        let size = field.iter().rev().fold(0, |size, &byte| size << 8 | usize::from(byte));
        blocks.push((stream.split_off(..size).unwrap(), tag / 2));
    }
    blocks
}

struct Bits<'a>(&'a [u8], usize);

impl Bits<'_> {
    fn take(&mut self, count: i64) -> i64 {
        let places = self.1..self.1 + count as usize;
        self.1 = places.end;
        places.rev().fold(0, |value, at| value << 1 | i64::from(self.0[at / 8] >> (at % 8) & 1))
    }

    fn exp_golomb(&mut self) -> i64 {
        let zeros = (0..).find(|_| self.take(1) == 1).unwrap();
        (1 << zeros) + self.take(zeros) - 1
    }
}

/// The end of each byte value's span, and what follows the table.
fn table(body: &[u8], total_bits: i64) -> (Vec<i64>, &[u8]) {
    let (mut bits, mut ends, mut top, mut end) = (Bits(body, 0), Vec::new(), 0, 0);
    let precision = bits.take(4);
    while end < 1 << total_bits {
        ends.extend((0..bits.exp_golomb()).map(|_| end));
        let change = bits.exp_golomb();
        top += if change % 2 == 0 { change / 2 } else { -(change + 1) / 2 };
        end += ((1 << top) + bits.take(top)) << (total_bits - precision);
        ends.push(end);
    }
    (ends, &body[bits.1.div_ceil(8)..])
}

/// The symbol that holds `point`, with its start and size.
fn owner(ends: &[i64], point: i64) -> (usize, i64, i64) {
    let symbol = ends.partition_point(|&end| end <= point);
    let start = ends[..symbol].last().unwrap_or(&0);
    (symbol, *start, ends[symbol] - start)
}

pub(crate) struct Stream<'a> {
    stream: &'a [u8],
    shifted: usize,
    symbols: usize,
    code: i64,
    range: i64,
}

impl<'a> Stream<'a> {
    pub(crate) fn new(stream: &'a [u8]) -> Self {
        let code = (0..6).fold(0, |code, at| code << 8 | i64::from(*stream.get(at).unwrap_or(&0)));
        Self { stream, shifted: 0, symbols: 0, code, range: (1 << 48) - 1 }
    }

    pub(crate) fn four(mut data: &'a [u8]) -> [Self; 4] {
        let sizes = [(); 3].map(|()| varint(&mut data));
        let [a, b, c] = sizes.map(|size| data.split_off(..size).unwrap());
        [a, b, c, data].map(Self::new)
    }

    fn decode(&mut self, ends: &[i64], total_bits: u32) -> usize {
        let step = self.range >> total_bits;
        let (symbol, start, size) = owner(ends, self.code / step);
        (self.code, self.range) = (self.code - step * start, step * size);
        self.symbols += 1;
        if self.symbols.is_multiple_of(2) {
            self.shift();
        }
        symbol
    }

    fn shift(&mut self) {
        while self.range < 1 << 40 {
            let byte = *self.stream.get(self.shifted + 6).unwrap_or(&0);
            (self.code, self.range) = (self.code << 8 | i64::from(byte), self.range << 8);
            self.shifted += 1;
        }
    }

    fn finish(mut self) {
        self.shift();
        let tail_bytes = (self.range.leading_zeros() as usize - 16 + 2).div_ceil(8);
        assert_eq!(self.stream.len(), self.shifted + tail_bytes);
        assert!(self.code < 1 << (48 - 8 * tail_bytes));
    }
}

pub(crate) fn arith_static(stream: &[u8]) -> Vec<u8> {
    let mut raw = Vec::new();
    for (body, size) in blocks(stream) {
        let (ends, data) = table(body, 14);
        let mut streams = Stream::four(data);
        raw.extend((0..size).map(|index| streams[index / 2 % 4].decode(&ends, 14) as u8));
        streams.into_iter().for_each(Stream::finish);
    }
    raw
}

fn approach(value: i64, goal: i64, rate: i64) -> i64 {
    value + (((goal - value) * rate + (1 << 14)) >> 15)
}

fn even_ends(symbols: i64) -> Vec<i64> {
    (1..=symbols).map(|count| (32_768 / symbols * count).min(32_767)).collect()
}

pub(crate) struct Order0 {
    ends: Vec<i64>,
    weight: i64,
}

impl Order0 {
    pub(crate) fn new() -> Self {
        Self { ends: even_ends(256), weight: 32 }
    }

    pub(crate) fn decode(&mut self, streams: &mut [Stream<'_>; 4], size: usize) -> Vec<u8> {
        let mut raw = Vec::new();
        while raw.len() < size {
            let start = raw.len();
            let n = (self.weight / 64 * 8).clamp(8, 128).min((size - start) as i64);
            for index in start..start + n as usize {
                raw.push(streams[index / 2 % 4].decode(&self.ends, 15) as u8);
            }
            self.weight = (self.weight + n).min(2048);
            for (end, value) in self.ends.iter_mut().zip(0..=255) {
                let count = raw[start..].iter().filter(|&&byte| byte <= value).count() as i64;
                let goal = count * (32_511 * 256 / n) / 256 + i64::from(value) + 1;
                *end = approach(*end, goal, (n << 15) / self.weight);
            }
        }
        raw
    }
}

/// For each context, the ends and rate of the low nibble after each high one, then of the high.
type Order1 = Vec<Vec<(Vec<i64>, i64)>>;

fn order_1(models: &mut Order1, streams: &mut [Stream<'_>; 4], size: usize) -> Vec<u8> {
    let (mut raw, quarter, mut contexts) = (vec![0; size], size / 4, [0; 4]);
    let full =
        (0..quarter).map(|at| Vec::from_iter((0..4).map(|stream| (stream, stream * quarter + at))));
    for round in full.chain((4 * quarter..size).map(|at| vec![(3, at)])) {
        let mut seen = Vec::new();
        for (stream, at) in round {
            let context = contexts[stream];
            let high = streams[stream].decode(&models[context][16].0, 15);
            let low = streams[stream].decode(&models[context][high].0, 15);
            seen.extend([(context, 16, high as i64), (context, high, low as i64)]);
            contexts[stream] = 16 * high + low;
            raw[at] = contexts[stream] as u8;
        }
        for (context, model, symbol) in seen {
            let (ends, rate) = &mut models[context][model];
            for (end, value) in ends.iter_mut().zip(0..) {
                *end = approach(*end, value + if value < symbol { 1 } else { 32_752 }, *rate);
            }
            *rate = approach(*rate, 0, *rate);
        }
    }
    raw
}

pub(crate) fn arith(stream: &[u8]) -> Vec<u8> {
    let (mut zero, mut one) = (Order0::new(), vec![vec![(even_ends(16), 8191); 17]; 256]);
    let mut raw = Vec::new();
    for (body, size) in blocks(stream) {
        let mut streams = Stream::four(&body[1..]);
        raw.extend(match body[0] {
            0 => zero.decode(&mut streams, size),
            _ => order_1(&mut one, &mut streams, size),
        });
        streams.into_iter().for_each(Stream::finish);
    }
    raw
}

pub(crate) fn rans(stream: &[u8]) -> Vec<u8> {
    blocks(stream).into_iter().flat_map(|(body, size)| rans_block(body, size)).collect()
}

pub(crate) fn rans_block(body: &[u8], size: usize) -> Vec<u8> {
    let mut raw = Vec::new();
    let count = [4, 32, 64, 128][[4096, 16_384, 65_536].partition_point(|&at| at <= size)];
    let (ends, data) = table(body, 12);
    let (data, nibbles) = data.split_at(data.len() - count / 2);
    let mut nibbles = Bits(nibbles, 0);
    let widths = Vec::from_iter((0..count).map(|_| 12 + nibbles.take(4)));
    let state_bytes = (widths.iter().sum::<i64>() as usize).div_ceil(8);
    let (words, states) = data.split_at(data.len() - state_bytes);
    let (mut words, mut bits) = (Bits(words, 0), Bits(states, 0));
    let mut states = Vec::from_iter(widths.iter().map(|&width| (1 << width) + bits.take(width)));
    for index in 0..size {
        let x = &mut states[index % count];
        let (byte, start, size) = owner(&ends, *x % 4096);
        raw.push(byte as u8);
        *x = size * (*x / 4096) + *x % 4096 - start;
        if *x < 4096 {
            *x = *x * 65_536 + words.take(16);
        }
    }
    assert_eq!((states, words.1), (vec![4096; count], 8 * words.0.len()));
    raw
}
