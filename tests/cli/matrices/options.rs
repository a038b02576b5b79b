//! What each option selects, and what is refused.

use knotwave_codegen::Format;
use serde_json::json;

use super::{matrices, tables};

fn names(options: &str) -> Vec<String> {
    let name = |table: &serde_json::Value| table["name"].as_str().unwrap().to_owned();
    tables(options).iter().map(name).collect()
}

#[test]
fn json_has_the_promised_fields() {
    let document = matrices("--degree 3 --format json").exits(0).json();
    assert_eq!(document["degree"], 3);
    let mass = &document["tables"][0];
    assert_eq!(mass["derivatives"], json!([0, 0]));
    assert_eq!(mass["shape"], json!([4, 4]));
    assert_eq!(mass["h_power"], 1);
    assert_eq!(mass["denominator"], "140");
    assert_eq!(mass["numerators"][0], json!(["20", "129", "60", "1"]));
    assert_eq!(mass["values"][0][0], 1.0 / 7.0);
}

#[test]
fn options_choose_the_tables() {
    assert_eq!(names("--degree 11"), ["A", "B", "C", "D", "E", "L"]);
    assert_eq!(names("--basis legendre --degree 8"), ["M", "K", "L", "Q"]);
    assert_eq!(
        names("--jump 0,1 --form 1,1 --form 0,0 --form 1,1 --form 0,0@2"),
        ["FORM_1_1", "A", "A_DEGREES_3_2", "JUMP_0_1"]
    );
    assert_eq!(
        names("--form 0,0 --assembled --knot-values --shape-functions"),
        ["SHAPE_FUNCTIONS", "KNOT_VALUES", "A", "A_ASSEMBLED"]
    );
}

#[test]
fn test_degree_zero_gives_the_subdomain_integrals() {
    let table = &tables("--degree 4 --test-degree 0 --form 0,0 --normalization unit")[0];
    assert_eq!(table["numerators"], json!([["1", "26", "66", "26", "1"]]));
    assert_eq!(table["denominator"], "120");
}

#[test]
fn the_command_in_the_heading_prints_the_same_output() {
    for format in Format::ALL {
        for options in [
            "--knot-values --jump 0,1@1 --test-degree 2 --form 0 --assembled --normalization unit",
            "--degree 4 --basis legendre",
            "--degree 1 --knots [−1,.5,3/2,2e0] --global --form 0,1 --extraction",
            "--clamped --form 0 --midpoint-values",
            "--basis bernstein --normalization integer",
        ] {
            let output = matrices(&format!("--format {format} {options}"))
                .exits(0)
                .stdout;
            let (_, command) = output.split_once("knotwave matrices").unwrap();
            let command = command.split(['\n', '"', '*']).next().unwrap();
            assert_eq!(matrices(command).stdout, output);
        }
    }
}

#[test]
fn an_unusable_request_names_its_cause_and_prints_nothing() {
    for (options, cause) in [
        ("--degree 31", "above the limit of 30"),
        ("--test-degree 31", "--test-degree 31"),
        ("--degree -1", "not a whole number"),
        ("--form 0,x", "not a whole number"),
        ("--form 0,,1", "a number is missing"),
        ("--form 0,0,0,0,0,0", "1 to 5 factors"),
        (
            "--degree 30 --form 0,0 --form 0,0,0,0,1",
            "the limit is 5 million",
        ),
        ("--basis legendre", "need the polynomial degree"),
        ("--basis legendre --degree 2", "a degree from 3"),
        ("--basis legendre --degree 8 --assembled", "B-splines only"),
        ("--format cobol", "possible values"),
    ] {
        assert_eq!(matrices(options).exits(2).says(cause).stdout, "");
    }
}
