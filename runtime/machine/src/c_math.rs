//! The C library's inverse hyperbolic functions. Rust's own lose digits near the ends of their domains, or overflow.
//!
//! Each takes any float and touches no memory but `errno`.

#![allow(unsafe_code, reason = "the compiler cannot check the declaration of a C function")]

#[link(name = "m")]
unsafe extern "C" {
    pub safe fn asinh(x: f64) -> f64;
    pub safe fn acosh(x: f64) -> f64;
    pub safe fn atanh(x: f64) -> f64;
}
