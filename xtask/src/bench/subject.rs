//! What each row measures: one of our codecs, a peer, or memcpy.

use super::Args;
use anyhow::{Context, Result};
use benches::{Pass, pass_in_pieces, pass_of};
use bitpress::catalog::{self, BoxCoder, Codec, Spec};
use std::num::NonZeroUsize;

type Build = Box<dyn Fn() -> Result<Pass>>;

/// Whose code a row measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Ours,
    #[cfg_attr(
        not(feature = "peers"),
        expect(dead_code, reason = "only a build with peers has any")
    )]
    Peer,
    /// No codec, but a yardstick.
    Reference,
}

pub(crate) struct Subject {
    pub(crate) name: String,
    pub(crate) origin: Origin,
    pub(crate) encoder: Build,
    pub(crate) decoder: Build,
    /// False if the encoder is another's, there only to supply streams.
    pub(crate) encodes: bool,
    /// False if its memory comes from C's allocator.
    pub(crate) heap_is_visible: bool,
}

impl Subject {
    pub(crate) fn new(name: String, origin: Origin, encoder: Build, decoder: Build) -> Self {
        Self { name, origin, encoder, decoder, encodes: true, heap_is_visible: true }
    }

    /// One of our codecs, in one call or in pieces.
    pub(crate) fn ours(name: String, spec: &Spec, piece_bytes: Option<NonZeroUsize>) -> Self {
        let build = |coder: fn(&Spec) -> Result<BoxCoder, bitio::Error>| -> Build {
            let spec = spec.clone();
            Box::new(move || {
                Ok(match piece_bytes {
                    Some(piece_bytes) => pass_in_pieces(coder(&spec)?, piece_bytes),
                    None => pass_of(coder(&spec)?),
                })
            })
        };
        Self::new(name, Origin::Ours, build(Spec::encoder), build(Spec::decoder))
    }

    fn memcpy() -> Self {
        let copy = || -> Result<Pass> {
            Ok(Box::new(|input, output| {
                output[..input.len()].copy_from_slice(input);
                Ok(input.len())
            }))
        };
        Self::new("memcpy".into(), Origin::Reference, Box::new(copy), Box::new(copy))
    }
}

/// The rows that `args` ask for.
pub(crate) fn choose(args: &Args) -> Result<Vec<Subject>> {
    let mut names = args.codecs.clone();
    if names.is_empty() {
        let is_wanted = |codec: &&Codec| {
            codec.encodes() && (args.dictionary.is_none() || codec.takes_dictionary())
        };
        names.extend(catalog::codecs().filter(is_wanted).map(|codec| codec.name().to_owned()));
    }
    let read = |path| std::fs::read(path).context("cannot read the dictionary");
    let dictionary = args.dictionary.as_ref().map(read).transpose()?;
    let (mut subjects, mut specs) = (Vec::new(), Vec::new());
    for name in names {
        let spec: Spec = name.parse()?;
        spec.encoder().with_context(|| format!("cannot measure {spec}"))?;
        subjects.push(Subject::ours(name.clone(), &spec, None));
        if let Some(dictionary) = dictionary.as_deref().filter(|_| spec.codec().takes_dictionary())
        {
            let spec = spec.clone().with_dictionary(dictionary)?;
            subjects.push(Subject::ours(format!("{name} with the dictionary"), &spec, None));
        }
        if args.piece_bytes.is_some() {
            subjects.push(Subject::ours(format!("{name} in pieces"), &spec, args.piece_bytes));
        }
        specs.push(spec);
    }
    #[cfg(feature = "peers")]
    if args.peers {
        subjects.extend(peers(&specs));
    }
    subjects.push(Subject::memcpy());
    Ok(subjects)
}

#[cfg(feature = "peers")]
fn peers(specs: &[Spec]) -> impl Iterator<Item = Subject> {
    use benches::peers::{self, Kind};
    peers::all()
        .filter(|peer| {
            peer.rivals.is_empty()
                || specs.iter().any(|spec| peer.rivals.contains(&spec.codec().name()))
        })
        .filter(|peer| {
            (peer.encoder)()
                .inspect_err(|why| eprintln!("peer:{} is left out: {why:#}", peer.name))
                .is_ok()
        })
        .map(|peer| Subject {
            encodes: peer.kind != Kind::DecodesOnly,
            heap_is_visible: peer.kind != Kind::C,
            ..Subject::new(
                format!("peer:{}", peer.name),
                Origin::Peer,
                Box::new(peer.encoder),
                Box::new(peer.decoder),
            )
        })
}
