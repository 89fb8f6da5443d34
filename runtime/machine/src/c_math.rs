//! Functions from the C library. Rust lacks some, and its inverse hyperbolic ones lose digits near the ends of their
//! domains, or overflow.
//!
//! Each takes any float and touches no memory but `errno` and the sign that `lgamma` leaves, which nothing reads.

#![allow(unsafe_code, reason = "the compiler cannot check the declaration of a C function")]

#[link(name = "m")]
unsafe extern "C" {
    pub safe fn asinh(x: f64) -> f64;
    pub safe fn acosh(x: f64) -> f64;
    pub safe fn atanh(x: f64) -> f64;
    pub safe fn erf(x: f64) -> f64;
    pub safe fn erfc(x: f64) -> f64;
    pub safe fn lgamma(x: f64) -> f64;
}
