//! `--knots`, `--clamped` and the other options that choose the knots.

use knotwave_codegen::{Basis, Content, Document, Form, Format, Knots, Normalization};
use serde_json::{Value, json};

use super::languages::LONG_KNOTS;
use super::{matrices, tables};
use crate::support::Scratch;

const QUADRATIC: &str = "--degree 2 --knots 0,0,0,1,1,3/2,4,4,4";

#[test]
fn json_places_each_table_in_the_knot_vector() {
    let options = format!("{QUADRATIC} --form 0@0,0 --format json");
    let document = matrices(&options).exits(0).json();
    assert_eq!(document["normalization"], "unit");
    assert_eq!(
        document["knots"],
        json!(["0", "0", "0", "1", "1", "3/2", "4", "4", "4"])
    );
    assert_eq!(document["tables"].as_array().unwrap().len(), 3);
    let last = &document["tables"][2];
    assert_eq!(
        (&last["kind"], &last["element"]),
        (&json!("element"), &json!(2))
    );
    assert_eq!(last["interval"], json!(["3/2", "4"]));
    assert_eq!(last["first_functions"], json!([2, 3]));
    assert_eq!(last["h_power"], 0);
    // The last function is ξ², on an element of width 5/2.
    assert_eq!(last["values"][0][2], 2.5 / 3.0);

    let options = format!("{QUADRATIC} --form 0,0@1 --format json");
    assert_eq!(matrices(&options).exits(0).json()["degree"], 2);
}

#[test]
fn many_elements_come_in_order_and_the_first_at_fault_is_named() {
    let squares: Vec<_> = (0..=300).map(|k| (k * k).to_string()).collect();
    let widths = tables(&format!(
        "--degree 0 --form 0 --knots {}",
        squares.join(",")
    ));
    assert_eq!(widths.len(), 300);
    for (k, width) in widths.iter().enumerate() {
        assert_eq!(width["element"], k);
        assert_eq!(width["values"][0], (2 * k + 1) as f64);
    }
    let wide = format!("{},1e310,1e320", squares.join(","));
    let run = matrices(&format!("--degree 0 --form 0 --form 1 --knots {wide}"));
    assert_eq!(run.exits(2).says("table FORM_0_ELEMENT_300\n").stdout, "");
}

#[test]
fn a_global_row_holds_the_integrals_of_the_b_splines() {
    let global = &tables(&format!("{QUADRATIC} --form 0 --global"))[0];
    assert_eq!(
        (&global["kind"], global.get("element")),
        (&json!("global"), None)
    );
    // Each is the length of its support over the order.
    assert_eq!(
        global["values"],
        json!([1.0, 1.0, 1.5, 3.0, 3.0, 2.5].map(|x| x / 3.0))
    );
}

#[test]
fn options_choose_the_elements_and_the_kinds() {
    let listed = |options: &str| {
        let entry = |t: &Value| format!("{} {} {}", t["name"], t["kind"], t["element"]);
        let entries: Vec<_> = tables(options).iter().map(entry).collect();
        entries.join(", ").replace('"', "")
    };
    assert_eq!(
        listed("--clamped --form 0,0"),
        "A_CLAMPED_0 element 0, A_CLAMPED_1 element 1"
    );
    assert_eq!(
        listed("--clamped --degree 1 --test-degree 2 --form 0,0"),
        "A_CLAMPED_0 element 0"
    );
    assert_eq!(listed("--basis bernstein --form 0,0"), "A element 0");
    assert_eq!(
        listed("--kernel --extraction --midpoint-values --form 0,0"),
        "MIDPOINT_VALUES midpoint-values null, EXTRACTION extraction null, KERNEL kernel null, \
         A element null"
    );
    assert_eq!(
        listed("--degree 0 --knots -1,2 --global --extraction --form 0,0 --form 0,0"),
        "EXTRACTION_ELEMENT_0 extraction 0, A_GLOBAL global null"
    );
}

