// What one round of refinement is to reach, what it may take, and what it has come to.

struct Round {
    // Which of `progress` is this batch's.
    batch: u32,
    // The batch's share of the new pool of lines.
    first_line: u32,
    lines: u32,
    // The most room that its grids may take in a page.
    room: u32,
    // The samples that there is room for now, and the most that there could be.
    samples: u32,
    most_samples: u32,
    // The most cells to draw beyond the fewest, counting every instance.
    budget: f32,
    // Nonzero if only the cells at a patch's corners count.
    corners_only: u32,
}

struct Progress {
    // What the batch's patches take after the round.
    lines: atomic<u32>,
    room: atomic<u32>,
    // The low and high words of what counts against the budget.
    cells: array<atomic<u32>, 2>,
    // What splits asked for on top of the round before, and how many of them were refused.
    lines_asked: atomic<u32>,
    room_asked: atomic<u32>,
    refused: atomic<u32>,
    // The patches that are still awake, the samples that they need, and the most that one needs.
    awake: atomic<u32>,
    samples: atomic<u32>,
    largest_samples: atomic<u32>,
    // The samples that this round has handed out, and how many large grids of them.
    samples_taken: atomic<u32>,
    large_grids: atomic<u32>,
    // The bits of the greatest excess in a patch that can be split no more.
    stuck: atomic<u32>,
    // Nonzero if any patch has new lines, or has come into sight or left it.
    has_changed: atomic<u32>,
}

var<uniform> this_round: Round;
// Cleared before each round, once it has been copied to `earlier`.
var<storage, read_write> progress: array<Progress>;
var<storage, read_write> earlier: array<Progress>;

// A tolerance is a promise, so it takes four samples to a cell's side where it can. A view takes two.
override IS_TOLERANCE: bool;

// No sum of a batch's samples passes 32 bits, if those of more than this are few or count as this many.
const LARGE_GRID = 1u << 16u;

fn sample_count(gaps: vec2u) -> u32 {
    return (gaps.x + 1u) * (gaps.y + 1u);
}

fn steps_in_a_cell(cells: vec2u) -> u32 {
    return select(2u, 4u, IS_TOLERANCE && sample_count(4u * cells) <= this_round.most_samples);
}

// A curve has a line of samples across y too, so it needs one more.
fn samples_needed(cells: vec2u) -> u32 {
    return sample_count(steps_in_a_cell(cells) * cells) + u32(cells.y == 0u);
}
