//! Scans integers, reals and instance names.

use super::fault::Repair;
use super::scanner::Scanner;
use crate::model::cell::Cell;

/// The powers of ten that a real holds exactly.
const POWERS: [f64; 23] = [
    1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
    1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
];

impl Scanner<'_> {
    /// Passes digits, appends them to `value`, which may wrap, and gives their number.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn digits(&mut self, value: &mut u64) -> usize {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        let mut at = start;
        while let Some(digit) =
            bytes.get(at).map(|byte| byte.wrapping_sub(b'0')).filter(|&d| d < 10)
        {
            *value = value.wrapping_mul(10).wrapping_add(digit.into());
            at += 1;
        }
        self.at = at;
        at - start
    }

    /// `#12`, with the position at the `#`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn instance_name(&mut self) -> Option<u64> {
        self.at += 1;
        let (start, mut name) = (self.at, 0);
        match self.digits(&mut name) {
            0 => self.fail("the number of an instance"),
            1..=19 => Some(name),
            _ => self.exactly(start, "an instance name that fits in 64 bits"),
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn number(&mut self) -> Option<Cell> {
        let (start, sign) = (self.at, self.peek());
        if sign == b'-' || sign == b'+' {
            self.at += 1;
        }
        let mut mantissa = 0;
        let whole = self.digits(&mut mantissa);
        let has_point = self.peek() == b'.';
        if has_point {
            self.at += 1;
        }
        let fraction = if has_point { self.digits(&mut mantissa) } else { 0 };
        if whole == 0 {
            self.repair(Repair::NoLeadingDigit, start);
            if fraction == 0 {
                return self.fail("a digit");
            }
        }
        let exponent = if self.peek() | 0x20 == b'e' {
            self.exponent(start, has_point)?
        } else if has_point {
            0
        } else {
            return self.integer(start, mantissa, whole);
        };
        // With both operands exact, one multiplication or division rounds correctly.
        let exponent = exponent - fraction as i64;
        match POWERS.get(exponent.unsigned_abs() as usize) {
            Some(power) if whole + fraction <= 19 && mantissa <= 1 << 53 => {
                let mantissa = mantissa as i64 as f64;
                let size = if exponent < 0 { mantissa / power } else { mantissa * power };
                Some(Cell::real(if sign == b'-' { -size } else { size }))
            }
            _ => self.long_real(start),
        }
    }

    #[inline]
    fn exponent(&mut self, start: usize, has_point: bool) -> Option<i64> {
        if !has_point {
            self.repair(Repair::NoPoint, start);
        }
        if self.peek() == b'e' {
            self.repair(Repair::LowerCase, self.at);
        }
        self.at += 1;
        let (sign, mut size) = (self.peek(), 0);
        if sign == b'-' || sign == b'+' {
            self.at += 1;
        }
        let size = match self.digits(&mut size) {
            0 => return self.fail("the digits of an exponent"),
            1..=9 => size as i64,
            _ => 1 << 30,
        };
        Some(if sign == b'-' { -size } else { size })
    }

    #[inline]
    fn integer(&mut self, start: usize, size: u64, digits: usize) -> Option<Cell> {
        self.saw_integer = true;
        self.saw_leading_zero |= digits > 1 && self.text.as_bytes()[start] == b'0';
        let value = match self.text.as_bytes()[start] {
            _ if digits > 18 => self.exactly(start, "an integer that fits in 64 bits")?,
            b'-' => -(size as i64),
            _ => size as i64,
        };
        Some(self.out.chunk.integer(value))
    }

    #[inline(never)]
    fn long_real(&mut self, start: usize) -> Option<Cell> {
        match self.text[start..self.at].parse::<f64>() {
            Ok(value) if value.is_finite() => Some(Cell::real(value)),
            _ => {
                self.at = start;
                self.fail("a real of at most 1.7976931348623157E308 in size")
            }
        }
    }

    #[cold]
    fn exactly<T: std::str::FromStr>(&mut self, start: usize, expected: &'static str) -> Option<T> {
        self.text[start..self.at].parse().ok().or_else(|| {
            self.at = start;
            self.fail(expected)
        })
    }
}
