//! Character encodings.
//!
//! Records are cut out of a file, and later copied, as *stored bytes*. These are the file's own,
//! since a legacy code page may have two codes for one character and so cannot be encoded back.
//! Only UTF-16, which can, is stored as UTF-8.

use std::borrow::Cow;
use std::io::{self, BufRead, Read};

use encoding_rs::{
    BIG5, DecoderResult, EUC_KR, GB18030, GBK, SHIFT_JIS, UTF_8, UTF_16BE, UTF_16LE,
};

pub(crate) const BYTE_ORDER_MARK: &str = "\u{FEFF}";

/// A character encoding: UTF-8, UTF-16, or a code page in which ASCII stands for itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(&'static encoding_rs::Encoding);

impl Encoding {
    pub(crate) const UTF_8: Self = Self(UTF_8);

    /// Looks up a label of the WHATWG Encoding Standard, or Python's name for the same encoding.
    ///
    /// ```
    /// use minwise_corpus::Encoding;
    ///
    /// assert_eq!(Encoding::for_label("cp932").unwrap().name(), "Shift_JIS");
    /// assert_eq!(Encoding::for_label("ebcdic"), None);
    /// ```
    pub fn for_label(label: &str) -> Option<Self> {
        let hyphenated = label.trim().to_ascii_lowercase().replace('_', "-");
        let hyphenated = hyphenated.replace("iso8859-", "iso-8859-");
        let alias = match &*hyphenated {
            "utf-8-sig" | "utf8-sig" | "u8" | "cp65001" => "utf-8",
            "utf16" | "utf16le" | "utf-16-le" => "utf-16le",
            "utf16be" | "utf-16-be" => "utf-16be",
            "latin" | "latin-1" => "latin1",
            "latin9" | "latin-9" => "iso-8859-15",
            "eucjp" | "ujis" => "euc-jp",
            "euckr" | "uhc" | "ms949" => "euc-kr",
            "shiftjis" => "shift_jis",
            "big5hkscs" | "ms950" => "big5",
            "mac-roman" | "macroman" => "macintosh",
            "mac-cyrillic" => "x-mac-cyrillic",
            "cp874" => "windows-874",
            "cp932" => "shift_jis",
            "cp936" => "gbk",
            "cp949" => "euc-kr",
            "cp950" => "big5",
            other => other,
        };
        let look_up = |label: &str| encoding_rs::Encoding::for_label(label.as_bytes());
        // Some labels have both a hyphen and an underscore, as `ks_c_5601-1987` does.
        let spellings = [label, alias, &alias.replace('-', "_")];
        let found = Self(spellings.into_iter().find_map(look_up)?);
        (found.0.is_ascii_compatible() || found.is_utf16()).then_some(found)
    }

    /// Its standard name.
    pub fn name(self) -> &'static str {
        self.0.name()
    }

    /// That of a file that starts with `head`, and the length of its byte-order mark.
    pub(crate) fn of(head: &[u8], declared: Option<Self>) -> (Self, usize) {
        if let Some((encoding, mark_length)) = encoding_rs::Encoding::for_bom(head) {
            return (Self(encoding), mark_length);
        }
        let evident = match head {
            [1..0x80, 0, 1..=0xFF, 0, ..] => UTF_16LE,
            [0, 1..0x80, 0, 1..=0xFF, ..] => UTF_16BE,
            _ => UTF_8,
        };
        // No text in a code page has every other byte zero.
        let declared = declared.filter(|it| it.is_unicode() || evident == UTF_8);
        (declared.unwrap_or(Self(evident)), 0)
    }

    pub(crate) fn is_utf16(self) -> bool {
        self.0 == UTF_16LE || self.0 == UTF_16BE
    }

    /// Whether its stored bytes are UTF-8.
    pub(crate) fn is_unicode(self) -> bool {
        self == Self::UTF_8 || self.is_utf16()
    }

    /// Whether it is a code page, and `stored` is plainly UTF-8 instead.
    pub(crate) fn misreads(self, stored: &[u8]) -> bool {
        !self.is_unicode()
            && !stored.is_ascii()
            && simdutf8::basic::from_utf8(stored).is_ok()
            && Utf8Survey::default().and(stored).rules_out(self)
    }

    /// The stored bytes of a file.
    pub(crate) fn store(self, file: Box<dyn Read + Send>) -> Box<dyn Read + Send> {
        if !self.is_utf16() {
            return file;
        }
        Box::new(Utf16 {
            file: io::BufReader::with_capacity(1 << 15, file),
            decoder: Some(self.0.new_decoder_without_bom_handling()),
            decoded: io::Cursor::default(),
        })
    }

    /// The bytes of a file again, from `stored` ones that have been found valid.
    pub(crate) fn restore(self, stored: &[u8]) -> Cow<'_, [u8]> {
        if !self.is_utf16() {
            return stored.into();
        }
        let to_bytes = if self.0 == UTF_16LE {
            u16::to_le_bytes
        } else {
            u16::to_be_bytes
        };
        let text = String::from_utf8_lossy(stored);
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    /// The text of `stored` bytes, or else the offset of the first that is not valid.
    pub(crate) fn decode(self, stored: &[u8]) -> Result<Cow<'_, str>, usize> {
        if self.is_unicode() {
            let text = simdutf8::compat::from_utf8(stored);
            return text.map(Cow::from).map_err(|error| error.valid_up_to());
        }
        let mut decoder = self.0.new_decoder_without_bom_handling();
        let room = decoder.max_utf8_buffer_length_without_replacement(stored.len());
        let mut text = String::with_capacity(room.unwrap_or_default());
        match decoder.decode_to_string_without_replacement(stored, &mut text, true) {
            (DecoderResult::InputEmpty, _) => Ok(text.into()),
            (DecoderResult::Malformed(bad, after), read) => {
                Err(read.saturating_sub(usize::from(bad + after)))
            }
            (DecoderResult::OutputFull, read) => Err(read),
        }
    }

    /// The text of `stored` bytes, with U+FFFD for any that are not valid.
    pub(crate) fn decode_lossily(self, stored: &[u8]) -> Cow<'_, str> {
        let encoding = if self.is_unicode() { UTF_8 } else { self.0 };
        encoding.decode_without_bom_handling(stored).0
    }

    /// The fault of `stored` bytes that [`decode`](Self::decode) refused at `offset`.
    pub(crate) fn fault(self, stored: &[u8], offset: usize) -> String {
        let line_start = memchr::memrchr(b'\n', &stored[..offset]).map_or(0, |at| at + 1);
        let (name, column) = (self.name(), offset - line_start + 1);
        match stored.get(offset) {
            Some(byte) if !self.is_utf16() => format!(
                "the text is not {name} (byte {byte:#04X} in column {column}); \
                 name its encoding with --encoding, such as windows-1252"
            ),
            _ => format!("the text is not {name} (half a character in column {column})"),
        }
    }

    /// A mask, if the second byte of a character can look like punctuation.
    pub(crate) fn mask(self) -> Option<Mask> {
        let needs_one = [SHIFT_JIS, GBK, GB18030, BIG5, EUC_KR].contains(&self.0);
        needs_one.then_some(Mask {
            has_single_kana: self.0 == SHIFT_JIS,
            is_inside: false,
        })
    }
}

