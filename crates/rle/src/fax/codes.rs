//! The code words of ITU-T T.4, and the tables that write and read them.

/// Runs of 0 to 63, and then make-up codes for 64, 128 and so on to 1728.
const WHITE: &str = "
    00110101 000111 0111 1000 1011 1100 1110 1111 10011 10100 00111 01000 001000 000011 110100
    110101 101010 101011 0100111 0001100 0001000 0010111 0000011 0000100 0101000 0101011 0010011
    0100100 0011000 00000010 00000011 00011010 00011011 00010010 00010011 00010100 00010101
    00010110 00010111 00101000 00101001 00101010 00101011 00101100 00101101 00000100 00000101
    00001010 00001011 01010010 01010011 01010100 01010101 00100100 00100101 01011000 01011001
    01011010 01011011 01001010 01001011 00110010 00110011 00110100 11011 10010 010111 0110111
    00110110 00110111 01100100 01100101 01101000 01100111 011001100 011001101 011010010
    011010011 011010100 011010101 011010110 011010111 011011000 011011001 011011010 011011011
    010011000 010011001 010011010 011000 010011011";
const BLACK: &str = "
    0000110111 010 11 10 011 0011 0010 00011 000101 000100 0000100 0000101 0000111 00000100
    00000111 000011000 0000010111 0000011000 0000001000 00001100111 00001101000 00001101100
    00000110111 00000101000 00000010111 00000011000 000011001010 000011001011 000011001100
    000011001101 000001101000 000001101001 000001101010 000001101011 000011010010 000011010011
    000011010100 000011010101 000011010110 000011010111 000001101100 000001101101 000011011010
    000011011011 000001010100 000001010101 000001010110 000001010111 000001100100 000001100101
    000001010010 000001010011 000000100100 000000110111 000000111000 000000100111 000000101000
    000001011000 000001011001 000000101011 000000101100 000001011010 000001100110 000001100111
    0000001111 000011001000 000011001001 000001011011 000000110011 000000110100 000000110101
    0000001101100 0000001101101 0000001001010 0000001001011 0000001001100 0000001001101
    0000001110010 0000001110011 0000001110100 0000001110101 0000001110110 0000001110111
    0000001010010 0000001010011 0000001010100 0000001010101 0000001011010 0000001011011
    0000001100100 0000001100101";
/// Make-up codes of either colour, for 1792 to 2560.
const SHARED: &str = "
    00000001000 00000001100 00000001101 000000010010 000000010011 000000010100 000000010101
    000000010110 000000010111 000000011100 000000011101 000000011110 000000011111";

/// Make-up codes stand for multiples of this. A shorter run ends in a code of its own.
pub(crate) const MAKE_UP_STEP: usize = 64;
pub(super) const FIRST_SHARED_MAKE_UP: usize = 1792;
pub(crate) const MAX_MAKE_UP: usize = 2560;
const RUN_CODE_COUNT: usize = MAKE_UP_STEP + MAX_MAKE_UP / MAKE_UP_STEP;

/// An EOL is this many zeros and a one. No other codes put as many side by side.
pub(super) const EOL_ZEROS: u32 = 11;
pub(super) const EOL: Code = Code::new(1, 12);
pub(crate) const PASS: Code = Code::new(0b0001, 4);
pub(crate) const HORIZONTAL: Code = Code::new(0b001, 3);
/// How far a vertical code can put a change from the one above.
pub(crate) const MAX_SHIFT: i32 = 3;
/// From three pixels left to three right.
pub(crate) const VERTICAL: [Code; 7] = [
    Code::new(0b000_0010, 7),
    Code::new(0b00_0010, 6),
    Code::new(0b010, 3),
    Code::new(0b1, 1),
    Code::new(0b011, 3),
    Code::new(0b00_0011, 6),
    Code::new(0b000_0011, 7),
];

#[derive(Clone, Copy)]
pub(crate) struct Code {
    pub(crate) value: u16,
    pub(crate) bits: u8,
}

impl Code {
    const fn new(value: u16, bits: u8) -> Self {
        Self { value, bits }
    }

    /// The indices that start with this code, in a table that `index_bits` look up.
    const fn slots(self, index_bits: u32) -> (usize, usize) {
        let spare_bits = index_bits - self.bits as u32;
        ((self.value as usize) << spare_bits, (self.value as usize + 1) << spare_bits)
    }
}

