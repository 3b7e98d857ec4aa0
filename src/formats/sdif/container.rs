//! Frames and matrices, whatever they mean. All is big-endian.

use std::io::{self, Write};

use crate::formats::Cause;
use crate::formats::bytes::{Bytes, signature};

pub const MAGIC: &[u8] = b"SDIF";
const VERSION: i32 = 3;
/// The low byte of a type is the size of an element.
pub const F32: i32 = 0x004;
pub const F64: i32 = 0x008;
pub const TEXT: i32 = 0x301;

pub struct Frame<'a> {
    pub signature: [u8; 4],
    pub time: f64,
    pub stream: i32,
    pub matrices: Vec<Matrix<'a>>,
}

pub struct Matrix<'a> {
    pub signature: [u8; 4],
    pub kind: i32,
    pub columns: usize,
    /// Whole rows.
    pub data: &'a [u8],
}

impl Matrix<'_> {
    fn element_bytes(&self) -> usize {
        (self.kind & 0xff) as usize
    }

    /// Each row, as a function from a column to its number. Text and unknown types have none.
    pub fn rows(&self) -> impl Iterator<Item = impl Fn(usize) -> Option<f64>> {
        let (size, kind) = (self.element_bytes(), self.kind);
        self.data.chunks_exact((size * self.columns).max(1)).map(move |row| {
            move |column: usize| {
                let mut bytes = Bytes::big_endian(row.get(column * size..)?);
                match kind {
                    F32 => bytes.f32().map(f64::from),
                    F64 => bytes.f64(),
                    0x104 => bytes.i32().map(f64::from),
                    0x204 => bytes.u32().map(f64::from),
                    0x108 | 0x208 => bytes.u64().map(|value| value as i64 as f64),
                    _ => None,
                }
            }
        })
    }
}

/// Hands `visit` each frame, and the byte at which it ends. The sizes that frames claim are often wrong,
/// so their matrices are walked.
pub fn walk<'a>(
    file: &'a [u8],
    mut visit: impl FnMut(Frame<'a>, usize) -> Result<(), Cause>,
) -> Result<(), Cause> {
    let mut bytes = Bytes::big_endian(file);
    let header = |bytes: &mut Bytes| {
        let size = bytes.after(MAGIC.len())?.i32()?;
        bytes.take(if size == -1 { 8 } else { usize::try_from(size).ok()? })?.i32()
    };
    match header(&mut bytes) {
        None => return Err(Cause::malformed("its SDIF header is cut short or damaged")),
        Some(0 | VERSION) => {}
        Some(other) => {
            return Err(Cause::unsupported(format!(
                "it is SDIF of version {other}, and Indri reads version {VERSION}"
            )));
        }
    }
    while !bytes.rest.is_empty() {
        let start = file.len() - bytes.rest.len();
        let frame = frame(&mut bytes).ok_or_else(|| {
            Cause::malformed(format!("it is cut short or damaged in the frame at byte {start}"))
        })?;
        visit(frame, file.len() - bytes.rest.len())?;
    }
    Ok(())
}

fn frame<'a>(bytes: &mut Bytes<'a>) -> Option<Frame<'a>> {
    let letters = |bytes: &mut Bytes| bytes.array().filter(|&letters| signature(letters).is_some());
    let count = |bytes: &mut Bytes| usize::try_from(bytes.i32()?).ok();
    let (signature, time, stream) = (letters(bytes)?, bytes.after(4)?.f64()?, bytes.i32()?);
    let mut matrices = Vec::new();
    for _ in 0..count(bytes)? {
        let (signature, kind, rows, columns) = (letters(bytes)?, bytes.i32()?, count(bytes)?, count(bytes)?);
        let size = rows.checked_mul(columns)?.checked_mul((kind & 0xff) as usize)?;
        let data = bytes.take(size)?.rest;
        // Some writers leave out the padding at the end of the file.
        bytes.take((size.next_multiple_of(8) - size).min(bytes.rest.len()));
        matrices.push(Matrix { signature, kind, columns, data });
    }
    Some(Frame { signature, time, stream, matrices })
}

pub fn write_header(out: &mut impl Write) -> io::Result<()> {
    out.write_all(MAGIC).and_then(|()| out.write_all([8, VERSION, 1].map(i32::to_be_bytes).as_flattened()))
}

impl Frame<'_> {
    pub fn write(&self, out: &mut impl Write) -> Result<(), Cause> {
        let counted = |count: usize| {
            i32::try_from(count)
                .map(i32::to_be_bytes)
                .map_err(|_| Cause::unsupported("a frame is too large for SDIF"))
        };
        let size =
            16 + self.matrices.iter().map(|matrix| 16 + matrix.data.len().next_multiple_of(8)).sum::<usize>();
        out.write_all([self.signature, counted(size)?].as_flattened())?;
        out.write_all(&self.time.to_be_bytes())?;
        out.write_all([self.stream.to_be_bytes(), counted(self.matrices.len())?].as_flattened())?;
        for matrix in &self.matrices {
            let (length, row) = (matrix.data.len(), matrix.columns * matrix.element_bytes());
            out.write_all(
                [
                    matrix.signature,
                    matrix.kind.to_be_bytes(),
                    counted(length / row)?,
                    counted(matrix.columns)?,
                ]
                .as_flattened(),
            )?;
            out.write_all(matrix.data)?;
            out.write_all(&[0; 8][..length.next_multiple_of(8) - length])?;
        }
        Ok(())
    }
}
