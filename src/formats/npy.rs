//! One column of numbers in numpy's `.npy` format, version 1.

use std::io::{self, Write};

const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// The data starts at a multiple of this.
const ALIGNMENT: usize = 64;

/// A type that a column can have.
pub trait Element: Copy + 'static {
    /// numpy's name for it.
    const DTYPE: &str;
    fn put(self, out: &mut Vec<u8>);
    fn all(bytes: &[u8]) -> impl ExactSizeIterator<Item = Self>;
}

macro_rules! element {
    ($($type:ty: $dtype:literal),*) => {$(
        impl Element for $type {
            const DTYPE: &str = $dtype;

            fn put(self, out: &mut Vec<u8>) {
                out.extend_from_slice(&self.to_le_bytes());
            }

            fn all(bytes: &[u8]) -> impl ExactSizeIterator<Item = Self> {
                bytes.as_chunks().0.iter().map(|&bytes| Self::from_le_bytes(bytes))
            }
        }
    )*};
}

element!(f64: "<f8", f32: "<f4", u64: "<u8", u16: "<u2");

/// Writes the `count` values that `values` gives.
pub fn write<T: Element>(
    out: &mut impl Write,
    count: usize,
    values: impl Iterator<Item = T>,
) -> io::Result<()> {
    const CHUNK_BYTES: usize = 1 << 16;

    let header = format!("{{'descr': '{}', 'fortran_order': False, 'shape': ({count},), }}", T::DTYPE);
    let length = (MAGIC.len() + 2 + header.len() + 1).next_multiple_of(ALIGNMENT) - MAGIC.len() - 2;
    out.write_all(MAGIC)?;
    out.write_all(&(length as u16).to_le_bytes())?;
    writeln!(out, "{header:0$}", length - 1)?;
    let mut chunk = Vec::new();
    for value in values {
        value.put(&mut chunk);
        if chunk.len() >= CHUNK_BYTES {
            out.write_all(&chunk)?;
            chunk.clear();
        }
    }
    out.write_all(&chunk)
}

/// The values, if `bytes` are a whole column of this type.
pub fn read<T: Element>(bytes: &[u8]) -> Option<impl ExactSizeIterator<Item = T>> {
    let (length, rest) = bytes.strip_prefix(MAGIC)?.split_first_chunk()?;
    let (header, data) = rest.split_at_checked(usize::from(u16::from_le_bytes(*length)))?;
    let header = std::str::from_utf8(header).ok()?.replace(' ', "");
    let fits = header.contains(&format!("'descr':'{}'", T::DTYPE))
        && header.contains(&format!("'shape':({},)", data.len() / size_of::<T>()));
    fits.then(|| T::all(data))
}
