//! The NumPy baseline's side of the race: `etdrk4.py`, which times itself, in one Python process.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use serde::Deserialize;

use crate::common::{Result, repository};
use crate::fourier::Fourier;
use crate::kdv::Kdv;
use crate::solver::{Mesh, Setting, Solver, Time};

pub struct NumPy {
    fourier: Fourier<Kdv>,
    python: Child,
    replies: BufReader<ChildStdout>,
}

#[derive(Deserialize)]
struct Reply {
    setup: f64,
    stepping: f64,
    u: Vec<f64>,
}

impl NumPy {
    pub fn start(fourier: Fourier<Kdv>) -> Result<Self> {
        let mut python = Command::new("python3")
            .arg(repository("benches/race/etdrk4.py"))
            .env("OMP_NUM_THREADS", "1")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| format!("cannot start python3 ({error}); try --no-numpy"))?;
        let replies = BufReader::new(python.stdout.take().expect("it is piped"));
        Ok(Self {
            fourier,
            python,
            replies,
        })
    }
}

impl Solver for NumPy {
    fn meshes(&self) -> Vec<Vec<Mesh>> {
        self.fourier.meshes()
    }

    fn run(&mut self, setting: Setting, count: usize) -> Result<(Time, f64)> {
        let initial = self.fourier.reference.start(setting.mesh.size);
        let request = serde_json::json!({
            "equation": self.fourier.equation,
            "dt": self.fourier.reference.model.end_time() / setting.steps as f64,
            "steps": count,
            "initial": initial.iter().map(|u| u.re).collect::<Vec<_>>(),
        });
        let requests = self.python.stdin.as_mut().expect("it is piped");
        requests.write_all(format!("{request}\n").as_bytes())?;
        let mut line = String::new();
        if self.replies.read_line(&mut line)? == 0 {
            return Err("etdrk4.py stopped; it needs NumPy 2, or try --no-numpy".into());
        }
        let Reply { setup, stepping, u } = serde_json::from_str(&line)?;
        Ok((Time { setup, stepping }, self.fourier.error_of(&u)))
    }

    /// The Rust baseline is the same scheme, and finds the same error far sooner. The search
    /// still weighs it against NumPy's own times, and the race reports NumPy's own error.
    fn error(&mut self, setting: Setting) -> Result<f64> {
        self.fourier.error(setting)
    }
}

impl Drop for NumPy {
    fn drop(&mut self) {
        // Waiting closes its standard input, which ends it.
        let _ = self.python.wait();
    }
}
