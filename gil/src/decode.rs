//! Turns the bytes of a source file into text, however it was saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The text of a file, with no byte-order mark and with `\n` for every line ending.
///
/// It reads UTF-8, UTF-16 and UTF-32, and takes bytes that are none of these for Latin-1.
/// The error completes the sentence "cannot read the file: …".
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf_32(rest, u32::from_le_bytes)?,
        [0, 0, 0xfe, 0xff, rest @ ..] => utf_32(rest, u32::from_be_bytes)?,
        _ => match Encoding::for_bom(bytes).or_else(|| unmarked_utf_16(bytes)) {
            Some((encoding, mark)) if encoding != UTF_8 => utf_16(&bytes[mark..], encoding)?,
            Some((_, mark)) => utf_8_or_latin_1(&bytes[mark..]),
            None => utf_8_or_latin_1(bytes),
        },
    };
    if looks_binary(&text) {
        return Err("it is a binary file, not source text".into());
    }
    if let Some(at) = text.find('\0') {
        let line = text[..at].matches('\n').count() + 1;
        return Err(format!("it is a binary file, or a zero byte has strayed into line {line}"));
    }
    // DOS editors end a file with Ctrl-Z.
    let kept = text.trim_end_matches('\x1a');
    if kept.len() == text.len() && !text.contains('\r') {
        return Ok(text);
    }
    Ok(kept.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// Source text is mostly ASCII, so in UTF-16 most units have one zero byte, always on one side.
fn unmarked_utf_16(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    let units = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let mostly_zero = |side: usize| {
        let ascii = units.clone().filter(|unit| unit[side] == 0 && unit[1 - side] != 0);
        ascii.count() * 2 > units.len()
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find_map(|(encoding, side)| mostly_zero(side).then_some((encoding, 0)))
}

fn utf_16(bytes: &[u8], encoding: &'static Encoding) -> Result<String, String> {
    let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
    text.map(Into::into).ok_or_else(|| "it is a binary file, or damaged UTF-16".into())
}

fn utf_32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, String> {
    let characters = bytes.chunks(4).map(|chunk| char::from_u32(unit(chunk.try_into().ok()?)));
    characters.collect::<Option<_>>().ok_or_else(|| "it is a binary file, or damaged UTF-32".into())
}

/// Old files mix the two, so one Latin-1 comment does not spoil the UTF-8 around it.
fn utf_8_or_latin_1(bytes: &[u8]) -> String {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return text.to_owned();
    }
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| match std::str::from_utf8(line) {
            Ok(text) => text.into(),
            Err(_) => WINDOWS_1252.decode_without_bom_handling(line).0,
        })
        .collect()
}

fn looks_binary(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls = start.iter().filter(|byte| matches!(byte, 0..=8 | 14..=25 | 28..=31)).count();
    controls > 8 && controls * 20 > start.len()
}

#[cfg(test)]
mod tests {
    use super::decode;

    const TEXT: &str = "// café\nint x;\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{feff}{TEXT}");
        for text in [TEXT, &marked] {
            let little: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
            let big: Vec<u8> = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
            for bytes in [text.as_bytes(), &little, &big] {
                assert_eq!(decode(bytes).as_deref(), Ok(TEXT));
            }
        }
        let wide: Vec<u8> = marked.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
        assert_eq!(decode(&wide).as_deref(), Ok(TEXT));
        assert_eq!(decode(b"// caf\xe9\nint x;\n").as_deref(), Ok(TEXT));
    }

    #[test]
    fn every_line_ending_is_one_line() {
        assert_eq!(decode(b"a\r\nb\rc\nd\r\r\n\x1a").as_deref(), Ok("a\nb\nc\nd\n"));
    }

    #[test]
    fn a_latin_1_line_leaves_utf_8_lines_alone() {
        assert_eq!(decode(b"\xe9\n\xc3\xa9\n").as_deref(), Ok("é\né\n"));
    }

    #[test]
    fn binary_files_are_refused() {
        let every_byte: Vec<u8> = (1..=255).collect();
        for bytes in [&b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0"[..], &every_byte, b"\xff\xfea"] {
            assert!(decode(bytes).is_err_and(|why| why.contains("binary")));
        }
    }
}
