//! Reads text as people save it: UTF-8 with or without a byte-order mark, or UTF-16 with one.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::failure::{Failure, Outcome};

/// Room for the longest machine code. The core has its own, lower limit for scripts.
const MOST_BYTES: u64 = 256 << 20;

/// What reports call the file.
pub fn name_of(path: &Path) -> String {
    if path == Path::new("-") { "input".into() } else { path.display().to_string() }
}

/// `-` is standard input.
pub fn read_file(path: &Path) -> Outcome<String> {
    let name = name_of(path);
    if path == Path::new("-") {
        return read(io::stdin(), &name);
    }
    read(File::open(path).map_err(|error| unreadable(&name, &error))?, &name)
}

pub fn read(source: impl Read, name: &str) -> Outcome<String> {
    let mut bytes = Vec::new();
    source.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(|error| unreadable(name, &error))?;
    if bytes.len() as u64 > MOST_BYTES {
        return Err(Failure::Input(format!("{name} is larger than the limit of {} MiB", MOST_BYTES >> 20)));
    }
    decode(&bytes, name, 1)
}

pub fn unreadable(name: &str, error: &io::Error) -> Failure {
    Failure::Usage(format!("cannot read {name}: {error}"))
}

/// Whether the first bytes of a stream are a byte-order mark of UTF-16, or as much of one as has arrived.
pub fn starts_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0xFE | 0xFF])
}

/// `bytes` start on line `first_line` of the file `name`.
pub fn decode(bytes: &[u8], name: &str, first_line: usize) -> Outcome<String> {
    let decoded = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Err("it is in UTF-32".into()),
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if bytes.contains(&0) => Err("it has zero bytes, so it is binary, or UTF-16 with no byte-order mark".into()),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => utf8(rest, first_line),
    };
    decoded.map_err(|cause| Failure::Input(format!("cannot read {name}: {cause}; save it as UTF-8")))
}

fn utf8(bytes: &[u8], first_line: usize) -> Result<String, String> {
    str::from_utf8(bytes).map(String::from).map_err(|error| {
        let before = String::from_utf8_lossy(&bytes[..error.valid_up_to()]);
        let line = first_line + before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
        let byte = bytes[error.valid_up_to()];
        format!(
            "the byte 0x{byte:02X} on line {line} is not UTF-8, so the encoding may be Windows-1252, GBK or the like"
        )
    })
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, String> {
    let (pairs, odd) = bytes.as_chunks();
    let text = char::decode_utf16(pairs.iter().copied().map(unit)).collect::<Result<String, _>>();
    text.ok().filter(|_| odd.is_empty()).ok_or_else(|| "it starts as UTF-16, but is damaged or cut short".into())
}
