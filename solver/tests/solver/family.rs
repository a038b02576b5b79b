//! Seeded problems with known solutions, of every kind that the solver takes.

use std::f64::consts::{PI, TAU};

use knotwave_solver::*;

use crate::systems::{clamped, exactly};

/// SplitMix64, by Steele, Lea and Flood.
pub struct Random(pub u64);

impl Random {
    pub fn between(&mut self, low: f64, high: f64) -> f64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        low + (high - low) * ((mixed ^ (mixed >> 31)) >> 11) as f64 / 2f64.powi(53)
    }

    /// A number whose logarithm is evenly spread.
    pub fn scaled(&mut self, low: f64, high: f64) -> f64 {
        self.between(low.ln(), high.ln()).exp()
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.between(0.0, choices.len() as f64) as usize]
    }

    /// Two travelling waves on a positive level, with the period 2π.
    fn waves(&mut self) -> String {
        let mut wave = |most: f64| {
            let (size, number) = (self.between(0.05, 0.4), self.between(1.0, most).floor());
            let (frequency, phase) = (self.between(0.5, 5.0), self.between(0.0, TAU));
            format!("{size} sin({number} x - {frequency} t + {phase})")
        };
        format!("(exp({} + {}))", wave(3.0), wave(6.0))
    }
}

/// `terms = f`, with the source for which `u` is the given function.
fn forced(terms: &str, u: &str) -> String {
    format!("{} = {}", terms.replace('U', "u"), terms.replace('U', u))
}

fn scalar(equation: &str, exact: &str, domain: [f64; 2], end_time: f64) -> ModelBuilder {
    exactly(&[equation], &[("u", exact)], domain, end_time)
}

fn manufactured(terms: &str, random: &mut Random, length: f64) -> ModelBuilder {
    let u = random.waves();
    scalar(
        &forced(terms, &u),
        &u,
        [0.0, length],
        random.between(0.3, 2.0),
    )
}

fn given(builder: ModelBuilder, left: &[&str], right: &[&str]) -> ModelBuilder {
    let conditions = left.iter().map(|name| (End::Left, name));
    let conditions = conditions.chain(right.iter().map(|name| (End::Right, name)));
    conditions.fold(builder, |builder, (end, name)| {
        builder.boundary_value(end, name, None)
    })
}

