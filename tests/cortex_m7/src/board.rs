//! QEMU's mps2-an500, with `-icount shift=0`.

use cortex_m::peripheral::{SYST, syst::SystClkSource};
use cortex_m_semihosting::{debug, hprintln};
use panic_semihosting as _;

use crate::{BLOCK, BLOCKS, CASES, play};

/// The instructions in one count of SysTick, and its highest count.
const INSTRUCTIONS: usize = 40;
const TOP: u32 = 0xFF_FFFF;

#[global_allocator]
static HEAP: embedded_alloc::LlffHeap = embedded_alloc::LlffHeap::empty();

#[cortex_m_rt::entry]
fn main() -> ! {
    // SAFETY: nothing else uses that memory, and nothing has been allocated yet.
    unsafe { HEAP.init(0x6000_0000, 16 << 20) };
    let mut timer = cortex_m::Peripherals::take().expect("they are taken once").SYST;
    timer.set_clock_source(SystClkSource::Core);
    timer.set_reload(TOP);
    timer.enable_counter();
    for case in &CASES {
        let (mut total, mut worst) = (0, 0);
        let hash = play(case, |work| {
            let start = SYST::get_current();
            work();
            let taken = (start.wrapping_sub(SYST::get_current()) & TOP) as usize * INSTRUCTIONS;
            (total, worst) = (total + taken, taken.max(worst));
        });
        hprintln!("{} {:08x} {} {}", case.name, hash, total / (BLOCKS * BLOCK), worst / BLOCK);
    }
    debug::exit(debug::EXIT_SUCCESS);
    unreachable!("QEMU has exited")
}
