//! The laws can fail: a codec that is right but for one fault is caught by the law it breaks.

use bitio::laws::{Law, Laws};
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Fault {
    None,
    WantsRoomAfterTheEnd,
    DropsInputWithNoRoom,
    OffsetCountsFromTheStep,
    ErrorDropsWaitingBytes,
    ReadsPastTheEnd,
    CutPassesForTheEnd,
    FlushHoldsAByteBack,
    FlushAlwaysWrites,
    ResetKeepsTheState,
    ResetFreesMemory,
    OrsIntoTheOutput,
    PanicsOnABadTag,
    AllocatesWhatTheDataSays,
    SpinsOnABadTag,
    ErrsOnlyWithRoomToSpare,
    PromisesTooLittle,
}

/// The test format is a `BYTE` tag before each byte's difference from the last, then `END`.
const END: u8 = 0;
const BYTE: u8 = 1;
const NOTHING: u8 = 2;

#[derive(Default)]
struct State {
    last: u8,
    /// The encoder's byte in hand, or the tag that the decoder has read.
    held: Option<u8>,
    read_bytes: u64,
}

struct Faulty {
    fault: Fault,
    take: fn(&mut Self, Option<u8>),
    state: State,
    backlog: Backlog,
}

impl Faulty {
    fn release(&mut self) {
        if let Some(byte) = self.state.held.take() {
            self.backlog.push(&[BYTE, byte.wrapping_sub(self.state.last)]);
            self.state.last = byte;
        }
    }

    fn encode(&mut self, byte: Option<u8>) {
        self.release();
        self.state.held = byte;
        match byte {
            None => {
                self.backlog.push(&[END]);
                self.backlog.end(Ok(()));
            }
            Some(_) if self.fault == Fault::FlushHoldsAByteBack => {}
            Some(_) => self.release(),
        }
    }

    fn decode(&mut self, byte: Option<u8>) {
        let offset = self.state.read_bytes;
        match (self.state.held.take(), byte, self.fault) {
            (_, None, Fault::CutPassesForTheEnd) | (None, Some(END), _) => self.backlog.end(Ok(())),
            (_, None, _) => self.backlog.end(Err(Error::truncated("no end").at(offset))),
            (Some(_), Some(change), _) => {
                self.state.last = self.state.last.wrapping_add(change);
                self.backlog.push(&[self.state.last]);
            }
            (None, Some(BYTE), _) => self.state.held = byte,
            (None, Some(NOTHING), _) => {}
            (None, Some(tag), fault) => {
                assert_ne!(fault, Fault::PanicsOnABadTag);
                if fault == Fault::AllocatesWhatTheDataSays {
                    self.backlog.room(usize::from(tag) << 16);
                }
                self.backlog.end(Err(Error::corrupt("a bad tag").at(offset)));
            }
        }
    }

    fn run(&mut self, input: &mut Input, output: &mut Output, then: Then) -> Result<Status, Error> {
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            let byte = input.take_byte();
            if byte.is_none() && then != Then::Finish {
                return Ok(Status::NeedInput);
            }
            (self.take)(self, byte);
            self.state.read_bytes += 1;
        }
    }
}

impl Coder for Faulty {
    fn step(
        &mut self,
        input: &mut Input,
        output: &mut Output,
        then: Then,
    ) -> Result<Status, Error> {
        let stale = output.room().first().copied().unwrap_or(0);
        match self.fault {
            Fault::DropsInputWithNoRoom if output.is_full() => drop(input.take_byte()),
            Fault::OffsetCountsFromTheStep => self.state.read_bytes = 0,
            _ => {}
        }
        let mut own = Output::new(output.room());
        let mut result = self.run(input, &mut own, then);
        let mut written_bytes = own.position();
        match (self.fault, &result) {
            (Fault::WantsRoomAfterTheEnd, _) if own.is_full() => result = Ok(Status::NeedOutput),
            (Fault::ErrorDropsWaitingBytes, Err(_)) => written_bytes = 0,
            (Fault::ReadsPastTheEnd, Ok(Status::Done)) if input.position() > 0 => {
                input.take_byte();
            }
            (Fault::FlushAlwaysWrites, Ok(Status::NeedInput)) if then == Then::Flush => {
                written_bytes += own.put(&[NOTHING]);
            }
            (Fault::OrsIntoTheOutput, _) if written_bytes > 0 => output.room()[0] |= stale,
            (Fault::SpinsOnABadTag, Err(_)) => result = Ok(Status::NeedOutput),
            (Fault::ErrsOnlyWithRoomToSpare, Err(_)) if own.is_full() => result = Ok(Status::Done),
            _ => {}
        }
        output.advance(written_bytes);
        result
    }

    fn reset(&mut self) {
        let last = if self.fault == Fault::ResetKeepsTheState { self.state.last } else { 0 };
        self.state = State { last, ..State::default() };
        match self.fault {
            Fault::ResetFreesMemory => self.backlog = Backlog::new(),
            _ => self.backlog.clear(),
        }
    }

    fn max_output_bytes(&self, input_bytes: u64) -> Option<u64> {
        (self.fault == Fault::PromisesTooLittle).then_some(input_bytes)
    }
}

fn laws(fault: Fault) -> Laws<'static> {
    let coder =
        move |take| Faulty { fault, take, state: State::default(), backlog: Backlog::new() };
    Laws::new(move || coder(Faulty::encode), move || coder(Faulty::decode))
        .with_flush()
        .with_sample_bytes(10_000)
}

#[test]
fn with_no_fault_every_law_holds() {
    laws(Fault::None).assert();
}

#[test]
fn each_fault_is_caught_by_the_law_it_breaks() {
    let cases = [
        (Fault::WantsRoomAfterTheEnd, Law::Status, "NeedOutput"),
        (Fault::DropsInputWithNoRoom, Law::AnyBuffer, "are right"),
        (Fault::OffsetCountsFromTheStep, Law::AnySplit, "whole, and"),
        (Fault::ErrorDropsWaitingBytes, Law::GoodBytesFirst, "lost good bytes"),
        (Fault::ReadsPastTheEnd, Law::NoOverRead, "after it gave"),
        (Fault::CutPassesForTheEnd, Law::CutIsError, "a cut at"),
        (Fault::FlushHoldsAByteBack, Law::Flush, "decodable"),
        (Fault::FlushAlwaysWrites, Law::Flush, "a second flush"),
        (Fault::ResetKeepsTheState, Law::Reset, "after a reset"),
        (Fault::ResetFreesMemory, Law::Reset, "allocated"),
        (Fault::OrsIntoTheOutput, Law::NoStaleOutput, "stale: 165"),
        (Fault::PanicsOnABadTag, Law::Robust, "a panic"),
        (Fault::AllocatesWhatTheDataSays, Law::Robust, "a coder held"),
        (Fault::SpinsOnABadTag, Law::Robust, "no progress"),
        (Fault::ErrsOnlyWithRoomToSpare, Law::NoHiddenError, "hid"),
        (Fault::PromisesTooLittle, Law::Bound, "became"),
    ];
    for (fault, law, evidence) in cases {
        let violation = laws(fault).check(law).expect_err(&format!("{fault:?} passed"));
        assert!(violation.case.contains(evidence), "{fault:?}: {violation}");
    }
    assert!(Law::ALL.iter().all(|law| cases.iter().any(|case| case.1 == *law)));
}
