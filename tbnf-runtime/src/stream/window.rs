//! The part of a stream's text that is in memory.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use std::io::{self, ErrorKind, Read};

const READ_BYTES: usize = 64 << 10;

#[derive(Debug, Default)]
pub(super) struct Window {
    /// With a blank for each byte that is not UTF-8.
    pub(super) text: String,
    /// The offsets of those bytes, and the bytes.
    pub(super) invalid: VecDeque<(usize, u8)>,
    /// What reads go into. It begins with the `cut` bytes of a character that a read has ended in.
    bytes: Vec<u8>,
    cut: usize,
    pub(super) has_ended: bool,
    pub(super) failure: Option<io::Error>,
}

impl Window {
    pub(super) fn can_read(&self) -> bool {
        !self.has_ended && self.failure.is_none()
    }

    /// Reads once.
    pub(super) fn read(&mut self, reader: &mut dyn Read) {
        self.bytes.resize(READ_BYTES, 0);
        let len = match reader.read(&mut self.bytes[self.cut..]) {
            Ok(count) => {
                self.has_ended = count == 0;
                self.cut + count
            }
            Err(error) => {
                return self.failure =
                    Some(error).filter(|error| error.kind() != ErrorKind::Interrupted);
            }
        };
        let mut rest = &self.bytes[..len];
        while let Err(error) = str::from_utf8(rest).map(|valid| {
            self.text += valid;
            rest = &[];
        }) {
            let (valid, after) = rest.split_at(error.valid_up_to());
            self.text += str::from_utf8(valid).unwrap_or_default();
            rest = after;
            if error.error_len().is_none() && !self.has_ended {
                break;
            }
            self.invalid.push_back((self.text.len(), after[0]));
            self.text.push(' ');
            rest = &after[1..];
        }
        self.cut = rest.len();
        self.bytes.copy_within(len - self.cut..len, 0);
    }

    pub(super) fn drop_front(&mut self, len: usize) {
        self.text.drain(..len);
        self.invalid.iter_mut().for_each(|(at, _)| *at -= len);
        if self.text.capacity() > 8 * (self.text.len() + READ_BYTES) {
            self.text.shrink_to(2 * (self.text.len() + READ_BYTES));
        }
    }
}
