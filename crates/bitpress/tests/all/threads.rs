//! Every format on several threads, and the limit on their memory.

use crate::support::{Folder, assert_failed, feed, lacks, noise, succeeded, text};
use bitpress::container::{self, Options};
use bitpress::{Coder, catalog::Spec, parallel};

/// A codec at a level with small pieces, and the real tool.
const FORMATS: [(&str, &str); 5] = [
    ("gzip:level=2", "gzip"),
    ("bzip2:level=1", "bzip2"),
    ("xz:level=0", "xz"),
    ("zstd:level=1", "zstd"),
    ("lz4", "lz4"),
];

#[test]
fn files_are_ordinary_and_the_same_on_any_number_of_threads() {
    let (folder, raw) =
        (Folder::with(&[]), [text(5 << 20), noise(200_000), vec![0; 4 << 20]].concat());
    for (codec, tool) in FORMATS {
        for size in [0, 1, 4 << 20, raw.len()] {
            let raw = &raw[..size];
            let file = folder.pipe(&format!("-a {codec} -T1"), raw);
            assert!(folder.pipe(&format!("-a {codec} -T4"), raw) == file, "{codec}, {size}");
            assert!(folder.pipe("-d -T4", &file) == raw, "{codec}, {size}");
            assert!(
                lacks(tool)
                    || succeeded(feed(folder.program(&format!("{tool} -dc")), &file)) == raw
            );
        }
    }
}

#[test]
fn threads_give_the_bytes_and_the_error_of_one() {
    let raw = text(3_500_000);
    for codec in ["bzip2:level=1", "xz:level=0"] {
        let (spec, mut file): (Spec, _) = (codec.parse().unwrap(), Vec::new());
        parallel::compress(&spec, &raw[..], &mut file, &Options::default()).unwrap();
        let flipped = |index: usize| [&file[..index], &[!file[index]], &file[index + 1..]].concat();
        let (middle, last) = (file.len() / 2, file.len() - 1);
        let streams = [
            flipped(20),
            flipped(middle),
            flipped(last - 3),
            file[..middle].into(),
            file[..last].into(),
        ];
        for stream in streams.into_iter().chain([file.repeat(2), [&file[..], b"garbage"].concat()])
        {
            let [one, three] = [1, 3].map(|threads: usize| {
                let (options, mut back) =
                    (Options::default().with_threads(threads.try_into().unwrap()), Vec::new());
                let result = parallel::decompress(&spec, &stream[..], &mut back, &options);
                (result.map_err(|error| error.to_string()), back)
            });
            assert_eq!(one.0, three.0, "{codec}");
            assert!(one.1 == three.1, "{codec}: {} and {} bytes", one.1.len(), three.1.len());
        }
    }
}

#[test]
fn an_edit_changes_little_of_an_rsyncable_file() {
    let (folder, raw) = (Folder::with(&[]), text(9 << 20));
    for codec in ["auto:level=1", "deflate:level=1"].into_iter().chain(FORMATS.map(|it| it.0)) {
        let arguments = format!("--rsyncable -a {codec}");
        let [old, new] = [&raw[..], &raw[1000..]].map(|raw| folder.pipe(&arguments, raw));
        let blocks = Vec::from_iter(old.chunks_exact(old.len() / 20).map(|block| &block[..500]));
        let kept = blocks.iter().filter(|&&block| new.windows(500).any(|it| it == block)).count();
        assert!(kept >= 14 && folder.pipe("-d", &old) == raw, "{codec}: {kept} of 20");
    }
}

#[test]
fn a_memory_limit_refuses_before_it_allocates_and_says_what_would_do() {
    let (folder, raw) = (Folder::with(&[]), text(3_000_000));
    for codec in ["auto", "auto:level=1", "bwt", "zstd", "xz:level=1", "bzip2"] {
        let file = folder.pipe(&format!("-a {codec}"), &raw);
        let refusal = folder.run("-d --max-memory 300K", &file);
        assert_failed(&refusal, "--max-memory");
        let message = String::from_utf8(refusal.stderr).unwrap();
        let advice = &message[message.find("--max-memory").unwrap()..];
        assert!(folder.pipe(&format!("-d -T4 {advice}"), &file) == raw, "{codec}");
    }
}

#[test]
fn a_container_stays_within_the_memory_that_it_asks_for() {
    let raw = text(1_500_000);
    for codec in bitpress::catalog::codecs().filter(|it| it.encodes() && it.file_format().is_none())
    {
        let (spec, mut file) = (Spec::new(codec), Vec::new());
        let raw = spec
            .shape(raw[..if codec.name() == "cm" { 50_000 } else { raw.len() }].into())
            .unwrap();
        container::compress(&spec, &raw[..], &mut file, &Options::default()).unwrap();
        let within = |max_bytes| {
            let options = Options::default().with_max_memory_bytes(max_bytes);
            container::decompress(&file[..], std::io::sink(), &options)
                .map_err(|it| it.downcast::<bitpress::Error>().unwrap())
        };
        let mut max_bytes = 0;
        let heap = allocation_counter::measure(|| {
            while let Err(error) = within(max_bytes) {
                max_bytes = error.needed_memory_bytes().unwrap();
            }
        });
        assert!(heap.bytes_max <= max_bytes, "{spec} held {} of {max_bytes}", heap.bytes_max);
    }
}

#[test]
fn a_dictionary_must_be_given_on_both_sides() {
    let record = b"{\"name\": \"Ada\", \"trade\": \"mathematician\", \"town\": \"London\"}";
    let folder = Folder::with(&[("d", record)]);
    for flags in ["-a zstd", "-a lz4", "--raw -a zlib", "--raw -a deflate", "--raw -a lz4-block"] {
        let file = folder.pipe(&format!("compress {flags} --dictionary d"), record);
        assert!(
            file.len() + 20 < folder.pipe(&format!("compress {flags}"), record).len(),
            "{flags}"
        );
        assert_eq!(folder.pipe(&format!("decompress {flags} -D d"), &file), record);
        assert_eq!(folder.run(&format!("decompress {flags}"), &file).status.code(), Some(1));
    }
    assert_eq!(folder.run("-a deflate -D d", record).status.code(), Some(2));
    let spec = "deflate".parse::<Spec>().unwrap().with_dictionary(&record[..]).unwrap();
    assert!(spec.encoder().unwrap().code_to_vec(record).unwrap().len() < 10);
    assert!(container::compress(&spec, &record[..], Vec::new(), &Options::default()).is_err());
}

#[test]
fn a_trained_dictionary_serves_us_and_the_zstd_command() {
    let record = |n: u32| {
        format!(
            "{{\"order\": {}, \"status\": \"shipped\", \"carrier\": \"Parcel Post {}\"}}\n",
            n * 7919,
            n % 5
        )
    };
    let (folder, new) = (
        Folder::with(&[("all", String::from_iter((0..2000).map(record)).as_bytes())]),
        record(9999),
    );
    folder.fails("train all -o d", "--lines");
    folder.fails("train --lines all -fo all", "it is an input");
    folder.ok("train --lines all -o d --size 2K");
    let file = folder.pipe("-a zstd -D d", new.as_bytes());
    assert!(folder.read("d").len() <= 2048 && file.len() < new.len() * 2 / 3, "{}", file.len());
    assert_failed(&folder.run("-d", &file), "dictionary");
    assert!(
        lacks("zstd") || succeeded(feed(folder.program("zstd -d -D d"), &file)) == new.as_bytes()
    );
}
