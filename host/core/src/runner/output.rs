//! Reads what the app prints, and keeps a flood of it from swamping the host.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};
use std::time::{Duration, Instant};

const MAX_LINE: u64 = 16 << 10;
const LINES_A_SECOND: u32 = 1000;
/// Enough to hold what the Rust runtime says before it aborts.
const TAIL: usize = 6;

/// Passes lines on until the stream ends, and returns the last few.
pub fn forward(stream: impl Read, mut emit: impl FnMut(String)) -> Vec<String> {
    let mut stream = BufReader::new(stream);
    let mut tail = VecDeque::new();
    let (mut window, mut count) = (Instant::now(), 0);
    let mut bytes = Vec::new();
    while (&mut stream).take(MAX_LINE).read_until(b'\n', &mut bytes).is_ok_and(|read| read > 0) {
        let line = String::from_utf8_lossy(&bytes).trim_end_matches(['\r', '\n']).to_string();
        bytes.clear();
        if window.elapsed() >= Duration::from_secs(1) {
            (window, count) = (Instant::now(), 0);
        }
        count += 1;
        if count <= LINES_A_SECOND {
            emit(line.clone());
        } else if count == LINES_A_SECOND + 1 {
            emit(format!(
                "[the app prints over {LINES_A_SECOND} lines a second; the rest of this second is left out]"
            ));
        }
        if tail.len() == TAIL {
            tail.pop_front();
        }
        tail.push_back(line);
    }
    tail.into()
}
