//! All the choices that make one run.

use serde::{Deserialize, Serialize};

use super::settings::Settings;
use super::setup::Setup;
use crate::adaptation::Adapter;
use crate::expression::interval::Interval;

/// The same plan always gives the same run, bit for bit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    pub settings: Settings,
    pub tuning: Tuning,
}

/// What error control chooses beyond the scheme.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tuning {
    /// What the tolerances are multiplied by for each component; none if they are alike.
    pub scales: Vec<f64>,
    /// The longest step in each stretch of the schedule.
    pub longest_steps: Vec<f64>,
    /// A wave that is larger than this must be followed, however fast it is.
    pub least_wave: Option<f64>,
    /// The time up to which trial runs were made.
    pub compared_until: Option<f64>,
    /// The size up to which a trial run could follow a blow-up.
    pub ceiling: Option<f64>,
    /// Whether trial runs blew up at different times, which a solution does not.
    pub doubts_blow_up: bool,
}

impl From<Settings> for Plan {
    fn from(settings: Settings) -> Self {
        Self {
            settings,
            tuning: Tuning::default(),
        }
    }
}

impl Plan {
    /// What judges its meshes, as of the start.
    pub fn adapter<'a>(&'a self, setup: &'a Setup) -> Adapter<'a> {
        let start = setup.model.start_time;
        Adapter {
            model: &setup.model,
            survey: &setup.survey,
            breaks: &setup.breaks,
            is_diffusive: setup.is_diffusive,
            degree: self.settings.degree,
            tolerance: self.settings.mesh_tolerance.unwrap_or(f64::INFINITY),
            size: setup.scale.size,
            scales: &self.tuning.scales,
            times: Interval::new(start, setup.survey.end_of_epoch(&setup.model, start)),
        }
    }
}
