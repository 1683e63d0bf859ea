//! The units of work: patches, and the lists of jobs that stages run over.

pub(super) mod frames;
pub(super) mod items;
pub(super) mod jobs;
pub(super) mod marks;
pub(super) mod patch;
