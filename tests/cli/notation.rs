//! Problem files as people paste them, and how the summary shows what was understood.

use knotwave::problem_file::{ModelFile, Source};

use crate::support::{Run, Scratch};

const KDV: &str = "u_t + 6 u u_x + u_xxx = 0";

/// A short run. The equation and the initial data come with their own quotes.
fn file(equation: &str, initial: &str, rest: &str) -> String {
    format!(
        "equation = {equation}\ndomain = [-10, 10]\nend_time = 0.01\ninitial = {initial}\n{rest}\n\
        [method]\nelements = 128\ndt = 0.001"
    )
}

fn solve(text: &str, options: &[&str]) -> Run {
    Scratch::new().pipe(&[&["solve", "-"], options].concat(), text)
}

fn load(text: &str, overrides: &[&str]) -> ModelFile {
    let overrides: Vec<_> = overrides.iter().map(ToString::to_string).collect();
    let file = Source::new("p.toml", text).load_model(&overrides);
    file.unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn pasted_data_has_the_mass_that_it_should() {
    // The integral of sech² is 2.
    for (equation, initial, mass) in [
        (KDV, r"\sqrt[3]{8} sech(x)^2", 4.0),
        (KDV, "Log[2,8] Sech[x]^2", 6.0),
        (KDV, r"2\,\mathrm{sech}^2(x)", 4.0),
        (
            r"\partial_t u + 6 u \partial_x u + \partial_x^3 u = 0",
            "2/np.cosh(x)**2",
            4.0,
        ),
        ("eta_t + 6 eta eta_x + eta_xxx = 0", "2 sech(x)^2", 4.0),
    ] {
        let text = file(&format!("'{equation}'"), &format!("'{initial}'"), "");
        let summary = solve(&text, &["--json"]).exits(0).json();
        let found = summary["invariants"]["mass"]["initial"].as_f64().unwrap();
        assert!((found - mass).abs() < 1e-6, "{initial}: {found}");
    }
}

#[test]
fn a_lost_superscript_or_a_bracketed_order_is_refused_at_its_line() {
    let text = file(
        "'u_t + mu u_xxx = 0'",
        "0",
        "[parameters]\nmu = '4.84 × 10−4'",
    );
    solve(&text, &[]).exits(2).says("10^-4").says("<stdin>:6");
    let text = file("'u_t - u^{(5)} = 0'", "0", "");
    solve(&text, &[])
        .exits(2)
        .says("derivative of order 5, or the power 5");
    solve(&file("'u_t = u_xx'", "0", ""), &["--set", "method.dt=10-6"])
        .exits(2)
        .says("10^-6");
}

#[test]
fn a_backslash_is_tomls_escape_unless_it_starts_a_name() {
    let nu = "[parameters]\nnu = 0.5";
    for (equation, rest, understood, is_doubtful) in [
        (
            r"u_t + u u_x +\nu_xxx = 0",
            "",
            "u_t + u*u_x + u_xxx = 0",
            false,
        ),
        (r"\nu_t +\r\n\tu u_x\n= 0\n", "", "u_t + u*u_x = 0", false),
        (
            r"u_t + nu u_x +\nu_xxx",
            nu,
            "u_t + 0.5*u_x + u_xxx = 0",
            false,
        ),
        (r"u_t = \nu u_xx", nu, "u_t - 0.5*u_xx = 0", false),
        (
            r"u_t = \nu_1 u_xx",
            "[parameters]\nν1 = 2",
            "u_t - 2*u_xx = 0",
            false,
        ),
        (
            r"u_t = \frac{\nu}{2} u_xx",
            nu,
            "u_t - 0.25*u_xx = 0",
            false,
        ),
        (
            r"u_t = \tanh(0) + 2\times u_xx",
            "",
            "u_t - 2*u_xx = 0",
            false,
        ),
        (
            r"u_t = nu u_xx -\nu u_x",
            nu,
            "u_t + u*u_x - 0.5*u_xx = 0",
            true,
        ),
        (r"u_t = \nu u_xx", "", "u_t - u*u_xx = 0", true),
        (
            "u_t + u u_x = 0.5 u_xx    (1.2)",
            "",
            "u_t + u*u_x - 0.5*u_xx = 0",
            false,
        ),
    ] {
        let read = load(&file(&format!("\"{equation}\""), "1", rest), &[]);
        assert_eq!(read.model.equations(), [understood], "{equation}");
        assert_eq!(!read.warnings.is_empty(), is_doubtful, "{equation}");
    }
    let read = load(&file(r#""u_t = \nu u_xx""#, "1", ""), &["parameters.nu=3"]);
    assert_eq!(read.model.equations(), ["u_t - 3*u_xx = 0"]);
}

#[test]
fn spaces_separate_a_list_of_numbers() {
    let text = file("'u_t = u_xx'", "0", "");
    assert_eq!(
        load(&text.replace("-10, 10", "−10  -2.5"), &[])
            .model
            .domain(),
        [-10.0, -2.5]
    );
    assert_eq!(load(&text, &["domain=[1 2e1]"]).model.domain(), [1.0, 20.0]);
    solve(&text.replace("-10, 10", "0 1 000"), &[]).exits(2);
}

#[test]
fn the_summary_echoes_the_data_and_only_json_keeps_every_bit() {
    let ends = "[boundary]\nleft = { u = 0 }\nright = ['u + 2 u_x = sin(t)/3', '∂_x^2 u = 0']";
    let text = file(
        "'u_t + u u_x + 0.022^2 u_xxx = 0'",
        "'Sech[x + (-0.3)]^2'",
        ends,
    );
    let scratch = Scratch::new();
    let run = scratch
        .pipe(&["solve", "-", "--out", "out"], &text)
        .exits(0);
    for line in [
        "equation  u_t + u*u_x + 0.000484*u_xxx = 0\n",
        "initial   u = sech(x - 0.3)^2\n",
        "left      u = 0\n",
        "right     u + 2*u_x = sin(t)/3; u_xx = 0\n",
    ] {
        assert!(run.stdout.contains(line), "{}", run.stdout);
    }
    let exact = 0.022_f64.powi(2).to_string();
    assert!(!scratch.read("out/report.html").contains(&exact));
    let summary: serde_json::Value =
        serde_json::from_str(&scratch.read("out/summary.json")).unwrap();
    assert!(summary["equation"].as_str().unwrap().contains(&exact));
    assert_eq!(summary["boundary"]["left"][0], "u = 0");

    let still = file("'u_t = u_xx'", "0", "exact = 0");
    let run = solve(&still, &[]).exits(0);
    assert!(
        run.stdout.contains("boundary  periodic") && !run.stdout.contains("e0"),
        "{}",
        run.stdout
    );
}

#[test]
fn an_error_in_an_override_names_its_key() {
    let text = file("'u_t = u_xx'", "0", "");
    solve(&text, &["--set", "output.times=[0.001,1]"])
        .exits(2)
        .says("`times` holds 1,");
    solve(&text, &["--set", "domain=[0,true]"])
        .exits(2)
        .says("`domain` must be");
    solve(&text, &["--set", "end_time=-0.1*3"])
        .exits(2)
        .says("-0.3");
}
