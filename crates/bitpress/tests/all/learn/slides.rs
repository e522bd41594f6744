//! Exercises as slides print them.

use super::{assert_shows, explain, try_explain};
use crate::support::{BITPRESS, Folder};
use std::process::Command;

#[test]
fn a_pasted_exercise_gets_the_answer_of_a_clean_one() {
    for (pasted, clean) in [
        ("huffman -w 't a e h 10 5 15 3'", "huffman -w t=10,a=5,e=15,h=3"),
        ("huffman -w 'P(b)=.4 P(e)=.25 P(a)=.35' -d 01010", "huffman -w b=.4,e=.25,a=.35 -d 01010"),
        ("code 'A 0 B 1 1 1 C 1 1 0 D 1 0' ABCD", "code A=0,B=111,C=110,D=10 ABCD"),
        ("code 'A B C\n0 10 11' ABC", "code A=0,B=10,C=11 ABC"),
        ("code 'a=1 0, 1=0'", "code a=10,1=0"),
        ("code '0 00 1 01 2 1'", "code 0=00,1=01,2=1"),
        ("fields --widths '4 5 12' 12/31/1999", "fields --widths 4,5 --widths 12 12/31/1999"),
        ("lzw --no-spaces A B A B A B A", "lzw ABABABA"),
        ("code morse -d '• • •'", "code morse -d '. . .'"),
        ("code morse -d '••• ——— ···'", "code morse -d ... --- ..."),
    ] {
        assert_eq!(explain(pasted), explain(clean), "{pasted}");
    }
}

#[test]
fn what_may_not_be_meant_is_pointed_out() {
    for (line, parts) in [
        ("lzw A B A B A B A", &["add --no-spaces"][..]),
        ("huffman -w english 'the cat'", &["spaces are left out", "Encoded:"]),
        ("arith -w a=1,b=1 ABBA", &["in the case that the table has", "Encoded:"]),
        ("lzw -d 65 66 129 131 128", &["in decimal. 128 ends", "Text: ABABABA|"]),
        ("lzw -d 65 66 256 258", &["has no end code", "Text: ABABABA|"]),
        ("lzw -d 65 66 257 259 256", &["256 ends", "Text: ABABABA|"]),
        ("lzw -d 65 66 67", &["With --decimal, the same codes are ABC.", "Text: efg|"]),
        ("lzw -d 41 42 81 81 41", &["The stop code, 80, is missing", "Text: ABABABA|"]),
        ("lzw --decimal ABABABA", &["Encoded: 65 66 129 131 128|", "lzw --decimal --decode"]),
    ] {
        assert_shows(&explain(line), parts);
    }
}

#[test]
fn each_built_in_code_answers_in_its_own_script() {
    for (line, part) in [
        ("code morse sos", "Encoded: ... --- ...|"),
        ("code morse 'no go'", "Encoded: -. --- / --. ---|"),
        ("code morse -d '-. --- / --. ---'", "Text: NO GO|"),
        ("code morse -d ...---...", "...---... has 216 readings"),
        ("code braille Bad", "Encoded: ⠃ ⠁ ⠙|As bits: 110000 100000 100110 (18 bits)"),
        ("code braille -d ⠺⠁⠽", "Text: way|"),
        ("code polybius jazz", "Encoded: 24 11 55 55|"),
        ("code polybius -d '23 15 31 35'", "Text: HELP|"),
    ] {
        assert_shows(&explain(line), &[part]);
    }
    let page = explain("code ascii --decode 110001011000011100100");
    assert!(page.ends_with("Text: bad\n") && page.lines().count() < 15, "{page}");
}

#[test]
fn a_trie_is_shown_in_preorder_and_read_back() {
    let stream = "010100000100101000100010010000110100001101010100101010000100\
                  000000000000000000000000000110001111100101101000111110010100";
    let page = explain("huffman --ties heap ABRACADABRA!");
    assert_shows(
        &page,
        &["leaf: 0 1A 0 0 1D 0 1! 1C 0 1R 1B|In bits: 0 1 01000001 0 0 1 01000100 "],
    );
    let words = "0111110010110100011111001010";
    for arguments in [
        stream.into(),
        format!("--trie {} {words}", &stream[..59]),
        format!("--trie '01A001D01!1C01R1B' {words}"),
    ] {
        assert_shows(&explain(&format!("huffman -d {arguments}")), &["Text: ABRACADABRA!|"]);
    }
}

#[test]
fn fractions_and_pairs_in_binary() {
    assert_shows(
        &explain("binary 0.71"),
        &["1 0.71 1 0.42|2 0.42 0 0.84|", "0.71 is 0.10(11010111000010100011) in"],
    );
    assert_shows(&explain("binary 11/16"), &["0.6875 is 0.1011 in binary, exactly"]);
    assert_shows(&explain("binary -d 0.1011"), &["Binary 0.1011 is 0.6875|"]);
    // MacKay's example, in section 6.4 of Information Theory, Inference, and Learning Algorithms.
    assert_shows(
        &explain("lz78 1011010100010"),
        &["(,1) (0,0) (01,1) (10,1) (100,0) (010,0) (001,0)|"],
    );
}

