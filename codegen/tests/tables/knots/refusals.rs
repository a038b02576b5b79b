//! How knots are read, and which are refused.

use knotwave_codegen::{Basis, Content, Error, Form, Knots, Normalization, Rational, limits};

use super::basis;

#[test]
fn knots_are_read_exactly_as_people_type_them() {
    let fractions = [(-3, 2), (0, 1), (1, 1000), (1, 10), (5, 2), (40, 1)];
    let expected = Knots::new(fractions.map(|(n, d)| Rational::new(n, d))).unwrap();
    for text in [
        "-3/2,0,1/1000,1/10,5/2,40",
        "[ −1.5, -0, 1e-3, .1, +2.50, 4E1, ]",
        "(-3 / 2  0.  0.001  0.01e+1  5//2  40.)",
        "{3/-2; 0e99999999999; 1d-3; 0.2/2; 25e-1; 040};",
        "# a mesh\nknots = [-1.5, 0,  # left\n\t0.001\n0.1,\n 2.5, 40]\n",
    ] {
        assert_eq!(text.parse(), Ok(expected.clone()), "{text}");
    }
}

#[test]
fn a_refusal_names_the_knot_by_place_and_value() {
    let long = format!("0 0.{}", "3".repeat(limits::KNOT_DIGITS + 1));
    for (knots, degree, words) in [
        ("0 2 1.50 3", 0, "the 3rd knot (1.50) is less than the 2 "),
        ("0 1 1 1 2 3", 1, "the 2nd knot (1) has multiplicity 3"),
        (
            "0 1 2 3 4",
            2,
            "at least 6, and the 5th knot (4) is the last",
        ),
        ("[]", 0, "there are none"),
        ("0 1 2 2 3 4", 2, "from the 3rd knot (2) to the 4th"),
        ("1/0 2", 0, "the 1st knot (1/0) divides by zero"),
        ("0,,1", 0, "the 2nd knot is missing"),
        (
            "0 1 2 3 4 5 6 7 8 9 nan",
            0,
            "the 11th knot (nan) is not a number",
        ),
        ("0 1.2.3", 0, "(1.2.3) is not a number"),
        ("0 1e", 0, "(1e) is not a number"),
        ("0 1e400", 0, "(1e400) has more than 400 digits"),
        ("0 1e-999999999", 0, "more than 400 digits"),
        ("0 1e99999999999999999999", 0, "more than 400 digits"),
        (&long, 0, "3333...) has more than 400 digits"),
    ] {
        let error = knots.parse().and_then(|knots| Basis::new(knots, degree));
        let message = error.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let endless = Knots::new((0..).map(Rational::from)).unwrap_err();
    assert!(endless.to_string().contains("limit of 100000"));
}

/// Uneven knots with about this many decimal places.
fn long_knots(count: u64, places: u64, degree: usize) -> Basis {
    let knot = |k: u64| {
        let digits = (k * k * 7919 + 104_729)
            .pow(2)
            .to_string()
            .repeat(places as usize);
        format!("{k}.{}", &digits[..places as usize])
    };
    basis(&(0..count).map(knot).collect::<Vec<_>>().join(","), degree)
}

#[test]
fn a_size_past_a_limit_is_found_without_computing_a_table() {
    let mass = |degree| Form::integral(degree, &[0, 0]).unwrap();
    let element = long_knots(62, 100, 30).elements().next().unwrap();
    assert_eq!(
        Content::FormOn(mass(30), element).check(),
        Err(Error::ShapeDigits)
    );

    let basis = long_knots(600, 40, 5);
    assert_eq!(
        Content::Global(mass(5), basis.clone()).check(),
        Err(Error::Digits)
    );
    let tensor = Form::integral(5, &[0, 0, 1]).unwrap();
    let entries = Error::Entries(594_u128.pow(3));
    assert_eq!(Content::Global(tensor, basis.clone()).check(), Err(entries));

    let large = Form::integral(5, &[0; 5]).unwrap();
    let each = basis
        .elements()
        .map(|element| Content::FormOn(large.clone(), element));
    let each: Vec<_> = each.collect();
    assert_eq!(Content::check_all(&each[..2]), Ok(()));
    assert_eq!(Content::check_all(&each), Err(Error::Total));
}

#[test]
fn the_shape_functions_behind_a_small_table_count_towards_the_limits() {
    let knots = Knots::new((0..30_000).map(Rational::from)).unwrap();
    let integrals = Form::integral(30, &[0]).unwrap();
    let global = Content::Global(integrals, Basis::new(knots, 30).unwrap());
    assert_eq!(global.check(), Err(Error::Total));
}

#[test]
fn an_entry_that_no_double_holds_is_an_error() {
    let stiffness = |knots| {
        let form = Form::integral(1, &[1, 1]).unwrap();
        Content::Global(form, basis(knots, 1)).table(Normalization::Unit)
    };
    assert_eq!(stiffness("0 0 1e-308 1e-308").unwrap().values()[0], 1e308);
    assert_eq!(stiffness("0 0 5e-309 5e-309"), Err(Error::Overflow));
}

#[test]
fn what_a_spreadsheet_writes_is_read_rightly_or_refused() {
    let read = |text: &str| {
        text.parse::<Knots>()
            .map(|knots| knots.to_string())
            .map_err(|error| error.to_string())
    };
    assert_eq!(
        read("\"0\"\n\"0.5\"\n\"2\" # the end"),
        Ok("[0, 1/2, 2]".to_owned())
    );
    assert_eq!(
        read("0\n#N/A\n2"),
        Err("the 2nd knot (#N/A) is not a number".to_owned())
    );
    assert_eq!(
        read("0;0,5;6"),
        Err("the 2nd knot (0,5) is not a number".to_owned())
    );
}