/// White's codes and black's. A make-up code for `run` is at `63 + run / 64`.
pub(crate) static RUN_CODES: [[Code; RUN_CODE_COUNT]; 2] = [parse(WHITE), parse(BLACK)];

const fn parse(own: &str) -> [Code; RUN_CODE_COUNT] {
    let mut codes = [Code::new(0, 0); RUN_CODE_COUNT];
    let (mut count, mut place) = (0, 0);
    while place < own.len() + SHARED.len() {
        let digit = match place.checked_sub(own.len()) {
            None => own.as_bytes()[place],
            Some(place) => SHARED.as_bytes()[place],
        };
        let Code { value, bits } = codes[count];
        if digit.is_ascii_digit() {
            codes[count] = Code::new(value << 1 | (digit - b'0') as u16, bits + 1);
        } else if bits > 0 {
            count += 1;
        }
        place += 1;
    }
    assert!(count + 1 == RUN_CODE_COUNT);
    codes
}

/// What the next bits say of a run: its length, above four bits for the length of its code.
#[derive(Clone, Copy)]
pub(super) struct RunEntry(u16);

const _: () = assert!(RunEntry::INDEX_BITS < 1 << 4 && MAX_MAKE_UP < 0xfff);

impl RunEntry {
    pub(super) const INDEX_BITS: u32 = 13;
    /// Eight zeros start no code, and everything else starts one.
    const INVALID: Self = Self(0xfff << 4 | 8);

    #[inline(always)]
    pub(super) fn bits(self) -> u32 {
        u32::from(self.0 & 15)
    }

    /// More than [`MAX_MAKE_UP`] if the bits are no code.
    #[inline(always)]
    pub(super) fn pixels(self) -> usize {
        usize::from(self.0 >> 4)
    }
}

pub(super) static RUN_ENTRIES: [[RunEntry; 1 << RunEntry::INDEX_BITS]; 2] =
    [run_entries(&RUN_CODES[0]), run_entries(&RUN_CODES[1])];

const fn run_entries(codes: &[Code; RUN_CODE_COUNT]) -> [RunEntry; 1 << RunEntry::INDEX_BITS] {
    let mut entries = [RunEntry::INVALID; _];
    let mut index = 0;
    while index < RUN_CODE_COUNT {
        let pixels = if index < MAKE_UP_STEP { index } else { (index - 63) * MAKE_UP_STEP };
        let entry = RunEntry((pixels as u16) << 4 | codes[index].bits as u16);
        fill(&mut entries, codes[index].slots(RunEntry::INDEX_BITS), entry);
        index += 1;
    }
    entries
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mode {
    Vertical,
    Horizontal,
    Pass,
    /// The way into uncompressed mode.
    Extension,
    Invalid,
}

/// What the next bits say of a two-dimensional step.
#[derive(Clone, Copy)]
pub(super) struct ModeEntry {
    pub(super) bits: u8,
    pub(super) mode: Mode,
    pub(super) is_pass: bool,
    /// For a vertical code, how far right of the change above. For a pass 0, and for any other,
    /// left of every row.
    pub(super) shift: i32,
}

impl ModeEntry {
    pub(super) const INDEX_BITS: u32 = 7;
}

pub(super) static MODE_ENTRIES: [ModeEntry; 1 << ModeEntry::INDEX_BITS] = {
    const NOWHERE: i32 = i32::MIN / 2;
    const fn enter(entries: &mut [ModeEntry], code: Code, mode: Mode, shift: i32) {
        let entry = ModeEntry { bits: code.bits, mode, is_pass: matches!(mode, Mode::Pass), shift };
        fill(entries, code.slots(ModeEntry::INDEX_BITS), entry);
    }
    let mut entries =
        [ModeEntry { bits: 7, mode: Mode::Invalid, is_pass: false, shift: NOWHERE }; _];
    enter(&mut entries, Code::new(1, 7), Mode::Extension, NOWHERE);
    enter(&mut entries, PASS, Mode::Pass, 0);
    enter(&mut entries, HORIZONTAL, Mode::Horizontal, NOWHERE);
    let mut index = 0;
    while index < VERTICAL.len() {
        enter(&mut entries, VERTICAL[index], Mode::Vertical, index as i32 - MAX_SHIFT);
        index += 1;
    }
    entries
};

const fn fill<T: Copy>(entries: &mut [T], (mut slot, end): (usize, usize), entry: T) {
    while slot < end {
        entries[slot] = entry;
        slot += 1;
    }
}
