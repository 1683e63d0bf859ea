// Lists of work, filled by a planning stage and run by indirect dispatches.
//
// A job is a block of up to BLOCK x BLOCK cells of one patch, so no thread's loops grow with the level. LANES threads
// share a job, and each takes every LANES-th vertex of a row.

override LANES: u32;
const BLOCK = 32u;

// Blocks counted from a patch's first corner.
const PATCH_BLOCKS = 0u;
// Blocks counted from each corner, out to the middle of the patch.
const CORNER_BLOCKS = 1u;
// Vertex rings, one thread to each.
const RINGS = 2u;
// Like PATCH_BLOCKS, where a vertex takes so many turns of a loop that no one thread may have a whole block.
const COSTLY_BLOCKS = 3u;

struct Jobs {
    counts: array<atomic<u32>, 4>,
    // The four lists, each with a quarter of the room.
    items: array<u32>,
}

@group(0) @binding(5) var<storage, read_write> jobs: Jobs;

struct Job {
    // The patch, counted from the start of the run.
    index: u32,
    corner: u32,
    block: vec2u,
    lane: u32,
}

// An inclusive range of grid points.
struct Span {
    first: vec2u,
    last: vec2u,
}

fn list_start(list: u32) -> u32 {
    return list * (arrayLength(&jobs.items) / 4u);
}

fn reserve_items(list: u32, count: u32) -> u32 {
    return list_start(list) + atomicAdd(&jobs.counts[list], count);
}

// Adds the blocks that cover `size` cells, from each of the first `corners` corners.
fn add_blocks(list: u32, index: u32, corners: u32, size: vec2u) {
    let blocks = max(size / BLOCK, vec2(1u));
    let count = corners * blocks.x * blocks.y;
    let first = reserve_items(list, count);
    for (var i = 0u; i < count; i++) {
        let block = i / corners;
        jobs.items[first + i] = index | ((i % corners) << 15u) | ((block % blocks.x) << 17u) | ((block / blocks.x) << 22u);
    }
}

// How far a patch's grid reaches.
fn extent(place: Placement) -> vec2u {
    let n = cells(place.shape, place.level);
    return vec2(n, select(n, 0u, place.shape == LINE));
}

fn lanes_of(list: u32) -> u32 {
    return select(select(LANES, BLOCK, list == COSTLY_BLOCKS), 1u, list == RINGS);
}

fn has_job(list: u32, thread: u32) -> bool {
    return thread / lanes_of(list) < atomicLoad(&jobs.counts[list]);
}

fn take_job(list: u32, thread: u32) -> Job {
    let bits = jobs.items[list_start(list) + thread / lanes_of(list)];
    return Job(bits & 32767u, (bits >> 15u) & 3u, vec2((bits >> 17u) & 31u, bits >> 22u), thread % lanes_of(list));
}

// The grid points of a block, up to `last`. A block has the points on its far sides, and the first has row 0 too.
fn block_points(job: Job, last: vec2u) -> Span {
    return Span(job.block * BLOCK + min(job.block, vec2(1u)), min(job.block * BLOCK + BLOCK, last));
}