/// What some bytes that are valid UTF-8 have in them, to judge whether they are so by chance.
#[derive(Clone, Copy, Default)]
pub(crate) struct Utf8Survey {
    bytes_beyond_ascii: usize,
    has_white_space: bool,
    has_zero: bool,
}

impl Utf8Survey {
    /// Reads to the end, or gives nothing at the first byte that is not UTF-8.
    pub(crate) fn of(mut stream: impl Read) -> io::Result<Option<Self>> {
        let (mut survey, mut bytes) = (Self::default(), Vec::new());
        while (&mut stream).take(1 << 16).read_to_end(&mut bytes)? > 0 {
            let valid = match simdutf8::compat::from_utf8(&bytes) {
                Ok(_) => bytes.len(),
                Err(cut) if cut.error_len().is_none() => cut.valid_up_to(),
                Err(_) => return Ok(None),
            };
            survey = survey.and(&bytes[..valid]);
            bytes.drain(..valid);
        }
        Ok(bytes.is_empty().then_some(survey))
    }

    fn and(self, bytes: &[u8]) -> Self {
        let beyond_ascii = bytes.iter().filter(|byte| !byte.is_ascii()).count();
        Self {
            bytes_beyond_ascii: self.bytes_beyond_ascii.saturating_add(beyond_ascii),
            has_white_space: self.has_white_space || bytes.iter().any(u8::is_ascii_whitespace),
            has_zero: self.has_zero || bytes.contains(&0),
        }
    }

    /// Whether the bytes are too unlikely to be a text in the `other` encoding.
    pub(crate) fn rules_out(self, other: Encoding) -> bool {
        if other.is_utf16() {
            // There, a space or a line break comes with a zero byte.
            return self.has_white_space && !self.has_zero;
        }
        // In Windows-1252 it takes a pair such as `Ã©` to look like UTF-8. In GBK one character in
        // seven does, so it takes several.
        self.bytes_beyond_ascii >= if other.0.is_single_byte() { 1 } else { 12 }
    }
}

/// Hides the second bytes of characters from whoever looks for the ends of records: in Shift JIS,
/// that of 表 is a backslash.
pub(crate) struct Mask {
    has_single_kana: bool,
    is_inside: bool,
}

impl Mask {
    /// What to see for the next byte of the file.
    pub(crate) fn apply(&mut self, byte: u8) -> u8 {
        if std::mem::take(&mut self.is_inside) {
            return if byte < 0x40 { byte } else { b'x' };
        }
        self.is_inside = byte > 0x80 && !(self.has_single_kana && (0xA1..=0xDF).contains(&byte));
        byte
    }
}

/// Reads UTF-16 as UTF-8. Half a character becomes the byte 0xFF, and so breaks just its record.
struct Utf16<R> {
    file: R,
    /// None at the end of the file.
    decoder: Option<encoding_rs::Decoder>,
    decoded: io::Cursor<Vec<u8>>,
}

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty()
            && let Some(decoder) = &mut self.decoder
        {
            let input = self.file.fill_buf()?;
            let is_last = input.is_empty();
            self.decoded.set_position(0);
            let output = self.decoded.get_mut();
            output.resize(2 * input.len().min(buffer.len()) + 16, 0);
            let (result, read, written) =
                decoder.decode_to_utf8_without_replacement(input, output, is_last);
            output.truncate(written);
            output.extend(matches!(result, DecoderResult::Malformed(..)).then_some(0xFF));
            self.file.consume(read);
            if is_last {
                self.decoder = None;
            }
        }
        self.decoded.read(buffer)
    }
}
