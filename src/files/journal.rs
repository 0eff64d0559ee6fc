//! Orders the writes to an HDF5 file so that it is sound at every moment, wherever the process dies.
//!
//! New data go beyond the old end of the file, where no reader looks. Changes to what readers can see are
//! held until a flush, and then made from the inside out: the file's length, the indices of the chunks,
//! and last the headers, which show the new frame, in one write.

use std::fs::File;
use std::io::{Error, Result};
use std::ops::Range;
use std::os::unix::fs::FileExt;

/// A signal can cut a write short only between two of these.
const PAGE: u64 = 4096;
/// The headers of a file lie together in this many bytes.
const HEADER_SPACE: u64 = 2 * PAGE;

/// What is written, in the order in which a growing file must change.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Content {
    Data,
    Superblock,
    Names,
    Index,
    Header,
}

struct Change {
    content: Content,
    start: u64,
    bytes: Vec<u8>,
}

pub struct Journal {
    file: File,
    /// The end of what is allocated, and that end at the last flush.
    pub end: u64,
    committed: u64,
    held: Vec<Change>,
    header_space: Range<u64>,
    /// After a failure the file is left as it was at the last flush. HDF5 is not told, since it cannot close a file that fails.
    pub failure: Option<Error>,
}

/// Copies what two runs of a file's bytes have in common.
fn overlay(to: &mut [u8], to_start: u64, from: &[u8], from_start: u64) {
    let (start, end) = (to_start.max(from_start), (to_start + to.len() as u64).min(from_start + from.len() as u64));
    if start < end {
        let len = (end - start) as usize;
        to[(start - to_start) as usize..][..len].copy_from_slice(&from[(start - from_start) as usize..][..len]);
    }
}

impl Journal {
    pub fn new(file: File) -> Result<Journal> {
        super::writer_mark::mark(&file);
        let committed = file.metadata()?.len();
        Ok(Journal { file, end: 0, committed, held: Vec::new(), header_space: 0..0, failure: None })
    }

    pub fn length(&self) -> u64 {
        self.committed.max(self.end)
    }

    pub fn allocate(&mut self, content: Content, size: u64) -> u64 {
        if content == Content::Header && size <= PAGE {
            if self.header_space.end - self.header_space.start < size {
                let start = self.end.next_multiple_of(PAGE);
                (self.header_space, self.end) = (start..start + HEADER_SPACE, start + HEADER_SPACE);
            }
            self.header_space.start += size;
            return self.header_space.start - size;
        }
        if content == Content::Index && self.end % PAGE + size > PAGE {
            self.end = self.end.next_multiple_of(PAGE);
        }
        self.end += size;
        self.end - size
    }

    pub fn read(&self, start: u64, bytes: &mut [u8]) -> Result<()> {
        let mut filled = 0;
        while filled < bytes.len() {
            match self.file.read_at(&mut bytes[filled..], start + filled as u64)? {
                0 => break,
                count => filled += count,
            }
        }
        bytes[filled..].fill(0);
        self.held.iter().for_each(|change| overlay(bytes, start, &change.bytes, change.start));
        Ok(())
    }

    pub fn write(&mut self, content: Content, start: u64, bytes: &[u8]) {
        self.held.iter_mut().for_each(|change| overlay(&mut change.bytes, change.start, bytes, start));
        let unseen = content == Content::Data || start >= self.committed;
        if unseen && self.failure.is_none() {
            self.failure = self.file.write_all_at(bytes, start).err();
        }
        if content != Content::Data && (!unseen || self.failure.is_some()) {
            self.held.push(Change { content, start, bytes: bytes.to_vec() });
        }
    }

    pub fn flush(&mut self) {
        if self.failure.is_none() {
            self.failure = self.commit().err();
        }
    }

    /// After a failure, gives back the space of the unfinished frame.
    pub fn close(self) {
        if self.failure.is_some() {
            let _ = self.file.set_len(self.committed);
        }
    }

    fn commit(&mut self) -> Result<()> {
        let grows = self.end > self.committed;
        if grows {
            self.file.set_len(self.end)?;
            self.committed = self.end;
        }
        let headers = self.held.iter().filter(|change| change.content == Content::Header);
        let span = headers.map(|change| change.start..change.start + change.bytes.len() as u64);
        let span = span.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end));
        if let Some(span) = span.filter(|span| span.end - span.start <= HEADER_SPACE) {
            let mut bytes = vec![0; (span.end - span.start) as usize];
            self.read(span.start, &mut bytes)?;
            self.held.retain(|change| change.content != Content::Header);
            self.held.push(Change { content: Content::Header, start: span.start, bytes });
        }
        // A node that was split may lose entries only once its parent knows the new sibling. Byte 5 is a node's level.
        let level = |change: &Change| change.bytes.get(5).copied().filter(|_| change.bytes.starts_with(b"TREE"));
        self.held.sort_by_key(|change| (change.content, std::cmp::Reverse(level(change))));
        if !grows {
            self.held.reverse();
        }
        self.held.iter().try_for_each(|change| self.file.write_all_at(&change.bytes, change.start))?;
        self.held.clear();
        if self.end < self.committed && self.end > 0 {
            self.file.set_len(self.end)?;
            self.committed = self.end;
        }
        Ok(())
    }
}
