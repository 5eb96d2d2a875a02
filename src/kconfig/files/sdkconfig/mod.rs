//! ESP-IDF's `sdkconfig`: a `.config` with marked defaults, old names, and a block that repeats values under those.

mod read;
mod write;

pub(super) use read::{Normalized, normalize};
pub(super) use write::{deprecated_block, header, mark, minimal};

const DEFAULT_MARK: &[u8] = b"# default:";
const DEPRECATED_START: &[u8] = b"# Deprecated options for backward compatibility";
const DEPRECATED_END: &[u8] = b"# End of deprecated options";
const GENERATED_NOTICE: &[u8] = b"# Automatically generated file. DO NOT EDIT.";
