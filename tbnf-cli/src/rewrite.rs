//! Gives a file new contents, and keeps its owner, its mode and its other names.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use tempfile::NamedTempFile;

/// New contents that have passed every check, and are not in place yet.
pub(crate) enum Rewrite<'a> {
    /// A rename leaves no half-written file, so it is used wherever the copy is as good as the file.
    Renamed(NamedTempFile, &'a Path),
    InPlace(File, &'a [u8]),
}

impl<'a> Rewrite<'a> {
    pub(crate) fn prepare(path: &'a Path, bytes: &'a [u8]) -> io::Result<Self> {
        let about = std::fs::metadata(path)?;
        // Opening it is no test for root, who may write anything.
        if about.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        let file = File::options().read(true).write(true).open(path)?;
        let copy = NamedTempFile::new_in(path.parent().unwrap_or(path)).ok();
        let Some(mut copy) = copy.filter(|copy| can_stand_in(copy.as_file(), &about)) else {
            return Ok(Rewrite::InPlace(file, bytes));
        };
        copy.write_all(bytes)?;
        copy.as_file().set_permissions(about.permissions())?;
        copy.as_file().sync_all()?;
        Ok(Rewrite::Renamed(copy, path))
    }

    pub(crate) fn finish(self) -> io::Result<()> {
        match self {
            Rewrite::Renamed(copy, path) => copy.persist(path).map(drop).map_err(Into::into),
            Rewrite::InPlace(mut file, bytes) => {
                let mut old = Vec::new();
                file.read_to_end(&mut old)?;
                // On a full disk, the old contents still fit.
                overwrite(&mut file, bytes).inspect_err(|_| drop(overwrite(&mut file, &old)))
            }
        }
    }
}

/// `text` in UTF-16 if `old` begins with the byte-order mark of that, and else in UTF-8.
pub(crate) fn encoded_like(old: &[u8], text: String) -> Vec<u8> {
    let encode = match old {
        [0xff, 0xfe, ..] => u16::to_le_bytes,
        [0xfe, 0xff, ..] => u16::to_be_bytes,
        _ => return text.into_bytes(),
    };
    [0xfeff].into_iter().chain(text.encode_utf16()).flat_map(encode).collect()
}

fn overwrite(file: &mut File, bytes: &[u8]) -> io::Result<()> {
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    file.sync_all()
}

/// Gives `copy` the owner of a file, and says whether it can then take that file's place.
#[cfg(unix)]
fn can_stand_in(copy: &File, about: &Metadata) -> bool {
    use std::os::unix::fs::{MetadataExt, fchown};
    about.nlink() == 1 && fchown(copy, Some(about.uid()), Some(about.gid())).is_ok()
}

#[cfg(not(unix))]
fn can_stand_in(_: &File, _: &Metadata) -> bool {
    false
}
