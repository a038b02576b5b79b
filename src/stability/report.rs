//! The analysis as text, data files and plots.

use super::analysis::{Analysis, Growth, Mode, SAMPLES, Spectrum, Verdict};
use crate::Error;
use crate::output::Folder;
use crate::output::number::{readable, rounded, scientific};
use crate::plot::{Axis, Chart, Series};
use crate::study::table::align;
use crate::study::{shortest, write_csv, write_figure, write_json};

/// Every run writes this file, so it marks a folder as taken.
pub(super) const NAMES: [&str; 1] = ["stability.json"];

fn scheme(analysis: &Analysis) -> String {
    let method = &analysis.method;
    let (dt, background) = (readable(analysis.dt), rounded(analysis.background, 5));
    format!(
        "{}, degree {}, {}, dt = {dt}, about {} = {background}",
        method.space, method.degree, method.stepper, analysis.field
    )
}

pub(super) fn text(analysis: &Analysis) -> String {
    let mut text = format!("{}\n", scheme(analysis));
    if !analysis.modes.is_empty() {
        text +=
            "\nVon Neumann analysis (g is the factor of one step; phases in radians per step)\n";
        let header = [
            "k h/pi",
            "k",
            "|g|",
            "exact |g|",
            "exact phase",
            "phase error",
            "from the mesh",
        ];
        let row = |mode: &Mode| {
            let mut row = vec![
                format!("{:.4}", mode.theta / std::f64::consts::PI),
                format!("{:.4}", mode.wave_number),
            ];
            row.extend([mode.amplification, mode.exact_amplification].map(modulus));
            row.extend(
                [mode.exact_phase, mode.phase_error, mode.spatial_phase_error]
                    .map(|value| scientific(value, 3)),
            );
            row
        };
        let shown = [1, 2, 4, 8, 16, 24, 32, 40, 48, 56, 64]
            .map(|part| row(&analysis.modes[part * SAMPLES / 64]));
        text += &align(
            &[&[header.map(String::from).to_vec()], &shown[..]].concat(),
            0,
        );
    }
    if let Some(spectrum) = &analysis.spectrum {
        let mesh = spectrum.shortened_to.map_or(String::new(), |elements| {
            format!(", on {elements} of the elements")
        });
        text += &format!(
            "\nSpectrum with the boundaries: the largest of {} factors{mesh}\n",
            spectrum.eigenvalues.len()
        );
        let mut rows = vec![["|g|", "Re rate", "Im rate"].map(String::from).to_vec()];
        for value in spectrum
            .eigenvalues
            .iter()
            .filter(|value| value.rate[1] >= 0.0)
            .take(5)
        {
            rows.push(vec![
                modulus(value.amplification),
                scientific(value.rate[0], 4),
                format!("±{}", scientific(value.rate[1], 4)),
            ]);
        }
        text += &align(&rows, 0);
    }
    match analysis.von_neumann.filter(|_| analysis.spectrum.is_some()) {
        Some(interior) => {
            text + &format!(
                "\naway from the ends: {}with the boundaries: {}",
                verdict(interior),
                verdict(analysis.growth)
            )
        }
        None => text + "\n" + &verdict(analysis.growth),
    }
}

fn verdict(growth: Growth) -> String {
    let words = match growth.verdict {
        Verdict::Stable => "stable, no mode grows",
        Verdict::PhysicalGrowth => "physical growth, modes grow as they do in the equation",
        Verdict::SlowGrowth => "slow growth, no mode doubles by the end time",
        Verdict::Unstable => "unstable, a mode passes twice its true size by the end time",
    };
    format!(
        "{words} (largest |g| = {})\n",
        modulus(growth.max_amplification)
    )
}

fn modulus(value: f64) -> String {
    if (1e-3..1e3).contains(&value) {
        format!("{value:.10}")
    } else {
        scientific(value, 4)
    }
}

pub(super) fn write(folder: &mut Folder, analysis: &Analysis) -> Result<(), Error> {
    write_json(folder, NAMES[0], analysis)?;
    let title = scheme(analysis);
    if !analysis.modes.is_empty() {
        write_modes(folder, &analysis.modes, &title)?;
    }
    if let Some(spectrum) = &analysis.spectrum {
        write_spectrum(folder, spectrum, &title)?;
    }
    folder.commit()
}

