//! Text on its way to a terminal, which would obey the control characters in it.

use std::io::{self, Write};

/// `text` with `\u001b` and the like for each character that could move the cursor, start an escape
/// sequence or turn the rest of the line around, unless it is `spared`. That spelling is also JSON's.
pub(crate) fn escape(text: &str, spared: &[char]) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        let sets_direction = matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        if (character.is_control() || sets_direction) && !spared.contains(&character) {
            escaped += &format!("\\u{:04x}", u32::from(character));
        } else {
            escaped.push(character);
        }
    }
    escaped
}

/// Passes on whole lines, [escaped](escape), so that no character is cut in two.
pub(super) struct Escaping<W> {
    terminal: W,
    unfinished_line: Vec<u8>,
}

impl<W: Write> Escaping<W> {
    pub(super) fn new(terminal: W) -> Self {
        Self {
            terminal,
            unfinished_line: Vec::new(),
        }
    }

    fn pass_on(&mut self) -> io::Result<()> {
        let bytes = std::mem::take(&mut self.unfinished_line);
        let text = String::from_utf8_lossy(&bytes).replace("\r\n", "\n");
        let escaped = escape(&text, &['\t', '\n']);
        self.terminal.write_all(escaped.as_bytes())
    }
}

impl<W: Write> Write for Escaping<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let last_break = memchr::memrchr(b'\n', bytes);
        let (lines, rest) = bytes.split_at(last_break.map_or(0, |at| at + 1));
        if !lines.is_empty() {
            self.unfinished_line.extend(lines);
            self.pass_on()?;
        }
        self.unfinished_line.extend(rest);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass_on()?;
        self.terminal.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_escaped_wherever_the_writes_are_cut() -> io::Result<()> {
        for length in 1..20 {
            let mut writer = Escaping::new(Vec::new());
            for bytes in "é\t\u{1b}[2J\r\n\u{9b}\r\u{202e}".as_bytes().chunks(length) {
                writer.write_all(bytes)?;
            }
            writer.flush()?;
            assert_eq!(
                writer.terminal,
                "é\t\\u001b[2J\n\\u009b\\u000d\\u202e".as_bytes()
            );
        }
        Ok(())
    }
}
