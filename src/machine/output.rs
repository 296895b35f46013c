//! What a run has printed, in blocks that checkpoints share.

use std::sync::Arc;

use super::fault::Fault;

const MOST_MEBIBYTES: usize = 64;
const BLOCK_BYTES: usize = 32 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stream {
    Out,
    Err,
}

/// Both streams, in the order of printing.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Output {
    blocks: Vec<Arc<Block>>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
struct Block {
    /// How many bytes come before it.
    offset: usize,
    text: String,
    /// Where in `text` each stretch of one stream ends.
    stretches: Vec<(Stream, usize)>,
}

impl Output {
    /// In bytes, of both streams.
    pub fn len(&self) -> usize {
        self.blocks.last().map_or(0, |block| block.offset + block.text.len())
    }

    /// All that was printed since `len` gave `from`. A piece may end anywhere in a line.
    pub fn pieces(&self, from: usize) -> impl DoubleEndedIterator<Item = (Stream, &str)> {
        let first = self.blocks.partition_point(|block| block.offset + block.text.len() <= from);
        self.blocks[first..].iter().flat_map(move |block| block.pieces(from.saturating_sub(block.offset)))
    }

    pub fn text(&self, stream: Stream) -> String {
        self.pieces(0).filter(|&(printed_to, _)| printed_to == stream).map(|(_, text)| text).collect()
    }

    pub(super) fn print(&mut self, stream: Stream, units: &[u16]) -> Result<(), Fault> {
        let offset = self.len();
        if offset + units.len() > MOST_MEBIBYTES << 20 {
            return Err(Fault::limit(format!("the output passed its limit of {MOST_MEBIBYTES} MiB")));
        }
        if self.blocks.last().is_none_or(|block| block.text.len() >= BLOCK_BYTES) {
            self.blocks.push(Arc::new(Block { offset, ..Block::default() }));
        }
        if let Some(block) = self.blocks.last_mut().map(Arc::make_mut) {
            // Java prints half a surrogate pair as a question mark.
            block.text.extend(char::decode_utf16(units.iter().copied()).map(|character| character.unwrap_or('?')));
            block.stretches.pop_if(|(last, _)| *last == stream);
            block.stretches.push((stream, block.text.len()));
        }
        Ok(())
    }
}

impl Block {
    fn pieces(&self, from: usize) -> impl DoubleEndedIterator<Item = (Stream, &str)> {
        self.stretches.iter().enumerate().filter_map(move |(index, &(stream, end))| {
            let start = index.checked_sub(1).map_or(0, |previous| self.stretches[previous].1);
            self.text.get(start.max(from)..end).filter(|text| !text.is_empty()).map(|text| (stream, text))
        })
    }
}
