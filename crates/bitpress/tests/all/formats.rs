//! .bp, .gz, .Z and bare streams, in files and pipes.

use crate::support::{BITPRESS, Folder, assert_failed, feed, lacks, succeeded, text};

#[test]
fn each_preset_names_its_codec() {
    let folder = Folder::with(&[]);
    for (flag, codec) in
        [("--fast", "auto:level=1"), ("", "auto:level=6"), ("--best", "auto:level=9")]
    {
        let packed = folder.pipe(flag, &text(2000));
        assert_eq!(packed, folder.pipe(&format!("compress -a {codec}"), &text(2000)));
        assert_eq!(folder.pipe(&format!("{flag} -d"), &packed), text(2000));
    }
}

#[test]
fn the_content_tells_the_format_and_the_suffix_only_the_name() {
    for (codec, suffix) in [("lzw", "bp"), ("gzip", "gz"), ("lzw-z", "Z")] {
        let folder = Folder::with(&[("a", &text(500))]);
        folder.ok(&format!("compress -a {codec} a"));
        let packed = folder.read(format!("a.{suffix}"));
        let names =
            [("b.z", "b"), ("c.GZ", "c"), ("d.x.Bp", "d.x"), ("e.tgz", "e.tar"), ("f", "f.out")];
        for (name, output) in names {
            folder.write(name, &packed);
            folder.ok(&format!("decompress {name}"));
            assert_eq!(folder.read(output), text(500));
        }
    }
}

#[test]
fn gzip_reads_our_gz_and_z_and_we_read_its_members() {
    if lacks("gzip") {
        return;
    }
    let (folder, raw) = (Folder::with(&[("a", &text(300_000)), ("empty", b"")]), text(300_000));
    for codec in ["gzip", "lzw-z:max-bits=12"] {
        let packed = folder.ok(&format!("-a {codec} -c a"));
        assert!(succeeded(feed(folder.program("gzip -d"), &packed)) == raw);
    }
    let members = succeeded(feed(folder.program("gzip -c a empty a"), b""));
    assert!(folder.pipe("-d", &[members, vec![0; 700]].concat()) == raw.repeat(2));
}

#[test]
fn bytes_after_a_gz_are_a_failure_that_loses_nothing() {
    let folder = Folder::with(&[]);
    folder.write("a.gz", &[folder.pipe("-a gzip", b"data"), b"garbage".into()].concat());
    folder.fails("decompress --rm a.gz", "7 bytes follow");
    assert_eq!((folder.names(), folder.read("a")), ("a a.gz".into(), b"data".into()));
    folder.fails("test a.gz", "7 bytes follow");
}

#[test]
fn a_format_that_we_do_not_read_is_named() {
    let starts: [(&[u8], _); 3] =
        [(b"BZ3v1", "bzip3"), (b"Rar!\x1a\x07", "rar"), (b"\x78\x9c", "bare zlib")];
    for (start, name) in starts {
        assert_failed(&Folder::with(&[]).run("-d", start), &format!("this is {name} data"));
    }
}

#[test]
fn a_bare_stream_has_no_wrapping_and_may_be_cut_to_a_size() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.pipe("compress --raw -a rle-pdf", b"aaaaa"), b"\xfca\x80");
    assert_eq!(folder.pipe("decompress --raw -a packbits --size 3", b"\xfca"), b"aaa");
    assert_failed(&folder.run("decompress --raw -a packbits --size 6", b"\xfca"), "5 of the 6");

    let output = folder.run("decompress --raw -a rle-pdf", b"\xfca\x80\r\n");
    assert!(output.status.success() && output.stdout == b"aaaaa");
    assert!(output.stderr.ends_with(b"2 bytes follow the end of the stream\n"));
    assert_eq!(folder.pipe("decompress -q --raw -a rle-pdf", b"\xfca\x80\r\n"), b"aaaaa");
}

#[test]
fn max_output_takes_exactly_its_size_in_every_format() {
    let folder = Folder::with(&[]);
    for (codec, raw) in [("lzw", ""), ("gzip", ""), ("lzw-z", ""), ("huffman", "--raw")] {
        let packed = folder.pipe(&format!("compress -a {codec} {raw}"), &text(10 << 10));
        let run =
            |size| folder.run(&format!("decompress -a {codec} {raw} --max-output {size}"), &packed);
        assert_eq!(succeeded(run("10K")).len(), 10 << 10);
        assert_failed(&run("10239"), "larger than 10239 bytes");
    }
}

#[test]
fn several_files_on_standard_output_decode_as_one() {
    let folder = Folder::with(&[("a", b"one "), ("b", b"two")]);
    for codec in ["lzw", "gzip"] {
        assert_eq!(folder.pipe("-d", &folder.ok(&format!("-a {codec} -c a b"))), b"one two");
    }
}

#[test]
fn tar_can_use_it_as_its_compressor() {
    // BSD tar gives -I another meaning.
    if !cfg!(target_os = "linux") || lacks("tar") {
        return;
    }
    let folder = Folder::with(&[("in/a", &text(50_000)), ("out/other", b"")]);
    for arguments in ["-cf all.tar.bp in", "-xf all.tar.bp -C out"] {
        let mut tar = folder.program(&format!("tar {arguments}"));
        succeeded(tar.arg("-I").arg(format!("'{BITPRESS}' --fast")).output().unwrap());
    }
    assert!(folder.read("all.tar.bp").starts_with(b"\x89BP\x1a"));
    assert!(folder.read("out/in/a") == text(50_000));
}
