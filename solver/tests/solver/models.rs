//! Reading a model: its fields, its refusals, and the way back to a scalar problem.

use knotwave_solver::{
    Boundary, BoundaryValue, Definition, End, Equation, Expression, Model, ModelBuilder, Monomial,
    Problem, Scope,
};

/// These equations, with zero as the exact solution of every field.
fn builder(equations: &[&str], scope: &Scope) -> ModelBuilder {
    let builder = bare(equations, scope);
    let names = builder.field_names().unwrap_or_default();
    names
        .iter()
        .fold(builder, |builder, name| builder.exact(name, "0"))
}

fn bare(equations: &[&str], scope: &Scope) -> ModelBuilder {
    Model::builder(equations, scope)
        .domain([-1.0, 2.0])
        .end_time(1.0)
}

/// The fields, with `*` after a complex one and `'` after one of second order in time.
fn fields(builder: ModelBuilder) -> String {
    let model = builder.build().unwrap_or_else(|error| panic!("{error}"));
    let fields = model.fields().iter().map(|field| {
        let complex = if field.is_complex() { "*" } else { "" };
        let second = if field.velocity().is_empty() { "" } else { "'" };
        format!("{}{complex}{second}", field.name())
    });
    fields.collect::<Vec<_>>().join(" ")
}

#[test]
fn the_fields_are_the_names_with_a_time_derivative() {
    let scope = Scope::resolve(&[
        ("rho", Definition::Text("2 + sin(x)")),
        ("s", Definition::Text("1 + t")),
        ("Re", Definition::Number(100.0)),
        ("gain", Definition::Text("1 + 2i")),
        ("size", Definition::Text("|gain|")),
    ])
    .unwrap();
    for (equations, expected) in [
        (&["Ut + 6uux + uxxx"][..], "u"),
        (&["η_t + w_x + (eta w)_x", r"w_t + \eta_x = 0"], "η w"),
        (&["(rho(x) h - h_xx)_t = s_t h_xx/Re"], "h"),
        (&["a_t + b_t = a", "a_t = b"], "b a"),
        (&["u_t = U_x", "U_t = u_x"], "u U"),
        (&["u_1_t = u_2_x", "(u_{2})_t = u1_x"], "u_1 u_2"),
        (&["v_t + i_x = 0", "i_t + v_x = 0"], "v i"),
        (&["e_t = 2*e"], "e"),
        (&["iu_t + u_xx + 2|u|^2u = 0"], "u*"),
        (&["A_t = gain A_xx"], "A*"),
        (&["A_t = size A_xx"], "A"),
        (&["i E_t + E_xx = n E", "n_tt - n_xx = (|E|^2)_xx"], "E* n'"),
        (&["a_t = b", "b_t = c", "c_t = i"], "a* b* c*"),
        (
            &[
                "n_t = i (q conj(q_x) - conj(q) q_x) + max(q conj(q), 1)",
                "q_t = i q",
            ],
            "n q*",
        ),
    ] {
        assert_eq!(
            fields(builder(equations, &scope)),
            expected,
            "{equations:?}"
        );
    }
    assert_eq!(
        scope.get("size").unwrap().as_constant(),
        Some(5.0_f64.sqrt())
    );
    assert!(scope.get("gain").is_none() && scope.contains("gain"));
    assert!(
        scope
            .named_in("iq_t = gain |q|^2 q + s_t w_x")
            .eq(["gain", "s"])
    );
    assert!(
        Expression::parse("gain x", &scope)
            .unwrap_err()
            .message
            .contains("imaginary part")
    );
}

#[test]
fn data_make_a_field_complex_unless_i_is_a_parameter() {
    let heat = |scope: &Scope| bare(&["u_t = u_xx"], scope);
    let plain = Scope::new();
    assert_eq!(fields(heat(&plain).initial("u", "exp(i x)")), "u*");
    assert_eq!(fields(heat(&plain).initial("u", "|exp(i x)|")), "u");
    assert_eq!(
        fields(heat(&Scope::from([("i", 2.0)])).initial("u", "exp(i x)")),
        "u"
    );
    assert_eq!(
        fields(
            heat(&plain)
                .initial("u", "0")
                .boundary_value(End::Left, "u_x", Some("i"))
        ),
        "u*"
    );
    let values = vec![-1.0, 0.0, 1.0, 2.0];
    assert_eq!(
        fields(heat(&plain).samples("u", values.clone(), values.clone(), Some(values))),
        "u*"
    );
}

