//! The Deflate encoder, and the framing that bare Deflate, zlib and gzip share.

mod codes;
mod histogram;
mod optimal;
mod parser;
mod path;
mod refine;
mod split;
mod write;

use crate::Options;
use crate::checksum::Checksum;
use crate::search::{Tokens, Window};
use alloc::vec::Vec;
use bitio::{Backlog, Coder, Error, Input, Output, Status, Then};
use parser::Parser;
use split::Splitter;
use write::{Position, Writer};

/// Writes a header, Deflate blocks, and a trailer of `N` bytes.
pub(crate) struct Stream {
    header: Vec<u8>,
    dictionary: Vec<u8>,
    window: Window,
    parser: Parser,
    tokens: Tokens,
    splitter: Splitter,
    writer: Writer,
    checksum: Checksum,
    backlog: Backlog,
    stage: Stage,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    /// Nothing is set up yet, so that a reset before the first step costs nothing.
    New,
    Open,
    /// No input has come since the last flush.
    Flushed,
}

impl Stream {
    pub(crate) fn new(header: Vec<u8>, checksum: Checksum, options: Options) -> Self {
        Self {
            header,
            dictionary: options.dictionary.tail().to_vec(),
            window: Window::new(),
            parser: Parser::new(options.level),
            tokens: Tokens::default(),
            splitter: Splitter::default(),
            writer: Writer::new(options.level),
            checksum,
            backlog: Backlog::new(),
            stage: Stage::New,
        }
    }

    fn start(&mut self) {
        self.window.reset(&self.dictionary);
        self.parser.reset(self.dictionary.len());
        self.writer.reset();
        self.checksum.reset();
        self.backlog.push(&self.header);
        self.stage = Stage::Open;
    }

    /// Writes the pending bytes as blocks, the last of which has `position`.
    fn write_pending(&mut self, position: Position) {
        let mut raw = self.window.pending();
        self.checksum.update(raw);
        self.tokens.clear();
        if let Parser::Store = self.parser {
            if !raw.is_empty() || position == Position::Last {
                self.writer.write_stored(raw, position, &mut self.backlog);
            }
        } else if !raw.is_empty() || position == Position::Last {
            self.parser.parse(&self.window, &mut self.tokens, &mut self.splitter);
            for (tokens, counts) in self.splitter.blocks(self.tokens.as_slice()) {
                let (block, rest) = raw.split_at(counts.raw_bytes());
                let position = if rest.is_empty() { position } else { Position::Inner };
                self.writer.write(block, tokens, counts, position, &mut self.backlog);
                raw = rest;
            }
        }
        self.window.consume();
    }
}

impl Coder for Stream {
    fn step(
        &mut self,
        input: &mut Input<'_>,
        output: &mut Output<'_>,
        then: Then,
    ) -> Result<Status, Error> {
        if self.stage == Stage::New {
            self.start();
        }
        loop {
            if let Some(result) = self.backlog.deliver(output) {
                return result;
            }
            if !input.is_empty() {
                self.window.fill(input);
                self.stage = Stage::Open;
            }
            // A full chunk waits to learn whether it is the last.
            if !input.is_empty() {
                self.write_pending(Position::Inner);
            } else if then == Then::Finish {
                self.write_pending(Position::Last);
                self.backlog.push(self.checksum.trailer().bytes());
                self.backlog.end(Ok(()));
            } else if then == Then::Flush && self.stage == Stage::Open {
                self.write_pending(Position::Inner);
                self.writer.write_stored(&[], Position::Inner, &mut self.backlog);
                self.stage = Stage::Flushed;
            } else {
                return Ok(Status::NeedInput);
            }
        }
    }

    fn reset(&mut self) {
        self.backlog.clear();
        self.stage = Stage::New;
    }
}
