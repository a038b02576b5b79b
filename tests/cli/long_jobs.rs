//! Jobs that outlast a terminal, a signal or the memory at hand.

#![cfg(target_os = "linux")]

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use serde_json::Value;

use crate::support::{Run, Scratch};

/// It has no exact solution, so its orders need what each run keeps of the solution.
const WAVE: &str = r#"
equation = "u_t + u u_x + u_xxx = 0"
domain = [0, "2*pi"]
end_time = 2
initial = "sin(x)"
[method]
degree = 3
elements = 64
dt = 1e-4
"#;

const SWEEP: [&str; 9] = [
    "sweep",
    "p.toml",
    "--vary=method.dt=1e-4,2e-4,3e-4",
    "--vary=method.elements=16,32,64,128",
    "--threads=1",
    "--json",
    "--set=method.conserve=false",
    "--out",
    "out",
];

fn wave() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("p.toml", WAVE);
    scratch
}

/// The command, started by a shell after it has done `first`.
fn in_shell(scratch: &Scratch, first: &str, arguments: &[&str]) -> Command {
    let mut command = Command::new("sh");
    let script = format!("{first}; exec \"$0\" \"$@\"");
    command
        .args(["-c", &script, env!("CARGO_BIN_EXE_knotwave")])
        .args(arguments);
    command
        .current_dir(scratch.path(""))
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    command
}

/// Starts the command, and waits until a file of it has so many lines.
fn under_way(
    scratch: &Scratch,
    first: &str,
    arguments: &[&str],
    (name, lines): (&str, usize),
) -> Child {
    let mut child = in_shell(scratch, first, arguments).spawn().unwrap();
    while std::fs::read_to_string(scratch.path(name)).map_or(0, |text| text.matches('\n').count())
        < lines
    {
        assert!(
            child.try_wait().unwrap().is_none(),
            "{:?}",
            child.wait_with_output()
        );
        std::thread::sleep(Duration::from_millis(1));
    }
    child
}

fn send(signal: &str, child: &Child) {
    let script = format!("kill -{signal} {}", child.id());
    assert!(
        Command::new("sh")
            .args(["-c", &script])
            .status()
            .unwrap()
            .success()
    );
}

fn end(signal: &str, child: Child) -> Run {
    send(signal, &child);
    child.wait_with_output().unwrap().into()
}

fn kill(mut child: Child) {
    child.kill().unwrap();
    child.wait().unwrap();
}

fn without_seconds(mut sweep: Value) -> Value {
    for run in sweep["runs"].as_array_mut().unwrap() {
        run["seconds"].take();
    }
    sweep
}

#[test]
fn a_hang_up_stops_a_run_unless_it_was_ignored() {
    let scratch = wave();
    let solve = ["solve", "p.toml", "--set=end_time=10", "--out", "out"];
    let started = ("out/solution.csv", 2);
    end("HUP", under_way(&scratch, ":", &solve, started))
        .exits(130)
        .says("--resume");
    std::fs::remove_dir_all(scratch.path("out")).unwrap();
    end("HUP", under_way(&scratch, "trap '' HUP", &solve, started)).exits(0);
}