#[test]
fn knots_come_from_a_file_or_from_standard_input() {
    let (scratch, text) = (
        Scratch::new(),
        "# a mesh\r\n0 0 0\r\n1\r\n1\r\n1.5\r\n4 4 4\r\n",
    );
    scratch.write("my knots.txt", text);
    let options = |knots| {
        [
            "matrices", "--degree", "2", "--format", "json", "--knots", knots,
        ]
    };
    let from_file = scratch.run(&options("@my knots.txt")).exits(0).json();
    let piped = scratch.pipe(&options("-"), text).exits(0).json();
    assert_eq!(from_file["tables"], json!(tables(QUADRATIC)));
    assert_eq!(from_file["tables"], piped["tables"]);
    assert!(
        from_file["command"]
            .as_str()
            .unwrap()
            .contains("--knots '@my knots.txt' ")
    );
}

#[test]
fn a_long_vector_is_stated_once_within_the_columns_of_fortran() {
    let source = matrices(&format!("{LONG_KNOTS} --extraction --format fortran"))
        .exits(0)
        .stdout;
    assert!(source.lines().all(|line| line.len() <= 132));
    let [_, statement] = source.split("knots = ").collect::<Vec<_>>()[..] else {
        panic!("{source}");
    };
    let stated = statement.split(']').next().unwrap().replace('!', "");
    let (_, given) = LONG_KNOTS.split_once("--knots").unwrap();
    assert_eq!(stated.parse::<Knots>().unwrap(), given.parse().unwrap());
}

#[test]
fn a_document_on_two_knot_vectors_says_which_each_table_is_on() {
    let mut document = Document::new(Normalization::Unit);
    for (name, knots) in [("A", "0 1"), ("B", "0 2"), ("C", "0.0 1.0")] {
        let basis = Basis::new(knots.parse().unwrap(), 0).unwrap();
        document
            .add(
                name,
                Content::Global(Form::integral(0, &[0]).unwrap(), basis),
            )
            .unwrap();
    }
    let json: Value = serde_json::from_str(&document.render(Format::Json)).unwrap();
    for table in json["tables"].as_array().unwrap() {
        let knots = &json[table["knot_vector"].as_str().unwrap_or("knots")];
        assert_eq!(knots[1], table["numerators"][0]);
    }
    let text = document.render(Format::Text);
    assert!(text.contains("# knots = [0, 1]\n# knots_2 = [0, 2]\n\n"));
    assert_eq!(text.matches("on the given knots_2").count(), 1);
}

#[test]
fn knots_that_are_clamped_for_another_degree_draw_a_hint() {
    matrices("--knots 0,0,0,1,3/2,4,4,4")
        .exits(0)
        .says("only [1, 3/2]")
        .says("use --degree 2");
    matrices("--knots 0,0,1,1").exits(2).says("use --degree 1");
    assert_eq!(
        matrices("--degree 3 --knots 0,0,0,1,3/2,4,4,4")
            .exits(0)
            .stderr,
        ""
    );
}

#[test]
fn an_unusable_request_names_its_cause_and_prints_nothing() {
    let many: Vec<_> = (0..200).map(|knot| knot.to_string()).collect();
    for (options, cause) in [
        ("--degree 1 --knots 0,0,2,1.5,3,3", "the 4th knot (1.5)"),
        (
            "--degree 1 --knots 0,1,1,1,2",
            "the 2nd knot (1) has multiplicity 3",
        ),
        ("--knots 0,1,2", "too few knots"),
        ("--knots mesh.txt", "@FILE"),
        ("--knots @no-such-file", "cannot read no-such-file"),
        ("--degree 31 --knots 0,1", "--degree 31"),
        (
            "--degree 1 --knots 0,0,1e-320,1e-320 --form 1,1",
            "range of doubles",
        ),
        (
            &format!("--global --knots {}", many.join(",")),
            "--form 0,0,1",
        ),
        ("--global", "--knots"),
        ("--knots 0,1 --assembled", "use --global"),
        ("--clamped --kernel", "use --shape-functions"),
        ("--clamped --basis bernstein", "each choose the knots"),
        ("--clamped --degree 1", "the uniform tables hold"),
        ("--basis legendre --degree 8 --knots 0,1", "B-splines only"),
        ("--basis legendre --degree 8 --extraction", "B-splines only"),
    ] {
        assert_eq!(matrices(options).exits(2).says(cause).stdout, "");
    }
}
