//! Opens the files of `--stdin`, `--stdout` and `--stderr`, and never empties one that the command reads.

use std::fs::File;
use std::io;
use std::path::Path;

use same_file::Handle;

use crate::failure::{Failure, Outcome};
use crate::input;
use crate::lines::Lines;

/// The paths as they were given. `-` stands for the standard stream.
pub struct Redirections<'a> {
    pub stdin: Option<&'a Path>,
    pub stdout: Option<&'a Path>,
    pub stderr: Option<&'a Path>,
}

pub struct Files {
    pub input: Option<Lines>,
    pub printed: Option<File>,
    pub reports: Option<File>,
}

impl Redirections<'_> {
    /// `sources` are the other files that the command reads.
    pub fn open(&self, sources: &[&Path]) -> Outcome<Files> {
        let [stdin, stdout, stderr] =
            [self.stdin, self.stdout, self.stderr].map(|path| path.filter(|&path| path != Path::new("-")));
        let input = stdin.map(open_lines).transpose()?;
        for (flag, path) in [("--stdout", stdout), ("--stderr", stderr)] {
            let Some(written) = path.and_then(identify) else { continue };
            let read = sources.iter().copied().chain(stdin).filter_map(identify);
            if read.chain(Handle::stdin()).any(|file| file == written) {
                let name = path.map(input::name_of).unwrap_or_default();
                return Err(Failure::Usage(format!(
                    "{flag} would empty {name}, which is also read; name another file"
                )));
            }
        }
        let printed = stdout.map(|path| create(path, None)).transpose()?;
        let reports = stderr.map(|path| create(path, printed.as_ref())).transpose()?;
        Ok(Files { input, printed, reports })
    }
}

fn open_lines(path: &Path) -> Outcome<Lines> {
    let name = input::name_of(path);
    let file = if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    Ok(Lines::new(file.map_err(|error| input::unreadable(&name, &error))?, name))
}

/// What tells a file from others, under any of its names. Only a regular file can be emptied, and opening a pipe may wait.
fn identify(path: &Path) -> Option<Handle> {
    if path.is_file() { Handle::from_path(path).ok() } else { None }
}

/// A file that is being written already is shared, as two writers with a position each would overwrite one another.
fn create(path: &Path, other: Option<&File>) -> Outcome<File> {
    let other = other.map(|file| file.try_clone().and_then(Handle::from_file));
    let mut written = [Handle::stdout(), Handle::stderr()].into_iter().chain(other).flatten();
    let shared = identify(path).and_then(|wanted| written.find(|file| *file == wanted));
    let file = shared.map_or_else(|| File::create(path), |shared| shared.as_file().try_clone());
    file.map_err(|error| Failure::Usage(format!("cannot write {}: {error}", path.display())))
}
