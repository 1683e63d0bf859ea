// Lists of work, filled by a planning stage and run by indirect dispatches.
//
// A job is a block of up to BLOCK x BLOCK cells of one patch, so no thread's loops grow with the level. LANES threads
// share a job, and each takes every LANES-th vertex of a row.

override LANES: u32;
const BLOCK: u32 = 32;
// The size of the workgroups of every stage that runs a list.
const WORKGROUP_SIZE = 64u;
// A dispatch may have only 65,535 workgroups along an axis, so a list is run in rows of this many.
const ROW = 4096u;
// A job holds its patch's index in 15 bits.
const MAX_CHUNK_PATCHES: u32 = 1u << 15u;

// Blocks counted from a patch's first corner.
const PATCH_BLOCKS: u32 = 0;
// Like those, where each vertex is worked out alone, by so many iterations that no one thread may have a whole block.
const COSTLY_BLOCKS: u32 = 1;
const COSTLY_LANES = 16u;
// Blocks counted from one corner, out to the middle of the patch; and the same, where that quarter is one tile.
const CORNER_BLOCKS: u32 = 2;
const QUARTER_BLOCKS: u32 = 3;
// Blocks of a spline's patches whose lines slant across its parameters.
const LOFT_BLOCKS: u32 = 4;
// Vertex rings, one thread to each. Regular ones take far fewer steps, so they do not wait beside the others.
const RINGS: u32 = 5;
const REGULAR_RINGS: u32 = 6;
const LISTS: u32 = 7;

struct List {
    // The arguments of the indirect dispatch that runs it.
    workgroups: array<atomic<u32>, 3>,
    count: atomic<u32>,
}

struct Jobs {
    lists: array<List, LISTS>,
    // Each list has an equal share of the room.
    items: array<u32>,
}

var<storage, read_write> jobs: Jobs;

struct Job {
    // The patch, counted from the start of the chunk.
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
    return list * (arrayLength(&jobs.items) / LISTS);
}

fn reserve_items(list: u32, count: u32) -> u32 {
    let first = atomicAdd(&jobs.lists[list].count, count);
    let workgroups = (vec2(first, first + count) * lanes_of(list) + (WORKGROUP_SIZE - 1u)) / WORKGROUP_SIZE;
    if workgroups.y > workgroups.x {
        atomicMax(&jobs.lists[list].workgroups[0], min(workgroups.y, ROW));
        atomicMax(&jobs.lists[list].workgroups[1], (workgroups.y + (ROW - 1u)) / ROW);
        atomicStore(&jobs.lists[list].workgroups[2], 1u);
    }
    return list_start(list) + first;
}

// Adds the blocks that cover `size` cells from a corner.
fn add_blocks(list: u32, index: u32, corner: u32, size: vec2u) {
    let blocks = max((size + (BLOCK - 1u)) / BLOCK, vec2(1u));
    let first = reserve_items(list, blocks.x * blocks.y);
    for (var y = 0u; y < blocks.y; y++) {
        for (var x = 0u; x < blocks.x; x++) {
            jobs.items[first + y * blocks.x + x] = index | (corner << 15u) | (x << 17u) | (y << 24u);
        }
    }
}

fn lanes_of(list: u32) -> u32 {
    let to_a_block = select(LANES, COSTLY_LANES, list == COSTLY_BLOCKS);
    return select(to_a_block, 1u, list >= RINGS);
}

// Which of a list's items a thread works on.
fn item_of(list: u32, thread: vec3u) -> u32 {
    return (thread.y * ROW * WORKGROUP_SIZE + thread.x) / lanes_of(list);
}

fn has_job(list: u32, thread: vec3u) -> bool {
    return item_of(list, thread) < atomicLoad(&jobs.lists[list].count);
}

fn take_item(list: u32, thread: vec3u) -> u32 {
    return jobs.items[list_start(list) + item_of(list, thread)];
}

fn take_job(list: u32, thread: vec3u) -> Job {
    let bits = take_item(list, thread);
    let block = vec2((bits >> 17u) & 127u, bits >> 24u);
    return Job(bits & (MAX_CHUNK_PATCHES - 1u), (bits >> 15u) & 3u, block, thread.x % lanes_of(list));
}

// The grid points of a block, up to `last`. A block has the points on its far sides, and the first has row 0 too.
fn block_points(job: Job, last: vec2u) -> Span {
    return Span(job.block * BLOCK + min(job.block, vec2(1u)), min(job.block * BLOCK + BLOCK, last));
}
