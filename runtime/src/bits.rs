//! EXPRESS's `BINARY`: a string of any number of bits.
//!
//! Both types hold the digits that Part 21 writes: the number of padding bits, then upper-case
//! hexadecimal, padded on the left with zeros. Equal bit strings therefore have equal digits.

use std::cmp::Ordering;
use std::fmt;

/// An owned bit string. Collect one from `bool`s, or use [`Bits::from_bytes`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Bits(String);

/// A borrowed bit string.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct BitsRef<'a>(pub(crate) &'a str);

impl Bits {
    /// Eight bits for each byte, the most significant first.
    pub fn from_bytes(bytes: &[u8]) -> Bits {
        (0..bytes.len() * 8).map(|at| bytes[at / 8] >> (7 - at % 8) & 1 == 1).collect()
    }

    fn from_slice(bits: &[bool]) -> Bits {
        let digit = |value: usize| char::from(b"0123456789ABCDEF"[value]);
        let mut digits = String::from(digit(bits.len().next_multiple_of(4) - bits.len()));
        for nibble in bits.rchunks(4).rev() {
            digits.push(digit(nibble.iter().fold(0, |value, &bit| value * 2 + usize::from(bit))));
        }
        Bits(digits)
    }

    /// Borrows the bits, to read them.
    pub fn as_bits(&self) -> BitsRef<'_> {
        BitsRef(&self.0)
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.as_bits().len()
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.as_bits().is_empty()
    }
}

impl<'a> BitsRef<'a> {
    /// The number of bits.
    pub fn len(self) -> usize {
        (self.0.len() - 1) * 4 - self.padding()
    }

    /// Whether there are no bits.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The bit at `index`, counted from 0 at the left.
    pub fn get(self, index: usize) -> Option<bool> {
        let at = index.checked_add(self.padding())?;
        let digit = char::from(*self.0.as_bytes().get(1 + at / 4)?).to_digit(16)?;
        Some(digit >> (3 - at % 4) & 1 == 1)
    }

    /// The bits from left to right.
    pub fn iter(self) -> impl ExactSizeIterator<Item = bool> + DoubleEndedIterator + 'a {
        (0..self.len()).map(move |index| self.get(index) == Some(true))
    }

    /// The bits as bytes, the most significant first. Zeros fill the right of the last byte.
    pub fn to_bytes(self) -> Vec<u8> {
        let mut bytes = vec![0; self.len().div_ceil(8)];
        for (index, bit) in self.iter().enumerate() {
            bytes[index / 8] |= u8::from(bit) << (7 - index % 8);
        }
        bytes
    }

    /// An owned copy.
    pub fn to_bits(self) -> Bits {
        Bits(self.0.to_owned())
    }

    fn padding(self) -> usize {
        usize::from(self.0.as_bytes()[0] - b'0')
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Bits {
        let mut all = Vec::new();
        for bit in bits {
            all.push(bit);
        }
        Bits::from_slice(&all)
    }
}

impl Default for Bits {
    fn default() -> Bits {
        Bits("0".into())
    }
}

impl Default for BitsRef<'_> {
    fn default() -> Self {
        BitsRef("0")
    }
}

impl From<BitsRef<'_>> for Bits {
    fn from(bits: BitsRef<'_>) -> Bits {
        bits.to_bits()
    }
}

/// Bit by bit from the left, as EXPRESS compares them.
impl Ord for Bits {
    fn cmp(&self, other: &Bits) -> Ordering {
        self.as_bits().iter().cmp(other.as_bits().iter())
    }
}

impl PartialOrd for Bits {
    fn partial_cmp(&self, other: &Bits) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// As an EXPRESS literal: `%0101`.
impl fmt::Display for BitsRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("%")?;
        self.iter().try_for_each(|bit| f.write_str(if bit { "1" } else { "0" }))
    }
}

impl fmt::Debug for BitsRef<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// As an EXPRESS literal: `%0101`.
impl fmt::Display for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.as_bits(), f)
    }
}

impl fmt::Debug for Bits {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