#[test]
fn coordinates_may_have_other_names() {
    for (variables, equation, understood) in [
        (
            ["t", "z"],
            "i A_z + A_tt/2 = x t A",
            "i*A_z + A_tt/2 = 3*t*A",
        ),
        (
            ["xi", "tau"],
            r"u_{\tau\tau} = u_ξξ + u_xi",
            "u_tautau = u_xixi + u_xi",
        ),
        (
            ["τ", "t"],
            "u_t = (u^2)_tau + u_ττt",
            "u_t = (u^2)_τ + u_ττt",
        ),
    ] {
        let scope =
            Scope::resolve_with_variables(variables, &[("x", Definition::Number(3.0))]).unwrap();
        for text in [equation, understood] {
            let model = builder(&[text], &scope).build().unwrap();
            assert_eq!(model.equations(), [understood]);
            assert_eq!(model.variables(), variables);
        }
    }
    for [space, time] in [
        ["x", "x"],
        ["xi", "ξ"],
        ["x", "xx"],
        ["sin", "t"],
        ["u", "t"],
        ["", "t"],
        ["a_b", "t"],
    ] {
        assert!(
            Scope::with_variables(space, time).is_err(),
            "{space}, {time}"
        );
    }
    assert!(Scope::resolve_with_variables(["z", "t"], &[("z", Definition::Number(1.0))]).is_err());
}

#[test]
fn a_term_that_cannot_be_solved_is_refused_by_name() {
    let scope = Scope::resolve(&[
        ("k", Definition::Text("2 + sign(x)")),
        ("slope", Definition::Text("k_x")),
    ])
    .unwrap();
    for (term, marked, words) in [
        ("(h w)_t", "(h w)_t", "coefficient depends on the solution"),
        (
            "sin(h_t)",
            "sin(h_t)",
            "coefficient depends on the solution",
        ),
        (
            "(heaviside(h))_t",
            "(heaviside(h))_t",
            "jump whose place depends on the solution",
        ),
        ("k h_xx + slope h_x", "slope h_x", "no meaning"),
        ("1/Re (h_xx)", "Re", "define it as a parameter"),
        ("np.sinc(h)", "np.sinc", "the functions are"),
        ("sign(sin(1/x)) h", "", "limit of 1000"),
        ("sign(x - t)_x", "sign(x - t)_x", "moves in time"),
        ("h^*", "*", "`conj(u)`"),
        ("h_ttt", "h_ttt", "third order in time"),
        ("(h^2)_xxxxxxx", "(h^2)_xxxxxxx", "more than six"),
        ("v_x", "v_x", "`v` has no time derivative"),
        ("q h", "q", "`q` has no time derivative"),
        ("hw_x", "hw_x", "`h*w_x`"),
        ("(h - b h_xx)_t", "b", "define it as a parameter"),
        ("v_t", "w", "3 fields"),
        (r"\int h", "int", "nonlocal"),
        ("∫h", "∫", "nonlocal"),
        ("H(h_xx)", "H", "Hilbert"),
        ("conv(h, w)", "conv", "convolution"),
        ("h(x - 1)", "h", "nonlocal"),
        ("h(0, t)", "h", "nonlocal"),
        ("h(x, t - 1)", "h", "delay"),
        ("(-Delta)^0.5 h", "Delta", "fractional"),
        ("D^0.5 h", "D", "fractional"),
        ("|D| h", "D", "fractional"),
        ("h_yy", "h_yy", "two dimensions"),
        ("laplace(h)", "laplace", "two dimensions"),
        (r"\nabla^2 h", "nabla", "two dimensions"),
        ("erf(i h)", "erf(i h)", "complex argument"),
        ("h/(i - i)", "h/(i - i)", "divides by zero"),
        ("|h", "|", "never closed"),
        ("k h_xx + k_x h_x", "k_x h_x", "`(k u_x)_x`"),
        ("(k h)_xx", "(k h)_xx", "smoother than a jump"),
        (
            "(sign(x - t) h_x)_x",
            "(sign(x - t) h_x)_x",
            "moves in time",
        ),
        (
            "(heaviside(h - 50) h_x)_x",
            "(heaviside(h - 50) h_x)_x",
            "depends on the solution",
        ),
        (
            "(max(h, 0))_xx",
            "(max(h, 0))_xx",
            "depends on the solution",
        ),
        (
            "heaviside(x) (k h_x)_x",
            "h_t + heaviside(x) (k h_x)_x",
            "no meaning",
        ),
        ("floor(1e4 x) h", "", "limit of 1000"),
    ] {
        let equations = [&format!("h_t + {term}"), "w_t = w_x"];
        let error = builder(&equations, &scope).build().expect_err(term);
        assert!(
            error.key == "equation" && error.to_string().contains(words),
            "{term}: {error}"
        );
        assert_eq!(
            &equations[error.index.unwrap_or(0)][error.error.span],
            marked
        );
    }
}

