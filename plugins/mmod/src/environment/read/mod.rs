//! Reads `[debris]` and `[meteoroids]` into populations of particles, with their warnings.

mod by_cell;
mod by_size;
mod cell_table;
pub mod debris;
mod files;
mod fit;
mod mem;
pub mod meteoroids;
mod ordem;
mod stenvi;
mod years;
