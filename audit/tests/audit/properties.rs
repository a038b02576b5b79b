//! Seeded property tests: corrupted tables, random tables, and damaged text.

use std::collections::BTreeMap;

use knotwave_audit::Verdict;
use knotwave_codegen::{
    Basis, Content, Document, Element, Evaluation, Form, Format, Integer, Knots, Normalization,
    Rational,
};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::{cases, findings};

fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1895),
        failure_persistence: None,
        ..Config::default()
    }
}

fn forms() -> impl Strategy<Value = Form> {
    let orders = prop::collection::vec(0..4_usize, 2..=3);
    (2..=6_usize, 0..3_usize, orders, any::<bool>()).prop_map(|(degree, lower, orders, jump)| {
        let test_degree = degree - lower % 2;
        let orders: Vec<usize> = orders
            .iter()
            .map(|order| order % (test_degree + 2))
            .collect();
        let evaluation = if jump && lower == 0 {
            Evaluation::Jump
        } else {
            Evaluation::Integral
        };
        Form::petrov_galerkin(evaluation, test_degree, degree, &orders).unwrap()
    })
}

/// A clamped basis whose interior knots are uneven, and now and then repeated.
fn bases() -> impl Strategy<Value = Basis> {
    (2..=5_usize, prop::collection::vec(0..6_i64, 2..5)).prop_filter_map(
        "a knot is repeated too often",
        |(degree, steps)| {
            let sums = steps.iter().scan(1, |sum, step| {
                *sum += step;
                Some(*sum)
            });
            let interior: Vec<i64> = sums.collect();
            let knots = [
                vec![0; degree + 1],
                interior.clone(),
                vec![interior.last()? + 2; degree + 1],
            ]
            .concat();
            let knots = Knots::new(knots.into_iter().map(|knot| Rational::new(knot, 2))).ok()?;
            Basis::new(knots, degree).ok()
        },
    )
}

/// A table of any kind but a form on uniform knots.
fn other_tables() -> impl Strategy<Value = Content> {
    (
        bases(),
        0..3_usize,
        0..8_usize,
        [0..2_usize, 0..3_usize],
        any::<Index>(),
    )
        .prop_filter_map("the identity", |(basis, place, kind, orders, index)| {
            let degree = basis.degree();
            let form = Form::integral(degree, &orders).ok()?;
            let element = match place {
                0 => Element::bernstein(),
                1 => Element::clamped(index.index(degree - 1)),
                _ => basis.elements().nth(index.index(basis.elements().len()))?,
            };
            let content = match kind {
                0 => Content::Kernel(degree),
                1 => Content::Global(form, basis),
                2 => Content::ShapeFunctionsOn(degree, element),
                3 => Content::KnotValuesOn(degree, element),
                4 => Content::MidpointValuesOn(degree, element),
                5 => Content::ExtractionOn(degree, element),
                _ => Content::FormOn(form, element),
            };
            let is_identity = kind == 5
                && content
                    .table(Normalization::Unit)
                    .ok()?
                    .denominator()
                    .is_one();
            (!is_identity).then_some(content)
        })
}

