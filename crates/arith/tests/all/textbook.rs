//! The exact coder, on the classroom examples and against a search by brute force.

use arith::ErrorKind;
use arith::textbook::ppm::{self, Exclusion};
use arith::textbook::{BinaryFraction, Fraction, Interval, MAX_SYMBOLS, Model, Order};
use proptest::prelude::*;

fn model(list: &str, order: Order) -> Result<Model<char>, arith::Error> {
    let entry = |entry: &str| (entry.chars().next().unwrap(), entry[2..].parse().unwrap());
    Model::new(list.split(',').map(entry), order)
}

fn chars(text: &str) -> Vec<char> {
    text.chars().collect()
}

#[test]
fn a_number_is_located_in_an_interval_too_narrow_for_floats() {
    let model = model("a=1/4,b=1/2,c=1/4", Order::Alphabetical).unwrap();
    let of = |tail| model.encode(&chars(&("abc".repeat(500) + tail))).unwrap();
    let numbers = [of("").low(), of("b").low(), of("c").low(), of("").high()];
    assert_eq!(numbers.each_ref().map(|number| of("").locate(number)), [0.0, 0.25, 0.75, 1.0]);
    assert_eq!(numbers.each_ref().map(|number| of("b").locate(number)), [-0.5, 0.0, 1.0, 1.5]);
}

#[test]
fn ppm_gives_the_classroom_probabilities_after_abracadabra() {
    for (next, exclusion, known) in [
        (b'c', Exclusion::Off, &[(1, 2)][..]),
        (b'd', Exclusion::Off, &[(1, 2), (1, 7)]),
        (b'd', Exclusion::On, &[(1, 2), (1, 6)]),
        (b't', Exclusion::Off, &[(1, 2), (3, 7), (5, 16), (1, 256)]),
        (b't', Exclusion::On, &[(1, 2), (3, 6), (5, 12), (1, 251)]),
    ] {
        let message = [&b"abracadabra"[..], &[next]].concat();
        let step = ppm::steps(&message, 2, exclusion).unwrap().pop().unwrap();
        let tries = step.tries.iter().map(|one| (one.numerator.into(), one.denominator.into()));
        assert_eq!(Vec::<(u64, u64)>::from_iter(tries), known);
        let (above, below) = known.iter().fold((1, 1), |(a, b), (c, d)| (a * c, b * d));
        assert_eq!(step.probability(), Fraction::new(above, below).unwrap());
    }
    let last = &ppm::steps(b"abracadabrad", 2, Exclusion::On).unwrap()[11].tries[1];
    assert_eq!((&last.counts[..], &last.excluded[..]), (&[(b'b', 2), (b'd', 1)][..], &b"c"[..]));
    assert_eq!(ppm::steps(b"", 33, Exclusion::On).unwrap_err().kind(), ErrorKind::BadOption);
}

#[test]
fn car_narrows_as_in_the_lecture() {
    let model = model("c=.4,a=.4,r=.2", Order::ByProbability).unwrap();
    let steps = Vec::from_iter(model.intervals(&chars("car")).unwrap().map(|i| i.to_string()));
    assert_eq!(steps, ["[0.6, 1)", "[0.68, 0.84)", "[0.68, 0.712)"]);
    assert_eq!(model.encode(&chars("car")).unwrap().shortest().to_string(), "0.1011");
    let code: BinaryFraction = "0.01".parse().unwrap();
    assert_eq!(model.decode(&code.value(), 3).unwrap(), chars("arc"));
}

#[test]
fn cab_ends_on_three_bits() {
    let model = model("A=.5,B=.25,C=.25", Order::ByProbability).unwrap();
    let last = model.encode(&chars("CAB")).unwrap();
    assert_eq!(format!("{last} {last:#} {last:.2}"), "[0.375, 0.40625) [3/8, 13/32) [0.38, 0.41)");
    assert_eq!(last.shortest().to_string(), "0.011");
}

