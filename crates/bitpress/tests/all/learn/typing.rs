//! What people type at `explain`: any script, lists in any style, and mistakes.

use super::{assert_shows, explain, try_explain};

const ALGORITHMS: [&str; 11] = [
    "huffman",
    "shannon-fano",
    "arith",
    "lzw",
    "lzmw",
    "lz78",
    "lz77",
    "lzss",
    "rle",
    "bwt",
    "mtf",
];

#[test]
fn the_printed_command_decodes_any_text() {
    let many_characters: String = ('\u{4e00}'..).take(300).collect();
    let texts = [
        "a",
        " ",
        "{a}",
        "привет, привет",
        "東京 と 京都",
        "नमस्ते नमस्ते क्",
        "שלום שלום",
        "\u{301}e\u{301}e\u{301} 👩‍👩‍👧 🇫🇷🇫 🇷",
        r#"a,b=c: (1,2);'x' "y" \n\{-}␣<&>$`!、，"#,
        "＝：‘a’“b”；",
        "one\r\ntwo\n\r\t\x1b[31m\u{202e}\u{a0}\u{ffff} 112",
        &many_characters,
    ];
    for algorithm in ALGORITHMS {
        for text in texts {
            let page = explain(&format!("{algorithm} -- {}", shlex::try_quote(text).unwrap()));
            assert!(!page.contains(['\x1b', '\r', '\t', '\u{202e}']), "{page}");
            let (_, command) = page.rsplit_once("To decode: bitpress explain ").unwrap();
            let decoded = explain(command);
            let wanted = format!("\nText: {}\n", bitpress::printable(text));
            assert!(decoded.ends_with(&wanted), "{command}{decoded}");
        }
    }
}

#[test]
fn a_letter_and_its_accent_are_one_symbol_and_columns_line_up() {
    let page = explain("rle e\u{301}e\u{301}東");
    assert!(page.contains("  e\u{301}            2\n  東           1\n"), "{page}");
}

#[test]
fn weights_are_read_in_every_common_style() {
    let wanted = explain("arith -w a=0.4,c=0.4,r=0.2 car");
    for weights in [
        " a = 0.4 , c = .40 , r = 0.2 ,",
        "a=2/5 c=2 / 5 r=1/5",
        "a=40%, c=40 %, r=20%",
        "a: 0,4; c: 0,4; r: 0,2",
        "a=0,4,c=0,4,r=0,2",
        "a 0.4\nc 0.4\nr 0.2\n",
        "{'a': 0.4, \"c\": 0.4, ‘r’: 0.2}",
        "a＝0.4，c＝0.4，r＝0.2",
        "P(a) = 0.4, P(c) = 0.4, P(r) = 0.2",
        "Pr[X = a] = 2/5; p('c') = 0,4; P(r)=20%",
        "a c r 0.4 0.4 0.2",
        "a, c, r\n0.4, 0.4, 0.2",
        "a,c,r\r\n0.4,0.4,0.2\r\n",
        "Symbol:\ta\tc\tr\nProbability:\t0,4\t0,4\t0,2",
        "x a c r\np 0.4 0.4 0.2",
        "symbol,weight\na,0.4\nc,0.4\nr,0.2",
        "a;0,4\nc;0,4\nr;0,2",
        "| a | c | r |\n|---|---|---|\n| .4 | .4 | .2 |",
        "| Symbol | P |\n| --- | --: |\n| a | 0.4 |\n| c | 0.4 |\n| r | 0.2 |",
        "[(a, 0.4), (c, 0.4), (r, 0.2)]",
        "a(0.4) c (0.4) r(.2)",
        "a → 0.4, c -> 0.4, r => 0.2",
    ] {
        let page = explain(&format!("arith -w {} car", shlex::try_quote(weights).unwrap()));
        assert_eq!(page, wanted, "{weights}");
    }
}

#[test]
fn any_character_or_word_can_have_a_weight() {
    for (weights, row) in [
        ("a=1,2=3", "2 3 0.750|a 1 0.250"),
        ("a=1, =3", "␣ 3 0.750"),
        (" =3,a=1", "␣ 3 0.750"),
        ("\u{feff}a=1,b=3\r\n", "b 3 0.750|a 1 0.250"),
        ("a=1,space=3", "␣ 3 0.750"),
        ("a=1,,=3", ", 3 0.750"),
        ("a=1,==3", "= 3 0.750"),
        ("a=1 %=3", "% 3 0.750"),
        (r"a=1,\n=3", r"\n 3 0.750"),
    ] {
        assert_shows(&explain(&format!("huffman -w '{weights}'")), &[row]);
    }
    assert_shows(&explain("huffman -w a=2,E=1,EOF=1 aEOFE"), &["Words: 0 11 10|"]);
    assert_shows(&explain("huffman -w a=.5,b=.4"), &["add up to 0.9"]);
}

#[test]
fn mistakes_are_named() {
    let long = format!("bwt {}", "a".repeat(10_001));
    for (line, status, reason) in [
        ("huffman", 2, "give some TEXT"),
        ("huffman -d 01", 2, "needs the encoder's --weights"),
        ("arith -w a=.4,c=.4,r=.3 car", 1, "add up to 1.1, not 1"),
        ("huffman -w a=1,a=2", 2, "'a' is listed twice"),
        ("huffman -w a=-1", 2, "for 'a', expected a weight"),
        ("huffman -w a=1/0", 2, "divides by zero"),
        ("huffman -w a=0", 2, "above 0"),
        ("huffman -w a=1,500,b=2", 2, "could be 1500 or 1.500"),
        ("huffman -w a=99999999999999999999", 2, "too many digits"),
        ("huffman -w a=1,b=1 abc", 1, "'c' has no code word"),
        ("huffman -w a=1,b=1,c=2 -d 01", 1, "end inside"),
        ("arith -w a=1 -d 0.1", 2, "--length"),
        ("arith -w a=1 -d 3/2 -n 1", 1, "below 1"),
        ("code a=2", 2, "0s and 1s"),
        ("code a=0,b=01 -d 11", 1, "no text encodes"),
        ("code polybius -d 16", 1, "1 to 5, not '6'"),
        ("code morse -d '... ........'", 1, "........ is no symbol's word"),
        ("rle -d '22 5 5'", 1, "22 does not fit in 4 bits"),
        ("huffman -d --trie 01A 0", 1, "ends before its last leaf"),
        ("binary 1.5", 1, "from 0 to below 1"),
        ("lzw -d 41 99", 1, "code 99, at step 2"),
        ("lzw --alphabet ab abc", 1, "'c' is not in the alphabet"),
        ("lz78 -d (3,a)", 1, "phrase 3"),
        ("lz78 -d (3,)", 1, "phrase 3"),
        ("lz77 -d (1,1,a)", 1, "1 back"),
        ("lzss -d a(1,65535)", 1, "up to 10000"),
        ("rle -d 4000000000a", 1, "up to 10000"),
        ("rle -d 16", 1, "--count-bits"),
        ("bwt -d ab --row 0", 1, "no text has this last column"),
        ("mtf --alphabet ab -d 2", 1, "no rank 2"),
        ("fields --widths 4 16", 1, "does not fit"),
        (&long, 1, "up to 10000"),
    ] {
        let output = try_explain(line);
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(message.contains(reason), "{line}: {message}");
        assert_eq!((output.status.code(), output.stdout.len()), (Some(status), 0), "{line}");
    }
}
