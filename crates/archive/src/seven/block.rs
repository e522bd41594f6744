//! A block: a tree of coders, and the decoder that is built from it.

use super::bcj2;
use crate::source::{Packed, Raw, Source, buffered};
use crate::{
    Error, Method, checked::Checked, fields::Fields, limits::Budget, method::Setup, unsupported,
};
use bitio::Coder as _;
use bitio::filter::{self, Architecture, Filter, Stride};
use std::{io, ops::Range};

/// The most coders in a block, and the most inputs of one. 7-Zip has the same limit.
const MAX_CODERS: usize = 64;
const ID_BYTES_MASK: u8 = 0x0f;
const FLAG_COUNTS_STREAMS: u8 = 0x10;
const FLAG_HAS_PROPERTIES: u8 = 0x20;

/// A packed stream.
pub(super) struct Pack {
    pub range: Range<u64>,
    pub crc: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    Method(Method),
    Branch(Architecture),
    Delta,
    Bcj2,
    Aes,
}

impl Step {
    fn of(id: u64) -> Self {
        Self::Method(match id {
            0x03 => return Self::Delta,
            0x0a => return Self::Branch(Architecture::Arm64),
            0x0b => return Self::Branch(Architecture::RiscV),
            0x0303_0103 => return Self::Branch(Architecture::X86),
            0x0303_0205 => return Self::Branch(Architecture::PowerPc),
            0x0303_0401 => return Self::Branch(Architecture::Ia64),
            0x0303_0501 => return Self::Branch(Architecture::Arm),
            0x0303_0701 => return Self::Branch(Architecture::ArmThumb),
            0x0303_0805 => return Self::Branch(Architecture::Sparc),
            0x0303_011b => return Self::Bcj2,
            0x06f1_0701 => return Self::Aes,
            0x00 => Method::Store,
            0x21 => Method::Lzma2,
            0x03_0101 => Method::Lzma,
            0x03_0401 => Method::Ppmd,
            0x04_0108 => Method::Deflate,
            0x04_0109 => Method::Deflate64,
            0x04_0202 => Method::Bzip2,
            0x04f7_1101 => Method::Zstd,
            0x02_0302 => Method::Other("swap2"),
            0x02_0304 => Method::Other("swap4"),
            0x04f7_1102 => Method::Other("brotli"),
            0x04f7_1104 => Method::Other("lz4"),
            _ => Method::Unknown(id),
        })
    }
}

enum Input {
    Pack(Pack),
    /// The output of the coder at this index.
    Coder(usize),
}

struct Coder {
    step: Step,
    properties: Box<[u8]>,
    /// Its part of the block's inputs.
    inputs: Range<usize>,
    raw_bytes: u64,
}

impl Coder {
    fn read(fields: &mut Fields<'_>, first_input: usize) -> Result<Self, Error> {
        let flags = fields.u8()?;
        let id = fields.take((flags & ID_BYTES_MASK).into())?;
        let step = Step::of(id.iter().fold(0, |id, &byte| id << 8 | u64::from(byte)));
        let (inputs, outputs) = match flags & FLAG_COUNTS_STREAMS {
            0 => (1, 1),
            _ => (fields.number()?, fields.number()?),
        };
        let expected_inputs = match step {
            Step::Method(Method::Unknown(_)) => inputs.clamp(1, MAX_CODERS as u64),
            Step::Bcj2 => 4,
            _ => 1,
        };
        if (inputs, outputs) != (expected_inputs, 1) || id.len() > 8 || flags >> 6 != 0 {
            return Err(Error::corrupt("a coder's description is not valid"));
        }
        let property_bytes = if flags & FLAG_HAS_PROPERTIES != 0 { fields.count()? } else { 0 };
        let properties = fields.take(property_bytes)?.into();
        Ok(Self {
            step,
            properties,
            inputs: first_input..first_input + inputs as usize,
            raw_bytes: 0,
        })
    }
}

/// Every coder but the root feeds exactly one input, so a walk from the root cannot loop.
pub(crate) struct Block {
    coders: Vec<Coder>,
    inputs: Vec<Input>,
    root: usize,
    pub(super) crc: Option<u32>,
}

impl Block {
    pub(super) fn read(
        fields: &mut Fields<'_>,
        packs: &mut impl Iterator<Item = Pack>,
        budget: &mut Budget,
    ) -> Result<Self, Error> {
        let tangled = || Error::corrupt("a block's coders and streams do not make a tree");
        let (count, mut coders, mut input_count) = (fields.count()?, Vec::new(), 0);
        if !(1..=MAX_CODERS).contains(&count) {
            return Err(Error::corrupt(format!("a block has {count} coders")));
        }
        coders.reserve_exact(count);
        for _ in 0..count {
            let coder = Coder::read(fields, input_count)?;
            budget.take((size_of::<Coder>() + coder.inputs.len() * size_of::<Input>()) as u64)?;
            input_count = coder.inputs.end;
            coders.push(coder);
        }

        let mut inputs = Vec::from_iter((0..input_count).map(|_| None));
        let mut bind = |index: u64, input| match inputs.get_mut(index.min(u32::MAX.into()) as usize)
        {
            Some(slot @ None) => Ok(slot.replace(input)),
            _ => Err(tangled()),
        };
        let mut unbound = Vec::from_iter(0..count);
        for _ in 1..count {
            let (input, output) = (fields.number()?, fields.number()?);
            let at =
                unbound.iter().position(|&coder| coder as u64 == output).ok_or_else(tangled)?;
            bind(input, Input::Coder(unbound.swap_remove(at)))?;
        }
        // A lone packed stream does not say where it goes: to the one input that is left.
        let pack_count = input_count - (count - 1);
        for _ in (0..pack_count).filter(|_| pack_count > 1) {
            bind(fields.number()?, Input::Pack(packs.next().ok_or_else(tangled)?))?;
        }
        let inputs =
            inputs.into_iter().map(|input| input.or_else(|| packs.next().map(Input::Pack)));
        let inputs = inputs.collect::<Option<_>>().ok_or_else(tangled)?;
        Ok(Self { coders, inputs, root: unbound[0], crc: None })
    }

