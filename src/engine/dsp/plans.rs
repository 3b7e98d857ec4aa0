//! Fourier transforms, each planned once.

use std::cell::RefCell;
use std::sync::Arc;

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};
use rustfft::{Fft, FftDirection, FftPlanner};

thread_local! {
    static COMPLEX: RefCell<FftPlanner<f32>> = RefCell::new(FftPlanner::new());
    static REAL: RefCell<RealFftPlanner<f32>> = RefCell::new(RealFftPlanner::new());
}

pub fn complex(size: usize, direction: FftDirection) -> Arc<dyn Fft<f32>> {
    COMPLEX.with_borrow_mut(|planner| planner.plan_fft(size, direction))
}

pub fn real(size: usize) -> Arc<dyn RealToComplex<f32>> {
    REAL.with_borrow_mut(|planner| planner.plan_fft_forward(size))
}

pub fn real_inverse(size: usize) -> Arc<dyn ComplexToReal<f32>> {
    REAL.with_borrow_mut(|planner| planner.plan_fft_inverse(size))
}
