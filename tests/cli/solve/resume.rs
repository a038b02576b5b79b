//! Checkpoints: a run that is stopped and resumed writes the same bytes as one that is not.

use std::collections::BTreeMap;
use std::fs;
use std::process::{Child, Stdio};
use std::time::Duration;

use serde_json::Value;

use super::example;
use crate::support::{Scratch, repository};

/// Every file of a folder, without the summary's line of seconds.
pub fn files(scratch: &Scratch, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let names = scratch
        .path(folder)
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let read = |name: String| {
        let path = format!("{folder}/{name}");
        let bytes = match name.as_str() {
            "summary.json" => scratch
                .read(&path)
                .lines()
                .filter(|line| !line.contains("\"seconds\""))
                .collect::<String>()
                .into(),
            _ => fs::read(scratch.path(&path)).unwrap(),
        };
        (name, bytes)
    };
    names.map(read).collect()
}

pub fn assert_same_results(scratch: &Scratch, first: &str, second: &str) {
    let [first, second] = [first, second].map(|folder| files(scratch, folder));
    assert_eq!(
        first.keys().collect::<Vec<_>>(),
        second.keys().collect::<Vec<_>>()
    );
    for (name, bytes) in first {
        assert!(second[&name] == bytes, "{name} differs");
    }
}

/// Starts a run that is slowed by a checkpoint at every step, and waits until it is under way.
fn under_way(scratch: &Scratch, arguments: &[&str], frames: u64) -> Child {
    let mut command =
        scratch.command(&[arguments, &["--out", "out", "--checkpoint-every", "0"]].concat());
    let mut child = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    loop {
        let saved = fs::read(scratch.path("out/checkpoint.json"))
            .map(|bytes| serde_json::from_slice::<Value>(&bytes).unwrap());
        if saved.is_ok_and(|saved| saved["journal"]["frames"].as_u64().unwrap() >= frames) {
            return child;
        }
        assert!(
            child.try_wait().unwrap().is_none(),
            "{:?}",
            child.wait_with_output()
        );
        std::thread::sleep(Duration::from_millis(1));
    }
}

