//! Replaces a file whole or not at all.

use std::fs::{self, File};
use std::io::{BufWriter, ErrorKind, Write};
use std::path::Path;

use super::{Cause, FileError};

/// Lets `fill` write a new file beside `path`, and puts it in place once it is on the disk. A link
/// is followed, and an old file's permissions are kept.
pub fn replace(
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> Result<(), Cause>,
) -> Result<(), FileError> {
    let attempt = || {
        let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let permissions = match fs::metadata(&target) {
            Ok(old) if !old.is_file() => return Err(Cause::not_a_file(&old)),
            Ok(old) if old.permissions().readonly() => {
                return Err(Cause::unsupported("the file is read-only"));
            }
            Ok(old) => Some(old.permissions()),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error.into()),
        };
        let folder =
            target.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Made by hand so that it has the permissions of any new file, not a temporary one's.
        let new =
            tempfile::Builder::new().prefix(".indri-").make_in(folder, |path| File::create_new(path))?;
        let mut out = BufWriter::with_capacity(1 << 18, new.as_file());
        fill(&mut out)?;
        out.flush()?;
        drop(out);
        if let Some(permissions) = permissions {
            new.as_file().set_permissions(permissions)?;
        }
        new.as_file().sync_all()?;
        new.persist(&target).map_err(|error| error.error)?;
        // This makes the renaming durable too, on the systems that can open a folder.
        File::open(folder).and_then(|folder| folder.sync_all()).ok();
        Ok(())
    };
    attempt().map_err(|cause| cause.in_file(path))
}

pub fn write_bytes(path: &Path, bytes: &[u8]) -> Result<(), FileError> {
    replace(path, |out| Ok(out.write_all(bytes)?))
}
