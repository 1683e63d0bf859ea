// The polygons or rings that an edit has reached.

struct Touched {
    count: u32,
    items: array<u32>,
}

var<storage> touched: Touched;
