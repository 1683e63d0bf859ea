//! The few characters that a legend needs, drawn with a pen, so that the library needs no font.

use glam::Vec2;

/// From one character to the next, and the side of a cell of their grid, in points.
const ADVANCE: f32 = 7.0;
const CELL: f32 = 1.2;

/// The strokes of a line of text that hangs from `top`, its middle. They are in points.
pub(super) fn strokes(text: &str, top: Vec2) -> Vec<[Vec2; 2]> {
    let start = top + Vec2::X * (1.0 - ADVANCE / 2.0 * text.chars().count() as f32);
    let mut strokes = Vec::new();
    for (index, glyph) in text.chars().enumerate() {
        let corner = start + Vec2::X * ADVANCE * index as f32;
        for path in paths(glyph).split(' ') {
            let digits: Vec<f32> = path.chars().filter_map(|digit| digit.to_digit(16)).map(|it| it as f32).collect();
            let points: Vec<Vec2> = digits.chunks(2).map(|point| corner + CELL * Vec2::from_slice(point)).collect();
            strokes.extend(points.windows(2).map(|pair| [pair[0], pair[1]]));
        }
    }
    strokes
}

/// Lines through points of a grid 4 wide, with capitals from 0 down to 8. Each point is two hexadecimal digits.
fn paths(glyph: char) -> &'static str {
    match glyph {
        '0' => "103042463818060210",
        '1' => "122028",
        '2' => "01103041430848",
        '3' => "0110304143244547381807",
        '4' => "38300646",
        '5' => "400003334447381807",
        '6' => "3010020718384745341405",
        '7' => "004018",
        '8' => "14030110304143341405071838474534",
        '9' => "1838464130100103143443",
        '-' => "0434",
        '.' => "2728",
        '/' => "4009",
        '(' => "30131639",
        ')' => "10333619",
        '<' => "420447",
        '>' => "024407",
        '°' => "1020313223130201 0110",
        '²' => "0010202122030424",
        'µ' => "030b 07183847 4348",
        'C' => "4130100107183847",
        'D' => "00204246280800",
        'G' => "41301001071838474424",
        'L' => "000848",
        'M' => "0800254048",
        'a' => "13334448 451506071848",
        'c' => "43130407 071848",
        'd' => "4048180704 041343",
        'e' => "481807041333444505",
        'f' => "40201118 0333",
        'g' => "48180704 0413434a3b1b",
        'i' => "132328 2021",
        'j' => "23333a2b1b 3031",
        'k' => "0008 430548",
        'l' => "10202738",
        'm' => "0803334448 2328",
        'n' => "0803334448",
        'o' => "133344473818070413",
        'r' => "0308 05234344",
        's' => "431304153546473808",
        't' => "11172848 0343",
        'u' => "0307184843",
        'v' => "032843",
        'y' => "0328 431b0b",
        _ => "",
    }
}