/// A problem of some thousand steps, with no trial runs.
fn long_run() -> Scratch {
    let scratch = example("two-solitons");
    scratch.write(
        "p.toml",
        scratch.read("p.toml") + "[method]\nelements = 200\ndt = 0.05\n",
    );
    scratch
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

#[test]
fn a_run_killed_twice_resumes_bit_for_bit() {
    // Step control with restored invariants, a mesh chosen by trials, and an iterated fixed step.
    for (name, overrides) in [
        (
            "two-solitons",
            ["--set=method.elements=200", "--set=end_time=40"],
        ),
        (
            "kdv-burgers",
            ["--set=output.frames=2000", "--set=output.points=5"],
        ),
        (
            "soliton",
            ["--set=method.dt=5e-4", "--set=method.elements=80"],
        ),
    ] {
        let scratch = example(name);
        let solve = [["solve", "p.toml"], overrides].concat();
        let with = |extra: &[&'static str]| [&solve, extra].concat();
        scratch.run(&with(&["--out", "unbroken"])).exits(0);
        kill(under_way(&scratch, &solve, 2));
        kill(under_way(&scratch, &with(&["--resume"]), 3));
        scratch.run(&with(&["--out", "out", "--resume"])).exits(0);
        assert_same_results(&scratch, "out", "unbroken");
        scratch
            .run(&with(&["--out", "out", "--resume"]))
            .exits(0)
            .says("already ended");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_writes_a_checkpoint_and_says_how_to_go_on() {
    let scratch = long_run();
    let child = under_way(&scratch, &["solve", "p.toml", "--json"], 2);
    scratch
        .run(&["solve", "p.toml", "--out", "out", "--force"])
        .exits(2)
        .says("another run");
    std::process::Command::new("sh")
        .args(["-c", &format!("kill -INT {}", child.id())])
        .status()
        .unwrap();
    let run = crate::support::Run::from(child.wait_with_output().unwrap())
        .exits(130)
        .says("--resume");
    assert_eq!(run.json()["status"], "interrupted");
    assert!(
        super::table(&scratch, "out/solution.csv", "t,x,u")
            .last()
            .unwrap()[0]
            > 0.0
    );
    scratch
        .run(&["solve", "p.toml", "--out", "out", "--resume"])
        .exits(0);
    scratch
        .run(&["solve", "p.toml", "--out", "unbroken"])
        .exits(0);
    assert_same_results(&scratch, "out", "unbroken");
}

#[test]
fn a_changed_problem_or_a_damaged_checkpoint_is_refused() {
    let scratch = long_run();
    let resume = |extra: &[&str]| {
        scratch
            .run(&[&["solve", "p.toml", "--out", "out", "--resume"], extra].concat())
            .exits(2)
    };
    resume(&[]).says("no checkpoint");
    kill(under_way(&scratch, &["solve", "p.toml"], 2));
    scratch
        .run(&["solve", "p.toml", "--out", "out"])
        .exits(2)
        .says("--resume");
    resume(&["--set", "parameters.k2=0.5"]).says("`parameters.k2` was 0.6, and is now 0.5");

    let mut frames = fs::read(scratch.path("out/checkpoint.frames")).unwrap();
    frames[200] ^= 1;
    scratch.write("out/checkpoint.frames", frames);
    resume(&[]).says("checkpoint.frames is damaged");
    let saved = scratch.read("out/checkpoint.json");
    scratch.write(
        "out/checkpoint.json",
        saved.replacen("\"format\":1", "\"format\":99", 1),
    );
    resume(&[]).says("format 99");
    scratch.write("out/checkpoint.json", &saved[..saved.len() / 2]);
    resume(&[]).says("checkpoint.json is damaged");
}

#[test]
fn a_stored_checkpoint_of_format_1_still_resumes() {
    let scratch = Scratch::new();
    for name in ["p.toml", "checkpoint.json", "checkpoint.frames"] {
        scratch.write(
            name,
            fs::read(repository("tests/cli/solve/format-1").join(name)).unwrap(),
        );
    }
    let saved: Value = serde_json::from_str(&scratch.read("checkpoint.json")).unwrap();
    assert!(saved["format"] == 1 && saved["journal"]["frames"] == 2 && saved["state"].is_object());
    let summary = scratch
        .run(&["solve", "p.toml", "--out", ".", "--resume", "--json"])
        .exits(0)
        .json();
    assert_eq!(summary["time"], 5.0);
    let errors = super::table(&scratch, "errors.csv", "t,l2,linf");
    assert!(
        errors.len() == 61 && errors.iter().all(|row| row[2] < 1e-5),
        "{errors:?}"
    );
}

#[test]
fn a_run_on_an_adaptive_mesh_resumes_to_the_same_bytes() {
    let scratch = Scratch::new();
    scratch.write(
        "p.toml",
        fs::read(repository("tests/cli/solve/format-3/p.toml")).unwrap(),
    );
    scratch.run(&["solve", "p.toml", "--out", "whole"]).exits(0);
    kill(under_way(&scratch, &["solve", "p.toml"], 3));
    scratch
        .run(&["solve", "p.toml", "--out", "out", "--resume"])
        .exits(0);
    assert_same_results(&scratch, "whole", "out");
}

#[test]
fn stored_checkpoints_of_formats_2_and_3_still_resume() {
    for format in [2, 3] {
        let scratch = Scratch::new();
        for name in ["p.toml", "checkpoint.json", "checkpoint.frames"] {
            let stored = repository(&format!("tests/cli/solve/format-{format}")).join(name);
            scratch.write(name, fs::read(stored).unwrap());
        }
        let saved: Value = serde_json::from_str(&scratch.read("checkpoint.json")).unwrap();
        assert_eq!(saved["format"], format);
        let resume = ["solve", "p.toml", "--out", ".", "--resume"];
        scratch.run(&resume).exits(0);
        let errors = super::table(&scratch, "errors.csv", "t,l2,linf");
        assert!(
            errors.len() == 101 && errors.iter().all(|row| row[2] < 1e-6),
            "{errors:?}"
        );
    }
}

#[test]
fn a_checkpoint_of_format_1_may_be_resumed_killed_and_resumed_again() {
    let scratch = Scratch::new();
    let stored = |name| fs::read(repository("tests/cli/solve/format-1").join(name)).unwrap();
    scratch.write("p.toml", stored("p.toml"));
    for name in ["checkpoint.json", "checkpoint.frames"] {
        scratch.write(&format!("out/{name}"), stored(name));
        scratch.write(&format!("once/{name}"), stored(name));
    }
    let resume = |folder| scratch.run(&["solve", "p.toml", "--out", folder, "--resume"]);
    resume("once").exits(0);
    kill(under_way(&scratch, &["solve", "p.toml", "--resume"], 3));
    resume("out").exits(0);
    assert_same_results(&scratch, "out", "once");
}

#[test]
fn systems_complex_fields_and_graded_meshes_resume_bit_for_bit() {
    let knots = (-40..=40).map(|k| 30.0 * (f64::from(k) / 20.0).sinh() / 2_f64.sinh());
    let graded = format!("--set=method.knots={:?}", knots.collect::<Vec<_>>());
    for (name, overrides) in [
        (
            "nls-breather",
            ["--set=method.elements=400", "--set=output.frames=4"],
        ),
        (
            "varying-bottom",
            ["--set=method.h=1", "--set=method.dt=0.04"],
        ),
        ("sine-gordon", [&graded, "--set=output.frames=600"]),
    ] {
        let scratch = example(name);
        let solve = [["solve", "p.toml"], overrides].concat();
        let with = |extra: &[&'static str]| [&solve, extra].concat();
        scratch.run(&with(&["--out", "unbroken"])).exits(0);
        kill(under_way(&scratch, &solve, 2));
        assert!(scratch.read("out/checkpoint.json").contains("\"format\":2"));
        scratch.run(&with(&["--out", "out", "--resume"])).exits(0);
        assert_same_results(&scratch, "out", "unbroken");
    }
}

#[test]
fn invariants_in_another_order_are_a_changed_problem() {
    let scratch = long_run();
    let problem = scratch.read("p.toml");
    scratch.write(
        "p.toml",
        format!("{problem}[invariants]\na = 'u^3'\nb = 'u^4'"),
    );
    kill(under_way(&scratch, &["solve", "p.toml"], 2));
    scratch.write(
        "p.toml",
        format!("{problem}[invariants]\nb = 'u^4'\na = 'u^3'"),
    );
    scratch
        .run(&["solve", "p.toml", "--out", "out", "--resume"])
        .exits(2)
        .says("`invariants` was");
}
