//! Times the `jeval` command beside `bc`, `awk` and Python's start, and prints a Markdown table.

use std::error::Error;
use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const TIME_PER_ROW: Duration = Duration::from_secs(2);
const ROUNDS: u32 = 10_000_000;
const SURFACES: [&str; 4] = ["sin(r)/r", "sin(-x)*pow(1.5,-r)", "pow(2,sin(y))*pow(2,sin(x))/12", "sin(x*y/10)/10"];

type Outcome<T> = Result<T, Box<dyn Error>>;

fn main() -> Outcome<()> {
    let folder = tempfile::tempdir()?;
    let (sum, picture) = (folder.path().join("sum.bc"), folder.path().join("surface.svg"));
    fs::write(&sum, "1+2\n")?;
    // `python3` may be a version manager's script, which takes far longer than Python itself.
    let python = printed(Command::new("python3").args(["-c", "import sys; print(sys.executable)"]))?;
    let jeval = || Command::new(env!("CARGO_BIN_EXE_jeval"));
    assert_eq!(printed(jeval().arg("1+2"))?, printed(Command::new("bc").stdin(File::open(&sum)?))?);

    println!("| Jeval | Median | Peer | Median | Ratio | Target | |\n|---|--:|---|--:|--:|--:|---|");
    let times = medians(|| time(jeval().arg("1+2")), || time(Command::new("bc").stdin(File::open(&sum)?)))?;
    print_row("jeval \"1+2\"", "bc", times, 1.2);
    // `bc` computes in decimals, so the peer for a loop is `awk`.
    let (script, in_awk) = (format!("t = 0; for i in 1..{ROUNDS} {{ t += sqrt(i) }}; floor(t)"), awk_loop());
    assert_eq!(printed(jeval().arg(&script))?, printed(Command::new("awk").arg(&in_awk))?);
    let native = || time(jeval().arg(&script));
    print_row(&format!("jeval \"{script}\""), "awk", medians(native, || time(Command::new("awk").arg(&in_awk)))?, 1.0);
    let times = medians(native, || time(jeval().env("JEVAL_NATIVE", "off").arg(&script)))?;
    print_row(&format!("jeval \"{script}\""), "JEVAL_NATIVE=off", times, 1.0);
    for formula in SURFACES {
        let plot = || {
            let taken = time(jeval().args(["plot", formula, "-o"]).arg(&picture))?;
            assert!(fs::metadata(&picture)?.len() > 100_000, "the surface has its cells");
            Ok(fs::remove_file(&picture).map(|()| taken)?)
        };
        let times = medians(plot, || time(Command::new(&python).args(["-c", "pass"])))?;
        print_row(&format!("jeval plot \"{formula}\" -o surface.svg"), "python3 -c pass", times, 1.0);
    }
    Ok(())
}

fn awk_loop() -> String {
    format!("BEGIN {{ for (i = 1; i <= {ROUNDS}; i++) t += sqrt(i); printf \"%.0f\", int(t) }}")
}

fn printed(command: &mut Command) -> Outcome<String> {
    let output = command.output().map_err(|error| format!("cannot run {command:?}: {error}"))?;
    Ok(String::from_utf8(output.stdout)?.trim().into())
}

/// In milliseconds, from starting the process to its end.
fn time(command: &mut Command) -> Outcome<f64> {
    // Cargo's library folders would slow the loading of every program.
    command.env_remove("LD_LIBRARY_PATH").stdout(Stdio::null());
    let start = Instant::now();
    assert!(command.status()?.success(), "{command:?} failed");
    Ok(start.elapsed().as_secs_f64() * 1e3)
}

/// The two take turns, so that a busy machine slows both.
fn medians(ours: impl Fn() -> Outcome<f64>, peer: impl Fn() -> Outcome<f64>) -> Outcome<[f64; 2]> {
    let (start, mut times) = (Instant::now(), [Vec::new(), Vec::new()]);
    while start.elapsed() < TIME_PER_ROW {
        times[0].push(ours()?);
        times[1].push(peer()?);
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

fn print_row(name: &str, peer: &str, [ours, theirs]: [f64; 2], target: f64) {
    let ratio = ours / theirs;
    let verdict = if ratio <= target { "met" } else { "missed" };
    println!("| `{name}` | {ours:.2} ms | `{peer}` | {theirs:.2} ms | {ratio:.2} | ≤ {target} | {verdict} |");
}
