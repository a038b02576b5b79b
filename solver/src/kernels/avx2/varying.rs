//! The kernels for matrices whose rows all differ.

use pulp::{cast, f64x4, x86::V3};

use super::{WIDTH, load, store, vectorized};
use crate::kernels::{LANES, Lanes, Panels, Strided};

pub fn products(simd: V3, count: usize, factors: [Strided; 2], target: &mut [f64], adds: bool) {
    vectorized(
        simd,
        #[inline(always)]
        move || {
            let mut done = blocks::<8>(simd, count, factors, (target, adds), 0);
            done = blocks::<4>(simd, count, factors, (target, adds), done);
            done = blocks::<2>(simd, count, factors, (target, adds), done);
            done = blocks::<1>(simd, count, factors, (target, adds), done);
            let [left, right] = factors;
            for (at, sum) in target.iter_mut().enumerate().skip(done) {
                // A closure would not be compiled with the fused instruction.
                *sum = if adds { *sum } else { 0.0 };
                for index in 0..count {
                    *sum = left.get(index)[at].mul_add(right.get(index)[at], *sum);
                }
            }
        },
    );
}

/// Does as many blocks of `VECTORS` vectors as follow `done`, and returns the new `done`.
#[inline(always)]
fn blocks<const VECTORS: usize>(
    simd: V3,
    count: usize,
    [left, right]: [Strided; 2],
    (target, adds): (&mut [f64], bool),
    mut done: usize,
) -> usize {
    for target in target[done..].chunks_exact_mut(VECTORS * WIDTH) {
        let mut sums = [simd.splat_f64x4(0.0); VECTORS];
        if adds {
            for (index, sum) in sums.iter_mut().enumerate() {
                *sum = load(target, index * WIDTH);
            }
        }
        for pair in 0..count {
            let a = &left.data[pair * left.stride + done..][..VECTORS * WIDTH];
            let b = &right.data[pair * right.stride + done..][..VECTORS * WIDTH];
            for (index, sum) in sums.iter_mut().enumerate() {
                *sum = simd.mul_add_f64x4(load(a, index * WIDTH), load(b, index * WIDTH), *sum);
            }
        }
        for (index, sum) in sums.into_iter().enumerate() {
            store(target, index * WIDTH, sum);
        }
        done += VECTORS * WIDTH;
    }
    done
}

pub fn substitute(simd: V3, panels: &Panels, values: &mut [Lanes]) {
    vectorized(
        simd,
        #[inline(always)]
        move || {
            let last = values.len() - 1;
            let mut rest = &panels.tiles[..];
            for (step, &reach) in panels.reaches.iter().enumerate() {
                let (tiles, later) = rest.split_at(reach + 1);
                rest = later;
                let group = if panels.backwards { last - step } else { step };
                // One sum for each column, so that a group waits for one multiply-add and not four.
                let mut sums = [simd.splat_f64x4(0.0); LANES];
                add_tile(simd, &tiles[0], &values[group], &mut sums);
                if panels.backwards {
                    let solved = values[group + 1..][..reach].iter().rev();
                    for (tile, known) in tiles[1..].iter().zip(solved) {
                        add_tile(simd, tile, known, &mut sums);
                    }
                } else {
                    for (tile, known) in tiles[1..].iter().zip(&values[group - reach..group]) {
                        add_tile(simd, tile, known, &mut sums);
                    }
                }
                let [a, b, c, d] = sums;
                values[group] = cast(simd.add_f64x4(simd.add_f64x4(a, b), simd.add_f64x4(c, d)));
            }
        },
    );
}

#[inline(always)]
fn add_tile(simd: V3, tile: &[Lanes; LANES], values: &Lanes, sums: &mut [f64x4; LANES]) {
    for ((sum, &column), &value) in sums.iter_mut().zip(tile).zip(values) {
        *sum = simd.mul_add_f64x4(cast(column), simd.splat_f64x4(value), *sum);
    }
}
