//! Sends each line of standard input through WebSocket's `permessage-deflate`, from a server to a
//! client, and shows its payload. The argument is the client's offer.
//!
//! `cargo run -p bitpress-lz77 --example websocket 'permessage-deflate; server_max_window_bits=9'`

mod extension;

use extension::{Receiver, Sender, Terms};
use std::io;

const MAX_MESSAGE_BYTES: usize = 16 << 20;

fn main() -> io::Result<()> {
    let offers = std::env::args().nth(1).unwrap_or_else(|| Terms::default().to_header());
    let terms = Terms::accept(&offers).ok_or_else(|| io::Error::other("no offer is valid"))?;
    println!("Sec-WebSocket-Extensions: {}", terms.to_header());
    let mut server = Sender::new(terms.server)?;
    let mut client = Receiver::new(terms.server, MAX_MESSAGE_BYTES)?;
    for line in io::stdin().lines() {
        let payload = server.pack(line?.as_bytes())?;
        println!("{payload:02x?} is \"{}\"", client.unpack(&payload)?.escape_ascii());
    }
    Ok(())
}