#[test]
fn parts_that_do_not_fit_together_are_refused_with_their_key() {
    let scope = Scope::new();
    let of = |equations: &[&str]| builder(equations, &scope);
    let (heat, wave) = (|| of(&["u_t = u_xx"]), || of(&["u_tt = u_xx"]));
    let left = |builder: ModelBuilder, name, value| builder.boundary_value(End::Left, name, value);
    for (builder, key, words) in [
        (of(&[]), "equation", "from 1 to 16"),
        (of(&["u_t = 0"; 17]), "equation", "from 1 to 16"),
        (of(&["u_xx = 1"]), "equation", "no time derivative"),
        (of(&["u_t = 1", "u_t = 2"]), "equation", "of its own"),
        (
            of(&["u_t + v_t = 1", "u = v_x"]),
            "equation",
            "no time derivative",
        ),
        (of(&["re(u_t) = i u"]), "equation", "both parts"),
        (of(&["u_t = u_xT", "T_t = u"]), "equation", "unknown name"),
        (of(&["η_t + ηx"]), "equation", "unknown name"),
        (
            bare(&["u_tt = u_xx"], &scope).initial("u", "0"),
            "initial",
            "`u_t` has no initial value",
        ),
        (
            heat().initial("u_t", "0"),
            "initial.u_t",
            "first order in time",
        ),
        (heat().initial("v", "0"), "initial.v", "neither a field"),
        (
            heat().initial("u", "u"),
            "initial.u",
            "only in the equation",
        ),
        (heat().exact("U", "0"), "exact.U", "given twice"),
        (
            left(left(heat(), "u", None), "U", None),
            "boundary.left.u",
            "left u is given twice",
        ),
        (
            left(bare(&["u_t = u_xx"], &scope), "u_x", None),
            "boundary.left.u_x",
            "no exact solution",
        ),
        (
            left(of(&["u_t = u_xx", "v_t = u"]), "v", None),
            "boundary.left.v",
            "`v` has no derivative in space",
        ),
        (
            left(heat(), "u", None).condition(End::Left, "2u = 1"),
            "boundary.left",
            "already give",
        ),
        (
            heat().condition(End::Right, "u_t + u_x = 0"),
            "boundary.right",
            "dynamic",
        ),
        (
            wave().condition(End::Right, "u_tt = u_x"),
            "boundary.right",
            "dynamic",
        ),
        (
            heat().condition(End::Left, "t = 1"),
            "boundary.left",
            "holds no field",
        ),
        (
            of(&["u_tt = u_xx", "v_t = u"]).condition(End::Left, "u_x = v"),
            "boundary.left",
            "one of first order",
        ),
        (
            heat().invariant("flux", "i u"),
            "invariants.flux",
            "must be real",
        ),
        (
            heat().invariant("rate", "u u_t"),
            "invariants.rate",
            "time derivative",
        ),
    ] {
        let error = builder.build().expect_err(words);
        assert!(
            error.key == key && error.to_string().contains(words),
            "{error}"
        );
    }
}

#[test]
fn a_given_density_takes_the_place_of_a_built_in_one() {
    let builder = builder(&["u_tt = u_xx"], &Scope::new());
    let model = builder
        .invariant("spread", "x^2 u")
        .invariant("momentum", "u_t")
        .build()
        .unwrap();
    assert!(
        model
            .invariant_names()
            .eq(["mass", "momentum", "energy", "spread"])
    );
}

#[test]
fn a_scalar_model_is_the_problem_that_its_parts_make() {
    let (scope, text) = (
        Scope::new(),
        "-U_t + u_xxt/3 = t (u^3)_x + u u_xxx + cos(t) u_xx - sin(x)",
    );
    let model = builder(&[text], &scope)
        .boundary_value(End::Left, "u_x", None)
        .boundary_value(End::Left, "u", Some("t"))
        .build()
        .unwrap();
    let (problem, equation) = (
        Problem::try_from(&model).unwrap(),
        Equation::parse(text, &scope).unwrap(),
    );
    assert_eq!(problem.equation, equation);
    assert_eq!(model.equations(), [equation.to_string()]);
    assert!(problem.initial.is_none() && problem.exact.is_some());
    let Boundary::Bounded { left, right } = problem.boundary else {
        panic!("not bounded")
    };
    assert!(right.is_empty() && left.iter().map(|condition| condition.derivative).eq([0, 1]));
    assert!(matches!(&left[0].value, BoundaryValue::Expression(value) if value.to_string() == "t"));
    assert!(matches!(left[1].value, BoundaryValue::Exact));
}

#[test]
fn a_problem_refuses_what_it_cannot_hold() {
    let of = |equation| builder(&[equation], &Scope::new());
    for (builder, words) in [
        (of("i u_t = u"), "equation: `u` is complex"),
        (of("u_tt = u"), "second order"),
        (of("p_t = p"), "named `p`"),
        (of("u_t = sin(u)"), "no polynomial"),
        (of("u_t = u_xxxxxx"), "more than five"),
        (of("u_t = (sign(x) u_x)_x"), "jumps inside a flux"),
        (of("u_t = u").start_time(0.5), "start_time:"),
        (of("u_t = u").invariant("a", "u"), "invariants.a:"),
        (
            of("u_t = u_xx").condition(End::Left, "u = u_x"),
            "boundary.left:",
        ),
    ] {
        let error = Problem::try_from(&builder.build().unwrap()).unwrap_err();
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[test]
fn a_huge_power_is_refused_before_it_is_written_out() {
    let mut equation = Equation::generalized_kdv(1.0, 1, 1.0);
    equation.nonlinear.push(Monomial {
        coefficient: 1.0.into(),
        powers: [u32::MAX; 6],
    });
    let error = Model::try_from(&Problem::new(equation, [0.0, 1.0], 1.0)).unwrap_err();
    assert!(error.to_string().contains("from 2 to 16 factors"));
}