fn write_modes(folder: &mut Folder, modes: &[Mode], title: &str) -> Result<(), Error> {
    let header = [
        "theta",
        "wave_number",
        "amplification",
        "exact_amplification",
        "phase",
        "exact_phase",
        "phase_error",
        "spatial_phase_error",
    ];
    let row = |m: &Mode| {
        let row = [
            m.theta,
            m.wave_number,
            m.amplification,
            m.exact_amplification,
            m.phase,
            m.exact_phase,
            m.phase_error,
            m.spatial_phase_error,
        ];
        row.map(shortest).to_vec()
    };
    write_csv(
        folder,
        "modes.csv",
        std::iter::once(header.map(String::from).to_vec()).chain(modes.iter().map(row)),
    )?;

    let curve = |value: fn(&Mode) -> f64| {
        modes
            .iter()
            .map(move |mode| (mode.wave_number, value(mode)))
    };
    let mut height = Axis::linear("amplification factor |g|");
    if modes.iter().all(|mode| {
        [mode.amplification, mode.exact_amplification]
            .iter()
            .all(|g| (g - 1.0).abs() < 1e-10)
    }) {
        height = height.range(0.9, 1.1);
    }
    let amplification = Chart::new(Axis::linear("wave number k"), height)
        .with(Series::line("scheme", curve(|mode| mode.amplification)))
        .with(Series::dashed(
            "equation",
            curve(|mode| mode.exact_amplification),
        ));
    write_figure(folder, "amplification", &amplification.title(title).draw())?;
    let phase = Chart::new(
        Axis::log("wave number k"),
        Axis::log("phase error per step, radians"),
    )
    .with(Series::line("scheme", curve(|mode| mode.phase_error.abs())))
    .with(Series::dashed(
        "from the mesh alone",
        curve(|mode| mode.spatial_phase_error.abs()),
    ));
    write_figure(folder, "phase-error", &phase.title(title).draw())
}

fn write_spectrum(folder: &mut Folder, spectrum: &Spectrum, title: &str) -> Result<(), Error> {
    let values = &spectrum.eigenvalues;
    let header = [
        "rate_re",
        "rate_im",
        "factor_re",
        "factor_im",
        "amplification",
    ]
    .map(String::from)
    .to_vec();
    let rows = values.iter().map(|v| {
        [
            v.rate[0],
            v.rate[1],
            v.factor[0],
            v.factor[1],
            v.amplification,
        ]
        .map(shortest)
        .to_vec()
    });
    write_csv(folder, "spectrum.csv", std::iter::once(header).chain(rows))?;

    let circle = (0..=360).map(|degrees| f64::from(degrees).to_radians().sin_cos());
    // The box is about 1.7 times as wide as it is high.
    let reach = 1.1
        * values
            .first()
            .map_or(1.0, |value| value.amplification.max(1.0));
    let factors = Chart::new(
        Axis::linear("Re g").range(-1.73 * reach, 1.73 * reach),
        Axis::linear("Im g").range(-reach, reach),
    )
    .with(Series::dashed("|g| = 1", circle).colour(6))
    .with(
        Series::markers(
            "eigenvalues of one step",
            values.iter().map(|value| value.factor.into()),
        )
        .colour(0),
    );
    write_figure(folder, "spectrum", &factors.title(title).draw())?;
    let [width, height] = [0, 1].map(|part| {
        values
            .iter()
            .map(|value| value.rate[part].abs())
            .fold(0.0, f64::max)
    });
    // Real parts that are only rounding are not magnified to fill the axis.
    let real = if width < 1e-10 * height {
        Axis::linear("Re λ").range(-height, height)
    } else {
        Axis::linear("Re λ")
    };
    let rates = Chart::new(real, Axis::linear("Im λ")).with(Series::markers(
        "eigenvalues λ of the semi-discrete system",
        values.iter().map(|value| value.rate.into()),
    ));
    write_figure(folder, "rates", &rates.title(title).draw())
}
