//! Checks a binary layer before `openusd` reads it.
//!
//! That reader takes memory for whatever count it finds, follows values wherever they point, and recurses for ever on
//! some malformed paths. In a damaged file each can end the process, so they are looked at first.

use std::io::Cursor;

use openusd::usdc::CrateFile;

/// The most numbers that a byte can stand for: LZ4 gains up to 255 times, and the coding of integers 4 times more.
const MOST_PER_BYTE: u64 = 1024;
const DEEPEST: usize = 64;

/// The types of value that hold counts.
const DICTIONARY: u8 = 31;
const REFERENCE_LIST_OP: u8 = 35;
const TIME_SAMPLES: u8 = 46;
const PLAIN_VECTORS: [u8; 7] = [40, 41, 45, 48, 49, 50, 58];
/// Each other kind of list operation, with the size of an item.
const LIST_OPS: [(u8, u64); 8] = [(32, 4), (33, 4), (34, 4), (36, 4), (37, 8), (38, 4), (39, 8), (54, 4)];
const PAYLOAD_LIST_OP: u8 = 55;

pub(super) fn is_sound(bytes: &[u8]) -> bool {
    let file = || Walk { bytes, at: 0, steps_left: bytes.len() };
    // An error in opening is the reader's to report.
    let has_sound_contents = |opened: CrateFile<_>| {
        opened.fields.iter().all(|field| file().value(field.value_rep.0, 0).is_some())
            && opened.paths.iter().all(|path| is_well_formed(path.as_str()))
    };
    file().sections().is_some() && CrateFile::open(Cursor::new(bytes)).map_or(true, has_sound_contents)
}

/// Whether a path is names and separators, but for the choices of variants in braces.
fn is_well_formed(path: &str) -> bool {
    let mut parts = path.split('{');
    let outside =
        parts.next().into_iter().chain(parts.map(|part| part.split_once('}').map_or("{", |(_, after)| after)));
    outside.flat_map(str::chars).all(|c| !c.is_ascii() || c.is_ascii_alphanumeric() || "_/.:[]".contains(c))
}

/// Each method returns None where the file is damaged.
struct Walk<'a> {
    bytes: &'a [u8],
    at: u64,
    steps_left: usize,
}

impl Walk<'_> {
    fn take(&mut self, size: u64) -> Option<&[u8]> {
        let taken = self.bytes.get(usize::try_from(self.at).ok()?..)?.get(..usize::try_from(size).ok()?)?;
        self.at += size;
        Some(taken)
    }

    fn number(&mut self, size: u64) -> Option<u64> {
        Some(self.take(size)?.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)))
    }

    /// A count of things that take a byte or more each.
    fn count(&mut self, size: u64) -> Option<u64> {
        self.number(size).filter(|&count| count <= self.bytes.len() as u64)
    }

    fn compressed(&mut self, count: u64) -> Option<()> {
        let size = self.count(8).filter(|size| count <= (size + 1) * MOST_PER_BYTE)?;
        self.take(size).map(drop)
    }

    fn minor_version(&self) -> u8 {
        self.bytes[9]
    }

    fn sections(mut self) -> Option<()> {
        self.at = 16;
        self.at = self.number(8)?;
        for _ in 0..self.count(8)? {
            let name = self.take(16)?.split(|&byte| byte == 0).next()?.to_vec();
            let (start, _size) = (self.number(8)?, self.number(8)?);
            let (counts, blocks) = match &name[..] {
                b"TOKENS" => (2, 1),
                b"FIELDS" => (1, 2),
                b"FIELDSETS" => (1, 1),
                b"PATHS" => (2, 3),
                b"SPECS" => (1, 3),
                _ => continue,
            };
            let mut section = Walk { at: start, ..self };
            let most = (0..counts).try_fold(0, |most, _| Some(section.number(8)?.max(most)))?;
            (0..blocks).try_for_each(|_| section.compressed(most))?;
        }
        Some(())
    }

    /// `rep` holds three flags, a type and an offset.
    fn value(&mut self, rep: u64, depth: usize) -> Option<()> {
        let [is_array, is_inlined, is_compressed] = [63, 62, 61].map(|bit| rep >> bit & 1 == 1);
        let (kind, offset) = ((rep >> 48) as u8, rep & ((1 << 48) - 1));
        self.steps_left = self.steps_left.checked_sub(1).filter(|_| depth < DEEPEST)?;
        let holds_counts = is_array || (!is_inlined && kind >= DICTIONARY);
        if !holds_counts || (is_array && offset == 0) {
            return Some(());
        }
        let back = std::mem::replace(&mut self.at, offset);
        match kind {
            _ if is_array => self.array(kind, is_compressed)?,
            DICTIONARY => self.dictionary(depth)?,
            TIME_SAMPLES => self.time_samples(depth)?,
            REFERENCE_LIST_OP => self.list_op(|walk| walk.take(24).map(drop).and_then(|()| walk.dictionary(depth)))?,
            PAYLOAD_LIST_OP => self.list_op(|walk| walk.take(24).map(drop))?,
            _ if PLAIN_VECTORS.contains(&kind) => self.count(8).map(drop)?,
            _ => {
                if let Some(&(_, size)) = LIST_OPS.iter().find(|known| known.0 == kind) {
                    self.list_op(|walk| walk.take(size).map(drop))?;
                }
            }
        }
        self.at = back;
        Some(())
    }

    fn array(&mut self, kind: u8, is_compressed: bool) -> Option<()> {
        let (is_integer, is_real) = ((3..=6).contains(&kind), (7..=9).contains(&kind));
        // Older files have a rank first, and a shorter count.
        self.take(if self.minor_version() < 5 { 4 } else { 0 })?;
        let count = self.number(if self.minor_version() < 7 { 4 } else { 8 })?;
        if !is_compressed || !(is_integer || is_real) || count < 4 {
            return self.take(count).map(drop);
        }
        // Real numbers may come as a table, and indices into it.
        if is_real && self.take(1)? == b"t" {
            let entries = self.count(4)?;
            self.take(entries << (kind - 6))?;
        }
        self.compressed(count)
    }

    /// Follows a signed offset to a value.
    fn jump(&mut self) -> Option<()> {
        self.at = self.at.wrapping_add(self.number(8)?);
        Some(())
    }

    fn next_value(&mut self, depth: usize) -> Option<()> {
        self.number(8).and_then(|rep| self.value(rep, depth + 1))
    }

    fn dictionary(&mut self, depth: usize) -> Option<()> {
        (0..self.count(8)?).try_for_each(|_| {
            let _key = self.take(4)?;
            self.jump()?;
            self.next_value(depth)
        })
    }

    fn time_samples(&mut self, depth: usize) -> Option<()> {
        self.jump()?;
        self.next_value(depth)?;
        self.jump()?;
        (0..self.count(8)?).try_for_each(|_| self.next_value(depth))
    }

    /// A bit for each list that follows, but for the first bit.
    fn list_op(&mut self, item: impl Fn(&mut Self) -> Option<()>) -> Option<()> {
        let lists = (self.number(1)? & 0x7e).count_ones();
        (0..lists).try_for_each(|_| (0..self.count(8)?).try_for_each(|_| item(self)))
    }
}
