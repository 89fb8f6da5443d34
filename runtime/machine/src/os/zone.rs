//! The local time zone.
//!
//! Every pointer that goes to the C library is to a local. The name that comes back is copied at once.

#![allow(unsafe_code, reason = "the C library knows the time zone")]

use std::ffi::CStr;

pub struct Zone {
    pub seconds_east: i64,
    pub name: String,
    pub is_summer: bool,
}

/// The zone in force so many seconds after 1970, if the C library's calendar reaches that far.
pub fn at(seconds: i64) -> Option<Zone> {
    // SAFETY: zeros are a valid `tm`, and a name that is not null is a C string.
    unsafe {
        let mut time: libc::tm = std::mem::zeroed();
        if libc::localtime_r(&(seconds as _), &mut time).is_null() || time.tm_zone.is_null() {
            return None;
        }
        let name = CStr::from_ptr(time.tm_zone).to_string_lossy().into_owned();
        Some(Zone { seconds_east: time.tm_gmtoff as i64, name, is_summer: time.tm_isdst > 0 })
    }
}