    pub(super) fn read_sizes(&mut self, fields: &mut Fields<'_>) -> Result<(), Error> {
        self.coders.iter_mut().try_for_each(|coder| fields.number().map(|it| coder.raw_bytes = it))
    }

    pub(super) fn raw_bytes(&self) -> u64 {
        self.coders[self.root].raw_bytes
    }

    pub(super) fn packed_bytes(&self) -> u64 {
        self.inputs.iter().fold(0, |sum, input| match input {
            Input::Pack(pack) => sum.saturating_add(pack.range.end - pack.range.start),
            Input::Coder(_) => sum,
        })
    }

    pub(super) fn is_encrypted(&self) -> bool {
        self.coders.iter().any(|coder| coder.step == Step::Aes)
    }

    /// The first method on the way from the root through each coder's main input.
    pub(super) fn method(&self) -> Method {
        let mut coder = &self.coders[self.root];
        loop {
            match (coder.step, &self.inputs[coder.inputs.start]) {
                (Step::Method(method), _) => return method,
                (_, &Input::Coder(next)) => coder = &self.coders[next],
                (_, Input::Pack(_)) => return Method::Store,
            }
        }
    }

    pub(crate) fn decode<'a>(
        &self,
        source: &'a dyn Source,
        max_memory_bytes: u64,
    ) -> io::Result<Checked<Raw<'a>>> {
        Ok(Checked::new(
            self.output(self.root, source, max_memory_bytes)?,
            self.raw_bytes(),
            self.crc,
        ))
    }

    /// The methods of a block run at once. A window holds no more than its coder's output, so they
    /// share memory by the sizes of those, after a quarter is shared evenly for their tables.
    fn share(&self, coder: &Coder, memory_bytes: u64) -> u64 {
        let methods = self.coders.iter().filter(|it| matches!(it.step, Step::Method(_)));
        let weight = |coder: &Coder| u128::from(coder.raw_bytes >> 1) + 1;
        let even_bytes = memory_bytes / 4;
        let weighed = u128::from(memory_bytes - even_bytes) * weight(coder);
        even_bytes / methods.clone().count() as u64
            + (weighed / methods.map(weight).sum::<u128>()) as u64
    }

    fn output<'a>(
        &self,
        index: usize,
        source: &'a dyn Source,
        memory_bytes: u64,
    ) -> io::Result<Raw<'a>> {
        let coder = &self.coders[index];
        let input = |nth: usize| self.input(coder.inputs.start + nth, source, memory_bytes);
        let setup = Setup {
            properties: &coder.properties,
            raw_bytes: coder.raw_bytes,
            max_memory_bytes: 0,
        };
        let filter = match coder.step {
            Step::Aes => return Err(unsupported("it is encrypted").into()),
            Step::Method(method) => {
                let max_memory_bytes = self.share(coder, memory_bytes);
                return method.decode(input(0)?, Setup { max_memory_bytes, ..setup });
            }
            Step::Bcj2 => {
                return bcj2::decode([input(0)?, input(1)?, input(2)?, input(3)?], coder.raw_bytes);
            }
            Step::Delta => Filter::Delta(Stride::from_byte(setup.properties::<1>()?[0])),
            Step::Branch(architecture) => {
                let start =
                    if coder.properties.is_empty() { [0; 4] } else { setup.properties()? };
                Filter::Branch { architecture, start: u32::from_le_bytes(start) }
            }
        };
        Ok(Box::new(filter::Decoder::new(&[filter]).reader(input(0)?)))
    }

    fn input<'a>(
        &self,
        index: usize,
        source: &'a dyn Source,
        memory_bytes: u64,
    ) -> io::Result<Packed<'a>> {
        let (stream, size_bytes, crc): (Raw<'a>, _, _) = match &self.inputs[index] {
            Input::Pack(Pack { range, crc }) => {
                (Box::new(source.section(range.clone())), range.end - range.start, *crc)
            }
            &Input::Coder(coder) => {
                (self.output(coder, source, memory_bytes)?, self.coders[coder].raw_bytes, None)
            }
        };
        Ok(Box::new(buffered(size_bytes, Checked::new(stream, size_bytes, crc))))
    }
}
