//! The wording and layout of each format. The numbers are checked by the other modules.

use knotwave_codegen::Format;

use super::matrices;

fn assert_unchanged(name: &str, options: &str) {
    let output = matrices(options).exits(0).stdout;
    insta::with_settings!({
        snapshot_path => "../../../snapshots",
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, {
        insta::assert_snapshot!(name, output.replace(env!("CARGO_PKG_VERSION"), "VERSION"));
    });
}

#[test]
fn the_tables_of_the_papers_are_unchanged() {
    assert_unchanged("cubic", "--degree 3 --assembled");
    assert_unchanged("quintic", "--degree 5 --form 0,0 --form 0,3 --form 0,0,1");
    assert_unchanged("legendre", "--basis legendre --degree 6");
}

#[test]
fn the_captions_on_other_knots_are_unchanged() {
    let knots = "--degree 1 --knots 0,0,1,2.5,2.5 --shape-functions --knot-values --midpoint-values --extraction";
    assert_unchanged("knots", &format!("{knots} --form 0,0@0 --jump 0,1"));
    assert_unchanged(
        "knots-latex",
        &format!("{knots} --form 0,0 --global --format latex"),
    );
    assert_unchanged("clamped", "--degree 2 --clamped --form 1,1");
    assert_unchanged("kernel", "--degree 2 --kernel --form 0");
}

#[test]
fn each_format_is_unchanged() {
    let options = "--degree 2 --form 0,0,1 --jump 0,1 --assembled --shape-functions --knot-values";
    for format in Format::ALL {
        assert_unchanged(
            &format!("format-{format}"),
            &format!("{options} --format {format}"),
        );
    }
}
