//! Characters that come with pasted text, and that nobody sees.

use std::borrow::Cow;

/// Byte-order marks, zero-width spaces and direction marks.
const MARKS: [char; 5] = ['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}', '\u{2060}'];
/// The line ends that Unicode adds to those of ASCII.
pub(crate) const LINE_ENDS: [char; 3] = ['\u{85}', '\u{2028}', '\u{2029}'];

/// The text without its marks. One that is owned is changed in place.
pub(crate) fn unmarked<'a>(text: impl Into<Cow<'a, str>>) -> Cow<'a, str> {
    let mut text = text.into();
    if !text.is_ascii() && text.contains(MARKS) {
        text.to_mut().retain(|character| !MARKS.contains(&character));
    }
    text
}

/// Whether reading a text file drops or replaces it.
pub(crate) fn is_lost_in_reading(character: char) -> bool {
    MARKS.contains(&character) || LINE_ENDS.contains(&character)
}

/// Whether the character would steer a terminal, reorder a line or break XML.
#[doc(hidden)]
pub fn steers(character: char) -> bool {
    character.is_control()
        || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
        || matches!(character, '\u{fffe}' | '\u{ffff}')
}
