//! Keeps an archive from unpacking to more than it may.

use std::cell::Cell;
use std::io::{self, Read};
use std::rc::Rc;

use clap::Args;
use express_host::codes::data::LIMIT;

use super::refusal;

/// So many bytes may unpack at any ratio. A real file can have a stretch of zeros.
const BURST: u64 = 16 << 20;

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Archives")]
pub struct Limits {
    /// The most that an archive may unpack to, in bytes or with K, M or G
    #[arg(long, value_name = "SIZE", default_value = "8G", value_parser = size)]
    max_unpacked: u64,

    /// How many times its packed size an archive, or a long stretch of it, may unpack to
    #[arg(long, value_name = "N", default_value_t = Limits::USUAL.max_ratio, value_parser = clap::value_parser!(u64).range(1..))]
    max_ratio: u64,
}

fn size(text: &str) -> Result<u64, &'static str> {
    let text = text.to_ascii_uppercase();
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let shift = match unit.trim_start().trim_end_matches('B').trim_end_matches('I') {
        "" => Some(0),
        "K" => Some(10),
        "M" => Some(20),
        "G" => Some(30),
        _ => None,
    };
    let number = text[..text.len() - unit.len()].parse::<u64>().ok();
    number
        .zip(shift)
        .and_then(|(number, shift)| number.checked_mul(1 << shift))
        .ok_or("expected a size such as 500M")
}

impl Limits {
    /// For a command without the flags.
    pub const USUAL: Limits = Limits { max_unpacked: 8 << 30, max_ratio: 200 };

    /// Refuses by the sizes that an archive states.
    pub fn admit(self, packed: u64, unpacked: u64) -> io::Result<()> {
        if unpacked > self.max_unpacked {
            let message = format!(
                "the archive unpacks to more than {} bytes; --max-unpacked moves that limit",
                self.max_unpacked
            );
            return Err(refusal(LIMIT, message));
        }
        match unpacked > packed.saturating_mul(self.max_ratio).saturating_add(BURST) {
            true => Err(self.too_dense()),
            false => Ok(()),
        }
    }

    fn too_dense(self) -> io::Error {
        refusal(
            LIMIT,
            format!(
                "the archive unpacks to more than {} times its size; --max-ratio moves that limit",
                self.max_ratio
            ),
        )
    }

    /// What `unpack` makes of `packed`, as far as the limits let it go.
    pub(super) fn guard(
        self,
        packed: Box<dyn Read>,
        unpack: impl FnOnce(Box<dyn Read>) -> Box<dyn Read>,
    ) -> impl Read {
        let taken = Rc::new(Cell::new(0));
        let unpacked = unpack(Box::new(Counted(packed, Rc::clone(&taken))));
        Guarded { unpacked, taken, limits: self, total: 0, allowance: BURST }
    }
}

struct Counted(Box<dyn Read>, Rc<Cell<u64>>);

impl Read for Counted {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|&count| self.1.set(self.1.get() + count as u64))
    }
}

struct Guarded {
    unpacked: Box<dyn Read>,
    /// The packed bytes that were taken since the last look.
    taken: Rc<Cell<u64>>,
    limits: Limits,
    total: u64,
    /// What may still come out before more goes in. Little can be saved up, so padding with bytes
    /// that do not pack buys nothing.
    allowance: u64,
}

impl Read for Guarded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.unpacked.read(buffer)?;
        self.total += count as u64;
        self.limits.admit(u64::MAX, self.total)?;
        let earned = self.taken.take().saturating_mul(self.limits.max_ratio);
        if earned > 0 {
            self.allowance = self.allowance.min(BURST).saturating_add(earned);
        }
        self.allowance =
            self.allowance.checked_sub(count as u64).ok_or_else(|| self.limits.too_dense())?;
        Ok(count)
    }
}