/// A name, and what makes a problem of that kind.
pub type Kind = (&'static str, fn(&mut Random) -> ModelBuilder);

/// The kind whose start is not judged, since its data disagrees with the boundary.
pub const SUDDEN: &str = "sudden wall value";

pub const KINDS: [Kind; 28] = [
    ("KdV soliton", |random| {
        let (k, time) = (random.between(0.5, 1.5), random.between(1.0, 6.0));
        let exact = format!("2*{k}^2 sech({k}*(x - 4*{k}^2 t))^2");
        scalar(
            "u_t + 6 u u_x + u_xxx = 0",
            &exact,
            [-16.0 / k, 22.0 / k],
            time / (4.0 * k.powi(3)),
        )
    }),
    ("KdV collision", |random| {
        let (a, b) = (random.between(0.9, 1.2), random.between(0.55, 0.75));
        let (e1, e2) = (
            format!("exp({a}*(x + 10) - {a}^3 t)"),
            format!("exp({b} x - {b}^3 t)"),
        );
        let exact = format!("12 (ln(1 + {e1} + {e2} + (({a} - {b})/({a} + {b}))^2 {e1} {e2}))_xx");
        scalar(
            "u_t + u u_x + u_xxx = 0",
            &exact,
            [-65.0, 80.0],
            random.between(10.0, 30.0),
        )
    }),
    ("cnoidal wave", |random| {
        let m = random.between(0.3, 0.95);
        let period = 2.0
            * Expression::parse(&format!("ellipk({m})"), &Scope::new())
                .unwrap()
                .evaluate(0.0, 0.0);
        let exact = format!("2*{m} cn(x - 4*(2*{m} - 1) t, {m})^2");
        scalar(
            "u_t + 6 u u_x + u_xxx = 0",
            &exact,
            [0.0, 2.0 * period],
            random.scaled(1.0, 30.0),
        )
    }),
    ("mKdV breather", |random| {
        let (a, b) = (random.between(0.5, 1.2), random.between(0.6, 1.0));
        let phase = format!("{a}*(x + ({a}^2 - 3*{b}^2) t)");
        let exact = format!("2 (atan({b}/{a}*sin({phase}) sech({b}*(x + (3*{a}^2 - {b}^2) t))))_x");
        scalar(
            "u_t + 6 u^2 u_x + u_xxx = 0",
            &exact,
            [-52.0, 46.0],
            random.between(0.3, 1.5),
        )
    }),
    ("BBM soliton", |random| {
        let c = random.between(0.2, 1.0);
        let exact = format!("3*{c} sech(sqrt({c}/(1 + {c}))/2*(x - (1 + {c}) t))^2");
        scalar(
            "u_t + u_x + u u_x - u_xxt = 0",
            &exact,
            [-70.0, 100.0],
            random.between(3.0, 15.0),
        )
    }),
    ("KdV through its ends", |random| {
        let c = random.between(0.5, 3.0);
        let exact = format!("{c}/2*sech(sqrt({c})/2*(x - {c} t))^2");
        let builder = scalar(
            "u_t + 6 u u_x + u_xxx = 0",
            &exact,
            [-3.0, 4.0],
            random.between(0.5, 2.0),
        );
        given(builder, &["u"], &["u", "u_x"])
    }),
    ("a small fast wave", |random| {
        let (size, k) = (random.scaled(1e-8, 1e-3), random.between(8.0, 25.0).floor());
        let exact = format!("sin(x + t) + {size} sin({k} x + {k}^3 t)");
        scalar(
            "u_t + u_xxx = 0",
            &exact,
            [0.0, TAU],
            random.between(0.2, 1.0),
        )
    }),
    ("Kawahara", |random| {
        manufactured("U_t + U U_x + U_xxx - U_xxxxx/20", random, TAU)
    }),
    ("Burgers front", |random| {
        let (nu, c) = (random.scaled(1e-3, 0.05), random.between(0.1, 0.6));
        let exact = format!("{c} - 0.5 tanh((x - {c} t - 0.25)/(4*{nu}))");
        clamped(
            scalar(&format!("u_t + u u_x = {nu} u_xx"), &exact, [0.0, 1.0], 1.0),
            &["u"],
        )
    }),
    ("Burgers at a wall", |random| {
        let (nu, level) = (random.scaled(0.01, 0.2), 1.0 + random.scaled(1e-3, 0.5));
        let exact = format!("-2*{nu}*(ln({level} + exp(-{nu} pi^2 t) cos(pi x)))_x");
        clamped(
            scalar(&format!("u_t + u u_x = {nu} u_xx"), &exact, [0.0, 1.0], 1.0),
            &["u"],
        )
    }),
    ("Nagumo front", |random| {
        let (rate, a) = (random.scaled(1.0, 1e3), random.between(0.1, 0.4));
        let exact = format!("(1 - tanh(sqrt({rate}/8) x - {rate}*(1 - 2*{a})/4*t))/2");
        let equation = format!("u_t = u_xx + {rate} u (1 - u) (u - {a})");
        clamped(scalar(&equation, &exact, [-8.0, 12.0], 8.0 / rate), &["u"])
    }),
    (SUDDEN, |random| {
        let (wall, name) = (random.scaled(0.1, 10.0), random.pick(&["u", "u_x"]));
        let (z, root) = ("x/sqrt(4t + 1e-200)", "sqrt(4t + 1e-200)");
        let (exact, value) = match name {
            "u" => (format!("{wall} erfc({z})"), wall),
            _ => (
                format!("{wall}*({root}/sqrt(pi)*exp(-({z})^2) - x erfc({z}))"),
                -wall,
            ),
        };
        let builder =
            scalar("u_t = u_xx", &exact, [0.0, random.scaled(12.0, 300.0)], 1.0).initial("u", "0");
        let builder = builder.boundary_value(End::Left, name, Some(&value.to_string()));
        builder.boundary_value(End::Right, "u", Some("0"))
    }),
    ("spreading spike", |random| {
        let (age, place) = (random.scaled(1e-7, 1e-2), random.between(0.1, 0.9));
        let exact = format!("exp(-(x - {place})^2/(4*(t + {age})))*sqrt({age}/(t + {age}))");
        clamped(
            scalar("u_t = u_xx", &exact, [-1.0, 2.0], 30.0 * age),
            &["u"],
        )
    }),
    ("short pulse", |random| {
        let (time, width) = (random.between(0.2, 0.8), random.scaled(1e-5, 1e-2));
        let u = format!(
            "(cos(t) + {} (1 + tanh((t - {time})/{width})) sin(x))",
            random.scaled(1e-5, 1.0)
        );
        scalar(&forced("U_t + U U_x - U_xx", &u), &u, [0.0, TAU], 1.0)
    }),
    ("switched heating", |random| {
        let (on, span) = (random.between(0.1, 2.0), random.scaled(1e-4, 0.5));
        let response = |from: f64| format!("(1 - exp(-max(t - {from}, 0)))");
        let exact = format!("({} - {}) sin(x)/{span}", response(on), response(on + span));
        let source = format!(
            "(heaviside(t - {on}) - heaviside(t - {})) sin(x)/{span}",
            on + span
        );
        clamped(
            scalar(&format!("u_t = u_xx + {source}"), &exact, [0.0, PI], 3.0),
            &["u"],
        )
    }),
    ("thin source", |random| {
        let (place, width) = (random.between(0.2, 0.7), random.scaled(1e-5, 0.1));
        let ramp = |from: f64| format!("max(x - {from}, 0)^2");
        let exact = format!(
            "({} - {})/(2*{width}) + exp(-t) sin(x)",
            ramp(place + width),
            ramp(place)
        );
        let source = format!(
            "(heaviside(x - {place}) - heaviside(x - {}))/{width}",
            place + width
        );
        clamped(
            scalar(&format!("u_t = u_xx + {source}"), &exact, [0.0, 1.0], 1.0),
            &["u"],
        )
    }),
    ("two materials", |random| {
        let k = random.scaled(0.05, 20.0);
        let shape = format!("cos(x) heaviside(-x) + cos(x/sqrt({k})) heaviside(x)");
        let equation = format!("u_t = ((1 + ({k} - 1) heaviside(x)) u_x)_x");
        clamped(
            scalar(&equation, &format!("exp(-t) ({shape})"), [-2.0, 3.0], 1.0),
            &["u"],
        )
    }),
    ("nonlinear diffusion", |random| {
        let name = random.pick(&["u", "u_x"]);
        clamped(manufactured("U_t - (U^2 U_x)_x", random, 2.0), &[name])
    }),
    ("stiff reaction", |random| {
        let terms = format!("U_t - U_xx/10 + {} U^3", random.scaled(10.0, 1e5));
        manufactured(&terms, random, TAU)
    }),
    ("thin film", |random| {
        manufactured("U_t + (U^3 U_xxx)_x/50", random, TAU)
    }),
    ("Kuramoto-Sivashinsky", |random| {
        clamped(
            manufactured("U_t + U U_x + U_xx + U_xxxx", random, 3.0),
            &["u", "u_x"],
        )
    }),
    ("varying coefficients", |random| {
        let builder = manufactured(
            "U_t + (1 + x/3) U_x - (1 + sin(x + t)/2) U_xx/5",
            random,
            2.0,
        );
        given(builder, &["u"], &["u_x"])
    }),
    ("inflow", |random| {
        let (width, speed) = (random.scaled(0.03, 0.5), random.between(0.5, 2.0));
        let exact = format!("sech((x - {speed} t + 0.5)/{width})");
        given(
            scalar(&format!("u_t + {speed} u_x = 0"), &exact, [0.0, 2.0], 1.5),
            &["u"],
            &[],
        )
    }),
    ("Schrödinger soliton", |random| {
        let (a, k) = (random.between(0.7, 2.0), random.between(0.0, 2.0));
        let exact = format!("{a} sech({a}*(x - 2*{k} t)) exp(i ({k} x + ({a}^2 - {k}^2) t))");
        scalar(
            "i u_t + u_xx + 2 |u|^2 u = 0",
            &exact,
            [-28.0 / a, 28.0 / a + 8.0],
            random.between(0.5, 2.0),
        )
    }),
    ("sine-Gordon breather", |random| {
        let w = random.between(0.4, 0.8);
        let exact = format!("4 atan(sqrt(1 - {w}^2)/{w}*sin({w} t + 1) sech(sqrt(1 - {w}^2) x))");
        scalar(
            "u_tt = u_xx - sin(u)",
            &exact,
            [-45.0, 45.0],
            random.between(2.0, 10.0),
        )
    }),
    ("string", |random| {
        let k = random.between(1.0, 7.0).floor();
        let exact = format!("sin({k} x) cos({k} t) + sin(x) sin(t)");
        clamped(
            scalar("u_tt = u_xx", &exact, [0.0, PI], random.scaled(2.0, 40.0)),
            &["u"],
        )
    }),
    ("two species", |random| {
        let (a, b) = (
            random.waves(),
            format!("({} {})", random.scaled(1e-3, 1.0), random.waves()),
        );
        let equation = |terms: &str| {
            let known = terms.replace('A', &a).replace('B', &b);
            format!("{} = {known}", terms.replace('A', "a").replace('B', "b"))
        };
        let equations = ["A_t - A_xx + A B^2", "B_t - B_xx/10 + A B_x"].map(equation);
        exactly(
            &[&equations[0], &equations[1]],
            &[("a", &a), ("b", &b)],
            [0.0, TAU],
            1.0,
        )
    }),
    ("sphere", |random| {
        let k = random.between(1.0, 4.0);
        let exact = format!("exp(-{k}^2 t) sin({k} x)/x");
        given(
            scalar("u_t = u_xx + 2/x*u_x", &exact, [0.0, 2.0], 0.5),
            &[],
            &["u"],
        )
    }),
];
