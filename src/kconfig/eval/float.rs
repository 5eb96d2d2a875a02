//! ESP-IDF's `float` values, read and printed as Python does.

use bstr::ByteSlice;

/// `None` unless the whole text is a finite number.
pub fn parse(text: &[u8]) -> Option<f64> {
    text.trim_ascii().to_str().ok()?.parse().ok().filter(|value: &f64| value.is_finite())
}

/// The shortest text that reads back the same. An exponent has a sign and at least two digits.
pub fn print(value: f64) -> Vec<u8> {
    let text = format!("{value:?}");
    match text.split_once('e').and_then(|(digits, exponent)| Some((digits, exponent.parse::<i32>().ok()?))) {
        Some((digits, exponent)) => format!("{digits}e{exponent:+03}").into_bytes(),
        None => text.into_bytes(),
    }
}

/// `5` becomes `5.0`. Non-numeric text is unchanged.
pub fn normalized(text: &[u8]) -> Vec<u8> {
    parse(text).map_or_else(|| text.to_vec(), print)
}

/// The bound that `value` is clamped to, if any. Non-numeric text counts as 0.
pub fn clamp(value: &[u8], low: &[u8], high: &[u8]) -> Option<Vec<u8>> {
    let [value, low, high] = [value, low, high].map(|text| parse(text).unwrap_or_default());
    (value < low).then_some(low).or((value > high).then_some(high)).map(print)
}
