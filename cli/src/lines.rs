//! Reads a stream line by line, as the lines arrive. They end with LF, CR LF or CR.

use std::io::{BufRead, BufReader, Cursor, Read};
use std::mem;

use crate::failure::Outcome;
use crate::input;

pub struct Lines {
    source: BufReader<Box<dyn Read>>,
    name: String,
    count: usize,
    after_return: bool,
}

impl Lines {
    /// Reads nothing yet. `name` is what reports call the stream.
    pub fn new(source: impl Read + 'static, name: String) -> Self {
        Self { source: BufReader::new(Box::new(source)), name, count: 0, after_return: false }
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of the last line that was asked for.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Whether the next read may have to wait for the writer.
    pub fn may_wait(&self) -> bool {
        let buffered = self.source.buffer();
        let rest = buffered.strip_prefix(b"\n").filter(|_| self.after_return).unwrap_or(buffered);
        !rest.iter().any(|byte| matches!(byte, b'\n' | b'\r'))
    }

    /// The next line, for [`input::decode`]. One of more than `room` bytes is cut just after them.
    pub fn read(&mut self, room: usize) -> Outcome<Option<Vec<u8>>> {
        if self.count == 0 {
            self.convert_utf16()?;
        }
        self.count += 1;
        let mut line = Vec::new();
        for byte in (&mut self.source).bytes() {
            let byte = byte.map_err(|error| input::unreadable(&self.name, &error))?;
            let after_return = mem::replace(&mut self.after_return, byte == b'\r');
            match byte {
                b'\n' if after_return => {}
                b'\n' | b'\r' => return Ok(Some(line)),
                _ => line.push(byte),
            }
            if line.len() > room {
                break;
            }
        }
        Ok(Some(line).filter(|line| !line.is_empty()))
    }

    fn convert_utf16(&mut self) -> Outcome {
        if input::starts_utf16(self.source.fill_buf().map_err(|error| input::unreadable(&self.name, &error))?) {
            let text = input::read(&mut self.source, &self.name)?;
            self.source = BufReader::new(Box::new(Cursor::new(text)));
        }
        Ok(())
    }
}
