//! Pictures in each format: sound, large and broken.

use std::io::Cursor;

use image::{DynamicImage, ImageFormat, Rgb, RgbImage, RgbaImage};

use crate::io::textures::decode;

const NAMES: [&str; 5] = ["a.png", "a.jpg", "a.bmp", "a.TGA", "a.tif"];

fn file(name: &str, picture: impl Into<DynamicImage>) -> Vec<u8> {
    let mut file = Cursor::new(Vec::new());
    picture.into().write_to(&mut file, ImageFormat::from_path(name).unwrap()).unwrap();
    file.into_inner()
}

fn halves(width: u32) -> RgbImage {
    RgbImage::from_fn(width, 2, |x, _| Rgb(if x < width / 2 { [250, 0, 0] } else { [0, 0, 250] }))
}

#[test]
fn every_format_is_read_and_scaled_down_if_it_is_large() {
    for name in NAMES {
        for (width, kept) in [(32, 32), (10_000, 4096)] {
            let pixels = &decode(name, None, file(name, halves(width))).unwrap().pixels;
            assert_eq!(pixels.dimensions(), (kept, 2));
            for (x, expected) in [(0, [250, 0, 0, 255]), (kept - 1, [0, 0, 250, 255])] {
                assert!(pixels[(x, 1)].0.iter().zip(expected).all(|(ours, it)| ours.abs_diff(it) < 5), "{name}");
            }
        }
    }
}

#[test]
fn scaling_down_keeps_the_light_of_fine_detail() {
    let stripes = RgbImage::from_fn(1, 8192, |_, y| Rgb([255 * (y % 2) as u8; 3]));
    assert!(decode("a", None, file("a.png", stripes)).unwrap().pixels.pixels().all(|it| it.0 == [188, 188, 188, 255]));
}

#[test]
fn a_fourth_byte_that_is_always_zero_is_not_alpha() {
    let file = file("a.tga", RgbaImage::from_pixel(2, 2, [9, 8, 7, 0].into()));
    assert_eq!(decode("a.tga", None, file).unwrap().pixels[(0, 0)].0, [9, 8, 7, 255]);
}

#[test]
fn an_error_names_its_cause() {
    let mut boastful = file("a.tga", halves(2));
    boastful[12..16].fill(0x70);
    let cases = [
        ("a.png", Vec::new(), "is empty"),
        ("a.png", b"some text".to_vec(), "is not a PNG, JPEG, BMP, TGA or TIFF file"),
        ("a.png", b"GIF89a and so on".to_vec(), "is in the format GIF"),
        ("a.png", file("a.png", halves(32))[..60].to_vec(), "is a damaged PNG file"),
        ("a.tga", boastful, "claims 28784x28784 pixels"),
        ("a.png", file("a.png", halves(40_000)), "past the limit of 32768"),
    ];
    for (name, file, cause) in cases {
        let error = decode(name, None, file).unwrap_err().to_string();
        assert!(error.contains(name) && error.contains(cause), "{error}");
    }
}

#[test]
fn a_cut_or_mutated_picture_is_read_or_refused() {
    let mut random = fastrand::Rng::with_seed(7);
    for name in NAMES {
        let whole = file(name, halves(8));
        let mut files: Vec<Vec<u8>> = (0..whole.len()).map(|length| whole[..length].to_vec()).collect();
        for _ in 0..300 {
            files.push_mut(whole.clone())[random.usize(..whole.len())] = random.u8(..);
        }
        for file in files {
            match decode(name, None, file) {
                Ok(texture) => assert!(!texture.pixels.is_empty()),
                Err(error) => assert!(error.to_string().contains(name)),
            }
        }
    }
}
