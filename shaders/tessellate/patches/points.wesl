// Walks the vertices of a costly block. Its lanes take them by turns, row after row.

import super::grid::{Allocation, extent, has_vertex, row_end};
import super::jobs::{COSTLY_LANES, Job, Span, block_points};

struct Cursor {
    span: Span,
    count: u32,
    at: vec2u,
}

fn is_done(cursor: Cursor) -> bool {
    return cursor.at.y > cursor.span.last.y;
}

fn cursor_at(span: Span, count: u32) -> Cursor {
    let width = span.last.x + 1u - span.first.x;
    let row = u32((f32(count) + 0.5) / f32(width));
    return Cursor(span, count, span.first + vec2(count - row * width, row));
}

// The first vertex from `start` on.
fn seek(allocation: Allocation, start: Cursor) -> Cursor {
    var cursor = start;
    while !is_done(cursor) && !(cursor.at.x <= row_end(allocation, cursor.at.y) && has_vertex(allocation, cursor.at)) {
        cursor = cursor_at(cursor.span, cursor.count + COSTLY_LANES);
    }
    return cursor;
}

fn first_point(job: Job, allocation: Allocation) -> Cursor {
    return seek(allocation, cursor_at(block_points(job, extent(allocation)), job.lane));
}

fn next_point(allocation: Allocation, cursor: Cursor) -> Cursor {
    return seek(allocation, cursor_at(cursor.span, cursor.count + COSTLY_LANES));
}