#[test]
fn a_sweep_that_is_stopped_twice_keeps_its_runs_and_resumes_to_the_same_result() {
    let scratch = wave();
    let unbroken = scratch.run(&SWEEP[..7]).exits(0).json();
    assert!(unbroken["runs"][3]["orders"]["method.elements"].is_object());
    let resume = [&SWEEP[..], &["--resume"]].concat();

    let stopped = end(
        "TERM",
        under_way(&scratch, ":", &SWEEP, ("out/sweep.csv", 2)),
    );
    let first = stopped.exits(130).says("--resume").json();
    assert!(first["remaining"].as_u64() > Some(0));
    let rows = scratch.read("out/sweep.csv").lines().count();
    assert_eq!(rows, 1 + first["runs"].as_array().unwrap().len());
    scratch.run(&SWEEP).exits(2).says("has not ended");
    scratch
        .run(&[&resume[..], &["--set=end_time=3"]].concat())
        .exits(2)
        .says("`end_time` was 2, and is now 3");

    kill(under_way(
        &scratch,
        ":",
        &resume,
        ("out/sweep.csv", rows + 1),
    ));
    scratch.write(
        "out/sweep.journal",
        scratch.read("out/sweep.journal") + "[{\"run\":",
    );
    let whole = scratch.run(&resume).exits(0).json();
    // A run that was made again would have other seconds.
    let kept = &first["runs"][0];
    assert_eq!(
        whole["runs"][kept["run"].as_u64().unwrap() as usize - 1]["seconds"],
        kept["seconds"]
    );
    assert_eq!(without_seconds(whole.clone()), without_seconds(unbroken));
    assert!(!scratch.path("out/sweep.journal").exists());
    assert_eq!(
        scratch.run(&resume).exits(0).says("already ended").json(),
        whole
    );
}

#[test]
fn shards_share_a_folder_and_resume_apart_but_any_other_job_is_refused() {
    let scratch = wave();
    let shard = |part| [&SWEEP[..], &["--resume", "--shard", part]].concat();
    let first = under_way(&scratch, ":", &shard("1/2"), ("out/sweep-1-of-2.csv", 2));
    send("STOP", &first);
    for rival in [
        shard("1/2"),
        SWEEP.to_vec(),
        vec!["solve", "p.toml", "--out", "out"],
        vec!["reproduce", "--out", "out"],
    ] {
        scratch.run(&rival).exits(2).says("another run");
    }
    scratch.run(&shard("2/2")).exits(0);
    kill(first);
    for part in ["1/2", "2/2"] {
        scratch.run(&shard(part)).exits(0);
    }
    let table = scratch.read("out/sweep-1-of-2.csv") + &scratch.read("out/sweep-2-of-2.csv");
    let mut runs: Vec<usize> = table
        .lines()
        .skip(1)
        .map(|row| row.split(',').next().unwrap().parse().unwrap())
        .collect();
    runs.sort_unstable();
    assert!(runs.into_iter().eq(1..=12));
}

#[test]
fn an_earlier_sweep_stays_whole_until_the_one_that_replaces_it_ends() {
    let scratch = wave();
    scratch
        .run(&[&SWEEP[..], &["--set=end_time=0.01"]].concat())
        .exits(0);
    let earlier = scratch.read("out/sweep.csv");
    let force = [&SWEEP[..], &["--force"]].concat();
    kill(under_way(
        &scratch,
        ":",
        &force,
        ("out/sweep.partial.csv", 2),
    ));
    assert_eq!(scratch.read("out/sweep.csv"), earlier);
    scratch.run(&[&SWEEP[..], &["--resume"]].concat()).exits(0);
    assert!(
        scratch.read("out/sweep.csv") != earlier && !scratch.path("out/sweep.partial.csv").exists()
    );
}

#[test]
fn reproduce_prints_and_writes_a_paper_before_the_last_is_done() {
    let scratch = Scratch::new();
    let mut child = in_shell(&scratch, ":", &["reproduce", "--out", "out"])
        .spawn()
        .unwrap();
    let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
    assert!(lines.any(|line| line.unwrap() == "# liu-2008"));
    kill(child);
    assert!(scratch.path("out/amein-ramadan-2011/citation.txt").exists());
    assert!(!scratch.path("out/montoya-spa").exists());
}

#[test]
fn a_run_beyond_the_memory_at_hand_says_how_much_it_needs() {
    let scratch = wave();
    let solve = [
        "solve",
        "p.toml",
        "--set=method.elements=10000000",
        "--set=output.frames=1",
    ];
    let run = Run::from(
        in_shell(&scratch, "ulimit -v 2000000", &solve)
            .output()
            .unwrap(),
    );
    run.exits(2)
        .says("10000000 elements needs about 2.9 GB of memory");
}
