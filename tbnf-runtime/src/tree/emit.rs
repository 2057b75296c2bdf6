//! The emit walker: emit strings, counters and node actions.

use alloc::string::String;
use alloc::vec::Vec;
use core::convert::Infallible;
use core::fmt::{self, Write};

use super::{Moment, RawRef, RawTree, RawWalk};
use crate::tables::{ActionId, Piece};

/// `emit_to` hands text to its writer in pieces of about this size.
const CHUNK: usize = 16 * 1024;

/// What a node action can see of the walk, and where it writes.
#[derive(Debug)]
pub struct Emitter<'a> {
    out: &'a mut String,
    moment: Moment,
    argument: &'static str,
    /// Those of the open nodes, innermost last.
    counters: &'a [u32],
}

impl Emitter<'_> {
    /// Which of the three calls this is.
    pub fn moment(&self) -> Moment {
        self.moment
    }

    /// What the grammar gives for this moment in `f(a,b,c)`, or `""`.
    pub fn argument(&self) -> &'static str {
        self.argument
    }

    /// What `&n` would write: the counter of the node for 0, of its parent for 1, and so on.
    pub fn counter(&self, n: usize) -> Option<u32> {
        self.counters.iter().rev().nth(n).copied()
    }

    /// Adds to the output.
    pub fn write(&mut self, text: impl fmt::Display) {
        // Only a broken `Display` can fail here, and what it wrote before failing stays.
        let _ = write!(self.out, "{text}");
    }
}

impl Write for Emitter<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.out.write_str(text)
    }
}

/// Any [`fmt::Write`] or `std::io::Write`. `Sort` keeps the two apart, and is always inferred.
pub trait Output<Sort> {
    /// The writer's error.
    type Error;

    #[doc(hidden)]
    fn put(&mut self, text: &str) -> Result<(), Self::Error>;
}

impl<W: Write + ?Sized> Output<char> for W {
    type Error = fmt::Error;

    fn put(&mut self, text: &str) -> fmt::Result {
        self.write_str(text)
    }
}

#[cfg(feature = "std")]
impl<W: std::io::Write + ?Sized> Output<u8> for W {
    type Error = std::io::Error;

    fn put(&mut self, text: &str) -> std::io::Result<()> {
        self.write_all(text.as_bytes())
    }
}

impl RawTree<'_> {
    /// What the emit strings write.
    pub fn emit(&self) -> String {
        let Ok(code) = self.run_emitter::<Infallible>(|_, _, _| Ok(()), usize::MAX, |_| Ok(()));
        code
    }

    /// Writes what the emit strings write.
    pub fn emit_to<Sort, W: Output<Sort> + ?Sized>(&self, out: &mut W) -> Result<(), W::Error> {
        let rest = self.run_emitter(|_, _, _| Ok(()), CHUNK, |chunk| out.put(chunk))?;
        out.put(&rest)
    }

    /// Gives the output to `flush` whenever it passes `chunk` bytes, and returns the rest.
    #[inline(always)]
    pub(super) fn run_emitter<'t, E>(
        &'t self,
        mut act: impl FnMut(ActionId, RawRef<'t>, &mut Emitter<'_>) -> Result<(), E>,
        chunk: usize,
        mut flush: impl FnMut(&str) -> Result<(), E>,
    ) -> Result<String, E> {
        let tables = self.tables;
        let mut out = String::new();
        let mut entered = alloc::vec![0_u32; usize::from(tables.kinds)];
        let mut counters = Vec::new();
        for (moment, node) in RawWalk::new(self.root()) {
            let shape = node.shape();
            if moment == Moment::Enter {
                entered[shape.kind.index()] += 1;
                counters.push(entered[shape.kind.index()]);
            }
            for piece in shape.emit[moment as usize].of(&tables.pieces) {
                match *piece {
                    Piece::Verbatim(text) => out.push_str(tables.str(text)),
                    Piece::AttachedText => out.push_str(node.value()),
                    Piece::Counter(up) => {
                        push_number(
                            &mut out,
                            counters.iter().rev().nth(up as usize).copied().unwrap_or(0),
                        );
                    }
                    Piece::Act(action, argument) => {
                        let argument = tables.str(argument);
                        act(
                            action,
                            node,
                            &mut Emitter { out: &mut out, moment, argument, counters: &counters },
                        )?;
                    }
                }
                if out.len() > chunk {
                    flush(&out)?;
                    out.clear();
                }
            }
            if moment == Moment::Leave {
                counters.pop();
            }
        }
        Ok(out)
    }
}

/// Several times as fast as the formatting machinery.
fn push_number(out: &mut String, mut number: u32) {
    let mut digits = [0; 10];
    let mut first = digits.len();
    while number > 0 || first == digits.len() {
        first -= 1;
        digits[first] = b'0' + (number % 10) as u8;
        number /= 10;
    }
    out.extend(digits[first..].iter().map(|&digit| char::from(digit & 0x7f)));
}
