//! `transform.rs` for a Cortex-M. A butterfly needs every register there, and compiled it takes
//! twice the instructions.
//!
//! The first pass puts each point's parts side by side, the next three work in place, and the last
//! parts them again. A butterfly's middle outputs change places, so that the points end up in the
//! order of their numbers' reversed bits. `cargo xtask ports cortex-m7` holds it to the same words.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::arch::naked_asm;

use super::design::POINTS;
use super::points::{Circle, Points};

const QUARTER: usize = POINTS / 4;
/// For each butterfly of the first pass, the cosines and sines of its three twiddles.
type Twiddles = [[[i32; 2]; 3]; QUARTER];

pub struct Transform {
    /// The input, and after the last pass the result.
    pub points: Box<Points>,
    spare: Box<Points>,
    twiddles: Box<Twiddles>,
}

impl Transform {
    pub fn new(circle: &Circle) -> Self {
        let rows: Vec<_> = (0..QUARTER).map(|n| [1, 2, 3].map(|k| circle.twiddle(k, n))).collect();
        let twiddles = rows.try_into().expect("a row each");
        Self { points: Points::zeros(), spare: Points::zeros(), twiddles }
    }

    pub fn pass<V>(&mut self, pass: usize) {
        let Self { points, spare, twiddles } = self;
        match pass {
            0 => first(points, spare, twiddles),
            1 => middle::<64>(spare, twiddles),
            2 => middle::<16>(spare, twiddles),
            3 => middle::<4>(spare, twiddles),
            _ => last(spare, points),
        }
    }
}

/// From a to d in r4 to r11, to y0 in (r4, r5), y1 in (r8, r9), y2 in (r6, r7), y3 in (r11, r10).
macro_rules! butterfly {
    () => {
        "add r4, r8; add r5, r9; sub r8, r4, r8, lsl #1; sub r9, r5, r9, lsl #1
         add r6, r10; add r7, r11; sub r10, r6, r10, lsl #1; sub r11, r7, r11, lsl #1
         add r4, r6; add r5, r7; sub r6, r4, r6, lsl #1; sub r7, r5, r7, lsl #1
         add r8, r11; sub r9, r10; sub r11, r8, r11, lsl #1; add r10, r9, r10, lsl #1"
    };
}

macro_rules! half_negated {
    () => {
        "negs r4, r4; negs r5, r5; asrs r4, #1; asrs r5, #1"
    };
}

/// Rotates a point by the twiddle in (r4, r5), and leaves its imaginary part in lr. No twiddle's
/// sine is −1, so each has a negative.
macro_rules! rotate {
    ($re:literal, $im:literal) => {
        concat!(
            concat!("smull r12, lr, ", $re, ", r5; smlal r12, lr, ", $im, ", r4; negs r5, r5\n"),
            concat!("smull r12, ", $re, ", ", $re, ", r4; smlal r12, ", $re, ", ", $im, ", r5"),
        )
    };
}

// SAFETY, of all three: each keeps to the calling convention, and walks its arguments once, within
// their 2048 words, or the twiddles' 1536.

#[unsafe(naked)]
extern "C" fn first(from: &Points, to: &mut Points, twiddles: &Twiddles) {
    naked_asm!(
        "push {{r4-r11, lr}}; add r3, r0, #1024",
        "2: add r11, r0, #4096",
        "ldr r6, [r0, #1024]; ldr r8, [r0, #2048]; ldr r10, [r0, #3072]; ldr r4, [r0], #4",
        "ldr r5, [r11]; ldr r7, [r11, #1024]; ldr r9, [r11, #2048]; ldr r11, [r11, #3072]",
        butterfly!(),
        half_negated!(),
        "strd r4, r5, [r1], #8; ldrd r4, r5, [r2], #24",
        rotate!("r8", "r9"),
        "str r8, [r1, #4088]; str lr, [r1, #4092]; ldrd r4, r5, [r2, #-16]",
        rotate!("r6", "r7"),
        "str r6, [r1, #2040]; str lr, [r1, #2044]; ldrd r4, r5, [r2, #-8]",
        rotate!("r11", "r10"),
        "add r4, r1, #6144; strd r11, lr, [r4, #-8]",
        "cmp r0, r3; bne 2b",
        "pop {{r4-r11, pc}}",
    )
}

/// A butterfly's arms are `SPAN` points apart. r0 points midway between them.
#[unsafe(naked)]
extern "C" fn middle<const SPAN: usize>(points: &mut Points, twiddles: &Twiddles) {
    naked_asm!(
        "push {{r4-r11, lr}}; add r0, #{far}; add r2, r0, #8192; push {{r2}}; add r3, r1, #6144",
        "2: mov r2, r1",
        "3: ldrd r4, r5, [r0, #-{far}]; ldrd r6, r7, [r0, #-{near}]",
        "ldrd r8, r9, [r0, #{near}]; ldrd r10, r11, [r0, #{far}]",
        butterfly!(),
        half_negated!(),
        "strd r4, r5, [r0, #-{far}]; ldrd r4, r5, [r2]",
        rotate!("r8", "r9"),
        "strd r8, lr, [r0, #{near}]; ldrd r4, r5, [r2, #8]",
        rotate!("r6", "r7"),
        "strd r6, lr, [r0, #-{near}]; ldrd r4, r5, [r2, #16]",
        rotate!("r11", "r10"),
        "strd r11, lr, [r0, #{far}]",
        "adds r0, #8; add r2, #{step}; cmp r2, r3; bne 3b",
        "add r0, #2 * {far}; ldr r4, [sp]; cmp r0, r4; bne 2b",
        "pop {{r2, r4-r11, pc}}",
        near = const 4 * SPAN,
        far = const 12 * SPAN,
        step = const 24 * QUARTER / SPAN,
    )
}

#[unsafe(naked)]
extern "C" fn last(from: &Points, to: &mut Points) {
    naked_asm!(
        "push {{r4-r11, lr}}; add r2, r1, #4096; movs r3, #0",
        "2: rbit r4, r3; add r12, r0, r4, lsl #5; ldm r12, {{r4-r11}}",
        butterfly!(),
        "str r8, [r1, #1024]; str r6, [r1, #2048]; str r11, [r1, #3072]; str r4, [r1], #4",
        "str r9, [r2, #1024]; str r7, [r2, #2048]; str r10, [r2, #3072]; str r5, [r2], #4",
        "adds r3, #1 << 24; bne 2b",
        "pop {{r4-r11, pc}}",
    )
}