#[test]
fn bzip2s_stages_are_shown() {
    assert_shows(
        &explain("bzip2 banana"),
        &["nnbaaa, row 3|", "list abn|2 0 2 2 0 0|", "2 A 2 2 B end|"],
    );
}

#[test]
fn pictures_show_inner_symbols_boundaries_and_the_code_at_any_width() {
    let texts = |line: &str| {
        let svg = explain(line);
        let document = roxmltree::Document::parse(&svg).unwrap();
        let dots =
            document.descendants().filter(|node| node.attribute("rx") == Some("3.5")).count();
        let texts = document.descendants().filter(|node| node.has_tag_name("text"));
        (Vec::from_iter(texts.filter_map(|node| node.text().map(String::from))), dots)
    };
    let (morse, _) = texts("code morse-letters --svg -");
    assert!(('A'..='Z').all(|letter| morse.contains(&letter.to_string())));
    let (car, _) = texts("arith -w r=.2,a=.4,c=.4 car --svg -");
    assert!(
        ["0.2", "0.6", "0.68", "0.84", "0.712"].iter().all(|it| car.contains(&it.to_string())),
        "{car:?}"
    );
    assert_eq!(texts("arith 'this is mississippi' --svg -").1, 20);
}

#[test]
fn a_generators_bits_are_drawn_and_an_svg_is_an_svg() {
    let folder = Folder::with(&[]);
    assert!(folder.ok("dump --generator random-bits --hex 4").starts_with(b"57 d4 66 06\n"));
    assert!(folder.run("dump --picture 4x3 -o a.svg", &[0b0110_0001]).status.success());
    let svg = String::from_utf8(folder.read("a.svg")).unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let paths = Vec::from_iter(document.descendants().filter_map(|node| node.attribute("d")));
    assert_eq!(paths, ["M1 0h2v1h-2z", "M3 1h1v1h-1z", "M0 2h4v1h-4z"]);
}

#[test]
#[cfg(target_os = "linux")]
fn the_largest_questions_are_answered_or_refused_in_little_memory() {
    let zeros = "0".repeat(10_000);
    let same = Vec::from_iter((0..10_000).map(|index| format!("s{index}=0"))).join(",");
    let marked = format!("a{}{}", "\u{301}".repeat(20_000), "b".repeat(9000));
    let wide =
        String::from_iter(('a'..='z').map(|letter| format!("{letter}{}", "\u{301}".repeat(120))));
    let folder = Folder::with(&[]);
    std::fs::File::create(folder.path("big")).unwrap().set_len(600 << 20).unwrap();
    for (arguments, answer) in [
        (
            vec!["explain", "code", "morse", "--max-readings", "65535", "-d", &zeros],
            "The list stops at 20",
        ),
        (vec!["explain", "code", &same, "-d", &zeros], "10000 words can start at one place"),
        (vec!["explain", "mtf", &marked], "a symbol has up to 256 bytes"),
        ([vec!["explain", "bwt"], vec![&wide[..]; 200]].concat(), "the answer is longer than"),
        (vec!["distance", "big", "big"], "takes 1 GiB in all"),
    ] {
        let mut command = Command::new("sh");
        command.args(["-c", "ulimit -v 262144; exec \"$@\"", "sh", BITPRESS]).args(arguments);
        let output = command.current_dir(folder.path("")).output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(text.contains(answer), "{answer}: {}", &text[text.len().saturating_sub(300)..]);
    }
    assert!(try_explain("bzip2 -d a").status.code() == Some(2));
}

#[test]
fn deflate_ppm_and_fax_show_their_steps() {
    // RFC 1951, 3.2.6: `a` is 0x30 + 0x61, lengths start at 0000001, and distances have five bits.
    let tokens =
        ["literal a #97 10010001|", "(1,9) aaaaaaaaa #263 0000111 #0 00000|end #256 0000000|"];
    assert_shows(&explain("deflate aaaaaaaaaa"), &tokens);
    assert_shows(
        &explain("ppm --order 1 abab"),
        &[
            "b 0 a:1 esc:1 escape 1/2 1.00|-1 any of 256 a b 1/255",
            "0 a:1 b:1 esc:2 a 1/4 2.00|b 1 a b:1 esc:1 b 1/2 1.00|",
        ],
    );
    // T.4, tables 2 and 4.
    let page = explain("fax ..###... ...##...");
    assert_shows(
        &page,
        &[
            "white 2 0111|black 3 10|white 3 1000|",
            "horizontal 2 3 001 0111 10|",
            "vertical +1 011|",
        ],
    );
    assert_eq!(page, explain("fax 2 3 3 / 3 2 3"));

    let folder = Folder::with(&[("a", &crate::support::text(3000))]);
    folder.ok("-N -a gzip a");
    let page = String::from_utf8(folder.ok("explain deflate --file a.gz")).unwrap();
    assert_shows(
        &page,
        &[
            "A gzip header of 12 bytes",
            "codes of its own: 3000 bytes",
            "Distances|",
            "literal 0 #48",
        ],
    );
}
