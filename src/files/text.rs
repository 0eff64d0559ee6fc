//! Text files as people save them.

use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::output::reason;
use crate::model::{Outcome, Problem};

pub fn cannot_read(path: &Path, cause: impl std::fmt::Display) -> Problem {
    Problem::new(format!("cannot read \"{}\": {cause}", path.display()))
}

/// Reads UTF-8, UTF-16 or Windows-1252, with any line ending, which becomes "\n".
pub fn read_text(path: &Path, most_bytes: u64) -> Outcome<String> {
    let failed = |error| cannot_read(path, reason(&error));
    let (file, mut bytes) = (std::fs::File::open(path).map_err(failed)?, Vec::new());
    if file.metadata().is_ok_and(|file| file.len() > most_bytes)
        || file.take(most_bytes + 1).read_to_end(&mut bytes).map_err(failed)? as u64 > most_bytes
    {
        return Err(cannot_read(path, format!("it is larger than the limit of {} MiB", most_bytes >> 20)));
    }
    let zeros = |parity: usize| bytes.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let encoding = match Encoding::for_bom(&bytes) {
        Some((encoding, _)) => encoding,
        // Without a mark, UTF-16 shows in the zero halves of its ASCII characters.
        None if 4 * zeros(1) > bytes.len() => UTF_16LE,
        None if 4 * zeros(0) > bytes.len() => UTF_16BE,
        None if std::str::from_utf8(&bytes).is_ok() => encoding_rs::UTF_8,
        None => WINDOWS_1252,
    };
    let (text, damaged) = encoding.decode_with_bom_removal(&bytes);
    if damaged || text.trim_end_matches('\0').contains('\0') {
        return Err(cannot_read(path, "it is not a text file"));
    }
    // DOS ends a file with Ctrl-Z.
    Ok(text.trim_end_matches(['\0', '\u{1a}']).replace("\r\n", "\n").replace('\r', "\n"))
}
