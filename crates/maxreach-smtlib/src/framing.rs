//! Cuts a solver's output into replies, however it is spread over reads and lines.

use std::io::{self, BufRead};

/// No honest reply is longer; a solver that floods its output must not fill the memory.
const MAX_BYTES: usize = 256 << 20;
/// No honest reply is nested deeper; the parser recurses.
const MAX_DEPTH: usize = 64;

#[derive(Clone, Copy, PartialEq)]
enum Within {
    Code,
    Comment,
    /// A string or a quoted symbol, which ends with this byte.
    Quotes(u8),
}

/// The next word or parenthesised expression, or `None` at the end of the output.
pub(crate) fn next_reply(output: &mut impl BufRead) -> io::Result<Option<String>> {
    let mut reply = Vec::new();
    let (mut within, mut depth) = (Within::Code, 0_usize);
    for byte in io::Read::bytes(output) {
        let byte = byte?;
        // An error ends the dialogue, so its first line is enough, balanced or not.
        if byte == b'\n' && has_error_message(&reply) {
            break;
        }
        match (within, byte) {
            (Within::Comment, b'\n') => within = Within::Code,
            (Within::Comment, _) => continue,
            (Within::Quotes(end), _) if byte == end => within = Within::Code,
            (Within::Code, b';') => {
                within = Within::Comment;
                continue;
            }
            (Within::Code, b'"' | b'|') if depth > 0 => within = Within::Quotes(byte),
            (Within::Code, b'(') => depth += 1,
            (Within::Code, b')') => depth = depth.saturating_sub(1),
            (Within::Code | Within::Quotes(_), _) => {}
        }
        if depth == 0 && byte.is_ascii_whitespace() {
            if reply.is_empty() {
                continue;
            }
            break;
        }
        reply.push(byte);
        if depth == 0 && byte == b')' {
            break;
        }
        if depth > MAX_DEPTH || reply.len() > MAX_BYTES {
            return Err(io::Error::other("its reply is too long or nested too deeply"));
        }
    }
    Ok((!reply.is_empty()).then(|| String::from_utf8_lossy(&reply).into_owned()))
}

fn has_error_message(reply: &[u8]) -> bool {
    let message = reply.strip_prefix(b"(error");
    message.is_some_and(|message| message.iter().any(u8::is_ascii_alphanumeric))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn replies(mut output: &[u8]) -> Vec<String> {
        std::iter::from_fn(|| next_reply(&mut output).unwrap()).collect()
    }

    #[test]
    fn blank_lines_and_comments_are_no_replies() {
        assert_eq!(replies(b"\n\r\n; note (\nsuccess\r\n\nsat; )\n"), ["success", "sat"]);
    }

    #[test]
    fn quotes_hide_parentheses() {
        let reply = "((|a)| 1)\n (b \"(;\"\"\"))";
        assert_eq!(replies(format!("{reply}sat\n").as_bytes()), [reply, "sat"]);
    }

    #[test]
    fn an_error_ends_with_its_line() {
        assert_eq!(replies(b"(error \"a \\\" (\")\nsat\n"), ["(error \"a \\\" (\")", "sat"]);
        assert_eq!(replies(b"(error\n \"late\")\n"), ["(error\n \"late\")"]);
    }

    #[test]
    fn deep_nesting_is_refused() {
        assert!(next_reply(&mut &[b'('; 1000][..]).is_err());
    }
}
