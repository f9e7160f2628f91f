//! `FORMAT`: a number by a symbolic format such as `+8.2F`, or by a picture such as `###,###.##`.

use crate::rules::values::Value;

/// The greatest width, and number of decimals, that a symbolic format may ask for.
const WIDEST: usize = 1000;

/// `None` if the pattern is neither kind of format.
pub(crate) fn format(number: &Value<'_>, pattern: &str) -> Option<String> {
    match pattern {
        "" => symbolic(number, if matches!(number, Value::Integer(..)) { "7I" } else { "10E" }),
        _ if pattern.contains('#') => picture(number, pattern),
        _ => symbolic(number, pattern),
    }
}

/// The digits before and after the point, without the sign. A half rounds away from zero.
fn digits(number: &Value<'_>, decimals: usize) -> Option<(String, String)> {
    if let Value::Integer(value, _) = number {
        return Some((value.unsigned_abs().to_string(), "0".repeat(decimals)));
    }
    let value = number.as_real()?.abs();
    let is_tie = decimals < 20 && (value * 2f64.powi(decimals as i32)).fract() == 0.5;
    let text = format!("{:.decimals$}", if is_tie { value.next_up() } else { value });
    let (whole, fraction) = text.split_once('.').unwrap_or((&text, ""));
    Some((whole.into(), fraction.into()))
}

/// `[sign] width [.decimals] type`, where a width that starts with 0 pads with zeros.
fn symbolic(number: &Value<'_>, pattern: &str) -> Option<String> {
    let size = pattern.strip_prefix(['+', '-']).unwrap_or(pattern);
    let kind = size.chars().next_back()?;
    let size = &size[..size.len() - kind.len_utf8()];
    let (width, decimals) = size.split_once('.').map_or((size, None), |(w, d)| (w, Some(d)));
    let count = |digits: &str| digits.parse::<usize>().ok().filter(|&count| count <= WIDEST);
    let (zeros, width) = (width.starts_with('0'), if width.is_empty() { 0 } else { count(width)? });
    let decimals = if let Some(decimals) = decimals { Some(count(decimals)?) } else { None };
    let value = number.as_real()?;
    let body = match kind.to_ascii_uppercase() {
        'I' => digits(number, 0)?.0,
        'F' => {
            let (whole, fraction) = digits(number, decimals.unwrap_or(2))?;
            format!("{whole}.{fraction}")
        }
        'E' => {
            // The sign, one digit, the point and the exponent take seven places.
            let decimals = decimals.unwrap_or(width.saturating_sub(7).max(1));
            scientific(value.abs(), decimals, zeros)?
        }
        _ => return None,
    };
    let sign = match pattern.chars().next() {
        _ if value < 0.0 && has_size(&body) => "-",
        Some('+') => "+",
        Some('-') => " ",
        _ => "",
    };
    let padding = width.saturating_sub(sign.len() + body.len());
    Some(match zeros {
        true => format!("{sign}{}{body}", "0".repeat(padding)),
        false => format!("{}{sign}{body}", " ".repeat(padding)),
    })
}

/// With `leading_zero`, all digits stand after the point, as in `0.12E+03`.
fn scientific(size: f64, decimals: usize, leading_zero: bool) -> Option<String> {
    let shifts = leading_zero && decimals > 0 && size != 0.0;
    let text = format!("{size:.*E}", decimals - usize::from(shifts));
    let (mantissa, exponent) = text.split_once('E')?;
    let exponent = exponent.parse::<i32>().ok()? + i32::from(shifts);
    Some(match shifts {
        true => format!("0.{}E{exponent:+03}", mantissa.replace('.', "")),
        false => format!("{mantissa}E{exponent:+03}"),
    })
}

/// A number that is rounded to zero has no sign.
fn has_size(digits: &str) -> bool {
    digits.contains(|c| matches!(c, '1'..='9'))
}

/// The position of the decimal mark. With both marks it is the later; a lone comma groups digits.
fn decimal_mark(pattern: &str) -> Option<usize> {
    match (pattern.rfind('.'), pattern.rfind(',')) {
        (Some(point), Some(comma)) => Some(point.max(comma)),
        (Some(point), None) if pattern.find('.') == Some(point) => Some(point),
        _ => None,
    }
}

fn picture(number: &Value<'_>, pattern: &str) -> Option<String> {
    let (before, after) = pattern.split_at(decimal_mark(pattern).unwrap_or(pattern.len()));
    let (mut whole, fraction) = digits(number, after.matches('#').count().min(WIDEST))?;
    let is_negative = number.as_real()? < 0.0 && (has_size(&whole) || has_size(&fraction));
    let mut needs_sign = is_negative && !pattern.contains(['+', '-', '(']);
    let other = |c: char| match (c, is_negative) {
        ('+' | '-', true) => '-',
        ('-' | '(' | ')', false) => ' ',
        _ => c,
    };
    let (mut reversed, first_digit) = (String::new(), before.find('#'));
    for (at, c) in before.char_indices().rev() {
        match c {
            '#' | ',' | '.' if whole.is_empty() => {
                reversed.push(if std::mem::take(&mut needs_sign) { '-' } else { ' ' });
            }
            // Digits that the picture has no room for are written all the same.
            '#' if Some(at) == first_digit => reversed.extend(whole.drain(..).rev()),
            '#' => reversed.extend(whole.pop()),
            _ => reversed.push(other(c)),
        }
    }
    // What is left where the picture has no `#` before its decimal mark, or no place for the sign.
    if whole != "0" {
        reversed.extend(whole.chars().rev());
    }
    if needs_sign {
        reversed.push('-');
    }
    let mut fraction = fraction.chars();
    let rest =
        after.chars().map(|c| if c == '#' { fraction.next().unwrap_or('0') } else { other(c) });
    Some(reversed.chars().rev().chain(rest).collect())
}
