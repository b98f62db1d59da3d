//! Starts the command and its server.

use std::fs;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Output, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use tempfile::TempDir;

pub const JEVAL: &str = env!("CARGO_BIN_EXE_jeval");
pub const PATIENCE: Duration = Duration::from_secs(30);

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub output: String,
    pub errors: String,
}

pub fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(JEVAL);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

pub fn jeval(arguments: &[&str]) -> Run {
    piped(arguments, b"")
}

pub fn piped(arguments: &[&str], input: &[u8]) -> Run {
    let mut child = start(arguments);
    let mut stdin = child.stdin.take().unwrap();
    let ended = thread::scope(|scope| {
        // The command may rightly stop reading early.
        scope.spawn(move || _ = stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    Run::of(ended)
}

/// A folder in which the command runs.
pub struct Folder(pub TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
        Self(folder)
    }

    pub fn command(&self, arguments: &[&str]) -> Command {
        let mut command = Command::new(JEVAL);
        command.args(arguments).current_dir(&self.0);
        command
    }

    pub fn jeval(&self, arguments: &[&str]) -> Run {
        Run::of(self.command(arguments).output().unwrap())
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}

impl Run {
    pub fn of(ended: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: ended.status.code(), output: text(ended.stdout), errors: text(ended.stderr) }
    }

    /// The output of a run that must have succeeded, without its last newline.
    #[track_caller]
    pub fn success(&self) -> &str {
        assert_eq!((self.status, self.errors.as_str()), (Some(0), ""), "{self:?}");
        self.output.trim_end()
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, cause: &str) {
        assert!(self.status == Some(status) && self.errors.contains(cause), "wanted {status} and {cause}: {self:?}");
        assert!(!self.errors.contains('\x1b'), "colour on a pipe: {self:?}");
    }
}

/// Polls until `look` gives what `is_wanted`.
#[track_caller]
pub fn wait_for<T: std::fmt::Debug>(mut look: impl FnMut() -> T, is_wanted: impl Fn(&T) -> bool) -> T {
    let start = Instant::now();
    loop {
        let seen = look();
        if is_wanted(&seen) {
            return seen;
        }
        assert!(start.elapsed() < PATIENCE, "gave up waiting, and saw {seen:?}");
        thread::sleep(Duration::from_millis(25));
    }
}

pub struct Server {
    process: Child,
    pub address: String,
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Server {
    pub fn start() -> Self {
        let mut process = start(&["serve", "--port", "0"]);
        let mut line = String::new();
        BufReader::new(process.stdout.as_mut().unwrap()).read_line(&mut line).unwrap();
        Self { process, address: line.split('/').nth(2).unwrap().into() }
    }

    pub fn plot(&self, formula: &str) -> Reply {
        self.get(&format!("/plot?expr={}", form_urlencoded::byte_serialize(formula.as_bytes()).collect::<String>()))
    }

    pub fn get(&self, target: &str) -> Reply {
        self.send(&format!("GET {target} HTTP/1.1\r\nHost: {}\r\nConnection: close\r\n\r\n", self.address))
    }

    pub fn send(&self, request: &str) -> Reply {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        // After a refusal the server may reset the connection. What it said before that is still checked.
        let mut reply = Vec::new();
        _ = stream.write_all(request.as_bytes());
        _ = stream.read_to_end(&mut reply);
        let (head, body) = str::from_utf8(&reply).unwrap().split_once("\r\n\r\n").unwrap();
        Reply { status: head.split(' ').nth(1).unwrap().parse().unwrap(), head: head.into(), body: body.into() }
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}
