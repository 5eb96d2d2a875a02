//! Finding the end of a short run of bytes, which is most of what the lexer does.

/// How many bytes come before the first for which `is_end` holds, or the whole length if there is none.
///
/// `is_end` must be free of branches (`|`, not `||`): then the compiler tests a whole block with a few vector
/// instructions. For runs as short as a name, that is several times faster than a loop or a call of `memchr`.
#[inline(always)]
pub fn length_until(text: &[u8], is_end: impl Fn(u8) -> bool) -> usize {
    const BLOCK: usize = size_of::<u128>();
    let mut length = 0;
    while let Some(block) = text[length..].first_chunk::<BLOCK>() {
        let mut ends = [0; BLOCK];
        for (end, &byte) in ends.iter_mut().zip(block) {
            *end = if is_end(byte) { u8::MAX } else { 0 };
        }
        let ends = u128::from_le_bytes(ends);
        if ends != 0 {
            return length + ends.trailing_zeros() as usize / 8;
        }
        length += BLOCK;
    }
    length + text[length..].iter().take_while(|&&byte| !is_end(byte)).count()
}

/// A letter, a digit, `_` or `-`.
#[inline(always)]
pub fn is_word_byte(byte: u8) -> bool {
    ((byte | 0x20).wrapping_sub(b'a') < 26) | (byte.wrapping_sub(b'0') < 10) | (byte == b'_') | (byte == b'-')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_first_end_at_any_position_of_any_length() {
        for length in 0..50 {
            for end in 0..=length {
                let text: Vec<u8> = (0..length).map(|index| if index < end { b'a' } else { b' ' }).collect();
                assert_eq!(length_until(&text, |byte| byte == b' '), end);
            }
        }
    }

    #[test]
    fn word_bytes_are_ascii_letters_digits_and_two_signs() {
        for byte in 0..=u8::MAX {
            assert_eq!(is_word_byte(byte), byte.is_ascii_alphanumeric() || b"_-".contains(&byte), "{byte}");
        }
    }
}