/// The bytes of the numerators of the one table in `text`, which are `numerators` in this order.
fn locate(text: &str, numerators: &[Integer]) -> Vec<std::ops::Range<usize>> {
    let is_entry = |(at, _): &(usize, &str)| {
        !text[..*at].ends_with(|c: char| c.is_alphanumeric() || "./_".contains(c))
    };
    let starts = text
        .match_indices(|c: char| c.is_ascii_digit())
        .filter(is_entry);
    let digits = |at: usize| at..at + text[at..].find(|c: char| !c.is_ascii_digit()).unwrap();
    let numbers: Vec<_> = starts.map(|(at, _)| digits(at)).collect();
    let wanted: Vec<String> = numerators
        .iter()
        .map(|number| number.abs().to_string())
        .collect();
    let run = numbers
        .windows(wanted.len())
        .rfind(|run| run.iter().map(|span| &text[span.clone()]).eq(&wanted));
    run.map_or(Vec::new(), <[_]>::to_vec)
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn exactly_the_corrupted_entries_of_an_emitted_table_are_flagged(
        form in forms(),
        format in select(Format::ALL),
        normalization in select(&[Normalization::Integer, Normalization::Unit][..]),
        changes in prop::collection::vec((any::<Index>(), 1..1000_u32), 1..40),
    ) {
        let mut document = Document::new(normalization);
        document.add("T", form.clone()).unwrap();
        let (table, mut text) = (&document.tables()[0].table, document.render(format));
        let spans = locate(&text, table.numerators());
        // Fractions in lowest terms, and tensors in labelled slices, are not one run of numerators.
        prop_assume!(!spans.is_empty());
        let changes = changes.iter().take(spans.len() / 4);
        let changes: BTreeMap<usize, u32> = changes.map(|(at, step)| (at.index(spans.len()), *step)).collect();
        for (&at, &step) in changes.iter().rev() {
            let changed = table.numerators()[at].abs() + Integer::from(step);
            text.replace_range(spans[at].clone(), &changed.to_string());
        }

        let found = findings(&format!("t.{}", format.extension()), &text);
        let faults: Vec<_> = found.iter().filter(|finding| finding.verdict != Verdict::Exact).collect();
        prop_assert_eq!(faults.len(), 1, "{}", text);
        prop_assert_eq!((&faults[0].identity.degrees, &faults[0].identity.derivatives), (&form.degrees(), &form.derivatives()), "{}", text);
        let place = |index: &[usize]| index.iter().zip(table.shape()).fold(0, |place, (at, extent)| place * extent + at - 1);
        let flagged: Vec<usize> = faults[0].wrong.iter().map(|entry| place(&entry.index)).collect();
        prop_assert_eq!(flagged, changes.into_keys().collect::<Vec<_>>(), "{}", text);
        prop_assert!(faults[0].prefactor.is_none(), "{}", text);
    }

    #[test]
    fn a_slip_planted_in_any_other_kind_of_table_is_found(
        content in other_tables(),
        format in select(Format::ALL),
        at in any::<Index>(),
        step in 1..100_u32,
    ) {
        // One slip can make the coefficients of three quadratics right for other knots.
        prop_assume!(!matches!(content, Content::ShapeFunctionsOn(2, _)));
        let mut document = Document::new(Normalization::Unit);
        document.add("T", content).unwrap();
        let (table, mut text) = (&document.tables()[0].table, document.render(format));
        let spans = locate(&text, table.numerators());
        prop_assume!(!spans.is_empty());
        let at = at.index(spans.len());
        let changed = table.numerators()[at].abs() + Integer::from(step);
        text.replace_range(spans[at].clone(), &changed.to_string());

        let found = findings(&format!("t.{}", format.extension()), &text);
        let faults: Vec<_> = found.iter().filter(|finding| finding.verdict != Verdict::Exact).collect();
        prop_assert_eq!(faults.len(), 1, "{}", text);
        let flagged: Vec<_> = faults[0].wrong.iter().map(|entry| entry.index.clone()).collect();
        let columns = table.shape()[1];
        prop_assert_eq!(flagged, [[at / columns + 1, at % columns + 1]], "{}", text);
    }

    #[test]
    fn a_right_table_on_knots_that_are_not_stated_is_never_accused(
        degree in 2..=7_usize,
        moved in any::<Index>(),
        shift in 1..4_i64,
        kind in 0..8_usize,
        orders in [0..3_usize, 0..3_usize],
        row in any::<Index>(),
    ) {
        // Uniform knots but for one, which is moved towards the next or onto it.
        let mut knots: Vec<Rational> = (0..4 * degree + 2).map(Rational::from).collect();
        knots[degree + moved.index(2 * degree + 1)] += Rational::new(shift, 3);
        let basis = Basis::new(Knots::new(knots).unwrap(), degree).unwrap();
        let (element, form) = (basis.elements().nth(degree - 1).unwrap(), Form::integral(degree, &orders).unwrap());
        let content = match kind {
            0 => Content::ShapeFunctionsOn(degree, element),
            1 | 5 => Content::KnotValuesOn(degree, element),
            2 | 6 => Content::MidpointValuesOn(degree, element),
            3 => Content::ExtractionOn(degree, element),
            4 => Content::FormOn(form, element),
            _ => Content::Global(form, basis),
        };
        let table = content.table(Normalization::Unit).unwrap();
        let entries: Vec<String> = table.entries().map(|entry| entry.to_string()).collect();
        let mut rows: Vec<String> = entries.chunks(table.shape()[1]).map(|row| format!("[{}]", row.join(", "))).collect();
        let array = match kind {
            0..=4 => format!("[{}]", rows.join(", ")),
            _ => rows.swap_remove(row.index(rows.len())),
        };
        let text = format!("# B-splines\nmass = [[6, 13, 1], [13, 54, 13], [1, 13, 6]]\nother = {array}\n");
        prop_assert!(findings("t.py", &text).iter().all(|finding| !finding.verdict.is_fault()), "{}", text);
    }

    #[test]
    fn a_bare_table_at_any_scale_is_identified_with_a_quarter_of_it_wrong(
        degree in 3..=12_usize,
        orders in [0..2_usize, 0..3_usize],
        scale in 1..50_i64,
        changes in prop::collection::vec((any::<Index>(), 1..1000_i64), 1..50),
    ) {
        let table = Form::integral(degree, &orders).unwrap().table(Normalization::Integer);
        let mut entries: Vec<Integer> = table.numerators().iter().map(|number| number * Integer::from(scale)).collect();
        let changes: BTreeMap<usize, i64> = changes.iter().take(entries.len() / 4).map(|(at, step)| (at.index(entries.len()), *step)).collect();
        changes.iter().for_each(|(&at, &step)| entries[at] += Integer::from(step));
        let row = |row: &[Integer]| row.iter().map(Integer::to_string).collect::<Vec<_>>().join(",") + "\n";
        let text: String = entries.chunks(degree + 1).map(row).collect();

        let found = findings("t.csv", &text);
        prop_assert_eq!(&found[0].identity.derivatives, &orders, "{}", text);
        let flagged = found[0].wrong.iter().map(|entry| (entry.index[0] - 1) * (degree + 1) + entry.index[1] - 1);
        prop_assert!(flagged.eq(changes.into_keys()), "{}", text);
    }
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn random_small_arrays_are_never_accused(
        rows in 1..=4_usize,
        columns in 2..=5_usize,
        entries in prop::collection::vec(-4..=6_i32, 20),
        symmetric in any::<bool>(),
    ) {
        let entry = |i: usize, j: usize| entries[if symmetric { i.abs_diff(j) } else { i * columns + j }];
        let array: Vec<Vec<i32>> = (0..rows).map(|i| (0..columns).map(|j| entry(i, j)).collect()).collect();
        let text = format!("# B-splines\nmass = [[6, 13, 1], [13, 54, 13], [1, 13, 6]]\nother = {array:?}\n");
        prop_assert!(findings("t.py", &text).iter().all(|finding| !finding.verdict.is_fault()), "{}", text);
    }

    #[test]
    fn damaged_text_is_audited_without_a_panic(
        case in any::<Index>(),
        edits in prop::collection::vec((any::<Index>(), 0..6_usize, select(&["", "", "{", "}", "(", "]", "\\\\", "&", "=", "^", "_", "/0", "−", "²", "\n", "e999", "$", ";", "0"][..])), 1..6),
    ) {
        let case = cases::all().nth(case.index(cases::all().count())).unwrap();
        let mut characters: Vec<char> = case.text.chars().take(700).collect();
        for (at, length, new) in edits {
            let at = at.index(characters.len());
            characters.splice(at..(at + length).min(characters.len()), new.chars());
        }
        let text: String = characters.into_iter().collect();
        let lines = 1..=text.lines().count();
        prop_assert!(findings(case.name, &text).iter().all(|finding| lines.contains(&finding.line)));
    }
}