#[test]
fn symbols_stand_in_the_order_asked_for() {
    for (order, expected) in
        [(Order::ByProbability, "ban"), (Order::Alphabetical, "abn"), (Order::AsGiven, "nab")]
    {
        let model = Model::of(&chars("nannab"), order).unwrap();
        assert_eq!(String::from_iter(model.parts(&Interval::unit()).map(|part| part.0)), expected);
    }
}

#[test]
fn a_bad_model_says_what_is_wrong() {
    for (list, reason) in [
        ("a=.4,b=.5", "the probabilities sum to 0.9, not 1"),
        ("a=1/3,b=5/6", "the probabilities sum to 7/6, not 1"),
        ("a=.5,a=.5", "'a' is listed twice"),
        ("a=0.00000000000000000001", "the probabilities' common denominator passes 64 bits"),
    ] {
        assert_eq!(model(list, Order::AsGiven).unwrap_err().reason(), reason);
    }
    assert_eq!(Model::<u8>::of(&[], Order::AsGiven).unwrap_err().kind(), ErrorKind::BadOption);
}

#[test]
fn an_impossible_symbol_or_code_is_an_error() {
    let model = model("a=1,b=0", Order::AsGiven).unwrap();
    assert_eq!(model.encode(&chars("ab")).unwrap_err().reason(), "'b' has probability 0");
    assert_eq!(model.encode(&chars("z")).unwrap_err().kind(), ErrorKind::Unencodable);
    assert_eq!(model.decode(&"1".parse().unwrap(), 1).unwrap_err().kind(), ErrorKind::Corrupt);
}

#[test]
fn the_longest_message_comes_back_and_a_longer_one_is_refused() {
    let model = model("a=1/3,b=1/7,c=11/21", Order::ByProbability).unwrap();
    let mut message = Vec::from_iter("abcca".chars().cycle().take(MAX_SYMBOLS));
    let code = model.encode(&message).unwrap().shortest().value();
    assert_eq!(model.decode(&code, MAX_SYMBOLS).unwrap(), message);
    message.push('a');
    assert_eq!(model.encode(&message).unwrap_err().kind(), ErrorKind::Limit);
    assert_eq!(model.decode(&code, usize::MAX).unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn numbers_parse_as_people_type_them() {
    for text in ["0.4", ".4", " 0.40 ", "2/5", "2 / 5", "40%", "40 %", "1/2.5"] {
        assert_eq!(text.parse(), Fraction::new(2, 5), "{text}");
    }
    for text in ["", ".", "%", "-1", "+1", "1_0", "1/0", "1/2/3", "0.4.1", "NaN", "½"] {
        assert_eq!(text.parse::<Fraction>().unwrap_err().kind(), ErrorKind::BadOption, "{text}");
    }
    for text in ["0.011", ".011", "011"] {
        assert_eq!(text.parse::<BinaryFraction>().unwrap().value().to_f64(), 0.375);
    }
    for text in ["", "1.1", "0.12", "0."] {
        assert!(text.parse::<BinaryFraction>().is_err(), "{text}");
    }
}

proptest! {
    #[test]
    fn the_shortest_fraction_is_the_first_that_a_search_finds(
        counts in prop::array::uniform3(1..5u64),
        message in prop::collection::vec(0..3usize, 0..4),
    ) {
        let model = Model::from_counts(counts.into_iter().enumerate(), Order::AsGiven).unwrap();
        let last = model.encode(&message).unwrap();
        let inside = last.low()..last.high();
        let found = (0..).find_map(|bits| {
            let mut all = (0..1 << bits).map(|digits| Fraction::new(digits, 1 << bits).unwrap());
            all.find(|value| inside.contains(value)).map(|value| (bits, value))
        });
        let code = last.shortest();
        prop_assert_eq!(Some((code.size_bits(), code.value())), found);
        prop_assert_eq!(model.decode(&code.value(), message.len()).unwrap(), message);
    }
}
