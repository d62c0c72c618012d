//! The start of a file, from which its format and its habits are told.

use std::io::{self, Read};

use crate::content::Content;
use crate::cutter::{BLOCK_BYTES, Block, Cutter, Frame, Framer};
use crate::{Encoding, ReadOptions};

pub(crate) struct Head {
    /// Stored bytes, fewer than a block.
    pub(crate) bytes: Vec<u8>,
    /// Whether they are the whole file.
    pub(crate) is_whole: bool,
    pub(crate) encoding: Encoding,
    pub(crate) has_mark: bool,
    /// See [`Content::offset_in_source`].
    pub(crate) offset_in_source: Option<u64>,
}

impl Head {
    pub(crate) fn read(mut content: Content) -> io::Result<Self> {
        let (mut bytes, most) = (Vec::new(), BLOCK_BYTES - 1);
        (&mut content).take(most as u64).read_to_end(&mut bytes)?;
        Ok(Self {
            is_whole: bytes.len() < most,
            bytes,
            encoding: content.encoding,
            has_mark: content.mark_length > 0,
            offset_in_source: content.offset_in_source(),
        })
    }

    /// Whether the file holds nothing but white space.
    pub(crate) fn is_blank(&self) -> bool {
        self.is_whole && self.bytes.trim_ascii().is_empty()
    }

    /// Whether the first line is valid in the file's encoding, as far as it has been read.
    pub(crate) fn starts_with_text(&self) -> bool {
        let line = self.bytes.split(|&byte| byte == b'\n').next();
        let line = line.unwrap_or_default();
        // The head may end in the middle of a character.
        let is_cut = |offset| !self.is_whole && offset + 4 > self.bytes.len();
        self.encoding.decode(line).err().is_none_or(is_cut)
    }

    pub(crate) fn is_one_line(&self) -> bool {
        !self.bytes.trim_ascii().contains(&b'\n')
    }

    /// How the first line ends. A bare carriage return may also be a stray one, so it counts only in
    /// a file without line feeds, or in a table, whose cells may have them.
    pub(crate) fn line_end(&self, is_table: bool) -> &'static [u8] {
        let feed = memchr::memchr(b'\n', &self.bytes);
        let line = &self.bytes[..feed.unwrap_or(self.bytes.len())];
        let has_bare_return = line.trim_ascii_end().contains(&b'\r');
        match feed {
            Some(_) if is_table && has_bare_return => b"\r",
            Some(_) if line.ends_with(b"\r") => b"\r\n",
            None if has_bare_return || (self.is_whole && line.ends_with(b"\r")) => b"\r",
            _ => b"\n",
        }
    }

    /// The records that `framer` finds. Unless the file is whole, the last is left out.
    pub(crate) fn frames(&self, framer: Box<dyn Framer>, newline: u8) -> Vec<Frame> {
        let (options, mut block) = (ReadOptions::default(), Block::default());
        let mut cutter = Cutter::new(&*self.bytes, framer, (self.encoding, newline), &options);
        cutter.next(&mut block).expect("a slice can be read");
        if !self.is_whole {
            let ends_early = |frame: &Frame| frame.bytes.end < self.bytes.len();
            block
                .frames
                .retain(|frame| frame.damage.is_none() && ends_early(frame));
        }
        block.frames
    }
}
