//! Measures how deep JSON text nests, without parsing it.

/// Follows text that may arrive in pieces.
#[derive(Debug, Default)]
pub struct Nesting {
    depth: usize,
    in_string: bool,
    is_escaped: bool,
}

impl Nesting {
    /// Reads the next piece, and says whether it goes deeper than `limit`.
    pub fn exceeds(&mut self, piece: &[u8], limit: usize) -> bool {
        for &byte in piece {
            match byte {
                _ if self.is_escaped => self.is_escaped = false,
                b'"' => self.in_string = !self.in_string,
                b'\\' => self.is_escaped = self.in_string,
                _ if self.in_string => {}
                b'[' | b'{' if self.depth == limit => return true,
                b'[' | b'{' => self.depth += 1,
                b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
        }
        false
    }
}

#[inline]
pub fn is_deeper_than(text: &[u8], limit: usize) -> bool {
    // Each level takes a bracket, and counting those is far quicker than following the strings.
    text.len() > limit && count_brackets(text) > limit && Nesting::default().exceeds(text, limit)
}

fn count_brackets(text: &[u8]) -> usize {
    // With counts that fit in a byte, the compiler looks at 16 bytes at once.
    let count =
        |chunk: &[u8]| chunk.iter().map(|byte| u8::from(matches!(byte, b'[' | b'{'))).sum::<u8>();
    text.chunks(128).map(|chunk| usize::from(count(chunk))).sum()
}
