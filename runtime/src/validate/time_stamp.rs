//! The time stamp of a header: a date and a time in the extended format of ISO 8601.

/// `YYYY-MM-DDThh:mm:ss`, with any fraction of a second and any zone.
pub(super) fn is_time_stamp(text: &str) -> bool {
    let Some((date, time)) = text.split_once('T') else { return false };
    let (time, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (time, fraction) = time.split_once(['.', ',']).unwrap_or((time, "0"));
    let is_date = matches!(fields(date, '-', &[4, 2, 2])[..], [year, month, day]
        if (1..=days_in(year, month)).contains(&day));
    // A leap second is the 60th, and a day may end at 24:00.
    let is_time = matches!(fields(time, ':', &[2, 2, 2])[..], [0..24, 0..60, 0..=60] | [24, 0, 0]);
    let is_zone = match zone.strip_prefix(['+', '-']) {
        Some(offset) => matches!(fields(offset, ':', &[2, 2])[..], [0..24] | [0..24, 0..60]),
        None => matches!(zone, "" | "Z"),
    };
    is_date && is_time && is_zone && is_digits(fraction)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// The numbers between separators. Empty unless each has as many digits as `widths` says.
fn fields(text: &str, separator: char, widths: &[usize]) -> Vec<u32> {
    let number = |(at, field): (usize, &str)| {
        field.parse().ok().filter(|_| is_digits(field) && widths.get(at) == Some(&field.len()))
    };
    text.split(separator).enumerate().map(number).collect::<Option<_>>().unwrap_or_default()
}

fn days_in(year: u32, month: u32) -> u32 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u32::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        1..=12 => 31,
        _ => 0,
    }
}
