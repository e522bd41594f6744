//! Writers that do as they are told, right or wrong. They share no code with the crate.

macro_rules! fields {
    ($($field:expr),* $(,)?) => { [$(&$field.to_le_bytes()[..]),*].concat() };
}
pub(crate) use fields;

/// An entry of a ZIP archive.
#[derive(Clone, Default)]
pub(crate) struct Member {
    pub name: Vec<u8>,
    pub packed: Vec<u8>,
    pub raw_bytes: u32,
    pub crc: u32,
    pub method: u16,
    pub flags: u16,
    /// With none, the entry is from MS-DOS.
    pub mode: Option<u32>,
    pub extra: Vec<u8>,
    pub local_name: Option<Vec<u8>>,
    /// With one, the entry has a central header only.
    pub offset: Option<u32>,
}

pub(crate) fn file(name: impl AsRef<[u8]>, raw: impl AsRef<[u8]>) -> Member {
    let (name, raw) = (name.as_ref().to_vec(), raw.as_ref());
    let (raw_bytes, crc) = (raw.len() as u32, crc32fast::hash(raw));
    Member { name, packed: raw.to_vec(), raw_bytes, crc, ..Member::default() }
}

pub(crate) fn deflated(name: &str, raw: &[u8]) -> Member {
    Member { method: 8, packed: lz77::compress(raw), ..file(name, raw) }
}

pub(crate) fn link(name: &str, target: &str) -> Member {
    Member { mode: Some(0o120_777), ..file(name, target) }
}

impl Member {
    fn common(&self, name: &[u8]) -> Vec<u8> {
        let Self { flags, method, crc, raw_bytes, .. } = self;
        let lengths = fields![name.len() as u16, self.extra.len() as u16];
        [
            fields![20u16, flags, method, 0x5021_0000u32, crc, self.packed.len() as u32, raw_bytes],
            lengths,
        ]
        .concat()
    }

    pub(crate) fn local(&self) -> Vec<u8> {
        let name = self.local_name.as_ref().unwrap_or(&self.name);
        [b"PK\x03\x04", &self.common(name)[..], name, &self.extra, &self.packed].concat()
    }
}

pub(crate) fn zip(members: &[Member]) -> Vec<u8> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    for member in members {
        let made_by = [20, if member.mode.is_some() { 3 } else { 0 }];
        let offset = member.offset.unwrap_or(body.len() as u32);
        let rest = fields![0u16, 0u16, 0u16, member.mode.unwrap_or(0) << 16, offset];
        let common = member.common(&member.name);
        directory.extend(
            [b"PK\x01\x02", &made_by[..], &common, &rest, &member.name, &member.extra].concat(),
        );
        if member.offset.is_none() {
            body.extend(member.local());
        }
    }
    let count = members.len() as u16;
    let end = fields![0u32, count, count, directory.len() as u32, body.len() as u32, 0u16];
    [&body[..], &directory, b"PK\x05\x06", &end].concat()
}

/// Fields of the given widths, from the low bit.
pub(crate) fn bits(fields: &[(u32, u32)]) -> Vec<u8> {
    let bits = Vec::from_iter(
        fields.iter().flat_map(|&(value, width)| (0..width).map(move |at| value >> at & 1)),
    );
    bits.chunks(8).map(|byte| byte.iter().rfold(0, |byte, &bit| byte << 1 | bit as u8)).collect()
}

/// A number of a 7z header.
pub(crate) fn number(value: usize) -> Vec<u8> {
    if value < 0x80 { vec![value as u8] } else { fields![0xffu8, value as u64] }
}

/// A 7z archive, from its packed streams and its header.
pub(crate) fn seal(packed: &[u8], header: &[u8]) -> Vec<u8> {
    let start = fields![packed.len() as u64, header.len() as u64, crc32fast::hash(header)];
    [b"7z\xbc\xaf\x27\x1c\0\x04", &fields![crc32fast::hash(&start)][..], &start, packed, header]
        .concat()
}

pub(crate) const COPY: &[u8] = &[1, 1, 0];

/// The streams and header of a 7z archive of one block. `coders` describes it, from their count
/// on. Each coder's output is taken to be as long as all the files.
pub(crate) fn solid(coders: &[u8], packs: &[&[u8]], files: &[(&str, &[u8])]) -> (Vec<u8>, Vec<u8>) {
    let sizes = files.iter().map(|file| file.1.len());
    let units = files.iter().flat_map(|file| file.0.encode_utf16().chain([0]));
    let names = Vec::from_iter(units.flat_map(u16::to_le_bytes));
    let header: [&[u8]; 14] = [
        &[1, 4, 6, 0, packs.len() as u8, 9],
        &Vec::from_iter(packs.iter().flat_map(|pack| number(pack.len()))),
        &[0, 7, 11, 1, 0],
        coders,
        &[12],
        &number(sizes.clone().sum()).repeat(coders[0].into()),
        &[0, 8, 13, files.len() as u8, 9],
        &Vec::from_iter(sizes.take(files.len() - 1).flat_map(number)),
        &[10, 1],
        &Vec::from_iter(files.iter().flat_map(|file| crc32fast::hash(file.1).to_le_bytes())),
        &[0, 0, 5, files.len() as u8, 17],
        &[number(names.len() + 1), vec![0]].concat(),
        &names,
        &[0, 0],
    ];
    (packs.concat(), header.concat())
}

/// A solid 7z archive with no compression.
pub(crate) fn seven(files: &[(&str, &[u8])]) -> Vec<u8> {
    let (packed, header) =
        solid(COPY, &[&Vec::from_iter(files.iter().flat_map(|it| it.1.to_vec()))], files);
    seal(&packed, &header)
}

/// `ab`, `ab` by its code, `aba` by the code being defined; then wider codes, a partial clear, and
/// a freed code that is used anew.
pub(crate) fn shrunk() -> Member {
    let narrow = [97, 98, 257, 259, 256, 1].map(|code| (code, 9));
    let wide = [99, 256, 2, 100, 258, 257].map(|code| (code, 10));
    Member { method: 1, packed: bits(&[narrow, wide].concat()), ..file("shrunk", "abababacdcdab") }
}

/// Two flat codes of 6 bits, two literals, a match of five, and a match from before the start.
pub(crate) fn imploded() -> Member {
    let word = |symbol: u32| ((!symbol).reverse_bits() >> 26, 6);
    let literals = [(1, 1), (97, 8), (1, 1), (98, 8)];
    let matches = [[(0, 1), (1, 6), word(0), word(3)], [(0, 1), (0, 6), word(1), word(0)]].concat();
    let packed =
        [[3, 0xf5, 0xf5, 0xf5, 0xf5].repeat(2), bits(&[&literals[..], &matches].concat())].concat();
    Member { method: 6, packed, ..file("imploded", "abababa\0\0") }
}

/// A call whose target, 0x105, has been taken out: the range coder's first bit is a 1.
pub(crate) fn bcj2() -> (Vec<u8>, Vec<u8>) {
    let coders = [1, 0x14, 3, 3, 1, 0x1b, 4, 1, 0, 1, 2, 3];
    let packs: [&[u8]; 4] = [b"a\xe8z", &[0, 0, 1, 5], &[], &[0, 0xc0, 0, 0, 0]];
    solid(&coders, &packs, &[("code", b"a\xe8\xff\0\0\0z")])
}
