//! What the audit does not say: of part of a table, of other knots, and of a few small numbers.

use knotwave_audit::Verdict;

use crate::findings;

/// The notes on a text whose tables are all unidentified.
fn notes(name: &str, text: &str) -> String {
    let found = findings(name, text);
    let verdicts = found.iter().map(|finding| finding.verdict);
    assert!(verdicts.eq([Verdict::Unidentified]), "{text}: {found:?}");
    found[0].notes.join("; ")
}

#[test]
fn a_row_does_not_speak_for_its_matrix() {
    let rows = [
        "-1,5,-10,10,-5,1",
        "7,1,2,3,4,0",
        "2,7,1,8,2,8",
        "1,4,1,4,2,1",
        "3,1,4,1,5,9",
        "1,26,66,26,1,0",
    ];
    let nested = format!("# splines\nC = [[{}]]", rows.join("], ["));
    let assigned = rows
        .iter()
        .zip(1..)
        .map(|(row, at)| format!("C({at},:) = [{row}];\n"));
    let typeset = rows.join(r" \\ ").replace(',', " & ");
    assert_eq!(notes("a.py", &nested), "");
    assert_eq!(notes("a.csv", &rows.join("\n")), "");
    assert_eq!(
        notes(
            "a.tex",
            &format!(r"$C = \begin{{pmatrix}} {typeset} \end{{pmatrix}}$")
        ),
        ""
    );
    let found = findings("a.m", &assigned.collect::<String>());
    assert!(
        !found.is_empty()
            && found
                .iter()
                .all(|finding| finding.verdict == Verdict::Unidentified)
    );
}

#[test]
fn a_cell_that_cannot_be_read_leaves_its_table_unchecked() {
    for cell in ["f(2)", "x", "933 + shift"] {
        let text = format!(
            "B = [[20, 129, 60, 1],\n[129, 1188, {cell}, 60], [60, 933, 1188, 129], [1, 60, 129, 20]]"
        );
        assert_eq!(notes("a.py", &text), "a cell on line 2 is not a number");
    }
    let entries =
        "g[0] = 2416/5040.; g[1] = 1191/5040.; g[2] = other(); g[3] = 1/5040.; g[4] = 0; g[5] = 0;";
    assert_eq!(notes("a.c", entries), "a cell on line 1 is not a number");
}

#[test]
fn the_band_of_a_global_matrix_is_checked_and_its_ends_are_not() {
    let row = |at: usize| {
        let mut row = vec![0; 16];
        row[at..at + 5].copy_from_slice(&[1, 26, 66, if at == 5 || at == 11 { 62 } else { 26 }, 1]);
        format!("{row:?}")
    };
    let text = format!("A = [{}]", (0..12).map(row).collect::<Vec<_>>().join(",\n"));
    let found = findings("a.py", &text);
    let verdicts: Vec<_> = found
        .iter()
        .map(|finding| (finding.line, finding.verdict))
        .collect();
    assert_eq!(
        verdicts,
        [
            (1, Verdict::Unidentified),
            (1, Verdict::Exact),
            (6, Verdict::Wrong)
        ]
    );
}

#[test]
fn shape_functions_on_a_moved_knot_are_named_and_not_accused() {
    // The last knot is 4, not 3, so the last function is ξ³ / (1 · 2 · 4).
    let moved =
        "B = np.array([[-4, 12, -12, 4], [12, -24, 0, 16], [-11, 12, 12, 4], [3, 0, 0, 0]]) / 24";
    assert!(notes("a.py", moved).contains("[-2, -1, 0, 1, 2, 4]"));
    let rounded = "B = [-0.1667 0.5 -0.5 0.1667; 0.5 -1 0 0.6667; -0.4583 0.5 0.5 0.1667; 0.125 0 0 0]; % spline";
    assert!(notes("a.m", rounded).contains("moved knot"));

    // At another scale these would be uniform but for one constant.
    let written = "w0 = (1 - t)**2/3\nw1 = 2/3 + 2*t/3 - 2*t**2/3\nw2 = t**2/3";
    assert!(notes("a.py", written).contains("[-2, 0, 1, 3]"));

    // These also sum to one, but no knot changes the second function without the first.
    let slips =
        "B = np.array([[-4, 12, -12, 4], [11, -24, 0, 16], [-12, 12, 12, 4], [5, 0, 0, 0]]) / 24";
    assert_eq!(findings("a.py", slips)[0].wrong.len(), 2);
}

#[test]
fn a_kernel_that_changes_pieces_between_its_knots_is_not_called_exact() {
    let text = "def k(a):\n    return 2/3 - a**2 + a**3/2 if a < 1.5 else (2 - a)**3/6\n";
    assert!(notes("a.py", text).contains("bounded by 1.5"));
}

#[test]
fn a_few_small_integers_need_another_sign_of_splines() {
    let rows = [
        "[1, 4, 1]",
        "[1, 11, 11, 1]",
        "[302, 57, 1]",
        "[302, 94, 1]",
        "[1, -4, 6, -4, 1]",
        "[[1, -2, 1], [-2, 4, -2], [1, -2, 1]]",
    ];
    for row in rows {
        assert_eq!(findings("a.py", &format!("a = {row}")), [], "{row}");
    }
    let named = findings(
        "a.py",
        "# The quartic B-spline\na = [1, 11, 11, 1]\nb = [302, 94, 1]",
    );
    let verdicts = named.iter().map(|finding| finding.verdict);
    assert!(verdicts.eq([Verdict::Exact, Verdict::Unidentified]));
}
