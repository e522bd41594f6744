//! WebSocket's `permessage-deflate` (RFC 7692): the handshake, and messages both ways.

use lz77::bitio::{Input, Output, Status, Then};
use lz77::{Coder, Decoder, Encoder, Error, MAX_WINDOW_BITS, MIN_WINDOW_BITS, Options};

/// What a sync flush ends in. It is left off each message.
const FLUSH_TAIL: [u8; 4] = [0, 0, 0xff, 0xff];
const NAME: &str = "permessage-deflate";

/// What was agreed for one direction.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Direction {
    pub no_context_takeover: bool,
    /// From 8 to 15, if it is stated.
    pub max_window_bits: Option<u8>,
}

/// An offer or a response.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Terms {
    pub server: Direction,
    pub client: Direction,
}

impl Terms {
    /// Reads one element of `Sec-WebSocket-Extensions`. An unknown, repeated or bad parameter
    /// makes all of it void (section 7).
    pub(crate) fn parse(element: &str) -> Option<Self> {
        let mut parts = element.split(';').map(str::trim);
        let (mut terms, mut seen) = (Self::default(), Vec::new());
        parts.next().filter(|name| *name == NAME)?;
        for part in parts {
            let (name, value) = match part.split_once('=') {
                Some((name, value)) => (name.trim(), Some(value.trim().trim_matches('"'))),
                None => (part, None),
            };
            let bits = || (8..=15).find(|bits: &u8| Some(&*bits.to_string()) == value);
            match (name, value) {
                _ if seen.contains(&name) => return None,
                ("server_no_context_takeover", None) => terms.server.no_context_takeover = true,
                ("client_no_context_takeover", None) => terms.client.no_context_takeover = true,
                ("server_max_window_bits", _) => terms.server.max_window_bits = Some(bits()?),
                // With no value, the client only says that it can be given a limit.
                ("client_max_window_bits", None) => {}
                ("client_max_window_bits", _) => terms.client.max_window_bits = Some(bits()?),
                _ => return None,
            }
            seen.push(name);
        }
        Some(terms)
    }

    /// A server's choice among a client's offers: the first that is valid, as it stands.
    pub(crate) fn accept(offers: &str) -> Option<Self> {
        offers.split(',').find_map(Self::parse)
    }

    /// The element that states them.
    pub(crate) fn to_header(self) -> String {
        let mut header = NAME.to_owned();
        for (side, direction) in [("server", self.server), ("client", self.client)] {
            if direction.no_context_takeover {
                header += &format!("; {side}_no_context_takeover");
            }
            if let Some(bits) = direction.max_window_bits {
                header += &format!("; {side}_max_window_bits={bits}");
            }
        }
        header
    }
}

/// Compresses the messages of one direction.
pub(crate) struct Sender {
    encoder: Encoder,
    direction: Direction,
}

impl Sender {
    pub(crate) fn new(direction: Direction) -> Result<Self, Error> {
        let options = match direction.max_window_bits.unwrap_or(MAX_WINDOW_BITS) {
            // The encoder has no window so small, but stored blocks need none.
            8 => {
                Options::default().with_level(lz77::Level::STORE).with_window_bits(MIN_WINDOW_BITS)
            }
            bits => Options::default().with_window_bits(bits),
        };
        Ok(Self { encoder: Encoder::new(options)?, direction })
    }

    /// The payload for `message`, whose first frame gets the RSV1 bit (section 7.2.1).
    pub(crate) fn pack(&mut self, message: &[u8]) -> Result<Vec<u8>, Error> {
        if self.direction.no_context_takeover {
            self.encoder.reset();
        } else {
            self.encoder.reset_keeping_history();
        }
        let mut payload = Vec::new();
        drive(&mut self.encoder, &mut Input::new(message), Then::Flush, &mut payload, usize::MAX)?;
        payload.truncate(payload.len() - FLUSH_TAIL.len());
        Ok(payload)
    }
}

/// Decompresses the messages of one direction.
pub(crate) struct Receiver {
    decoder: Decoder,
    direction: Direction,
    max_message_bytes: usize,
}

impl Receiver {
    pub(crate) fn new(direction: Direction, max_message_bytes: usize) -> Result<Self, Error> {
        let bits = direction.max_window_bits.unwrap_or(MAX_WINDOW_BITS).max(MIN_WINDOW_BITS);
        Ok(Self { decoder: Decoder::new().with_window_bits(bits)?, direction, max_message_bytes })
    }

    /// The message in `payload`, which is all its frames joined (section 7.2.2).
    pub(crate) fn unpack(&mut self, payload: &[u8]) -> Result<Vec<u8>, Error> {
        if self.direction.no_context_takeover {
            self.decoder.reset();
        }
        let mut message = Vec::new();
        for bytes in [payload, &FLUSH_TAIL] {
            let mut input = Input::new(bytes);
            // A sender may end a stream anywhere, and go on with the same window.
            while drive(
                &mut self.decoder,
                &mut input,
                Then::More,
                &mut message,
                self.max_message_bytes,
            )? == Status::Done
            {
                self.decoder.reset_keeping_history();
            }
        }
        Ok(message)
    }
}

/// Steps `coder` onto the end of `bytes`, until it ends or wants input.
fn drive(
    coder: &mut impl Coder,
    input: &mut Input<'_>,
    then: Then,
    bytes: &mut Vec<u8>,
    max_bytes: usize,
) -> Result<Status, Error> {
    let mut room = [0; 4096];
    loop {
        let mut output = Output::new(&mut room);
        let status = coder.step(input, &mut output, then)?;
        bytes.extend(output.written());
        if bytes.len() > max_bytes {
            return Err(Error::limit(format!("a message has more than {max_bytes} bytes")));
        }
        if status != Status::NeedOutput {
            return Ok(status);
        }
    }
}
