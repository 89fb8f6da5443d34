//! The library's files, as the build script has packed them.

use std::borrow::Cow;

macro_rules! sources {
    ($($name:literal,)*) => { &[$(tllp_frontend::core::LibraryFile {
        name: $name,
        names: include_str!(concat!(env!("OUT_DIR"), "/", $name, ".names")),
        packed: include_bytes!(concat!(env!("OUT_DIR"), "/", $name)),
        unpack: $crate::packed::unpack,
        is_optional: matches!($name.as_bytes(), [b'o', b'p', b't', b'i', b'o', b'n', b'a', b'l', b'/', ..]),
    }),*] };
}

pub(crate) use sources;

pub fn unpack(packed: &'static [u8]) -> Cow<'static, str> {
    let bytes = miniz_oxide::inflate::decompress_to_vec(packed).unwrap_or_default();
    String::from_utf8(bytes).unwrap_or_default().into()
}
