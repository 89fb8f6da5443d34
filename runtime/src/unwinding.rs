//! Keeps the system's unwinder out of executables and libraries.
//!
//! A panic aborts, so nothing unwinds. But the standard library is compiled beforehand and still names the unwinder, which
//! needs libgcc_s, or else a newer glibc than a C program does. The archive is optimised as one object, and within that
//! object alone these names stand for `abort`. A host's exceptions keep the real ones.

#![allow(unsafe_code, reason = "only the assembler can give a symbol a second name that is not exported")]

macro_rules! abort_in_place_of {
    ($($name:ident)*) => {
        std::arch::global_asm!($(concat!(".set ", stringify!($name), ", abort")),*);
    };
}

abort_in_place_of! {
    _Unwind_Backtrace _Unwind_GetDataRelBase _Unwind_GetIP _Unwind_GetIPInfo _Unwind_GetLanguageSpecificData
    _Unwind_GetRegionStart _Unwind_GetTextRelBase _Unwind_Resume _Unwind_SetGR _Unwind_SetIP
}
